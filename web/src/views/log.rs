//! What has happened, newest first.

use leptos::prelude::*;
use plantroom_core::runtime::{Event, EventKind};

use plantroom_core::history::events_to_csv;
use plantroom_core::protocol::Command;

use crate::feed::{Feed, Freshness};
use crate::ide::Ide;
use crate::widgets::download;

const MAX_ROWS: usize = 300;

#[component]
pub fn Log(feed: Feed) -> impl IntoView {
    let filter = RwSignal::new(String::new());
    let events = move || {
        let filter = filter.read().to_lowercase();
        let is_shown = |event: &Event| {
            feed.rewound_to.get().is_none_or(|now| event.time <= now)
                && [event.kind.label(), &event.name, &event.text]
                    .iter()
                    .any(|text| text.to_lowercase().contains(&filter))
        };
        feed.events.with(|events| {
            events
                .iter()
                .rev()
                .filter(|(_, event)| is_shown(event))
                .take(MAX_ROWS)
                .cloned()
                .collect::<Vec<_>>()
        })
    };
    let ide = Ide::get();
    // A gateway has far more stored than this page has seen.
    let export = move |_| {
        ide.attempt(async move {
            let events = match feed.freshness.get_untracked() {
                Freshness::Simulated => {
                    feed.events.get_untracked().into_iter().map(|(_, event)| event).rev().collect()
                }
                _ => feed
                    .ask(Command::Events { skip: 0, limit: Some(u32::MAX) })
                    .await?
                    .events
                    .unwrap_or_default(),
            };
            download(
                "log.csv",
                format!(
                    "\u{feff}{}",
                    events_to_csv(events.iter().rev(), &feed.zone.get_untracked())
                )
                .as_bytes(),
            );
            Ok(())
        });
    };
    view! {
        <div class="scroll">
            <table class="list" aria-label="Log">
                <tbody><For each=events key=|(number, _)| *number children=move |(_, event)| row(feed, event) /></tbody>
            </table>
            <p class="empty">{move || feed.events.read().is_empty().then_some("Alarms, changes, PRINT and LOGENTRY appear here.")}</p>
        </div>
        <div class="tab-tool">
            <input class="small" type="search" placeholder="Filter" aria-label="Filter the log" bind:value=filter />
            <button class="small" on:click=export>"Export CSV"</button>
        </div>
    }
}

#[component]
pub fn Outbox(feed: Feed) -> impl IntoView {
    let messages = move || {
        feed.events
            .read()
            .iter()
            .rev()
            .filter(|(_, event)| {
                event.kind.is_message() && feed.rewound_to.get().is_none_or(|now| event.time <= now)
            })
            .take(MAX_ROWS)
            .cloned()
            .collect::<Vec<_>>()
    };
    view! {
        <div class="scroll">
            <table class="list" aria-label="Outbox"><tbody><For each=messages key=|(number, _)| *number children=move |(_, event)| row(feed, event) /></tbody></table>
            <p class="empty">{if feed.freshness.get_untracked() == Freshness::Simulated { "A gateway would send these. The simulator sends nothing." } else { "Administration shows how the delivery goes." }}</p>
        </div>
    }
}

fn row(feed: Feed, event: Event) -> impl IntoView {
    let class = match event.kind {
        EventKind::Raised | EventKind::Fault => "tag error",
        EventKind::Cleared => "tag sound",
        _ => "tag",
    };
    view! {
        <tr>
            <td class="muted">{untrack(|| feed.format_time(event.time, "%Y-%m-%d %H:%M:%S"))}</td>
            <td><span class=class>{event.kind.label()}</span></td>
            <th scope="row">{event.name}</th>
            <td class="wide">{event.text}{event.letter.map(|letter| view! { <p class="muted">{letter.body}</p> })}</td>
        </tr>
    }
}
