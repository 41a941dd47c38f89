//! The strips under the toolbar. They say whose values are on show, and why those cannot be trusted, while they cannot.

use leptos::prelude::*;

use super::target_strip::LiveStrip;
use crate::feed::{Gateway, LinkState};
use crate::ide::{Ide, Target};
use crate::live::ContactWarning;
use crate::widgets::sentence;

/// Nothing while all is well on the simulator.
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
    let trouble = move || {
        let text = text.get()?;
        Some(view! {
            <div class="banner" role="alert">
                {sentence(&text)}
            </div>
        })
    };
    view! {
        <Show when=move || ide.is_live.get()>
            <LiveStrip />
        </Show>
        {move || view! { <ContactWarning feed=ide.feed() /> }}
        {trouble}
    }
}

fn gateway_trouble(gateway: Gateway) -> Option<String> {
    match gateway.link.get() {
        LinkState::Off | LinkState::Connecting => None,
        LinkState::Refused => {
            Some(format!("The agent at {} refuses the token. Sign in again.", gateway.address()))
        }
        LinkState::Open | LinkState::Lost if gateway.feed.is_stale() => silence_text(gateway),
        LinkState::Open | LinkState::Lost => {
            let frame = gateway.feed.frame.read();
            Some(format!("Gateway alarm: {}.", frame.troubles.first()?))
        }
    }
}

/// None once the agent has been heard, since the warning of lost contact then speaks.
fn silence_text(gateway: Gateway) -> Option<String> {
    if gateway.feed.has_app() {
        return None;
    }
    let address = gateway.address();
    let origin = window().location().origin().unwrap_or_default();
    if address == origin {
        return Some(format!("No agent answers at {address}. Still trying…"));
    }
    // A browser does not tell an agent that is down from one that refuses this page's origin.
    Some(format!(
        "No agent answers at {address}. It must run with --allow-origin {origin}. Still trying…"
    ))
}
