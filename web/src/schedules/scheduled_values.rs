//! The values that a calendar gives, each on its days and at its time.

use jiff::civil::Date;
use leptos::prelude::*;
use plantroom_core::app::{CalendarSettings, DAY_NAMES, ScheduledDays, ScheduledValue, YearlyDate};

use super::day_form::{FULL_DAY_NAMES, time_field};
use super::edited::Edited;
use super::number_field::number_field;
use super::yearly_periods::yearly_date_fields;
use crate::widgets::{Icon, IconButton};

const MONDAY_TO_FRIDAY: u8 = 0b1_1111;
const NOON: u32 = 12 * 3600;

#[component]
pub fn ScheduledValues(calendar: Edited<CalendarSettings>, today: Memo<Date>) -> impl IntoView {
    // A row is drawn again only if it turns from weekdays to a date, so that typing keeps the focus.
    let are_dated = Memo::new(move |_| {
        let is_dated = |entry: &ScheduledValue| matches!(entry.days, ScheduledDays::Date(_));
        calendar.value.read().values.iter().map(is_dated).collect::<Vec<_>>()
    });
    let rows = move || (0..are_dated.read().len()).map(|index| row(calendar, index)).collect_view();
    let add = move |days| {
        calendar.change(|calendar| {
            // A value that the plant already has is a safer start than 0.
            let value = calendar.values.last().map_or(0.0, |last| last.value);
            calendar.values.push(ScheduledValue { days, at: NOON, value });
        });
    };
    let add_dated = move |_| add(ScheduledDays::Date(YearlyDate::of(today.get_untracked())));
    view! {
        {rows}
        <div class="period-row">
            <button on:click=move |_| add(ScheduledDays::Week(MONDAY_TO_FRIDAY))>"Add a weekly value"</button>
            <button on:click=add_dated>"Add a value on a date"</button>
        </div>
    }
}

fn row(calendar: Edited<CalendarSettings>, index: usize) -> impl IntoView {
    let subject = format!("value {}", index + 1);
    let at = calendar.part(move |calendar| Some(&mut calendar.values.get_mut(index)?.at));
    let value = calendar.part(move |calendar| Some(&mut calendar.values.get_mut(index)?.value));
    let remove = move || {
        calendar.change(|calendar| {
            calendar.values.remove(index);
        });
    };
    view! {
        <div class="period-row value-row">
            {days_fields(calendar, index, &subject)} <span>"at"</span> {time_field(format!("Time of {subject}"), at)}
            <span>"set to"</span> {number_field(format!("Number of {subject}"), value, "Type a number.")}
            <IconButton symbol=Icon::Bin label=format!("Remove {subject}") on_click=remove />
        </div>
    }
}

fn days_fields(calendar: Edited<CalendarSettings>, index: usize, subject: &str) -> AnyView {
    if matches!(calendar.value.read_untracked().values[index].days, ScheduledDays::Date(_)) {
        let date = calendar.part(move |calendar| match &mut calendar.values.get_mut(index)?.days {
            ScheduledDays::Date(date) => Some(date),
            ScheduledDays::Week(_) => None,
        });
        return yearly_date_fields(subject, date).into_any();
    }
    let mask = calendar.part(move |calendar| match &mut calendar.values.get_mut(index)?.days {
        ScheduledDays::Week(mask) => Some(mask),
        ScheduledDays::Date(_) => None,
    });
    view! {
        <span class="segments weekdays" role="group" aria-label=format!("Days of {subject}")>
            {(0..DAY_NAMES.len()).map(|day| day_button(mask, day)).collect_view()}
        </span>
    }
    .into_any()
}

/// The last day that is left cannot be taken away.
fn day_button(mask: Edited<u8>, day: usize) -> impl IntoView {
    let bit = 1 << day;
    let toggle = move |_| {
        if mask.value.get_untracked() != bit {
            mask.change(|mask| *mask ^= bit);
        }
    };
    let is_pressed = move || (mask.value.get() & bit != 0).to_string();
    view! {
        <button title=FULL_DAY_NAMES[day] aria-pressed=is_pressed on:click=toggle>
            {DAY_NAMES[day]}
        </button>
    }
}
