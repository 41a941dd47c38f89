//! The Bus monitor tab: the frames on the buses, newest first. They are fetched only while it shows.

use std::collections::VecDeque;

use gloo::timers::future::TimeoutFuture;
use leptos::prelude::*;
use leptos::task::spawn_local_scoped_with_cancellation;
use plantroom_core::protocol::Command;
use plantroom_core::runtime::{Direction, Traffic};

use crate::feed::Feed;

const MAX_ROWS: usize = 200;
/// More are kept than are shown, for the filter to search.
const MAX_KEPT: usize = 5 * MAX_ROWS;
const POLL_MS: u32 = 300;

/// Hold stops the fetching, so that a line stays put while it is read.
#[component]
pub fn BusMonitor(feed: Feed) -> impl IntoView {
    let filter = RwSignal::new(String::new());
    let is_held = RwSignal::new(false);
    let lines = follow_traffic(feed, is_held);
    let shown = move || {
        let filter = filter.read().to_lowercase();
        let lines = lines.read();
        lines
            .iter()
            .filter(|line| mentions(line, &filter))
            .take(MAX_ROWS)
            .cloned()
            .collect::<Vec<_>>()
    };
    let hint =
        move || if lines.read().is_empty() { "Every frame on every bus appears here." } else { "" };
    view! {
        <div class="scroll">
            <table class="list monitor" aria-label="Bus monitor">
                <tbody>
                    <For each=shown key=|line| (line.number, line.time.0) children=move |line| row(feed, line) />
                </tbody>
            </table>
            <p class="empty">{hint}</p>
        </div>
        <div class="tab-tool">
            <input class="small" type="search" placeholder="Filter" aria-label="Filter the frames" bind:value=filter />
            <button class="small" on:click=move |_| is_held.set(!is_held.get_untracked())>
                {move || if is_held.get() { "Follow" } else { "Hold" }}
            </button>
        </div>
    }
}

/// The lines, newest first. It asks for new ones for as long as the current view lives.
fn follow_traffic(feed: Feed, is_held: RwSignal<bool>) -> RwSignal<VecDeque<Traffic>> {
    let lines = RwSignal::new(VecDeque::new());
    let has_restarted = StoredValue::new(false);
    Effect::new(move || {
        feed.starts.track();
        has_restarted.set_value(true);
    });
    spawn_local_scoped_with_cancellation(async move {
        loop {
            // A target that starts afresh numbers its lines from 1 again.
            if has_restarted.get_value() {
                has_restarted.set_value(false);
                lines.write().clear();
            }
            if !is_held.get_untracked() {
                fetch_new_lines(feed, lines).await;
            }
            TimeoutFuture::new(POLL_MS).await;
        }
    });
    lines
}

/// A failure is not shown: the banner tells of a lost link, and the next try comes soon.
async fn fetch_new_lines(feed: Feed, lines: RwSignal<VecDeque<Traffic>>) {
    let after = lines.read_untracked().front().map_or(0, |line| line.number);
    let Ok(answer) = feed.ask(Command::Traffic { after }).await else { return };
    let new_lines = answer.traffic.unwrap_or_default();
    if new_lines.is_empty() {
        return;
    }
    lines.update(|lines| {
        for line in new_lines {
            lines.push_front(line);
        }
        lines.truncate(MAX_KEPT);
    });
}

/// `filter` is in lower case.
fn mentions(line: &Traffic, filter: &str) -> bool {
    let texts = [&line.bus, &line.party, &line.bytes, &line.meaning];
    texts.iter().any(|text| text.to_lowercase().contains(filter))
}

fn row(feed: Feed, line: Traffic) -> impl IntoView {
    let (class, word) = match line.direction {
        Direction::Sent => ("tag", "sent"),
        Direction::Received => ("tag sound", "received"),
        Direction::Echo => ("tag", "echo"),
        Direction::Dropped => ("tag warning", "dropped"),
        Direction::Failed => ("tag error", "failed"),
    };
    let time = untrack(|| feed.format_time(line.time, "%H:%M:%S%.3f"));
    let delay = line.delay.map(|delay| format!("+{delay:.1} ms"));
    let party = if line.party.is_empty() { line.bus.clone() } else { line.party };
    view! {
        <tr>
            <td class="muted">{time}</td>
            <td class="muted right">{delay}</td>
            <td>
                <span class=class>{word}</span>
            </td>
            <th scope="row" title=line.bus>
                {party}
            </th>
            <td class="wide">{line.meaning}<code class="muted">{line.bytes}</code></td>
        </tr>
    }
}
