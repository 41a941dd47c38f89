//! Days on which a calendar follows other times, whatever its periods say. They are what BACnet calls exceptions.

use std::fmt;

use jiff::civil::Date;
use serde::{Deserialize, Serialize};

use super::day_text::{DAY_NAMES, SECONDS_PER_DAY, time_of_day_text};
use super::holiday_date::HolidayDate;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct CalendarException {
    pub days: ExceptionDays,
    /// From 1, which goes first, to [`Self::LOWEST_PRIORITY`]. Of two with the same, the earlier in the list does.
    pub priority: u8,
    /// By rising time. Before the first, the exception has no say.
    pub switches: Vec<ExceptionSwitch>,
}

/// It holds until the next, or until midnight.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct ExceptionSwitch {
    /// Seconds after midnight, local time.
    pub at: u32,
    /// With none, the exception has no say from then on.
    pub is_on: Option<bool>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ExceptionDays {
    Holidays,
    /// Both ends are included and have a year. Either may be open.
    Range {
        first: Option<HolidayDate>,
        last: Option<HolidayDate>,
    },
    /// The weekday counts from 0 for Monday.
    Pattern {
        year: Option<i16>,
        month: DatePart,
        day: DatePart,
        weekday: Option<u8>,
    },
}

/// A pattern's month, or its day of the month. The last three are only for a day.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum DatePart {
    Any,
    Number(i8),
    Odd,
    Even,
    Last,
    /// Week 1 is the days 1 to 7.
    Week(i8),
    /// The last seven days.
    LastWeek,
}

impl CalendarException {
    pub const LOWEST_PRIORITY: u8 = 16;
    pub const MAX_SWITCHES: usize = 48;

    pub fn is_sound(&self) -> bool {
        (1..=Self::LOWEST_PRIORITY).contains(&self.priority)
            && self.days.is_sound()
            && self.switches.len() <= Self::MAX_SWITCHES
            && self.switches.is_sorted_by(|earlier, later| earlier.at < later.at)
            && self.switches.iter().all(|switch| switch.at < SECONDS_PER_DAY)
    }
}

impl ExceptionSwitch {
    pub const WORDS: [(&str, Option<bool>); 3] =
        [("on", Some(true)), ("off", Some(false)), ("usual", None)];
}

impl ExceptionDays {
    /// Reads what [`fmt::Display`] writes.
    pub fn parse(text: &str) -> Option<Self> {
        let text = text.trim();
        let days = if text == "holidays" {
            Self::Holidays
        } else if let Some((first, last)) = text.split_once("..") {
            Self::Range { first: parse_end(first)?, last: parse_end(last)? }
        } else {
            parse_pattern(text)?
        };
        days.is_sound().then_some(days)
    }

    pub fn covers(self, date: Date, is_holiday: impl Fn(Date) -> bool) -> bool {
        match self {
            Self::Holidays => is_holiday(date),
            Self::Range { first, last } => {
                let date = HolidayDate::once(date);
                first.is_none_or(|first| first <= date) && last.is_none_or(|last| date <= last)
            }
            Self::Pattern { year, month, day, weekday } => {
                year.is_none_or(|year| year == date.year())
                    && month.covers(date.month(), 12)
                    && day.covers(date.day(), date.days_in_month())
                    && weekday.is_none_or(|weekday| {
                        weekday as i8 == date.weekday().to_monday_zero_offset()
                    })
            }
        }
    }

    fn is_sound(self) -> bool {
        match self {
            Self::Holidays => true,
            Self::Range { first, last } => {
                let is_a_day = |end: HolidayDate| end.year.is_some() && end.date().is_some();
                first.is_none_or(is_a_day)
                    && last.is_none_or(|last| is_a_day(last) && first <= Some(last))
            }
            Self::Pattern { year, month, day, weekday } => {
                let exists = match (month, day) {
                    (DatePart::Number(month), DatePart::Number(day)) => {
                        HolidayDate { year, month, day }.date().is_some()
                    }
                    (_, DatePart::Number(day)) => (1..=31).contains(&day),
                    (_, DatePart::Week(week)) => (1..=5).contains(&week),
                    _ => true,
                };
                exists
                    && matches!(
                        month,
                        DatePart::Any | DatePart::Odd | DatePart::Even | DatePart::Number(1..=12)
                    )
                    && year.is_none_or(|year| (1900..=9999).contains(&year))
                    && weekday.is_none_or(|weekday| weekday < 7)
            }
        }
    }
}

