//! One day of a week's grid as a form: its periods to the minute, and copying it to other days.

use std::ops::Range;

use jiff::civil::Time;
use leptos::ev::FocusEvent;
use leptos::prelude::*;
use plantroom_core::app::{DAY_NAMES, SECONDS_PER_DAY, WeeklyPeriod, time_of_day_text};
use plantroom_core::schedules::week::{Period, Week};

use super::edited::Edited;
use crate::ide::Ide;
use crate::widgets::{Icon, IconButton};

/// By their numbers, as [`DAY_NAMES`] has them.
pub const FULL_DAY_NAMES: [&str; 8] =
    ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday", "Holidays"];

const HOLIDAY_NOTE: &str = "With no period here, a holiday follows the weekday that it counts as. \
    Only an OpenBAS schedule stays off then.";

#[component]
pub fn DayForm(week: Edited<Week>, day: usize) -> impl IntoView {
    let count = Memo::new(move |_| week.value.read().0[day].len());
    let rows = move || (0..count.get()).map(|index| period_row(week, day, index)).collect_view();
    let free_period = move || week.value.read().free_period(day);
    let add = move |_| {
        let Some(period) = untrack(free_period) else { return };
        week.change(|week| {
            week.add(day, period);
        });
    };
    let copy_button = move |label: &'static str, targets: Range<usize>| {
        let copy = move |_| week.change(|week| week.copy_day(day, targets.clone()));
        view! {
            <button aria-label=format!("Copy to {label}") on:click=copy>
                {label}
            </button>
        }
    };
    let other_days = (0..7).filter(|&other| other != day);
    view! {
        <fieldset class="day-form" disabled=week.is_locked>
            <legend>{FULL_DAY_NAMES[day]}</legend>
            {(day == usize::from(WeeklyPeriod::HOLIDAY)).then(|| view! { <p class="muted">{HOLIDAY_NOTE}</p> })}
            {rows}
            <div>
                <button disabled=move || free_period().is_none() on:click=add>
                    "Add a period"
                </button>
            </div>
            <div class="copy-targets">
                <span class="muted">"Copy this day to"</span>
                {copy_button("Mon–Fri", 0..5)}
                {copy_button("Every day", 0..7)}
                {other_days.map(|other| copy_button(DAY_NAMES[other], other..other + 1)).collect_view()}
            </div>
        </fieldset>
    }
}

/// The browser's own field of the type `kind`. One that is left half filled says so, and shows its value again.
pub fn moment_field(
    kind: &'static str,
    label: String,
    text: Signal<String>,
    take: Callback<String>,
) -> impl IntoView {
    let toasts = Ide::get().toasts;
    let text = Memo::new(move |_| text.get());
    let mend = move |event: FocusEvent| {
        let input = event_target::<web_sys::HtmlInputElement>(&event);
        if input.value().is_empty() {
            toasts.error("That was not a whole time, so the earlier one stands.");
            input.set_value(&text.try_get_untracked().unwrap_or_default());
        }
    };
    view! {
        <input
            type=kind
            aria-label=label
            prop:value=text
            on:change=move |event| take.run(event_target_value(&event))
            on:blur=mend
        />
    }
}

/// For a time of day, in seconds after midnight.
pub fn time_field(label: String, time: Edited<u32>) -> impl IntoView {
    let text = Signal::derive(move || time_of_day_text(time.value.get() % SECONDS_PER_DAY));
    let take = Callback::new(move |typed: String| {
        if let Ok(typed) = typed.parse::<Time>() {
            time.change(|time| *time = typed.duration_since(Time::midnight()).as_secs() as u32);
        }
    });
    moment_field("time", label, text, take)
}

fn period_row(week: Edited<Week>, day: usize, index: usize) -> impl IntoView {
    let period = Memo::new(move |_| week.value.read().0[day].get(index).copied());
    // `end` is 0 for the period's start, and 1 for its end.
    let field = move |label: &str, end: usize| {
        let ends = move || period.get().map(|period| [period.from, period.end_on_the_clock()]);
        let text = Signal::derive(move || {
            time_of_day_text(ends().unwrap_or_default()[end] % SECONDS_PER_DAY)
        });
        let take = Callback::new(move |typed: String| {
            let (Ok(time), Some(mut ends)) = (typed.parse::<Time>(), untrack(ends)) else { return };
            ends[end] = time.duration_since(Time::midnight()).as_secs() as u32;
            // It is not joined with its neighbours, since a time that is half typed may overlap them.
            week.change(|week| week.0[day][index] = Period::between(ends[0], ends[1]));
        });
        moment_field("time", format!("{label} of period {}", index + 1), text, take)
    };
    let is_overnight = move || period.get().is_some_and(|period| period.to > SECONDS_PER_DAY);
    view! {
        <div class="period-row">
            {field("Start", 0)} <span>"to"</span> {field("End", 1)}
            <IconButton
                symbol=Icon::Bin
                label=format!("Remove period {}", index + 1)
                on_click=move || week.change(|week| week.remove(day, index))
            /> <span class="muted">{move || is_overnight().then_some("It ends the next day.")}</span>
        </div>
    }
}
