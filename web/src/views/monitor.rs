//! The frames on the buses, newest first.

use std::collections::VecDeque;

use gloo::timers::future::TimeoutFuture;
use leptos::prelude::*;
use plantroom_core::protocol::Command;
use plantroom_core::runtime::{Direction, Traffic};

use crate::feed::Feed;

const MAX_ROWS: usize = 200;
const POLL_MS: u32 = 300;

#[component]
pub fn Monitor(feed: Feed) -> impl IntoView {
    let (lines, filter, is_held) = (
        RwSignal::new(VecDeque::<Traffic>::new()),
        RwSignal::new(String::new()),
        RwSignal::new(false),
    );
    // A target that starts afresh numbers its lines from 1 again.
    let is_restarted = StoredValue::new(false);
    Effect::new(move || {
        feed.starts.track();
        is_restarted.set_value(true);
    });
    leptos::task::spawn_local_scoped_with_cancellation(async move {
        loop {
            if std::mem::take(&mut *is_restarted.write_value()) {
                lines.update(VecDeque::clear);
            }
            let after = lines.with_untracked(|lines| lines.front().map_or(0, |line| line.number));
            if !is_held.get_untracked()
                && let Some(news) = feed
                    .ask(Command::Traffic { after })
                    .await
                    .ok()
                    .and_then(|answer| answer.traffic)
                && !news.is_empty()
            {
                lines.update(|lines| {
                    news.into_iter().for_each(|line| lines.push_front(line));
                    lines.truncate(5 * MAX_ROWS);
                });
            }
            TimeoutFuture::new(POLL_MS).await;
        }
    });
    let shown = move || {
        let filter = filter.read().to_lowercase();
        let is_shown = |line: &&Traffic| {
            [&line.bus, &line.party, &line.bytes, &line.meaning]
                .iter()
                .any(|text| text.to_lowercase().contains(&filter))
        };
        lines
            .with(|lines| lines.iter().filter(is_shown).take(MAX_ROWS).cloned().collect::<Vec<_>>())
    };
    view! {
        <div class="scroll">
            <table class="list monitor" aria-label="Bus monitor">
                <tbody><For each=shown key=|line| (line.number, line.time.0) children=move |line| row(feed, line) /></tbody>
            </table>
            <p class="empty">{move || lines.read().is_empty().then_some("Every frame on every bus appears here.")}</p>
        </div>
        <div class="tab-tool">
            <input class="small" type="search" placeholder="Filter" aria-label="Filter the frames" bind:value=filter />
            <button class="small" on:click=move |_| is_held.update(|is_held| *is_held = !*is_held)>
                {move || if is_held.get() { "Follow" } else { "Hold" }}
            </button>
        </div>
    }
}

fn row(feed: Feed, line: Traffic) -> impl IntoView {
    let (class, word) = match line.direction {
        Direction::Sent => ("tag", "sent"),
        Direction::Received => ("tag sound", "received"),
        Direction::Echo => ("tag", "echo"),
        Direction::Dropped => ("tag warning", "dropped"),
        Direction::Failed => ("tag error", "failed"),
    };
    view! {
        <tr>
            <td class="muted">{untrack(|| feed.format_time(line.time, "%H:%M:%S%.3f"))}</td>
            <td class="muted right">{line.delay.map(|delay| format!("+{delay:.1} ms"))}</td>
            <td><span class=class>{word}</span></td>
            <th scope="row" title=line.bus.clone()>{if line.party.is_empty() { line.bus.clone() } else { line.party }}</th>
            <td class="wide">{line.meaning}<code class="muted">{line.bytes}</code></td>
        </tr>
    }
}
