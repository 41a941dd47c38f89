//! A day that comes every year.

use std::fmt;

use jiff::civil::Date;
use serde::{Deserialize, Serialize};

/// It has every day that any year has.
pub(super) const LEAP_YEAR: i16 = 2000;

/// 29 February comes only in leap years.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct YearlyDate {
    /// From 1 for January.
    pub month: i8,
    pub day: i8,
}

impl YearlyDate {
    pub fn of(date: Date) -> Self {
        Self { month: date.month(), day: date.day() }
    }

    /// Reads `12-24`.
    pub fn parse(text: &str) -> Option<Self> {
        let (month, day) = text.trim().split_once('-')?;
        let date = Self { month: month.parse().ok()?, day: day.parse().ok()? };
        date.exists().then_some(date)
    }

    pub fn exists(self) -> bool {
        Date::new(LEAP_YEAR, self.month, self.day).is_ok()
    }

    pub fn days_in_month(self) -> i8 {
        Date::new(LEAP_YEAR, self.month, 1).map_or(0, Date::days_in_month)
    }

    /// The same day of another month, or that month's last.
    pub fn in_month(self, month: i8) -> Self {
        let moved = Self { month, ..self };
        Self { month, day: self.day.min(moved.days_in_month()) }
    }
}

impl Default for YearlyDate {
    fn default() -> Self {
        Self { month: 1, day: 1 }
    }
}

impl fmt::Display for YearlyDate {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{:02}-{:02}", self.month, self.day)
    }
}
