//! The settings of each kind of resource.

use super::reader::{Field, Table};
use crate::app::*;

pub fn channel(table: &mut Table) -> Option<ChannelSettings> {
    Some(ChannelSettings {
        presentation: presentation(table),
        initial: table.number("value").unwrap_or_default(),
        persistent: table.flag("persistent"),
        manual_override: table.flag("manual_override"),
    })
}

pub fn parameter(table: &mut Table) -> Option<ParameterSettings> {
    let range = Range { min: table.number("min"), max: table.number("max") };
    let value = table.number("value").unwrap_or_default();
    if range.min.zip(range.max).is_some_and(|(min, max)| min > max) {
        table.get("max")?.must_be::<()>("at least `min`");
    } else if !range.contains(value) {
        let field = table.get("value").unwrap_or(table.field);
        field.refuse::<()>(format!("the value {value} is outside the parameter's range, {range}"));
    }
    Some(ParameterSettings { presentation: presentation(table), value, range })
}

pub fn alarm(table: &mut Table) -> Option<AlarmSettings> {
    let condition =
        table.require("condition", "\"over\"").and_then(|f| f.choice(&Condition::NAMES));
    let limit = table.require("limit", "80").and_then(Field::number).unwrap_or_default();
    let limit2 = if condition.is_some_and(Condition::has_two_limits) {
        table.require("limit2", "90").and_then(|field| {
            field
                .number()
                .and_then(|x| if x > limit { Some(x) } else { field.must_be("above `limit`") })
        })
    } else {
        let unused = table.get("limit2").filter(|_| condition.is_some());
        unused.and_then(|field| field.refuse("only `between` and `outside` have a second limit"))
    };
    let hysteresis = table.get("hysteresis").and_then(|field| {
        field.number().and_then(|x| if x >= 0.0 { Some(x) } else { field.must_be("0 or more") })
    });
    Some(AlarmSettings {
        condition,
        limit,
        limit2: limit2.unwrap_or_default(),
        hysteresis: hysteresis.unwrap_or_default(),
        on_delay: table.duration("on_delay").unwrap_or_default(),
        off_delay: table.duration("off_delay").unwrap_or_default(),
        reset: table.choice("reset", &Reset::NAMES).unwrap_or_default(),
        message: table.text("message"),
    })
}

pub fn curve(table: &mut Table) -> Option<Vec<(f64, f64)>> {
    let list = table.require("points", "[[-20, 60], [15, 20]]");
    let mut points: Vec<(f64, f64)> = Vec::new();
    for field in list.and_then(|list| list.list(Curve::MAX_POINTS)).unwrap_or_default() {
        let Some((x, y)) = point(field) else { continue };
        let place = points.partition_point(|&(other, _)| other < x);
        if points.get(place).is_some_and(|&(other, _)| other == x) {
            field.refuse::<()>(format!("the curve already has a point at {x}"));
        } else {
            points.insert(place, (x, y));
        }
    }
    Some(points)
}

pub fn calendar(table: &mut Table) -> Option<CalendarSettings> {
    let week = table.get("week").and_then(|list| list.list(CalendarSettings::MAX_PERIODS));
    let week = week.into_iter().flatten().filter_map(|field| field.table(weekly_period));
    Some(CalendarSettings { week: week.collect() })
}

pub fn presentation(table: &mut Table) -> Presentation {
    Presentation {
        unit: table.text("unit"),
        decimals: table.whole("decimals", 0..=9),
        description: table.text("description"),
        trend: table.flag("trend"),
        ..Presentation::default()
    }
}

fn point(field: Field) -> Option<(f64, f64)> {
    match field.list(usize::MAX)?[..] {
        [x, y] => x.number().zip(y.number()),
        _ => field.refuse("a point is two numbers, like `[-20, 60]`"),
    }
}

fn weekly_period(table: &mut Table) -> Option<WeeklyPeriod> {
    let days = table.require("days", "\"Mon-Fri\"").and_then(|f| f.checked(days(f.text()?)));
    let mut time = |key, example| {
        table.require(key, example).and_then(|field| field.checked(time_of_day(field.text()?)))
    };
    let (from, to) = (time("from", "\"07:00\""), time("to", "\"17:00\""));
    Some(WeeklyPeriod { days: days?, from: from?, to: to? })
}

/// Reads `Mon-Fri`, `Sat,Sun` and `Fri-Mon`.
fn days(text: &str) -> Result<u8, String> {
    const NAMES: [&str; 7] =
        ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];
    let day = |name: &str| {
        let lower = name.trim().to_lowercase();
        let found = NAMES.iter().position(|day| lower.len() >= 3 && day.starts_with(&lower));
        found.ok_or_else(|| format!("`{}` is not a day; write `Mon-Fri` or `Sat,Sun`", name.trim()))
    };
    let mut mask = 0;
    for part in text.split(',') {
        let (first, last) = part.split_once(['-', '\u{2013}']).unwrap_or((part, part));
        let (first, last) = (day(first)?, day(last)?);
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
