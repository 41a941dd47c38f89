//! One alarm's sheet: its state, what to do, its trend around the moment that it came, its comments and its log.

use leptos::prelude::*;
use plantroom_core::alarm_history::trend_points;
use plantroom_core::protocol::{PointInfo, Role};
use plantroom_core::runtime::{Event, EventKind};
use plantroom_core::time::WallTime;

use super::alarm::{Alarm, follow_alarms};
use super::comment_form::CommentForm;
use super::past_events::follow_alarm_events;
use super::shelving::ShelvingForm;
use crate::feed::Feed;
use crate::ide::Ide;
use crate::live::sheet::Sheet;
use crate::live::text::moment_text;
use crate::live::value_trend::ValueTrend;

/// How many comments a sheet shows, and how many other lines of the log.
const MAX_LINES: usize = 30;

/// With no `raised_at`, it is about the alarm as it now is.
pub fn open_alarm_sheet(ide: Ide, feed: Feed, name: String, raised_at: Option<WallTime>) {
    ide.dialogs.open(move || {
        let name = name.clone();
        view! {
            <Sheet feed title=name.clone()>
                <AlarmDetails feed name raised_at />
            </Sheet>
        }
    });
}

/// Of an alarm that the app no longer has, and of the gateway's own, there is only the log.
#[component]
fn AlarmDetails(feed: Feed, name: String, raised_at: Option<WallTime>) -> impl IntoView {
    let events = follow_alarm_events(feed, Some(name.clone()), Signal::stored(None));
    let name = StoredValue::new(name);
    let alarms = follow_alarms(feed);
    let alarm = Memo::new(move |_| {
        alarms.read().iter().find(|alarm| alarm.info.name == *name.read_value()).cloned()
    });
    let info = Memo::new(move |_| alarm.get().map(|alarm| alarm.info));
    // The chart stays where it is when the alarm clears.
    let moment = raised_at.or(alarm.get_untracked().and_then(|alarm| alarm.active_since()));
    view! {
        <Show when=move || info.read().is_some()>
            <PresentState feed name=name.get_value() alarm />
            {move || note_section(info.get()?.note)}
            {move || trend_section(feed, &info.get()?, moment)}
            <section>
                <h3>"Comments"</h3>
                <CommentForm feed name=name.get_value() raised_at />
                {log_lines(feed, events, |kind| kind == EventKind::Comment)}
            </section>
        </Show>
        <section>
            <h3>"Log"</h3>
            {log_lines(feed, events, |kind| kind != EventKind::Comment)}
        </section>
    }
}

#[component]
fn PresentState(feed: Feed, name: String, alarm: Memo<Option<Alarm>>) -> impl IntoView {
    let is_shelving = RwSignal::new(false);
    let on_close = Callback::new(move |()| is_shelving.set(false));
    let state = move || {
        let alarm = alarm.get()?;
        let unblock = if alarm.is_blocked() { Some(alarm.block_button(feed)) } else { None };
        Some(view! {
            <div class="entry">
                <strong>{alarm.info.presentation.description.clone()}" "{alarm.state_tag()}</strong>
                <small>{alarm.facts(feed)}</small>
            </div>
            <div class="tool-row">
                {alarm.acknowledge_button(feed)}{alarm.unshelve_button(feed)}{unblock}
                <button
                    class="small"
                    disabled=move || !feed.allows(Role::Operator)
                    on:click=move |_| is_shelving.set(true)
                >
                    "Shelve…"
                </button>
            </div>
        })
    };
    view! {
        <section>
            {state} <Show when=move || is_shelving.get()>
                <ShelvingForm feed name=name.clone() on_close />
            </Show>
        </section>
    }
}

fn note_section(note: String) -> Option<impl IntoView> {
    if note.is_empty() {
        return None;
    }
    Some(view! {
        <section>
            <h3>"What to do"</h3>
            <p class="advice">{note}</p>
        </section>
    })
}

fn trend_section(feed: Feed, alarm: &PointInfo, around: Option<WallTime>) -> Option<AnyView> {
    let indexes = trend_points(&feed.catalog.read(), alarm);
    let points: Vec<_> = indexes.into_iter().filter_map(|index| feed.point(index)).collect();
    if points.is_empty() {
        return None;
    }
    let heading = match around {
        Some(moment) => format!("Trend around {}", moment_text(feed, moment)),
        None => "Trend".to_owned(),
    };
    let section = view! {
        <section>
            <h3>{heading}</h3>
            <ValueTrend feed points around />
        </section>
    };
    Some(section.into_any())
}

/// Newest first.
fn log_lines(feed: Feed, events: Memo<Vec<Event>>, is_wanted: fn(EventKind) -> bool) -> AnyView {
    let line = move |event: &Event| {
        view! {
            <li>
                <time>{moment_text(feed, event.time)}</time>
                <span>{event.text.clone()}</span>
            </li>
        }
    };
    let lines = move || {
        let events = events.read();
        let wanted = events.iter().rev().filter(|event| is_wanted(event.kind));
        wanted.take(MAX_LINES).map(line).collect_view()
    };
    view! { <ul class="log-lines">{lines}</ul> }.into_any()
}
