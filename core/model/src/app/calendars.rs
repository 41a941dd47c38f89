//! Calendars and holidays, in local time. The runtime works out when they are on.

use jiff::civil::Date;
use plantroom_vm::Slot;
use serde::{Deserialize, Serialize};

use super::calendar_exceptions::CalendarException;
use super::holiday_date::HolidayDate;
use super::scheduled_values::ScheduledValue;
use super::yearly_date::YearlyDate;

/// Its slot holds 1 while any of its periods is on.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Calendar {
    pub name: String,
    pub slot: Slot,
    pub settings: CalendarSettings,
    /// Set where it stands for the times that a script states for one of its values. It then has that value's
    /// name, and is no point itself.
    #[serde(default)]
    pub script: Option<ScriptTimes>,
    #[serde(default)]
    pub parts: CalendarParts,
}

/// Which kinds of entry have an effect in a calendar. One of another kind is refused.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum CalendarParts {
    /// It is on or off.
    #[default]
    Periods,
    /// It stands for a script's setpoint, which "on" and "off" would give a 1 and a 0.
    Values,
    PeriodsAndValues,
}

/// Why a calendar cannot have some settings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum UnfitEntries {
    #[error("is only on or off, so it cannot have `values`")]
    Values,
    #[error("gives values and is never on or off, so it can have only `values`")]
    Periods,
}

/// Whether the times that a script states are the project's.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum ScriptTimes {
    /// The script follows its own statements until something is changed on site.
    InForce,
    /// The project file gives other times.
    Replaced,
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
    #[serde(default)]
    pub yearly: Vec<YearlyPeriod>,
    /// Of two that are due at the same time, the later in the list holds.
    #[serde(default)]
    pub values: Vec<ScheduledValue>,
    /// They go before all periods.
    #[serde(default)]
    pub exceptions: Vec<CalendarException>,
}

/// A period that does not end after it starts runs on into the next day.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct YearlyPeriod {
    pub date: YearlyDate,
    /// Seconds after midnight, local time.
    pub from: u32,
    pub to: u32,
}

/// A period that does not end after it starts runs on into the next day.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct WeeklyPeriod {
    /// The days that it starts on: bit 0 is Monday, and bit [`WeeklyPeriod::HOLIDAY`] any holiday.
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

/// A date, or a range of dates, that counts as another day of the week.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Holiday {
    pub month: i8,
    pub day: i8,
    /// With none, every year.
    pub year: Option<i16>,
    /// From 0 for Monday.
    pub weekday: u8,
    /// The last day of a range. It has a year if the first day has one.
    #[serde(default)]
    pub last: Option<HolidayDate>,
}

impl WeeklyPeriod {
    /// The number of the day that stands for holidays. It comes after Sunday.
    pub const HOLIDAY: u8 = 7;
}

impl CalendarParts {
    pub fn has_periods(self) -> bool {
        self != Self::Values
    }

    pub fn has_values(self) -> bool {
        self != Self::Periods
    }

    pub fn check(self, settings: &CalendarSettings) -> Result<(), UnfitEntries> {
        if !self.has_values() && !settings.values.is_empty() {
            return Err(UnfitEntries::Values);
        }
        if !self.has_periods() && settings.period_counts().iter().any(|&count| count > 0) {
            return Err(UnfitEntries::Periods);
        }
        Ok(())
    }
}

impl CalendarSettings {
    /// Of each kind.
    pub const MAX_PERIODS: usize = 100;

    /// Whether any weekly period is for holidays as such.
    pub fn has_holiday_periods(&self) -> bool {
        self.week.iter().any(|period| period.days & (1 << WeeklyPeriod::HOLIDAY) != 0)
    }

    /// Whether any list is longer than [`Self::MAX_PERIODS`].
    pub fn is_too_long(&self) -> bool {
        let longest = self.period_counts().into_iter().fold(self.values.len(), usize::max);
        longest > Self::MAX_PERIODS
    }

    fn period_counts(&self) -> [usize; 5] {
        [
            self.week.len(),
            self.cycles.len(),
            self.dates.len(),
            self.yearly.len(),
            self.exceptions.len(),
        ]
    }
}

impl Holidays {
    /// The weekday that `date` counts as, where it is a holiday.
    pub fn weekday(&self, date: Date) -> Option<u8> {
        Some(self.on(date)?.weekday)
    }

    /// The entry that decides `date`. One year's goes before every year's, then a single day before a range, and
    /// then the range that starts last.
    pub fn on(&self, date: Date) -> Option<&Holiday> {
        let covering = self.0.iter().filter(|holiday| holiday.covers(date));
        covering
            .max_by_key(|holiday| (holiday.year.is_some(), holiday.last.is_none(), holiday.first()))
    }
}

impl Holiday {
    /// From `first` to `last`, with both included.
    pub fn new(first: HolidayDate, last: HolidayDate, weekday: u8) -> Self {
        let HolidayDate { year, month, day } = first;
        Self { month, day, year, weekday, last: (last != first).then_some(last) }
    }

    pub fn first(&self) -> HolidayDate {
        HolidayDate { year: self.year, month: self.month, day: self.day }
    }

    pub fn covers(&self, date: Date) -> bool {
        let first = self.first();
        let last = self.last.unwrap_or(first);
        let date = first.like(date);
        if first <= last {
            return (first..=last).contains(&date);
        }
        // It comes every year, and runs over the new year.
        date >= first || date <= last
    }
}
