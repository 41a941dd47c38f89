//! The periods of a calendar that come every year, and the fields for a day of the year.

use jiff::civil::Date;
use leptos::prelude::*;
use plantroom_core::app::{CalendarSettings, YearlyDate, YearlyPeriod};

use super::day_form::time_field;
use super::edited::Edited;
use crate::widgets::{Icon, IconButton};

const HOUR: u32 = 3600;

#[component]
pub fn YearlyPeriods(calendar: Edited<CalendarSettings>, today: Memo<Date>) -> impl IntoView {
    let count = Memo::new(move |_| calendar.value.read().yearly.len());
    let rows = move || (0..count.get()).map(|index| row(calendar, index)).collect_view();
    let add = move |_| {
        let date = YearlyDate::of(today.get_untracked());
        calendar.change(|calendar| {
            calendar.yearly.push(YearlyPeriod { date, from: 8 * HOUR, to: 17 * HOUR })
        });
    };
    view! {
        {rows}
        <div>
            <button on:click=add>"Add a day of every year"</button>
        </div>
    }
}

/// A list of days and one of months. `subject` ends their labels.
pub fn yearly_date_fields(subject: &str, date: Edited<YearlyDate>) -> impl IntoView + use<> {
    let length = Memo::new(move |_| date.value.get().days_in_month());
    let day_option = move |day: i8| {
        view! { <option prop:selected=move || date.value.get().day == day>{day}</option> }
    };
    let month_option = move |month: i8| {
        let name = jiff::civil::date(2000, month, 1).strftime("%B").to_string();
        view! {
            <option value=month prop:selected=move || date.value.get().month == month>
                {name}
            </option>
        }
    };
    let pick_day = move |event| {
        if let Ok(day) = event_target_value(&event).parse() {
            date.change(|date| date.day = day);
        }
    };
    let pick_month = move |event| {
        if let Ok(month) = event_target_value(&event).parse() {
            date.change(|date| *date = date.in_month(month));
        }
    };
    view! {
        <span class="yearly-date">
            <select aria-label=format!("Day of {subject}") on:change=pick_day>
                {move || (1..=length.get()).map(day_option).collect_view()}
            </select>
            <select aria-label=format!("Month of {subject}") on:change=pick_month>
                {(1..=12).map(month_option).collect_view()}
            </select>
        </span>
    }
}

fn row(calendar: Edited<CalendarSettings>, index: usize) -> impl IntoView {
    let subject = format!("yearly period {}", index + 1);
    let date = calendar.part(move |calendar| Some(&mut calendar.yearly.get_mut(index)?.date));
    let from = calendar.part(move |calendar| Some(&mut calendar.yearly.get_mut(index)?.from));
    let to = calendar.part(move |calendar| Some(&mut calendar.yearly.get_mut(index)?.to));
    let remove = move || {
        calendar.change(|calendar| {
            calendar.yearly.remove(index);
        });
    };
    view! {
        <div class="period-row">
            {yearly_date_fields(&subject, date)} {time_field(format!("Start of {subject}"), from)} <span>"to"</span>
            {time_field(format!("End of {subject}"), to)}
            <IconButton symbol=Icon::Bin label=format!("Remove {subject}") on_click=remove />
        </div>
    }
}