impl DatePart {
    fn parse(text: &str) -> Option<Self> {
        Some(match text {
            "*" => Self::Any,
            "odd" => Self::Odd,
            "even" => Self::Even,
            "last" => Self::Last,
            "lastweek" => Self::LastWeek,
            _ => match text.strip_prefix("week") {
                Some(week) => Self::Week(week.parse().ok()?),
                None => Self::Number(text.parse().ok()?),
            },
        })
    }

    fn covers(self, number: i8, last: i8) -> bool {
        match self {
            Self::Any => true,
            Self::Number(wanted) => number == wanted,
            Self::Odd => number % 2 == 1,
            Self::Even => number % 2 == 0,
            Self::Last => number == last,
            Self::Week(week) => (number + 6) / 7 == week,
            Self::LastWeek => number > last - 7,
        }
    }
}

/// Like `2026-12-24: 00:00 off, 08:00 on, 12:00 off (priority 1)`.
impl fmt::Display for CalendarException {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let switches: Vec<_> = self.switches.iter().map(ToString::to_string).collect();
        write!(formatter, "{}: {} (priority {})", self.days, switches.join(", "), self.priority)
    }
}

/// Like `08:00 on`.
impl fmt::Display for ExceptionSwitch {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let word = Self::WORDS
            .iter()
            .find(|(_, is_on)| *is_on == self.is_on)
            .map_or("", |(word, _)| *word);
        write!(formatter, "{} {word}", time_of_day_text(self.at))
    }
}

/// Like `holidays`, `2026-07-01..2026-07-31`, `2026-12-24` or `*-*-week1 Mon`.
impl fmt::Display for ExceptionDays {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::Holidays => formatter.write_str("holidays"),
            Self::Range { first, last } => {
                let [first, last] =
                    [first, last].map(|end| end.map(|end| end.to_string()).unwrap_or_default());
                write!(formatter, "{first}..{last}")
            }
            Self::Pattern { year, month, day, weekday } => {
                let year = year.map_or("*".to_owned(), |year| year.to_string());
                write!(formatter, "{year}-{month}-{day}")?;
                match weekday {
                    Some(weekday) => write!(formatter, " {}", DAY_NAMES[usize::from(weekday % 7)]),
                    None => Ok(()),
                }
            }
        }
    }
}

impl fmt::Display for DatePart {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Any => formatter.write_str("*"),
            Self::Number(number) => write!(formatter, "{number:02}"),
            Self::Odd => formatter.write_str("odd"),
            Self::Even => formatter.write_str("even"),
            Self::Last => formatter.write_str("last"),
            Self::Week(week) => write!(formatter, "week{week}"),
            Self::LastWeek => formatter.write_str("lastweek"),
        }
    }
}

/// The inner none is an open end.
fn parse_end(text: &str) -> Option<Option<HolidayDate>> {
    match text.trim() {
        "" => Some(None),
        text => Some(Some(HolidayDate::once(text.parse().ok()?))),
    }
}

fn parse_pattern(text: &str) -> Option<ExceptionDays> {
    let (date, weekday) = match text.split_once(' ') {
        Some((date, name)) => {
            let weekday =
                DAY_NAMES.iter().position(|known| known.eq_ignore_ascii_case(name.trim()))?;
            (date, Some(weekday as u8))
        }
        None => (text, None),
    };
    let [year, month, day] = date.split('-').collect::<Vec<_>>()[..] else { return None };
    let year = if year == "*" { None } else { Some(year.parse().ok()?) };
    Some(ExceptionDays::Pattern {
        year,
        month: DatePart::parse(month)?,
        day: DatePart::parse(day)?,
        weekday,
    })
}
