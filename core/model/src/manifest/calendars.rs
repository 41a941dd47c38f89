//! Calendars and the holiday list. All their times are local.

use jiff::civil::{Date, DateTime};
use plantroom_base::time::{Micros, local_seconds};

use super::reader::{Field, Table};
use crate::app::{
    CalendarException, CalendarSettings, Cycle, ExceptionDays, ExceptionSwitch, Holiday,
    HolidayDate, Holidays, SECONDS_PER_DAY, ScheduledDays, ScheduledValue, WeeklyPeriod,
    YearlyDate, YearlyPeriod,
};

/// In the order of their numbers, from 0.
const WEEKDAYS: [&str; 7] =
    ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

/// Why a text gives no day or time.
#[derive(Debug, thiserror::Error)]
enum CalendarError {
    #[error("`{0}` is not a date; write `2026-04-03`, or `12-25` for every year")]
    Holiday(String),
    #[error("`{0}` ends before it starts")]
    BackwardRange(String),
    #[error("`{0}` has a year at one end only; give both ends a year, or neither for every year")]
    MixedRange(String),
    #[error("`{0}` is not a date; write it like `2026-07-01` or `2026-07-01 18:00`")]
    Moment(String),
    #[error("`{0}` is not a day of the year; write its month and its day, like `12-24`")]
    YearlyDate(String),
    #[error("`{0}` is not a day; write `Mon`, `Tue` and so on")]
    Weekday(String),
    #[error("`{0}` is not a time of day; write it like `07:00` or `17:30`")]
    TimeOfDay(String),
    #[error(
        "`{0}` names no days; write `2026-12-24`, `2026-07-01..2026-07-31`, `*-*-week1 Mon` or `holidays`"
    )]
    ExceptionDays(String),
    #[error("`{0}` is not a time before 24:00 with `on`, `off` or `usual`, like `08:00 on`")]
    Switch(String),
}

pub fn calendar(table: &mut Table) -> Option<CalendarSettings> {
    Some(CalendarSettings {
        week: periods(table, "week", weekly_period),
        cycles: periods(table, "periodic", cycle),
        dates: periods(table, "dates", dated_period),
        keeps_holidays: table.get("holidays").and_then(Field::flag).unwrap_or(true),
        yearly: periods(table, "yearly", yearly_period),
        values: periods(table, "values", scheduled_value),
        exceptions: periods(table, "exceptions", exception),
    })
}

/// `"2026-04-03" = "Sun"`, or `"12-25" = "Sun"` for every year. Two dates with `..` between them are a range.
pub fn holidays(entries: Vec<Field>) -> Holidays {
    let mut holidays: Vec<_> = entries.into_iter().filter_map(holiday).collect();
    holidays.sort();
    Holidays(holidays)
}

/// A date and perhaps a time, in seconds since 2000.
pub fn moment(field: Field) -> Option<i64> {
    let text = field.text()?;
    let parsed = text.parse::<DateTime>().map_err(|_| CalendarError::Moment(text.to_owned()));
    field.checked(parsed).map(local_seconds)
}

/// The sound ones of the periods that are listed under `key`.
fn periods<T>(table: &mut Table, key: &'static str, read: fn(&mut Table) -> Option<T>) -> Vec<T> {
    let listed = table.list(key, CalendarSettings::MAX_PERIODS);
    listed.into_iter().filter_map(|field| field.table(read)).collect()
}

fn holiday(field: Field) -> Option<Holiday> {
    let (first, last) = field.checked(holiday_dates(field.key))?;
    let weekday = field.checked(weekday(field.text()?))?;
    Some(Holiday::new(first, last, weekday))
}

/// The first and the last day. A range of every year may run over the new year.
fn holiday_dates(text: &str) -> Result<(HolidayDate, HolidayDate), CalendarError> {
    let Some((first, last)) = text.split_once("..") else {
        let date = holiday_date(text)?;
        return Ok((date, date));
    };
    let first = holiday_date(first.trim())?;
    let last = holiday_date(last.trim())?;
    if first.year.is_some() != last.year.is_some() {
        return Err(CalendarError::MixedRange(text.to_owned()));
    }
    if first.year.is_some() && last < first {
        return Err(CalendarError::BackwardRange(text.to_owned()));
    }
    Ok((first, last))
}

