//! Calendars and the holiday list.

use jiff::civil::{Date, DateTime};
use plantroom_base::time::{Micros, local_seconds};

use super::reader::{Field, Table};
use crate::app::{CalendarSettings, Cycle, Holiday, Holidays, WeeklyPeriod};

pub fn calendar(table: &mut Table) -> Option<CalendarSettings> {
    fn periods<T>(
        table: &mut Table,
        key: &'static str,
        read: fn(&mut Table) -> Option<T>,
    ) -> Vec<T> {
        let list = table.get(key).and_then(|list| list.list(CalendarSettings::MAX_PERIODS));
        list.into_iter().flatten().filter_map(|field| field.table(read)).collect()
    }
    Some(CalendarSettings {
        week: periods(table, "week", weekly_period),
        cycles: periods(table, "periodic", cycle),
        dates: periods(table, "dates", dated_period),
        keeps_holidays: table.get("holidays").and_then(Field::flag).unwrap_or(true),
    })
}

/// `"2026-04-03" = "Sun"`, or `"12-25" = "Sun"` for every year.
pub fn holidays(entries: Vec<Field>) -> Holidays {
    let holiday = |field: Field| {
        let yearly = || format!("2000-{}", field.key).parse().ok().map(|day| (None, day));
        let day = field.key.parse::<Date>().ok().map(|day| (Some(day.year()), day)).or_else(yearly);
        let wrong = || {
            format!("`{}` is not a date; write `2026-04-03`, or `12-25` for every year", field.key)
        };
        let (year, day) = field.checked(day.ok_or_else(wrong))?;
        Some(Holiday {
            month: day.month(),
            day: day.day(),
            year,
            weekday: field.checked(weekday(field.text()?))?,
        })
    };
    let mut holidays: Vec<_> = entries.into_iter().filter_map(holiday).collect();
    holidays.sort();
    Holidays(holidays)
}

fn cycle(table: &mut Table) -> Option<Cycle> {
    let seconds = |field: Field, least: u64| {
        let duration = field.duration()?;
        let is_sound =
            duration.0.is_multiple_of(Micros::SECOND.0) && duration >= Micros::seconds(least);
        let seconds = u32::try_from(duration.0 / Micros::SECOND.0).ok().filter(|_| is_sound);
        seconds.or_else(|| field.must_be(&format!("whole seconds, {least} or more")))
    };
    let every = table.require("every", "\"1h\"").and_then(|field| seconds(field, 2));
    let length = table.require("length", "\"5m\"").and_then(|field| seconds(field, 1));
    let start = table.get("start").and_then(|field| seconds(field, 0)).unwrap_or_default();
    let cycle = Cycle { every: every?, start, length: length? };
    if cycle.length >= cycle.every {
        table.get("length")?.must_be("shorter than `every`")
    } else {
        Some(cycle)
    }
}

/// In seconds since 2000.
pub fn moment(field: Field) -> Option<i64> {
    let text = field.text()?;
    let wrong =
        |_| format!("`{text}` is not a date; write it like `2026-07-01` or `2026-07-01 18:00`");
    field.checked(text.parse::<DateTime>().map_err(wrong)).map(local_seconds)
}

/// A date with no time means the whole of that day, at either end.
fn dated_period(table: &mut Table) -> Option<(i64, i64)> {
    let mut end = |key, example, whole_day: i64| {
        let field = table.require(key, example)?;
        Some(moment(field)? + if field.text()?.contains(':') { 0 } else { whole_day })
    };
    let (from, to) = (end("from", "\"2026-07-01\"", 0), end("to", "\"2026-07-31\"", 86_400));
    if from? < to? { from.zip(to) } else { table.get("to")?.must_be("later than `from`") }
}

fn weekly_period(table: &mut Table) -> Option<WeeklyPeriod> {
    let days = table.require("days", "\"Mon-Fri\"").and_then(|f| f.checked(days(f.text()?)));
    let mut time = |key, example| {
        table.require(key, example).and_then(|field| field.checked(time_of_day(field.text()?)))
    };
    let (from, to) = (time("from", "\"07:00\""), time("to", "\"17:00\""));
    Some(WeeklyPeriod { days: days?, from: from?, to: to? })
}

/// From 0 for Monday.
fn weekday(name: &str) -> Result<u8, String> {
    const NAMES: [&str; 7] =
        ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];
    let lower = name.trim().to_lowercase();
    let found = (0..).zip(NAMES).find(|(_, day)| lower.len() >= 3 && day.starts_with(&lower));
    found
        .map(|(number, _)| number)
        .ok_or_else(|| format!("`{}` is not a day; write `Mon`, `Tue` and so on", name.trim()))
}

/// Reads `Mon-Fri`, `Sat,Sun` and `Fri-Mon`.
fn days(text: &str) -> Result<u8, String> {
    let mut mask = 0;
    for part in text.split(',') {
        let (first, last) = part.split_once(['-', '\u{2013}']).unwrap_or((part, part));
        let (first, last) = (weekday(first)?, weekday(last)?);
        for offset in 0..=(last + 7 - first) % 7 {
            mask |= 1 << ((first + offset) % 7);
        }
    }
    Ok(mask)
}

/// Reads `7:00`, `07:00:30` and `24:00` as seconds after midnight.
fn time_of_day(text: &str) -> Result<u32, String> {
    let parts: Option<Vec<u32>> = text.trim().split(':').map(|part| part.parse().ok()).collect();
    match parts.as_deref() {
        Some([24, 0] | [24, 0, 0]) => Ok(86_400),
        Some(&[hour @ 0..24, minute @ 0..60]) => Ok(hour * 3600 + minute * 60),
        Some(&[hour @ 0..24, minute @ 0..60, second @ 0..60]) => {
            Ok(hour * 3600 + minute * 60 + second)
        }
        _ => Err(format!("`{text}` is not a time of day; write it like `07:00` or `17:30`")),
    }
}
