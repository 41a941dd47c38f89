//! The strip under the toolbar. It says why the values on show cannot be trusted, while they cannot.

use leptos::prelude::*;

use crate::feed::{Gateway, LinkState};
use crate::ide::{Ide, Target};
use crate::widgets::sentence;

/// Nothing while all is well.
#[component]
pub fn Banner() -> impl IntoView {
    let ide = Ide::get();
    // A memo, so that it is not drawn again at every frame.
    let text = Memo::new(move |_| match ide.target.get() {
        Target::Simulator if ide.simulator.has_failed.get() => {
            Some("The simulator has stopped working. Reload the page.".to_owned())
        }
        Target::Simulator => None,
        Target::Gateway => gateway_trouble(ide.gateway),
    });
    move || {
        let text = text.get()?;
        Some(view! {
            <div class="banner" role="alert">
                {sentence(&text)}
            </div>
        })
    }
}

fn gateway_trouble(gateway: Gateway) -> Option<String> {
    match gateway.link.get() {
        LinkState::Off | LinkState::Connecting => None,
        LinkState::Refused => {
            Some(format!("The agent at {} refuses the token. Sign in again.", gateway.address()))
        }
        LinkState::Open | LinkState::Lost if gateway.feed.is_stale() => Some(silence_text(gateway)),
        LinkState::Open | LinkState::Lost => {
            let frame = gateway.feed.frame.read();
            Some(format!("Gateway alarm: {}.", frame.troubles.first()?))
        }
    }
}

fn silence_text(gateway: Gateway) -> String {
    let feed = gateway.feed;
    let address = gateway.address();
    if feed.has_app() {
        let time = feed.format_time(feed.now(), "%H:%M:%S");
        return format!("No contact with {address}. These values are from {time}. Reconnecting…");
    }
    let origin = window().location().origin().unwrap_or_default();
    if address == origin {
        return format!("No agent answers at {address}. Still trying…");
    }
    // A browser does not tell an agent that is down from one that refuses this page's origin.
    format!(
        "No agent answers at {address}. It must run with --allow-origin {origin}. Still trying…"
    )
}