fn holiday_date(text: &str) -> Result<HolidayDate, CalendarError> {
    if let Ok(date) = text.parse::<Date>() {
        return Ok(HolidayDate::once(date));
    }
    // 2000 is a leap year, so it has every day.
    match format!("2000-{text}").parse() {
        Ok(date) => Ok(HolidayDate::every_year(date)),
        Err(_) => Err(CalendarError::Holiday(text.to_owned())),
    }
}

fn cycle(table: &mut Table) -> Option<Cycle> {
    let every = table.require("every", "\"1h\"").and_then(|field| whole_seconds(field, 2));
    let length = table.require("length", "\"5m\"").and_then(|field| whole_seconds(field, 1));
    let start = table.get("start").and_then(|field| whole_seconds(field, 0)).unwrap_or_default();
    let cycle = Cycle { every: every?, start, length: length? };
    if cycle.length >= cycle.every {
        return table.get("length")?.must_be("shorter than `every`");
    }
    Some(cycle)
}

fn whole_seconds(field: Field, least: u32) -> Option<u32> {
    let duration = field.duration()?;
    if duration.0.is_multiple_of(Micros::SECOND.0)
        && let Ok(seconds) = u32::try_from(duration.0 / Micros::SECOND.0)
        && seconds >= least
    {
        return Some(seconds);
    }
    field.must_be(&format!("whole seconds, {least} or more"))
}

fn dated_period(table: &mut Table) -> Option<(i64, i64)> {
    let from = table.require("from", "\"2026-07-01\"").and_then(moment);
    let to = table.require("to", "\"2026-07-31\"").and_then(end_of_period);
    let from = from?;
    let to = to?;
    if from >= to {
        return table.get("to")?.must_be("later than `from`");
    }
    Some((from, to))
}

/// A date with no time means the whole of that day.
fn end_of_period(field: Field) -> Option<i64> {
    let moment = moment(field)?;
    if field.text()?.contains(':') {
        return Some(moment);
    }
    Some(moment + i64::from(SECONDS_PER_DAY))
}

fn weekly_period(table: &mut Table) -> Option<WeeklyPeriod> {
    let days = table.require("days", "\"Mon-Fri\"").and_then(read_days);
    let from = table.require("from", "\"07:00\"").and_then(read_time);
    let to = table.require("to", "\"17:00\"").and_then(read_time);
    Some(WeeklyPeriod { days: days?, from: from?, to: to? })
}

fn yearly_period(table: &mut Table) -> Option<YearlyPeriod> {
    let date = table.require("date", "\"12-24\"").and_then(read_yearly_date);
    let from = table.require("from", "\"08:00\"").and_then(read_time);
    let to = table.require("to", "\"12:00\"").and_then(read_time);
    Some(YearlyPeriod { date: date?, from: from?, to: to? })
}

fn exception(table: &mut Table) -> Option<CalendarException> {
    let days = table.require("on", "\"2026-12-24\"").and_then(read_exception_days);
    let lowest = CalendarException::LOWEST_PRIORITY;
    let priority = table.whole("priority", 1..=lowest).unwrap_or(lowest);
    let times = table.require("times", "[\"00:00 off\"]")?;
    let listed = times.list(CalendarException::MAX_SWITCHES)?;
    let switches: Vec<_> = listed.into_iter().filter_map(read_switch).collect();
    if !switches.is_sorted_by(|earlier, later| earlier.at < later.at) {
        return times.must_be("in the order of the day");
    }
    Some(CalendarException { days: days?, priority, switches })
}

fn read_exception_days(field: Field) -> Option<ExceptionDays> {
    let text = field.text()?;
    field.checked(
        ExceptionDays::parse(text).ok_or_else(|| CalendarError::ExceptionDays(text.to_owned())),
    )
}

