//! A year's calendar on which holidays and ranges are picked, over the list of them.

use jiff::Span;
use jiff::civil::Date;
use leptos::ev::KeyboardEvent;
use leptos::html::Div;
use leptos::prelude::*;
use plantroom_core::app::{DAY_NAMES, Holiday, HolidayDate, Holidays};
use wasm_bindgen::JsCast;

use super::edited::Edited;
use super::year_picker::{Mode, YearPicker};
use crate::widgets::{Checkbox, ChoiceField, Icon, IconButton, segment_button};

#[component]
pub fn YearCalendar(
    holidays: Edited<Holidays>,
    #[prop(into)] today: Signal<Date>,
) -> impl IntoView {
    let picker = YearPicker::new(holidays, today);
    let year = Memo::new(move |_| picker.cursor.get().year());
    let months = move || {
        let firsts = (1..=12).filter_map(|month| Date::new(year.get(), month, 1).ok());
        firsts.map(|first| month(picker, first)).collect_view()
    };
    let step_button = move |symbol, label: &'static str, by: Span| {
        view! {
            <IconButton
                symbol
                label
                on_click=move || {
                    picker.move_cursor(by);
                }
            />
        }
    };
    let grid = NodeRef::<Div>::new();
    let entries = move || {
        holidays.value.get().0.into_iter().map(|holiday| entry(holidays, holiday)).collect_view()
    };
    view! {
        <div class="year">
            <Show when=move || !holidays.is_locked.get()>
                <Choices picker />
            </Show>
            <div class="stepper by-year">
                {step_button(Icon::Left, "Previous year", Span::new().years(-1))} <strong>{year}</strong>
                {step_button(Icon::Right, "Next year", Span::new().years(1))}
            </div>
            <div class="stepper by-month">
                {step_button(Icon::Left, "Previous month", Span::new().months(-1))}
                <strong>{move || picker.cursor.get().strftime("%B %Y").to_string()}</strong>
                {step_button(Icon::Right, "Next month", Span::new().months(1))}
            </div>
            <div class="months" node_ref=grid on:keydown=move |event| move_by_key(picker, grid, &event)>
                {months}
            </div>
            <ul class="holiday-list" aria-label="Booked holidays">
                {entries}
            </ul>
        </div>
    }
}

/// What a pick books.
#[component]
fn Choices(picker: YearPicker) -> impl IntoView {
    let is_one_day = move || picker.mode.get() == Mode::OneDay;
    let weekdays = DAY_NAMES[..7].iter().map(|&name| name.to_owned()).collect();
    view! {
        <div class="choices">
            <div class="segments">
                {segment_button("One day", is_one_day, move || picker.mode.set(Mode::OneDay))}
                {segment_button("Range", move || !is_one_day(), move || picker.mode.set(Mode::RangeStart))}
            </div>
            <Checkbox label="Every year" value=picker.is_every_year />
            <ChoiceField label="Counts as" value=picker.weekday options=weekdays />
            <p class="muted" role="status">
                {move || picker.hint()}
            </p>
        </div>
    }
}

fn month(picker: YearPicker, first: Date) -> impl IntoView {
    let name = first.strftime("%B").to_string();
    let letters = ["M", "T", "W", "T", "F", "S", "S"]
        .map(|letter| view! { <abbr aria-hidden="true">{letter}</abbr> });
    let dates = first.series(Span::new().days(1)).take(first.days_in_month() as usize);
    view! {
        <div
            class="month"
            class:current=move || picker.cursor.get().month() == first.month()
            role="group"
            aria-label=name.clone()
        >
            <h4>{name.clone()}</h4>
            {letters}
            {dates.map(|date| day(picker, date)).collect_view()}
        </div>
    }
}

fn day(picker: YearPicker, date: Date) -> impl IntoView {
    let is_holiday = move || picker.holidays.value.read().on(date).is_some();
    let is_range_start = move || picker.mode.get() == Mode::RangeEnd { start: date };
    view! {
        <button
            class:range-start=is_range_start
            style:grid-column=date.weekday().to_monday_one_offset().to_string()
            data-date=date.to_string()
            aria-label=date.strftime("%A %-d %B %Y").to_string()
            aria-pressed=move || is_holiday().to_string()
            aria-current=move || (picker.today.get() == date).then_some("date")
            tabindex=move || if picker.cursor.get() == date { "0" } else { "-1" }
            on:click=move |_| picker.pick(date)
        >
            {date.day()}
        </button>
    }
}

/// The year is one stop for the Tab key, and the arrows move within it.
fn move_by_key(picker: YearPicker, grid: NodeRef<Div>, event: &KeyboardEvent) {
    let by = match event.key().as_str() {
        "ArrowLeft" => Span::new().days(-1),
        "ArrowRight" => Span::new().days(1),
        "ArrowUp" => Span::new().days(-7),
        "ArrowDown" => Span::new().days(7),
        "PageUp" => Span::new().months(-1),
        "PageDown" => Span::new().months(1),
        _ => return,
    };
    event.prevent_default();
    let selector = format!("[data-date='{}']", picker.move_cursor(by));
    // The day may be in a month or a year that is not drawn yet.
    request_animation_frame(move || {
        if let Some(Some(grid)) = grid.try_get_untracked()
            && let Ok(Some(day)) = grid.query_selector(&selector)
        {
            let _ = day.unchecked_into::<web_sys::HtmlElement>().focus();
        }
    });
}

fn entry(holidays: Edited<Holidays>, holiday: Holiday) -> impl IntoView {
    let mut dates = describe(holiday.first());
    if let Some(last) = holiday.last {
        dates += &format!(" to {}", describe(last));
    }
    let recurrence = if holiday.year.is_none() { "every year, " } else { "" };
    let remove = move || holidays.change(|holidays| holidays.0.retain(|other| *other != holiday));
    view! {
        <li>
            <span>{dates.clone()}</span>
            <span class="muted">{format!("{recurrence}as {}", holiday.weekday_text())}</span>
            <IconButton symbol=Icon::Bin label=format!("Remove {dates}") disabled=holidays.is_locked on_click=remove />
        </li>
    }
}

fn describe(end: HolidayDate) -> String {
    let format = if end.year.is_some() { "%-d %b %Y" } else { "%-d %b" };
    end.date().map(|date| date.strftime(format).to_string()).unwrap_or_default()
}
