//! The switch of a motor starter, for any channel that may be overridden: Hand, Off and Auto.
//!
//! Auto acts at once. Hand and Off first ask for how long, so that a stray touch moves no plant.

use leptos::prelude::*;
use plantroom_core::number;
use plantroom_core::protocol::{Command, PointInfo};

use super::confirmation::Confirmation;
use super::duration_field::DurationChoice;
use super::overrides_in_force::override_facts;
use super::text::{read_value, value_text};
use crate::feed::{Feed, IndexedPoint};
use crate::ide::Ide;
use crate::widgets::{TextField, segment_button};

#[derive(Clone, Copy, PartialEq)]
enum Position {
    Hand,
    Off,
    Auto,
}

/// Nothing where the project forbids an override.
#[component]
pub fn HandOffAuto(feed: Feed, point: IndexedPoint) -> impl IntoView {
    if !point.info.can_override {
        return None;
    }
    let ide = Ide::get();
    let label = format!("Override {}", point.info.name);
    let has_off = has_off(feed, &point.info);
    let point = StoredValue::new(point);
    let position = Memo::new(move |_| Position::of(feed, &point.read_value()));
    // The position that has been tapped, and not yet confirmed.
    let wanted = RwSignal::new(None);
    let choose = move |choice| {
        if choice == Position::Auto {
            wanted.set(None);
            ide.tell(feed, Command::Release { name: point.get_value().info.name });
        } else {
            wanted.set(Some(choice));
        }
    };
    let button = move |label, choice| {
        segment_button(label, move || position.get() == choice, move || choose(choice))
    };
    let form = move || {
        let choice = wanted.get()?;
        Some(untrack(|| confirmation(feed, point.get_value(), choice, wanted)))
    };
    let status = Memo::new(move |_| {
        let index = point.read_value().index;
        feed.frame.read().overrides.iter().find(|status| status.point == index).cloned()
    });
    let facts =
        move || Some(view! { <small class="muted">{override_facts(feed, &status.get()?)}</small> });
    let off_button = if has_off { Some(button("Off", Position::Off)) } else { None };
    Some(view! {
        <fieldset
            class="segments hand-off-auto"
            class:held=move || position.get() != Position::Auto
            aria-label=label
            disabled=move || !feed.allows_change_of(&point.read_value().info)
        >
            {button("Hand", Position::Hand)}
            {off_button}
            {button("Auto", Position::Auto)}
        </fieldset>
        {facts}
        {form}
    })
}

impl Position {
    fn of(feed: Feed, point: &IndexedPoint) -> Self {
        if !feed.is_overridden(point.index) {
            Self::Auto
        } else if has_off(feed, &point.info) && feed.value(point.index) == Some(0.0) {
            Self::Off
        } else {
            Self::Hand
        }
    }
}

/// A sensor cannot be switched off, and neither can an output that may not go to 0.
fn has_off(feed: Feed, info: &PointInfo) -> bool {
    !feed.catalog.read_untracked().is_measured(info) && info.range.contains(0.0)
}

/// Whether it is only ever on or off, so that Hand need not ask for a value.
fn is_switch(feed: Feed, info: &PointInfo) -> bool {
    let is_whole =
        info.presentation.unit.is_empty() && info.presentation.decimals.unwrap_or(0) == 0;
    has_off(feed, info) && is_whole && info.range.min == Some(0.0) && info.range.max == Some(1.0)
}

/// Hand at 0 would be Off, so an output that stands still is offered its full value.
fn suggested_value(feed: Feed, info: &PointInfo, present: f64) -> String {
    if present == 0.0 && has_off(feed, info) && info.presentation.unit.is_empty() {
        return number::exact(info.range.max.unwrap_or(1.0));
    }
    value_text(info, present)
}

fn value_label(info: &PointInfo) -> String {
    let unit = &info.presentation.unit;
    if info.range == Default::default() {
        return if unit.is_empty() { "Value".to_owned() } else { format!("Value, in {unit}") };
    }
    format!("Value, {} {unit}", info.range).trim_end().to_owned()
}

fn confirmation(
    feed: Feed,
    point: IndexedPoint,
    choice: Position,
    wanted: RwSignal<Option<Position>>,
) -> impl IntoView {
    let IndexedPoint { index, info } = point;
    let (action, first_value) = match choice {
        Position::Off => ("Switch off", "0".to_owned()),
        _ if is_switch(feed, &info) => ("Run by hand", "1".to_owned()),
        _ => ("Set by hand", suggested_value(feed, &info, feed.value(index).unwrap_or_default())),
    };
    let value = RwSignal::new(first_value);
    let mut value_field = None;
    if choice == Position::Hand && !is_switch(feed, &info) {
        value_field = Some(view! { <TextField label=value_label(&info) value /> });
    }
    let duration = DurationChoice::new();
    let command = Callback::new(move |()| {
        let value = read_value(&info, &value.get_untracked())?;
        Ok(Command::Override { name: info.name.clone(), value, seconds: duration.seconds() })
    });
    let on_close = Callback::new(move |()| wanted.set(None));
    view! {
        <Confirmation feed action command on_close>
            {value_field}
            {duration.field(Some("Until released"))}
        </Confirmation>
    }
}
