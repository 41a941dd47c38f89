//! A site setting as the keys that the project file has for it, in both directions.
//!
//! What is changed on site goes through the project file's own reader, so both take the same and refuse the same.

use plantroom_base::diagnostic::Diagnostic;
use plantroom_base::time::Micros;
use toml_edit::{Array, InlineTable, Value};

use super::reader::{Field, read_loose_table};
use super::{calendars, resources};
use crate::app::{
    CalendarException, CalendarSettings, Cycle, ScheduledDays, ScheduledValue, SiteSetting,
    SiteSettingKind, WeeklyPeriod, YearlyPeriod, dated_period_text, days_text, time_of_day_text,
};

/// How many faults a refusal lists.
const MAX_LISTED: usize = 5;

/// What is wrong with the keys, in the words that the project file would get.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}", .faults.join(". "))]
pub struct InvalidKeys {
    pub faults: Vec<String>,
}

impl SiteSetting {
    /// Any fault refuses it all.
    pub fn from_keys(kind: SiteSettingKind, keys: &InlineTable) -> Result<Self, InvalidKeys> {
        let (setting, faults) = read_loose_table(keys, |root| read(kind, root));
        match setting {
            Some(setting) if faults.is_empty() => Ok(setting),
            _ => {
                Err(InvalidKeys { faults: faults.iter().take(MAX_LISTED).map(describe).collect() })
            }
        }
    }

    /// A key that has its default is left out.
    pub fn to_keys(&self) -> InlineTable {
        match self {
            Self::Calendar(calendar) => calendar_keys(calendar),
            Self::Curve(points) => {
                let pair = |&(x, y): &(f64, f64)| Array::from_iter([x, y].map(number_value));
                InlineTable::from_iter([("points", Array::from_iter(points.iter().map(pair)))])
            }
            Self::Holidays(holidays) => {
                holidays.0.iter().map(|day| (day.dates_text(), day.weekday_text())).collect()
            }
        }
    }
}

/// A whole number is written with no point.
pub fn number_value(value: f64) -> Value {
    if value.fract() == 0.0 && value.abs() < 1e15 { (value as i64).into() } else { value.into() }
}

fn read(kind: SiteSettingKind, root: Field) -> Option<SiteSetting> {
    match kind {
        SiteSettingKind::Calendar => root.table(calendars::calendar).map(SiteSetting::Calendar),
        SiteSettingKind::Curve => root.table(resources::curve).map(SiteSetting::Curve),
        SiteSettingKind::Holidays => {
            let entries = root.entries()?;
            let most = SiteSetting::MAX_HOLIDAYS;
            if entries.len() > most {
                return root.refuse(format!("there may be at most {most} holidays and ranges"));
            }
            Some(SiteSetting::Holidays(calendars::holidays(entries)))
        }
    }
}

fn describe(fault: &Diagnostic) -> String {
    match &fault.help {
        Some(help) => format!("{}; {help}", fault.message),
        None => fault.message.clone(),
    }
}

fn calendar_keys(calendar: &CalendarSettings) -> InlineTable {
    let dated_keys =
        |&period| InlineTable::from_iter(["from", "to"].into_iter().zip(dated_period_text(period)));
    let lists = [
        ("week", Array::from_iter(calendar.week.iter().map(weekly_keys))),
        ("periodic", Array::from_iter(calendar.cycles.iter().map(cycle_keys))),
        ("dates", Array::from_iter(calendar.dates.iter().map(dated_keys))),
        ("yearly", Array::from_iter(calendar.yearly.iter().map(yearly_keys))),
        ("values", Array::from_iter(calendar.values.iter().map(value_keys))),
        ("exceptions", Array::from_iter(calendar.exceptions.iter().map(exception_keys))),
    ];
    let mut keys: InlineTable = lists.into_iter().filter(|(_, list)| !list.is_empty()).collect();
    if keys.is_empty() {
        keys.insert("week", Array::new().into());
    }
    if !calendar.keeps_holidays {
        keys.insert("holidays", false.into());
    }
    keys
}

fn weekly_keys(period: &WeeklyPeriod) -> InlineTable {
    InlineTable::from_iter([
        ("days", days_text(period.days)),
        ("from", time_of_day_text(period.from)),
        ("to", time_of_day_text(period.to)),
    ])
}

fn yearly_keys(period: &YearlyPeriod) -> InlineTable {
    InlineTable::from_iter([
        ("date", period.date.to_string()),
        ("from", time_of_day_text(period.from)),
        ("to", time_of_day_text(period.to)),
    ])
}

fn value_keys(entry: &ScheduledValue) -> InlineTable {
    let days_key = match entry.days {
        ScheduledDays::Week(_) => "days",
        ScheduledDays::Date(_) => "date",
    };
    let mut keys =
        InlineTable::from_iter([(days_key, entry.days.text()), ("at", time_of_day_text(entry.at))]);
    keys.insert("value", number_value(entry.value));
    keys
}

fn exception_keys(exception: &CalendarException) -> InlineTable {
    let mut keys = InlineTable::from_iter([("on", exception.days.to_string())]);
    keys.insert(
        "times",
        Array::from_iter(exception.switches.iter().map(ToString::to_string)).into(),
    );
    if exception.priority != CalendarException::LOWEST_PRIORITY {
        keys.insert("priority", i64::from(exception.priority).into());
    }
    keys
}

fn cycle_keys(cycle: &Cycle) -> InlineTable {
    let duration = |seconds: u32| Micros::seconds(seconds.into()).to_string();
    let mut keys = InlineTable::from_iter([
        ("every", duration(cycle.every)),
        ("length", duration(cycle.length)),
    ]);
    if cycle.start != 0 {
        keys.insert("start", duration(cycle.start).into());
    }
    keys
}
