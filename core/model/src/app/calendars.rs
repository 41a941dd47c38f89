//! Calendars and holidays, in local time. The runtime works out when they are on.

use jiff::civil::Date;
use plantroom_vm::Slot;
use serde::{Deserialize, Serialize};

/// Its slot holds 1 while any of its periods is on.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Calendar {
    pub name: String,
    pub slot: Slot,
    pub settings: CalendarSettings,
}

/// What the project file says of a calendar.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct CalendarSettings {
    pub week: Vec<WeeklyPeriod>,
    pub cycles: Vec<Cycle>,
    /// From and to, in seconds since 2000 on the local clock.
    pub dates: Vec<(i64, i64)>,
    /// Whether a holiday counts as the weekday that it is given.
    pub keeps_holidays: bool,
}

/// A period that does not end after it starts runs on into the next day.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct WeeklyPeriod {
    /// The days that it starts on: bit 0 is Monday.
    pub days: u8,
    /// Seconds after midnight, local time.
    pub from: u32,
    pub to: u32,
}

/// On for `length` seconds out of `every`, from `start` seconds after a multiple of `every` on the local clock.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Cycle {
    pub every: u32,
    pub start: u32,
    pub length: u32,
}

/// The project's holidays, sorted.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Holidays(pub Vec<Holiday>);

/// A date that counts as another day of the week.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Holiday {
    pub month: i8,
    pub day: i8,
    /// With none, every year.
    pub year: Option<i16>,
    /// From 0 for Monday.
    pub weekday: u8,
}

impl CalendarSettings {
    /// Of each kind.
    pub const MAX_PERIODS: usize = 100;
}

impl Holidays {
    /// The weekday that `date` counts as, where it is a holiday. One year's entry goes before every year's.
    pub fn weekday(&self, date: Date) -> Option<u8> {
        let holiday = self.find(date, Some(date.year())).or_else(|| self.find(date, None))?;
        Some(holiday.weekday)
    }

    fn find(&self, date: Date, year: Option<i16>) -> Option<&Holiday> {
        let key = |holiday: &Holiday| (holiday.month, holiday.day, holiday.year);
        let index = self.0.binary_search_by_key(&(date.month(), date.day(), year), key).ok()?;
        Some(&self.0[index])
    }
}
