//! Reads dates and times of day, in the forms in which loggers write them.

use jiff::Timestamp;
use jiff::civil::{Date, DateTime, Time};
use jiff::tz::TimeZone;
use plantroom_base::heading::{is_among, keyword};

use super::choices::{self, DateOrder};

/// The first three letters of each month in the six languages, as [`keyword`] gives them.
/// French June and July need four.
const MONTHS: [&str; 12] = [
    "jan ene sty",
    "feb fev lut",
    "mar mrz",
    "apr avr abr kwi",
    "may mai maj",
    "jun juin cze",
    "jul juil lip",
    "aug aou ago sie",
    "sep wrz",
    "oct okt paz",
    "nov lis",
    "dec dez dic gru",
];

/// What a cell says of the time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Stamp {
    /// With an offset from UTC.
    Exact(Timestamp),
    Local(DateTime),
    /// With no date.
    Clock(Time),
}

/// A time of day, and what follows it.
struct Clock<'a> {
    /// From midnight. `24:00` is the end of the day.
    seconds: i64,
    rest: &'a str,
}

impl Stamp {
    /// `order` is that of a date that does not start with a year of four digits, and has no month's name.
    pub fn read(text: &str, order: DateOrder) -> Option<Self> {
        if let Ok(exact) = text.parse() {
            return Some(Self::Exact(exact));
        }
        // Eight digits in a row would pass for a date, but they may be seconds.
        if text.parse::<f64>().is_ok() {
            return None;
        }
        if text.contains('-')
            && let Ok(local) = text.parse()
        {
            return Some(Self::Local(local));
        }
        let text = text.to_lowercase();
        let Some(colon) = text.find(':') else {
            return Some(Self::Local(date(&text, order)?.into()));
        };
        let before = text[..colon].trim_end_matches(|last: char| last.is_ascii_digit());
        let clock = Clock::read(&text[before.len()..])?;
        let since_midnight = jiff::SignedDuration::from_secs(clock.seconds);
        if before.is_empty() && clock.rest.is_empty() {
            return Some(Self::Clock(Time::midnight().wrapping_add(since_midnight)));
        }
        let day = DateTime::from(date(before.trim_end_matches('t'), order)?);
        let local = day.checked_add(since_midnight).ok()?;
        if clock.rest.is_empty() {
            return Some(Self::Local(local));
        }
        let zone = TimeZone::fixed(choices::offset(clock.rest)?);
        zone.to_timestamp(local).ok().map(Self::Exact)
    }

    /// Reads digits alone: a date like `2026010507`, or the seconds or milliseconds since 1970.
    pub fn read_digits(text: &str) -> Option<Self> {
        let whole = text.split_once('.').map_or(text, |(whole, _)| whole);
        let number = i64::try_from(whole.parse::<u64>().ok()?).ok()?;
        let starts_with_year = whole.starts_with("19") || whole.starts_with("20");
        match whole.len() {
            8 | 10 | 12 | 14 if starts_with_year => {
                let filled = format!("{whole:0<14}");
                let (day, time) = filled.split_at(8);
                format!("{day}T{time}").parse().ok().map(Self::Local)
            }
            10 => Timestamp::from_second(number).ok().map(Self::Exact),
            13 => Timestamp::from_millisecond(number).ok().map(Self::Exact),
            _ => None,
        }
    }

    /// In whichever order reads it.
    pub fn read_somehow(text: &str) -> Option<Self> {
        DateOrder::NAMES.into_iter().find_map(|(_, order)| Self::read(text, order))
    }

    pub fn has_date(self) -> bool {
        !matches!(self, Self::Clock(_))
    }
}

impl<'a> Clock<'a> {
    /// Parts of a second are dropped.
    fn read(text: &'a str) -> Option<Self> {
        let rest =
            text.trim_start_matches(|first: char| first.is_ascii_digit() || ":.,".contains(first));
        let whole = text[..text.len() - rest.len()].split(['.', ',']).next()?;
        let numbers: Vec<u8> =
            whole.split(':').map(|part| part.parse().ok()).collect::<Option<_>>()?;
        let (mut hour, minute, second) = match numbers[..] {
            [hour, minute] => (hour, minute, 0),
            [hour, minute, second] => (hour, minute, second),
            _ => return None,
        };
        let mut rest = rest.trim();
        let (word, after_word) = rest.split_once(' ').unwrap_or((rest, ""));
        let word = keyword(word);
        let is_afternoon = is_among(&word, "pm em");
        if is_afternoon || is_among(&word, "am fm") {
            if !(1..=12).contains(&hour) {
                return None;
            }
            hour = hour % 12 + if is_afternoon { 12 } else { 0 };
            rest = after_word.trim();
        }
        let seconds = (i64::from(hour) * 60 + i64::from(minute)) * 60 + i64::from(second);
        let is_sound = minute < 60 && second < 60 && seconds <= 86_400;
        if is_sound { Some(Self { seconds, rest }) } else { None }
    }
}

/// `text` is in lower case.
fn date(text: &str, order: DateOrder) -> Option<Date> {
    let mut numbers = Vec::new();
    let mut month = None;
    for part in text.split(|character: char| !character.is_alphanumeric()) {
        if part.starts_with(|first: char| first.is_ascii_digit()) {
            numbers.push(part);
        } else if !part.is_empty() && !is_weekday(part) {
            month = Some(month_named(part)?);
        }
    }
    let [year, month, day] = match (&numbers[..], month.as_deref(), order) {
        (&[digits], None, _) if digits.len() == 8 => {
            [digits.get(..4)?, digits.get(4..6)?, digits.get(6..)?]
        }
        (&[year, day], Some(month), _) if year.len() == 4 => [year, month, day],
        (&[day, year], Some(month), _) => [year, month, day],
        (&[year, month, day], None, _) if year.len() == 4 => [year, month, day],
        (&[day, month, year], None, DateOrder::DayMonthYear) => [year, month, day],
        (&[month, day, year], None, DateOrder::MonthDayYear) => [year, month, day],
        (&[year, month, day], None, DateOrder::YearMonthDay) => [year, month, day],
        _ => return None,
    };
    let year = match (year.len(), year.parse::<i16>().ok()?) {
        (4, year) => year,
        (2, year @ 70..) => 1900 + year,
        (2, year) => 2000 + year,
        _ => return None,
    };
    Date::new(year, month.parse().ok()?, day.parse().ok()?).ok()
}

fn is_weekday(word: &str) -> bool {
    word.ends_with("day") || is_among(word, "mon tue wed thu fri sat sun")
}

/// Its number, as text.
fn month_named(word: &str) -> Option<String> {
    let word = keyword(word);
    let is_that_month = |starts: &&str| starts.split(' ').any(|start| word.starts_with(start));
    Some((MONTHS.iter().position(is_that_month)? + 1).to_string())
}
