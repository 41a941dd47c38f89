//! A gateway's controls, and what the user must know of the link to it.

mod connect;
pub mod connections;
mod page;
mod push;

use leptos::prelude::*;
use plantroom_core::image::Image;
use plantroom_core::protocol::Role;

pub use connect::ask_to_connect;
pub use page::GatewayPage;
use push::{ask_to_push, pull};

use crate::feed::Link;
use crate::ide::{Ide, Mode};
use crate::widgets::{Icon, icon, sentence};

#[component]
pub fn Controls() -> impl IntoView {
    let ide = Ide::get();
    let (gateway, feed) = (ide.gateway, ide.gateway.feed);
    let is_off = Memo::new(move |_| matches!(gateway.link.get(), Link::Off | Link::Refused));
    let comparison = move || {
        let ours =
            ide.workspace.checked.with(|checked| checked.image.as_ref().map(Image::fingerprint));
        feed.catalog.with(|catalog| match ours {
            _ if feed.is_stale() => String::new(),
            _ if catalog.fingerprint.is_empty() => "The gateway has no app".to_owned(),
            Some(ours) if ours == catalog.fingerprint => "The gateway runs this version".to_owned(),
            _ => format!("The gateway runs other code: {} {}", catalog.name, catalog.fingerprint),
        })
    };
    move || {
        match is_off.get() {
        true => view! { <button class="primary" on:click=move |_| ask_to_connect(ide)>"Connect…"</button> }.into_any(),
        false => view! {
            <button class="primary" disabled=move || !feed.allows(Role::Engineer) on:click=move |_| ask_to_push(ide)>{icon(Icon::Upload)}"Push"</button>
            <button title="Open the gateway's app as a project" disabled=move || !feed.allows(Role::Engineer) || !feed.has_app() on:click=move |_| pull(ide)>
                {icon(Icon::Download)}"Pull"
            </button>
            <button title=move || format!("{} at {}", feed.user.get().name, address(ide)) on:click=move |_| gateway.sign_out()>"Disconnect"</button>
            <span class="muted comparison">{comparison}</span>
        }
        .into_any(),
    }
    }
}

pub fn push_or_connect(ide: Ide) {
    ide.mode.set(Mode::Gateway);
    if matches!(ide.gateway.link.get_untracked(), Link::Off | Link::Refused) {
        ask_to_connect(ide)
    } else {
        ask_to_push(ide)
    }
}

/// Says so where a page shows the gateway's app, and its forms edit a project that differs.
#[component]
pub fn Unpushed() -> impl IntoView {
    let ide = Ide::get();
    let ours = move || {
        ide.workspace.checked.with(|checked| checked.image.as_ref().map(Image::fingerprint))
    };
    let differs = move || {
        ide.mode.get() == Mode::Gateway
            && ours() != Some(ide.gateway.feed.catalog.with(|catalog| catalog.fingerprint.clone()))
    };
    move || {
        differs()
            .then(|| view! { <span class="tag warning">"Changes show here after a push"</span> })
    }
}

/// Says why the values on show cannot be trusted, while they cannot.
#[component]
pub fn Banner() -> impl IntoView {
    let ide = Ide::get();
    let (gateway, feed) = (ide.gateway, ide.gateway.feed);
    let troubles = Memo::new(move |_| feed.frame.with(|frame| frame.troubles.clone()));
    let text = move || match (ide.mode.get(), gateway.link.get()) {
        (Mode::Simulator, _) => ide
            .simulator
            .has_failed
            .get()
            .then(|| "The simulator has stopped working. Reload the page.".to_owned()),
        (_, Link::Off | Link::Connecting) => None,
        (_, Link::Refused) => {
            Some(format!("The agent at {} refuses the token. Sign in again.", address(ide)))
        }
        _ if !feed.is_stale() => {
            troubles.get().first().map(|trouble| format!("Gateway alarm: {trouble}."))
        }
        _ if feed.has_app() => {
            let time = feed.format_time(feed.frame.with(|frame| frame.time), "%H:%M:%S");
            Some(format!(
                "No contact with {}. These values are from {time}. Reconnecting…",
                address(ide)
            ))
        }
        _ if Ok(address(ide)) == window().location().origin() => {
            Some(format!("No agent answers at {}. Still trying…", address(ide)))
        }
        _ => Some(format!(
            "No agent answers at {}. It must run with --allow-origin {}. Still trying…",
            address(ide),
            window().location().origin().unwrap_or_default()
        )),
    };
    move || text().map(|text| view! { <div class="banner" role="alert">{sentence(&text)}</div> })
}

fn address(ide: Ide) -> String {
    ide.gateway.account.get().map(|account| account.address).unwrap_or_default()
}
