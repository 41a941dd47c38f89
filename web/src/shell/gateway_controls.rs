//! The toolbar's buttons for a gateway, and whether it runs the project that is open.

use leptos::prelude::*;
use plantroom_core::protocol::Role;

use crate::actions::connect::ask_to_connect;
use crate::actions::deploy::ask_to_push;
use crate::actions::pull::pull;
use crate::ide::Ide;
use crate::widgets::{Icon, icon};

/// Only a button to connect, until the user has signed in.
#[component]
pub fn GatewayControls() -> impl IntoView {
    let ide = Ide::get();
    let gateway = ide.gateway;
    let feed = gateway.feed;
    let connect_button = move || {
        view! {
            <button class="primary" on:click=move |_| ask_to_connect(ide)>
                "Connect…"
            </button>
        }
    };
    let cannot_push = move || !feed.allows(Role::Engineer);
    let cannot_pull = move || !feed.allows(Role::Engineer) || !feed.has_app();
    let account = move || format!("{} at {}", feed.user.get().name, gateway.address());
    view! {
        <Show when=move || !gateway.link.get().needs_sign_in() fallback=connect_button>
            <button class="primary" disabled=cannot_push on:click=move |_| ask_to_push(ide)>
                {icon(Icon::Upload)}
                "Push"
            </button>
            <button title="Open the gateway's app as a project" disabled=cannot_pull on:click=move |_| pull(ide)>
                {icon(Icon::Download)}
                "Pull"
            </button>
            <button title=account on:click=move |_| gateway.sign_out()>
                "Disconnect"
            </button>
            <span class="muted comparison">{move || comparison(ide)}</span>
        </Show>
    }
}

fn comparison(ide: Ide) -> String {
    let feed = ide.gateway.feed;
    if feed.is_stale() {
        return String::new();
    }
    if !feed.has_app() {
        return "The gateway has no app".to_owned();
    }
    if ide.gateway_runs_project() {
        return "The gateway runs this version".to_owned();
    }
    let catalog = feed.catalog.read();
    format!("The gateway runs other code: {} {}", catalog.name, catalog.fingerprint)
}
