//! Calendars, each with a picture of its week, and the holiday list.

use leptos::prelude::*;
use plantroom_core::app::{Calendar, WeeklyPeriod};
use plantroom_core::manifest::edit::{Array, InlineTable};

use super::Compiled;
use super::rows_form::{self, Columns};
use crate::ide::Ide;

/// Each list's label and key, and its entries' keys, which head its columns.
const LISTS: [(&str, &str, Columns); 3] = [
    ("Weekly", "week", &[("days", "Mon-Fri"), ("from", "07:00"), ("to", "17:00")]),
    ("Periodic", "periodic", &[("every", "7d"), ("start", "0s"), ("length", "5m")]),
    ("Dates", "dates", &[("from", "2026-07-01"), ("to", "2026-07-31 18:00")]),
];
const DAY: u32 = 86_400;

pub fn view(ide: Ide, compiled: Compiled) -> impl IntoView {
    let calendars = Memo::new(move |_| compiled.with(|app| app.calendars.clone()));
    let holidays = move || format!("Holidays ({})", compiled.with(|app| app.holidays.0.len()));
    view! {
        <p class="tools"><button class="small" on:click=move |_| edit_holidays(ide)>{holidays}</button></p>
        <div class="cards wide">{move || calendars.get().into_iter().map(|calendar| card(ide, calendar)).collect_view()}</div>
        <p class="empty">{move || calendars.read().is_empty().then_some("There are no calendars. A program declares one under CALENDARS.")}</p>
    }
}

fn card(ide: Ide, calendar: Calendar) -> impl IntoView {
    let (name, settings) = (StoredValue::new(calendar.name.clone()), calendar.settings);
    let counts = [settings.week.len(), settings.cycles.len(), settings.dates.len()];
    let button = move |((label, key, columns), count): (
        (&'static str, &'static str, Columns),
        usize,
    )| {
        view! {
            <button class="small" on:click=move |_| edit_list(ide, name.get_value(), key, columns)>{format!("{label} ({count})")}</button>
        }
    };
    let keep_holidays = move |event| {
        let changed = ide.workspace.configure(|edit| {
            edit.set(&["calendars", &name.read_value()], "holidays", event_target_checked(&event));
            Ok(())
        });
        changed.unwrap_or_else(|message| ide.toasts.error(message));
    };
    let day = |(weekday, label): (u8, &'static str)| {
        let share = |seconds: u32| format!("{}%", f64::from(seconds) * 100.0 / f64::from(DAY));
        let bar = |(from, to): (u32, u32)| view! { <i style:left=share(from) style:width=share(to - from)></i> };
        view! { <span>{label}</span><div>{settings.week.iter().flat_map(|period| hours_on(period, weekday)).map(bar).collect_view()}</div> }
    };
    view! {
        <article class="card" aria-label=calendar.name.clone()>
            <header><h4>{calendar.name.clone()}</h4></header>
            <div class="week">
                {(0..).zip(["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]).map(day).collect_view()}
                <span></span><p>{["0", "6", "12", "18", "24"].map(|hour| view! { <span>{hour}</span> })}</p>
            </div>
            <footer>
                {LISTS.into_iter().zip(counts).map(button).collect_view()}
                <label class="check"><input type="checkbox" checked=settings.keeps_holidays on:change=keep_holidays />"Holidays"</label>
            </footer>
        </article>
    }
}

/// The seconds of `weekday` that the period covers, with what runs over from the day before.
fn hours_on(period: &WeeklyPeriod, weekday: u8) -> impl Iterator<Item = (u32, u32)> + use<> {
    let (starts_on, is_overnight) =
        (|day: u8| period.days & (1 << (day % 7)) != 0, period.to <= period.from);
    let own =
        starts_on(weekday).then_some((period.from, if is_overnight { DAY } else { period.to }));
    own.into_iter().chain((is_overnight && starts_on(weekday + 6)).then_some((0, period.to)))
}

fn edit_list(ide: Ide, name: String, key: &'static str, columns: Columns) {
    let manifest = untrack(|| ide.workspace.manifest());
    let list = manifest.get(&["calendars", &name, key]);
    let cell = |row: usize, column| list?.get(row)?.get(column)?.as_str();
    let rows = (0..).take_while(|&row| list.and_then(|list| list.get(row)).is_some());
    let rows = rows
        .map(|row| {
            columns
                .iter()
                .map(|&(column, _)| cell(row, column).unwrap_or_default().to_owned())
                .collect()
        })
        .collect();
    rows_form::open(ide, name.clone(), columns, rows, move |edit, rows| {
        let entry = |row: Vec<String>| {
            columns
                .iter()
                .map(|&(column, _)| column)
                .zip(row)
                .filter(|(_, text)| !text.is_empty())
                .collect::<InlineTable>()
        };
        edit.set_lines(&["calendars", &name], key, rows.into_iter().map(entry).collect::<Array>());
        Ok(())
    });
}

fn edit_holidays(ide: Ide) {
    let manifest = untrack(|| ide.workspace.manifest());
    let weekday = |date: &str| {
        manifest
            .get(&["holidays", date])
            .and_then(|item| item.as_str())
            .unwrap_or_default()
            .to_owned()
    };
    let rows = manifest
        .keys(&["holidays"])
        .into_iter()
        .map(|date| vec![date.clone(), weekday(&date)])
        .collect();
    rows_form::open(
        ide,
        "Holidays".to_owned(),
        &[("Date", "12-25 or 2026-04-03"), ("Counts as", "Sun")],
        rows,
        |edit, rows| {
            let gone = edit
                .keys(&["holidays"])
                .into_iter()
                .filter(|date| rows.iter().all(|row| row[0] != *date));
            gone.for_each(|date| edit.remove(&["holidays"], &date));
            rows.iter().for_each(|row| {
                edit.set(&["holidays"], &row[0], if row[1].is_empty() { "Sun" } else { &row[1] })
            });
            Ok(())
        },
    );
}
