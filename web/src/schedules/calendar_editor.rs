//! All the entries of one calendar: its week, its special dates and its values.

use jiff::civil::{Date, DateTime};
use leptos::prelude::*;
use plantroom_core::app::{CalendarParts, CalendarSettings};

use super::dated_periods::DatedPeriods;
use super::edited::Edited;
use super::exception_list::ExceptionList;
use super::scheduled_values::ScheduledValues;
use super::week_grid::WeekGrid;
use super::yearly_periods::YearlyPeriods;

#[component]
pub fn CalendarEditor(
    calendar: Edited<CalendarSettings>,
    parts: Signal<CalendarParts>,
    today: Memo<Date>,
    now: Memo<Option<DateTime>>,
) -> impl IntoView {
    let has_periods = move || parts.get().has_periods();
    // What switches the plant must not be out of sight.
    let has_yearly = !calendar.value.read_untracked().yearly.is_empty();
    let has_exceptions = Memo::new(move |_| !calendar.value.read().exceptions.is_empty());
    view! {
        <Show when=has_periods>
            <WeekGrid calendar now />
        </Show>
        <ValuesSection calendar parts today />
        <details open=move || has_yearly || has_exceptions.get()>
            <summary>"Special dates and holidays"</summary>
            <fieldset disabled=calendar.is_locked>
                <Show when=has_periods>
                    <DatedPeriods calendar today />
                    <YearlyPeriods calendar today />
                    <ExceptionList calendar />
                </Show>
                <HolidaysCheckbox calendar />
            </fieldset>
        </details>
    }
}

/// Nothing for a calendar that is only on or off.
#[component]
pub fn ValuesSection(
    calendar: Edited<CalendarSettings>,
    parts: Signal<CalendarParts>,
    today: Memo<Date>,
) -> impl IntoView {
    let has_any = !calendar.value.read_untracked().values.is_empty();
    view! {
        <Show when=move || parts.get().has_values()>
            <details open=has_any>
                <summary>"Values at set times"</summary>
                <fieldset disabled=calendar.is_locked>
                    <ScheduledValues calendar today />
                </fieldset>
            </details>
        </Show>
    }
}

#[component]
pub fn HolidaysCheckbox(calendar: Edited<CalendarSettings>) -> impl IntoView {
    let keep_holidays = move |event| {
        calendar.change(|calendar| calendar.keeps_holidays = event_target_checked(&event));
    };
    view! {
        <label class="check">
            <input type="checkbox" prop:checked=move || calendar.value.read().keeps_holidays on:change=keep_holidays />
            "Follow the holidays"
        </label>
    }
}
