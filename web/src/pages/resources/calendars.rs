//! The Calendars tab: each calendar with the grid of its week, and the holidays on a year's calendar.

use jiff::civil::Date;
use leptos::prelude::*;
use plantroom_core::app::{CalendarParts, CalendarSettings, HOLIDAYS_NAME, SiteSetting};
use plantroom_core::manifest::edit::{Array, Edit, InlineTable};

use super::compiled::{CompiledApp, save_setting};
use crate::forms::{Column, Row, RowsForm};
use crate::ide::Ide;
use crate::schedules::{Edited, HolidaysCheckbox, ValuesSection, WeekGrid, YearCalendar};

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
const YEARLY: PeriodList = PeriodList {
    label: "Yearly",
    key: "yearly",
    columns: &[
        Column { heading: "date", example: "12-24" },
        Column { heading: "from", example: "08:00" },
        Column { heading: "to", example: "12:00" },
    ],
};

#[component]
pub fn Calendars(app: CompiledApp) -> impl IntoView {
    let ide = Ide::get();
    // A memo of the names alone, so that moving a period does not take the focus from it.
    let names = Memo::new(move |_| {
        app.with(|app| {
            app.calendars.iter().map(|calendar| calendar.name.clone()).collect::<Vec<_>>()
        })
    });
    let save_holidays =
        move |holidays| save_setting(ide, HOLIDAYS_NAME, &SiteSetting::Holidays(holidays));
    let holidays = Edited::new(move || app.with(|app| app.holidays.clone()), save_holidays);
    let holidays_label = move || format!("Holidays ({})", holidays.value.read().0.len());
    let today = Memo::new(move |_| ide.feed().today());
    let cards =
        move || names.get().into_iter().map(|name| card(ide, app, name, today)).collect_view();
    let hint = move || {
        if names.read().is_empty() {
            "There are no calendars. A program declares one under CALENDARS."
        } else {
            ""
        }
    };
    view! {
        <div class="site-cards">{cards}</div>
        <p class="empty">{hint}</p>
        <article class="card site-card">
            <header>
                <button class="small" on:click=move |_| edit_holidays(ide)>
                    {holidays_label}
                </button>
            </header>
            <YearCalendar holidays today />
        </article>
    }
}

fn card(ide: Ide, app: CompiledApp, name: String, today: Memo<Date>) -> impl IntoView {
    let name = StoredValue::new(name);
    let read = move || {
        app.with(|app| match app.find_calendar(&name.read_value()) {
            Ok(id) => app.calendars[id.index()].settings.clone(),
            Err(_) => CalendarSettings::default(),
        })
    };
    let save =
        move |settings| save_setting(ide, &name.read_value(), &SiteSetting::Calendar(settings));
    let calendar = Edited::new(read, save);
    let parts = Signal::derive(move || {
        app.with(|app| match app.find_calendar(&name.read_value()) {
            Ok(id) => app.calendars[id.index()].parts,
            Err(_) => CalendarParts::default(),
        })
    });
    let has_periods = move || parts.get().has_periods();
    let list_button = move |list: &'static PeriodList, count: fn(&CalendarSettings) -> usize| {
        let edit = move |_| list.edit(ide, name.get_value(), calendar.value.get_untracked());
        view! {
            <button class="small" on:click=edit>
                {move || format!("{} ({})", list.label, count(&calendar.value.read()))}
            </button>
        }
    };
    view! {
        <article class="card site-card" aria-label=name.get_value()>
            <header>
                <h4>{name.get_value()}</h4>
            </header>
            <Show when=has_periods>
                <WeekGrid calendar />
            </Show>
            <ValuesSection calendar parts today />
            <footer>
                <Show when=has_periods>
                    {list_button(&WEEKLY, |calendar| calendar.week.len())}
                    {list_button(&PERIODIC, |calendar| calendar.cycles.len())}
                    {list_button(&DATES, |calendar| calendar.dates.len())}
                    {list_button(&YEARLY, |calendar| calendar.yearly.len())}
                </Show>
                <HolidaysCheckbox calendar />
            </footer>
        </article>
    }
}

impl PeriodList {
    fn edit(&'static self, ide: Ide, calendar: String, settings: CalendarSettings) {
        // A script may state the times. An entry in the project file replaces them all, so it starts with them.
        let setting = SiteSetting::Calendar(settings);
        let name = calendar.clone();
        let state_times = move |manifest: &mut Edit| {
            if manifest.get(&["calendars", &name]).is_none() {
                manifest.set_site_setting(&name, &setting);
            }
        };
        let mut manifest = ide.workspace.manifest_untracked();
        state_times(&mut manifest);
        let rows = self.read_rows(&manifest, &calendar);
        let form = RowsForm { title: calendar.clone(), columns: self.columns.to_vec(), rows };
        form.open(ide, move |manifest, rows| {
            state_times(manifest);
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
        Column { heading: "Date", example: "12-25 or 2026-07-01..2026-07-31" },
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
