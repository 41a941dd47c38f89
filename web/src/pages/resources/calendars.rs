//! The Calendars tab: each calendar with a picture of its week, and the holiday list.

use std::ops::Range;

use leptos::prelude::*;
use plantroom_core::app::{Calendar, WeeklyPeriod};
use plantroom_core::manifest::edit::{Array, Edit, InlineTable};

use super::compiled::CompiledApp;
use crate::forms::{Column, Row, RowsForm};
use crate::ide::Ide;
use crate::widgets::SmallButton;

const DAY_SECONDS: u32 = 86_400;
const WEEKDAYS: [&str; 7] = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];

/// One of a calendar's lists of periods in the project file.
struct PeriodList {
    label: &'static str,
    key: &'static str,
    /// Their headings are the keys of the list's entries.
    columns: &'static [Column],
}

const WEEKLY: PeriodList = PeriodList {
    label: "Weekly",
    key: "week",
    columns: &[
        Column { heading: "days", example: "Mon-Fri" },
        Column { heading: "from", example: "07:00" },
        Column { heading: "to", example: "17:00" },
    ],
};
const PERIODIC: PeriodList = PeriodList {
    label: "Periodic",
    key: "periodic",
    columns: &[
        Column { heading: "every", example: "7d" },
        Column { heading: "start", example: "0s" },
        Column { heading: "length", example: "5m" },
    ],
};
const DATES: PeriodList = PeriodList {
    label: "Dates",
    key: "dates",
    columns: &[
        Column { heading: "from", example: "2026-07-01" },
        Column { heading: "to", example: "2026-07-31 18:00" },
    ],
};

#[component]
pub fn Calendars(app: CompiledApp) -> impl IntoView {
    let ide = Ide::get();
    let calendars = Memo::new(move |_| app.with(|app| app.calendars.clone()));
    let holidays_label = move || format!("Holidays ({})", app.with(|app| app.holidays.0.len()));
    let cards =
        move || calendars.get().into_iter().map(|calendar| card(ide, calendar)).collect_view();
    let hint = move || {
        if calendars.read().is_empty() {
            "There are no calendars. A program declares one under CALENDARS."
        } else {
            ""
        }
    };
    view! {
        <p class="tools">
            <button class="small" on:click=move |_| edit_holidays(ide)>
                {holidays_label}
            </button>
        </p>
        <div class="cards wide">{cards}</div>
        <p class="empty">{hint}</p>
    }
}

fn card(ide: Ide, calendar: Calendar) -> impl IntoView {
    let name = StoredValue::new(calendar.name.clone());
    let settings = calendar.settings;
    let list_button = move |list: &'static PeriodList, count: usize| {
        let label = format!("{} ({count})", list.label);
        view! { <SmallButton label on_click=move || list.edit(ide, name.get_value()) /> }
    };
    let save_holidays = move |event| {
        let saved = ide.workspace.configure(|manifest| {
            manifest.set(
                &["calendars", &name.read_value()],
                "holidays",
                event_target_checked(&event),
            );
            Ok(())
        });
        ide.toasts.report(saved);
    };
    view! {
        <article class="card" aria-label=calendar.name.clone()>
            <header>
                <h4>{calendar.name.clone()}</h4>
            </header>
            {week_picture(&settings.week)}
            <footer>
                {list_button(&WEEKLY, settings.week.len())} {list_button(&PERIODIC, settings.cycles.len())}
                {list_button(&DATES, settings.dates.len())} <label class="check">
                    <input type="checkbox" checked=settings.keeps_holidays on:change=save_holidays />
                    "Holidays"
                </label>
            </footer>
        </article>
    }
}

/// A row for each day, with a bar for each time that the calendar is on, over a scale of hours.
fn week_picture(periods: &[WeeklyPeriod]) -> impl IntoView + use<> {
    let mut days = Vec::new();
    for (weekday, label) in (0..).zip(WEEKDAYS) {
        let times = periods.iter().flat_map(|period| times_on(period, weekday));
        days.push(view! {
            <span>{label}</span>
            <div>{times.map(bar).collect_view()}</div>
        });
    }
    let hours = ["0", "6", "12", "18", "24"].map(|hour| view! { <span>{hour}</span> });
    view! { <div class="week">{days}<span></span><p>{hours}</p></div> }
}

fn bar(seconds: Range<u32>) -> impl IntoView {
    let percent =
        |seconds: u32| format!("{}%", f64::from(seconds) * 100.0 / f64::from(DAY_SECONDS));
    view! { <i style:left=percent(seconds.start) style:width=percent(seconds.end - seconds.start)></i> }
}

/// The seconds of `weekday` that the period covers, with what runs over from the day before.
fn times_on(period: &WeeklyPeriod, weekday: u8) -> Vec<Range<u32>> {
    let starts_on = |weekday: u8| period.days & (1 << weekday) != 0;
    let day_before = (weekday + 6) % 7;
    let is_overnight = period.to <= period.from;
    let mut times = Vec::new();
    if starts_on(weekday) {
        let end = if is_overnight { DAY_SECONDS } else { period.to };
        times.push(period.from..end);
    }
    if is_overnight && starts_on(day_before) {
        times.push(0..period.to);
    }
    times
}

impl PeriodList {
    fn edit(&'static self, ide: Ide, calendar: String) {
        let rows = self.read_rows(&ide.workspace.manifest_untracked(), &calendar);
        let form = RowsForm { title: calendar.clone(), columns: self.columns.to_vec(), rows };
        form.open(ide, move |manifest, rows| {
            let entries: Array = rows.into_iter().map(|row| self.entry_of(row)).collect();
            manifest.set_lines(&["calendars", &calendar], self.key, entries);
            Ok(())
        });
    }

    fn read_rows(&self, manifest: &Edit, calendar: &str) -> Vec<Row> {
        let mut rows = Vec::new();
        let Some(list) = manifest.get(&["calendars", calendar, self.key]) else { return rows };
        while let Some(entry) = list.get(rows.len()) {
            let cell = |column: &Column| {
                let text = entry.get(column.heading).and_then(|item| item.as_str());
                text.unwrap_or_default().to_owned()
            };
            rows.push(self.columns.iter().map(cell).collect());
        }
        rows
    }

    /// An empty cell gives no key.
    fn entry_of(&self, row: Row) -> InlineTable {
        let mut entry = InlineTable::new();
        for (column, text) in self.columns.iter().zip(row) {
            if !text.is_empty() {
                entry.insert(column.heading, text.into());
            }
        }
        entry
    }
}

fn edit_holidays(ide: Ide) {
    let manifest = ide.workspace.manifest_untracked();
    let mut rows = Vec::new();
    for date in manifest.keys(&["holidays"]) {
        let weekday = manifest.get(&["holidays", &date]).and_then(|item| item.as_str());
        rows.push(vec![date, weekday.unwrap_or_default().to_owned()]);
    }
    let columns = vec![
        Column { heading: "Date", example: "12-25 or 2026-04-03" },
        Column { heading: "Counts as", example: "Sun" },
    ];
    RowsForm { title: "Holidays".to_owned(), columns, rows }.open(ide, |manifest, rows| {
        save_holidays(manifest, &rows);
        Ok(())
    });
}

fn save_holidays(manifest: &mut Edit, rows: &[Row]) {
    for date in manifest.keys(&["holidays"]) {
        if rows.iter().all(|row| row[0] != date) {
            manifest.remove(&["holidays"], &date);
        }
    }
    for row in rows {
        let date = &row[0];
        let weekday = if row[1].is_empty() { "Sun" } else { &row[1] };
        manifest.set(&["holidays"], date, weekday);
    }
}
