//! One live value in a table: its text, its quality, and a field to change it where it can be.

use leptos::prelude::*;
use plantroom_core::protocol::{PointInfo, PointKind, Role};
use plantroom_core::runtime::Quality;

use super::commands_in_force::HolderTag;
use super::text::value_text;
use super::value_input::{ValueInput, set_command};
use crate::feed::{Feed, IndexedPoint};
use crate::ide::Ide;

/// A `<td>` that follows the point's value.
#[component]
pub fn ValueCell(feed: Feed, point: IndexedPoint) -> impl IntoView {
    let IndexedPoint { index, info } = point;
    let kind = info.kind;
    let is_free = info.fed_by.is_none();
    let info = StoredValue::new(info);
    let text = Memo::new(move |_| cell_text(feed, index, &info.read_value()));
    let note = Memo::new(move |_| feed.note(index).unwrap_or_default());
    // A pending value is the user's own, so the quality of the device's reading says nothing about it.
    let quality =
        Memo::new(
            move |_| if note.read().pending { None } else { Some(feed.reading(index)?.quality) },
        );
    let is_editable = Memo::new(move |_| match kind {
        _ if note.read().text.is_some() => false,
        _ if !is_free => false,
        PointKind::Input | PointKind::Parameter => true,
        // In the simulator, typing over a device's value sets what its twin measures.
        _ => feed.is_simulated() && feed.reading(index).is_some_and(|own| own.origin.is_none()),
    });
    let content = move || {
        if kind == PointKind::Event {
            view! { <RaiseButton feed name=info.get_value().name text /> }.into_any()
        } else if is_editable.get() {
            view! { <ValueInput feed info text /> }.into_any()
        } else {
            view! { <output>{text}</output> }.into_any()
        }
    };
    let is_doubted = move || quality.get().is_some_and(|quality| quality != Quality::Good);
    let is_substituted = Memo::new(move |_| feed.reading(index).is_some_and(|own| own.substituted));
    let is_overridden = Memo::new(move |_| feed.is_overridden(index));
    let is_in_alarm = Memo::new(move |_| has_active_alarm(feed, index));
    // An alarm says "Active" by itself.
    let has_alarm_tag = move || is_in_alarm.get() && kind != PointKind::Alarm;
    let doubt = move || {
        let doubt = doubt_text(feed, index)?;
        Some(match &note.read().reason {
            Some(reason) => format!("{doubt}; {reason}"),
            None => doubt,
        })
    };
    view! {
        <td class="value" class:doubted=is_doubted class:in-alarm=is_in_alarm title=doubt>
            <Show when=has_alarm_tag>
                <span class="tag error">"alarm"</span>
            </Show>
            {move || quality_tag(quality.get()?)}
            <Show when=move || note.read().pending>
                <span class="tag warning" title="The device has not taken this value yet">
                    "pending"
                </span>
            </Show>
            <Show when=move || is_substituted.get()>
                <span class="tag warning">"default"</span>
            </Show>
            <Show when=move || is_overridden.get()>
                <span class="tag warning" title="Overridden">
                    "hand"
                </span>
            </Show>
            <HolderTag feed index />
            {content}
        </td>
    }
}

/// Whether the point is an active alarm, or the channel that one watches.
fn has_active_alarm(feed: Feed, index: usize) -> bool {
    let frame = feed.frame.read();
    let catalog = feed.catalog.read();
    let watched = |alarm: usize| catalog.points.get(alarm).and_then(|point| point.watches);
    let mut active = frame.alarms.iter().filter(|alarm| alarm.active_since.is_some());
    active.any(|alarm| alarm.point == index || watched(alarm.point) == Some(index))
}

/// What is wrong with the value, and which device's value that goes back to.
fn doubt_text(feed: Feed, index: usize) -> Option<String> {
    let reading = feed.reading(index)?;
    let doubt = reading.doubt()?;
    Some(match reading.origin.and_then(|origin| feed.point(origin)) {
        Some(origin) => format!("{doubt}, from {}", origin.info.name),
        None => doubt,
    })
}

/// A dash for a device's value that was never read, since its 0 would look like a measurement.
pub fn cell_text(feed: Feed, index: usize, info: &PointInfo) -> String {
    let note = feed.note(index).unwrap_or_default();
    if let Some(text) = note.text {
        return text;
    }
    let is_unread =
        feed.reading(index).is_some_and(|own| own.age.is_none() && own.origin.is_none());
    if is_unread && info.fed_by.is_none() && !note.pending {
        return "–".to_owned();
    }
    feed.value(index).map(|value| value_text(info, value)).unwrap_or_default()
}

fn quality_tag(quality: Quality) -> Option<impl IntoView> {
    let (class, word) = match quality {
        Quality::Good => return None,
        Quality::Unknown => ("tag", "unread"),
        Quality::Stale => ("tag warning", "stale"),
        Quality::Failed => ("tag error", "failed"),
    };
    Some(view! { <span class=class>{word}</span> })
}

/// Raises one of a program's events, by setting its point.
#[component]
fn RaiseButton(feed: Feed, name: String, text: Memo<String>) -> impl IntoView {
    let ide = Ide::get();
    let label = format!("Raise {}", name.trim_end_matches(".RAISE"));
    let raise = move |_| ide.tell(feed, set_command(name.clone(), 1.0));
    view! {
        <button class="small" aria-label=label disabled=move || !feed.allows(Role::Engineer) on:click=raise>
            {move || if text.get() == "0" { "Raise" } else { "Raised" }}
        </button>
    }
}
