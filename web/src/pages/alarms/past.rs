//! The console's tabs for what has been: each time that an alarm came, and the alarms that come most often.

use leptos::prelude::*;
use plantroom_core::alarm_history::{
    Frequency, GATEWAY_ALARM, Occurrence, most_frequent, occurrences,
};
use plantroom_core::app::Priority;

use super::filter::Filter;
use crate::feed::Feed;
use crate::ide::Ide;
use crate::live::{follow_alarm_events, moment_text, open_alarm_sheet};

/// How many are shown at first, and how many more at each tap.
const PAGE_LENGTH: usize = 50;
const MAX_FREQUENT: usize = 20;

/// Newest first.
#[component]
pub fn PastAlarms(feed: Feed, filter: Filter) -> impl IntoView {
    let past = follow_occurrences(feed, filter);
    let shown = RwSignal::new(PAGE_LENGTH);
    let entries = move || {
        let past = past.read();
        past.iter().take(shown.get()).map(|one| past_entry(feed, one.clone())).collect_view()
    };
    let has_more = move || past.read().len() > shown.get();
    view! {
        <div class="tool-row past-filter">{filter.fields()}{filter.period_field()}</div>
        <ul class="entries" aria-label="Past alarms">
            {entries}
        </ul>
        {hint_if_none(past)}
        <Show when=has_more>
            <div class="tool-row">
                <button on:click=move |_| *shown.write() += PAGE_LENGTH>"Show more"</button>
            </div>
        </Show>
    }
}

#[component]
pub fn FrequentAlarms(feed: Feed, filter: Filter) -> impl IntoView {
    let past = follow_occurrences(feed, filter);
    let entries = move || {
        let past = past.read();
        let frequent = most_frequent(&past).into_iter().take(MAX_FREQUENT);
        frequent.map(|frequency| frequent_entry(feed, frequency, past.len())).collect_view()
    };
    view! {
        <div class="tool-row past-filter">{filter.fields()}{filter.period_field()}</div>
        <ul class="entries" aria-label="Frequent alarms">
            {entries}
        </ul>
        {hint_if_none(past)}
    }
}

fn follow_occurrences(feed: Feed, filter: Filter) -> Memo<Vec<Occurrence>> {
    let events = follow_alarm_events(feed, None, filter.period_start(feed).into());
    Memo::new(move |_| {
        let mut past = occurrences(events.read().iter());
        past.retain(|one| {
            let comments = one.comments.join(" ");
            filter.passes(priority_of(feed, &one.name), &[&one.name, &one.cause, &comments])
        });
        past
    })
}

/// An alarm that the app no longer has counts as being of the usual priority.
fn priority_of(feed: Feed, name: &str) -> Priority {
    if name == GATEWAY_ALARM {
        return Priority::High;
    }
    let catalog = feed.catalog.read();
    feed.index_of(name).and_then(|index| catalog.points.get(index)?.priority).unwrap_or_default()
}

fn hint_if_none(past: Memo<Vec<Occurrence>>) -> impl IntoView {
    let hint = move || if past.read().is_empty() { "No such alarm came in this time." } else { "" };
    view! { <p class="empty">{hint}</p> }
}

fn past_entry(feed: Feed, past: Occurrence) -> impl IntoView {
    let ide = Ide::get();
    let facts = past_facts(feed, &past);
    let Occurrence { name, raised_at, cause, comments, .. } = past;
    let title = name.clone();
    let open = move |_| open_alarm_sheet(ide, feed, name.clone(), Some(raised_at));
    view! {
        <li data-name=title.clone()>
            <button class="entry" aria-haspopup="dialog" on:click=open>
                <strong>{title.clone()}</strong>
                <span>{cause}</span>
                <small>{facts}</small>
                {comments.into_iter().map(|comment| view! { <q>{comment}</q> }).collect_view()}
            </button>
        </li>
    }
}

fn past_facts(feed: Feed, past: &Occurrence) -> String {
    let mut facts = vec![moment_text(feed, past.raised_at)];
    if let Some(end) = past.cleared_at {
        facts.push(format!("cleared {}", moment_text(feed, end)));
    }
    match &past.acknowledged_by {
        Some(name) => facts.push(format!("acknowledged by {name}")),
        // The gateway's own alarms cannot be acknowledged.
        None if past.name == GATEWAY_ALARM => {}
        None => facts.push("not acknowledged".to_owned()),
    }
    facts.join(" · ")
}

/// Its bar is its share of all `total` alarms.
fn frequent_entry(feed: Feed, frequency: Frequency, total: usize) -> impl IntoView + use<> {
    let ide = Ide::get();
    let Frequency { name, count, last_raised_at } = frequency;
    let percent = count * 100 / total.max(1);
    let times = if count == 1 { "once".to_owned() } else { format!("{count} times") };
    let facts = format!("{percent} % of all · last {}", moment_text(feed, last_raised_at));
    let title = name.clone();
    let open = move |_| open_alarm_sheet(ide, feed, name.clone(), Some(last_raised_at));
    view! {
        <li data-name=title.clone()>
            <button class="entry" aria-haspopup="dialog" on:click=open>
                <strong>{title.clone()}" "<span class="tag">{times}</span></strong>
                <span class="share" style=format!("width: {percent}%")></span>
                <small>{facts}</small>
            </button>
        </li>
    }
}
