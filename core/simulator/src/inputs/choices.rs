//! What a user can say of a table of inputs, where the table does not.

use std::collections::BTreeMap;

use jiff::tz::{Offset, TimeZone};
use plantroom_base::time::ZoneRules;

/// The abbreviations of zones that mean one offset all over the world, in hours.
const ABBREVIATIONS: [(&str, i8); 16] = [
    ("z", 0),
    ("wet", 0),
    ("west", 1),
    ("cet", 1),
    ("mez", 1),
    ("cest", 2),
    ("mesz", 2),
    ("eet", 2),
    ("eest", 3),
    ("edt", -4),
    ("est", -5),
    ("cdt", -5),
    ("mdt", -6),
    ("mst", -7),
    ("pdt", -7),
    ("pst", -8),
];

/// With the default, the file must speak for itself.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct InputChoices {
    /// By the column's index. They go before what the headings say.
    pub columns: BTreeMap<usize, ColumnUse>,
    pub dates: Option<DateOrder>,
    /// Of the logger's clock. Without it, that is the zone in the time column's heading, or else the project's.
    pub zone: Option<TimeZone>,
    /// The numbers that the logger writes where it has no reading, like -999.
    pub missing: Vec<f64>,
}

/// What becomes of a column.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ColumnUse {
    Unused,
    /// The time, or a part of it like the date.
    Time,
    /// It sets the value of this name.
    Value(String),
}

/// The order of the numbers in a date like `05/01/26`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DateOrder {
    DayMonthYear,
    MonthDayYear,
    YearMonthDay,
}

/// The text names no time zone.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("`{0}` is not a time zone; write one like UTC, +01:00 or Europe/Berlin")]
pub struct UnknownZone(String);

impl DateOrder {
    pub const NAMES: [(&str, Self); 3] =
        [("dmy", Self::DayMonthYear), ("mdy", Self::MonthDayYear), ("ymd", Self::YearMonthDay)];
}

/// A fixed offset like `UTC`, `+01:00` or `CET`, or a zone of the IANA database.
pub fn zone_named(name: &str) -> Result<TimeZone, UnknownZone> {
    if let Some(offset) = offset(&name.trim().to_lowercase()) {
        return Ok(TimeZone::fixed(offset));
    }
    let zone = ZoneRules::named(name.trim()).and_then(|rules| rules.zone());
    zone.ok_or_else(|| UnknownZone(name.to_owned()))
}

/// Reads `utc`, `gmt-07:00`, `+0100`, `cet` and the like, in lower case.
pub(super) fn offset(text: &str) -> Option<Offset> {
    if let Some(&(_, hours)) = ABBREVIATIONS.iter().find(|(name, _)| *name == text) {
        return Offset::from_hours(hours).ok();
    }
    if matches!(text, "utc" | "gmt") {
        return Some(Offset::UTC);
    }
    let signed = text.trim_start_matches("utc").trim_start_matches("gmt").trim_start();
    let (sign, digits) = match signed.split_at_checked(1)? {
        ("+", digits) => (1, digits),
        ("-", digits) => (-1, digits),
        _ => return None,
    };
    let (hours, minutes) = match digits.split_once(':') {
        Some(parts) => parts,
        None if digits.len() == 4 => digits.split_at_checked(2)?,
        None => (digits, "0"),
    };
    let minutes =
        i32::from(hours.parse::<u8>().ok()?) * 60 + i32::from(minutes.parse::<u8>().ok()?);
    Offset::from_seconds(sign * minutes * 60).ok()
}
