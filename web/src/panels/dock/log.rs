//! The Log tab, with what has happened, and the Outbox tab, with the messages among that.

use leptos::prelude::*;
use plantroom_core::history::events_to_csv;
use plantroom_core::protocol::Command;
use plantroom_core::runtime::{Event, EventKind};

use crate::failure::Failure;
use crate::feed::{Feed, NumberedEvent};
use crate::ide::Ide;
use crate::widgets::{SmallButton, download_csv};

const MAX_ROWS: usize = 300;

/// It shows what this page has heard of. Its export asks a gateway for all that is stored.
#[component]
pub fn Log(feed: Feed) -> impl IntoView {
    let ide = Ide::get();
    let filter = RwSignal::new(String::new());
    let events = Signal::derive(move || {
        let filter = filter.read().to_lowercase();
        newest_events(feed, |event| mentions(event, &filter))
    });
    let hint = move || {
        if feed.events.read().is_empty() {
            "Alarms, changes, PRINT and LOGENTRY appear here."
        } else {
            ""
        }
    };
    view! {
        <div class="scroll">
            <EventTable feed label="Log" events />
            <p class="empty">{hint}</p>
        </div>
        <div class="tab-tool">
            <input class="small" type="search" placeholder="Filter" aria-label="Filter the log" bind:value=filter />
            <SmallButton label="Export CSV" on_click=move || ide.attempt(export(feed)) />
        </div>
    }
}

/// The mails, texts and webhooks that the app has asked to have sent.
#[component]
pub fn Outbox(feed: Feed) -> impl IntoView {
    let events = Signal::derive(move || newest_events(feed, |event| event.kind.is_message()));
    let note = if feed.is_simulated() {
        "A gateway would send these. The simulator sends nothing."
    } else {
        "Administration shows how the delivery goes."
    };
    view! {
        <div class="scroll">
            <EventTable feed label="Outbox" events />
            <p class="empty">{note}</p>
        </div>
    }
}

#[component]
fn EventTable(
    feed: Feed,
    label: &'static str,
    events: Signal<Vec<NumberedEvent>>,
) -> impl IntoView {
    view! {
        <table class="list" aria-label=label>
            <tbody>
                <For
                    each=move || events.get()
                    key=|logged| logged.number
                    children=move |logged| row(feed, logged.event)
                />
            </tbody>
        </table>
    }
}

/// Newest first. In the simulator's past, it leaves out what has not happened yet.
fn newest_events(feed: Feed, is_wanted: impl Fn(&Event) -> bool) -> Vec<NumberedEvent> {
    let rewound_to = feed.rewound_to.get();
    let has_happened = |event: &Event| rewound_to.is_none_or(|now| event.time <= now);
    let is_shown =
        |logged: &&NumberedEvent| has_happened(&logged.event) && is_wanted(&logged.event);
    feed.events.read().iter().rev().filter(is_shown).take(MAX_ROWS).cloned().collect()
}

/// `filter` is in lower case.
fn mentions(event: &Event, filter: &str) -> bool {
    let texts = [event.kind.label(), &event.name, &event.text];
    texts.iter().any(|text| text.to_lowercase().contains(filter))
}

async fn export(feed: Feed) -> Result<(), Failure> {
    let oldest_first: Vec<Event> = if feed.is_simulated() {
        feed.events.get_untracked().into_iter().map(|logged| logged.event).collect()
    } else {
        // A gateway has far more stored than this page has seen. It sends the newest first.
        let answer = feed.ask(Command::Events { skip: 0, limit: Some(u32::MAX) }).await?;
        answer.events.unwrap_or_default().into_iter().rev().collect()
    };
    download_csv("log.csv", &events_to_csv(&oldest_first, &feed.zone.get_untracked()));
    Ok(())
}

fn row(feed: Feed, event: Event) -> impl IntoView {
    let class = match event.kind {
        EventKind::Raised | EventKind::Fault => "tag error",
        EventKind::Cleared => "tag sound",
        _ => "tag",
    };
    let time = untrack(|| feed.format_time(event.time, "%Y-%m-%d %H:%M:%S"));
    let letter = event.letter.map(|letter| view! { <p class="muted">{letter.body}</p> });
    view! {
        <tr>
            <td class="muted">{time}</td>
            <td>
                <span class=class>{event.kind.label()}</span>
            </td>
            <th scope="row">{event.name}</th>
            <td class="wide">{event.text}{letter}</td>
        </tr>
    }
}
