//! Values that a calendar gives at times of day, such as a setpoint's three levels.

use jiff::civil::Date;
use serde::{Deserialize, Serialize};

use super::yearly_date::YearlyDate;

/// At its time the value is given once. Whatever else writes it afterwards is not undone.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct ScheduledValue {
    pub days: ScheduledDays,
    /// Seconds after midnight, local time. It is a whole minute.
    pub at: u32,
    pub value: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ScheduledDays {
    /// Bit 0 is Monday, and bit 7 any holiday.
    Week(u8),
    Date(YearlyDate),
}

impl ScheduledDays {
    /// `weekday` is the day of the week that `date` counts as, from 0 for Monday and with 7 for a holiday.
    pub fn include(self, date: Date, weekday: u8) -> bool {
        match self {
            Self::Week(mask) => mask & (1 << weekday) != 0,
            Self::Date(own) => own == YearlyDate::of(date),
        }
    }
}
