//! The periods of a calendar that happen once, each with a field for its start and one for its end.

use jiff::civil::{Date, DateTime};
use leptos::prelude::*;
use plantroom_core::app::CalendarSettings;
use plantroom_core::time::{local_seconds, local_time};

use super::day_form::moment_field;
use super::edited::Edited;
use crate::widgets::{Icon, IconButton};

/// Picks the start or the end of a period.
type End = fn(&mut (i64, i64)) -> &mut i64;

#[component]
pub fn DatedPeriods(calendar: Edited<CalendarSettings>, today: Memo<Date>) -> impl IntoView {
    let count = Memo::new(move |_| calendar.value.read().dates.len());
    let rows = move || (0..count.get()).map(|index| row(calendar, index)).collect_view();
    let add = move |_| {
        let at = |hour| local_seconds(today.get_untracked().at(hour, 0, 0, 0));
        calendar.change(|calendar| calendar.dates.push((at(8), at(17))));
    };
    view! {
        {rows}
        <div>
            <button on:click=add>"Add a date when it is on"</button>
        </div>
    }
}

fn row(calendar: Edited<CalendarSettings>, index: usize) -> impl IntoView {
    let field = move |label: &str, end: End| {
        let text = Signal::derive(move || {
            let mut period = calendar.value.read().dates.get(index).copied().unwrap_or_default();
            local_time(*end(&mut period)).strftime("%Y-%m-%dT%H:%M").to_string()
        });
        let take = Callback::new(move |typed: String| {
            let Ok(moment) = typed.parse::<DateTime>() else { return };
            calendar.change(|calendar| {
                if let Some(period) = calendar.dates.get_mut(index) {
                    *end(period) = local_seconds(moment);
                }
            });
        });
        moment_field("datetime-local", format!("{label} of date {}", index + 1), text, take)
    };
    let remove = move || {
        calendar.change(|calendar| {
            calendar.dates.remove(index);
        });
    };
    view! {
        <div class="period-row">
            {field("Start", |period| &mut period.0)} <span>"to"</span> {field("End", |period| &mut period.1)}
            <IconButton symbol=Icon::Bin label=format!("Remove date {}", index + 1) on_click=remove />
        </div>
    }
}
