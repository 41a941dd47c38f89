//! The Checklist page: each input and output of the plant with its verdict, and the signatures for the handover.
//!
//! The gateway keeps the list and decides what counts. `checklist.css` makes a document of this page on paper.

mod group;
mod ledger;
mod row;
mod signatures;

use leptos::prelude::*;
use plantroom_core::protocol::Role;

use super::page::Page;
use crate::feed::Feed;
use crate::ide::Ide;
use crate::widgets::{Checkbox, Icon};
use crate::workspace::PageId;
use group::Group;
use ledger::Ledger;
use signatures::{Signatures, open_signing};

pub const PAGE: Page = Page {
    id: PageId("checklist"),
    label: "Checklist",
    symbol: Icon::Clipboard,
    help: "commissioning.md#the-checklist",
    has_dock: false,
    is_for_gateway: false,
    view: |ide| page(ide.feed()),
};

fn page(feed: Feed) -> AnyView {
    if !feed.is_simulated() {
        return view! { <ChecklistPage feed /> }.into_any();
    }
    let text = "The checklist records what was seen on the real plant, so the simulator has none. \
        Push the project, and choose Gateway in the toolbar.";
    view! {
        <div class="page">
            <header>
                <h2>"Checklist"</h2>
            </header>
            <p class="empty">{text}</p>
        </div>
    }
    .into_any()
}

#[component]
fn ChecklistPage(feed: Feed) -> impl IntoView {
    let ledger = Ledger::follow(Ide::get(), feed);
    let sheet = ledger.sheet;
    let hides_done = RwSignal::new(false);
    let is_empty = move || sheet.read().rows.is_empty();
    let cannot_sign =
        move || is_empty() || sheet.read().count_to_verify() > 0 || !feed.allows(Role::Engineer);
    let hint = move || {
        if !is_empty() {
            return "";
        }
        "The inputs and outputs of the gateway's app are listed here, once it runs one that has any."
    };
    let print = |_| {
        // It fails only where the browser forbids printing.
        let _ = window().print();
    };
    view! {
        <div class="page checklist printable fed" class:hides-done=hides_done>
            <header>
                <h2>"Checklist"</h2>
                <Checkbox label="Hide what is done" value=hides_done />
                <button disabled=is_empty on:click=print>
                    "Print"
                </button>
                <button class="primary" disabled=cannot_sign on:click=move |_| open_signing(ledger)>
                    "Sign"
                </button>
            </header>
            <Show when=move || !is_empty()>
                <Facts ledger />
                <For each=move || ledger.groups() key=String::clone let:name>
                    <Group ledger name />
                </For>
                <Signatures ledger />
            </Show>
            <p class="empty">{hint}</p>
        </div>
    }
}

/// What the list is of, and how far it has come.
#[component]
fn Facts(ledger: Ledger) -> impl IntoView {
    let Ledger { feed, sheet, .. } = ledger;
    let state = move || {
        let (class, word) = if sheet.read().is_signed() {
            ("tag sound", "Signed")
        } else {
            ("tag warning", "Not signed")
        };
        view! { <span class=class>{word}</span> }
    };
    let origin = move || {
        let version = sheet.read().fingerprint.clone();
        format!("Version {version} · as of {} ({})", ledger.time_text(feed.now()), feed.timezone())
    };
    view! {
        <h3 class="on-paper title">{move || format!("Commissioning checklist: {}", sheet.read().project)}</h3>
        <p class="facts">
            {state} <strong role="status">{move || sheet.read().tally()}</strong> <span class="muted">{origin}</span>
        </p>
    }
}