fn read_switch(field: Field) -> Option<ExceptionSwitch> {
    let text = field.text()?;
    let (time, word) = text.trim().split_once(' ').unwrap_or_default();
    let known = ExceptionSwitch::WORDS.iter().find(|(known, _)| *known == word.trim());
    match (time_of_day(time), known) {
        (Ok(at), Some(&(_, is_on))) if at < SECONDS_PER_DAY => Some(ExceptionSwitch { at, is_on }),
        _ => field.refuse(CalendarError::Switch(text.to_owned()).to_string()),
    }
}

fn scheduled_value(table: &mut Table) -> Option<ScheduledValue> {
    let days = scheduled_days(table);
    let at = table.require("at", "\"07:00\"").and_then(read_whole_minute);
    let value = table.require("value", "21").and_then(Field::number);
    Some(ScheduledValue { days: days?, at: at?, value: value? })
}

fn scheduled_days(table: &mut Table) -> Option<ScheduledDays> {
    let Some(date) = table.get("date") else {
        return table.require("days", "\"Mon-Fri\"").and_then(read_days).map(ScheduledDays::Week);
    };
    if let Some(days) = table.get("days") {
        return days.refuse("give `days` or `date`, but not both");
    }
    read_yearly_date(date).map(ScheduledDays::Date)
}

fn read_days(field: Field) -> Option<u8> {
    field.checked(days(field.text()?))
}

fn read_yearly_date(field: Field) -> Option<YearlyDate> {
    let text = field.text()?;
    field.checked(YearlyDate::parse(text).ok_or_else(|| CalendarError::YearlyDate(text.to_owned())))
}

fn read_time(field: Field) -> Option<u32> {
    field.checked(time_of_day(field.text()?))
}

fn read_whole_minute(field: Field) -> Option<u32> {
    let time = read_time(field)?;
    if time >= SECONDS_PER_DAY || !time.is_multiple_of(60) {
        return field.must_be("a whole minute from `00:00` to `23:59`");
    }
    Some(time)
}

/// From 0 for Monday. The first three letters of a name are enough.
fn weekday(name: &str) -> Result<u8, CalendarError> {
    let name = name.trim();
    let lower = name.to_lowercase();
    if lower.len() >= 3
        && let Some(number) = WEEKDAYS.iter().position(|day| day.starts_with(&lower))
    {
        return Ok(number as u8);
    }
    Err(CalendarError::Weekday(name.to_owned()))
}

/// Reads `Mon-Fri`, `Sat,Sun` and `Fri-Mon` as a bit for each day, with Monday lowest. `Hol` is any holiday.
fn days(text: &str) -> Result<u8, CalendarError> {
    let mut mask = 0;
    for part in text.split(',') {
        if ["hol", "holiday", "holidays"].contains(&part.trim().to_lowercase().as_str()) {
            mask |= 1 << WeeklyPeriod::HOLIDAY;
            continue;
        }
        let (first, last) = part.split_once(['-', '\u{2013}']).unwrap_or((part, part));
        let mut day = weekday(first)?;
        let last = weekday(last)?;
        mask |= 1 << day;
        while day != last {
            day = (day + 1) % 7;
            mask |= 1 << day;
        }
    }
    Ok(mask)
}

/// Reads `7:00`, `07:00:30` and `24:00` as seconds after midnight.
fn time_of_day(text: &str) -> Result<u32, CalendarError> {
    let parts: Option<Vec<u32>> = text.trim().split(':').map(|part| part.parse().ok()).collect();
    match parts.as_deref() {
        Some([24, 0] | [24, 0, 0]) => Ok(SECONDS_PER_DAY),
        Some(&[hour @ 0..24, minute @ 0..60]) => Ok(hour * 3600 + minute * 60),
        Some(&[hour @ 0..24, minute @ 0..60, second @ 0..60]) => {
            Ok(hour * 3600 + minute * 60 + second)
        }
        _ => Err(CalendarError::TimeOfDay(text.to_owned())),
    }
}
