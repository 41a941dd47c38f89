//! A day of one year, or of every year.

use std::fmt;

use jiff::civil::Date;
use serde::{Deserialize, Serialize};

use super::yearly_date::LEAP_YEAR;

/// One end of a holiday.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct HolidayDate {
    /// With none, every year.
    pub year: Option<i16>,
    pub month: i8,
    pub day: i8,
}

impl HolidayDate {
    pub fn once(date: Date) -> Self {
        Self { year: Some(date.year()), ..Self::every_year(date) }
    }

    pub fn every_year(date: Date) -> Self {
        Self { year: None, month: date.month(), day: date.day() }
    }

    /// `date`, with a year only if this has one.
    pub fn like(self, date: Date) -> Self {
        if self.year.is_some() { Self::once(date) } else { Self::every_year(date) }
    }

    /// None where there is no such day. One of every year is given in a leap year.
    pub fn date(self) -> Option<Date> {
        Date::new(self.year.unwrap_or(LEAP_YEAR), self.month, self.day).ok()
    }
}

impl fmt::Display for HolidayDate {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match (self.year, self.date()) {
            (Some(_), Some(date)) => write!(formatter, "{date}"),
            _ => write!(formatter, "{:02}-{:02}", self.month, self.day),
        }
    }
}
