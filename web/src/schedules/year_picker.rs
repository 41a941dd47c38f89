//! The state of a year's calendar, and what picking a day does.

use jiff::Span;
use jiff::civil::Date;
use leptos::prelude::*;
use plantroom_core::app::{DAY_NAMES, Holidays};
use plantroom_core::schedules::holidays::{Recurrence, book, free};

use super::edited::Edited;

#[derive(Clone, Copy)]
pub struct YearPicker {
    pub holidays: Edited<Holidays>,
    pub today: Signal<Date>,
    /// The day that the keys move from. Its year is on show, and on a narrow screen only its month.
    pub cursor: Memo<Date>,
    pub mode: RwSignal<Mode>,
    pub is_every_year: RwSignal<bool>,
    /// The name of the weekday that a newly booked day counts as.
    pub weekday: RwSignal<String>,
    /// None while the cursor follows today.
    moved_to: RwSignal<Option<Date>>,
}

/// What the next pick means.
#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    OneDay,
    RangeStart,
    RangeEnd { start: Date },
}

impl YearPicker {
    pub fn new(holidays: Edited<Holidays>, today: Signal<Date>) -> Self {
        let moved_to = RwSignal::new(None);
        Self {
            holidays,
            today,
            cursor: Memo::new(move |_| moved_to.get().unwrap_or_else(|| today.get())),
            mode: RwSignal::new(Mode::OneDay),
            is_every_year: RwSignal::new(false),
            weekday: RwSignal::new("Sun".to_owned()),
            moved_to,
        }
    }

    /// Returns where the cursor is then.
    pub fn move_cursor(self, by: Span) -> Date {
        let date = self.cursor.get_untracked().saturating_add(by);
        self.moved_to.set(Some(date));
        date
    }

    pub fn pick(self, date: Date) {
        self.moved_to.set(Some(date));
        let is_holiday = self.holidays.value.read_untracked().on(date).is_some();
        match self.mode.get_untracked() {
            Mode::OneDay if is_holiday => self.holidays.change(|holidays| free(holidays, date)),
            Mode::OneDay => self.book([date, date]),
            Mode::RangeStart => self.mode.set(Mode::RangeEnd { start: date }),
            Mode::RangeEnd { start } => {
                self.mode.set(Mode::RangeStart);
                self.book([start, date]);
            }
        }
    }

    pub fn hint(self) -> String {
        match self.mode.get() {
            Mode::OneDay => "Pick a day to make it a holiday, and again to undo that.".to_owned(),
            Mode::RangeStart => "Pick the first day of the range.".to_owned(),
            Mode::RangeEnd { start } => {
                format!("From {}: now pick the last day.", start.strftime("%-d %B"))
            }
        }
    }

    fn book(self, ends: [Date; 2]) {
        let recurrence = if self.is_every_year.get_untracked() {
            Recurrence::EveryYear
        } else {
            Recurrence::Once
        };
        let weekday = DAY_NAMES.iter().position(|name| **name == *self.weekday.read_untracked());
        self.holidays
            .change(|holidays| book(holidays, ends, recurrence, weekday.unwrap_or_default() as u8));
    }
}
