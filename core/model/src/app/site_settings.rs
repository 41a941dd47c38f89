//! What can be changed on site with no push, other than a number: a calendar's times, a curve's points and the
//! holidays. The app holds the project's, and the runtime those that differ.

use std::fmt;

use plantroom_base::time::Micros;
use plantroom_base::{number, suggest};
use serde::{Deserialize, Serialize};

use super::calendar_exceptions::CalendarException;
use super::calendar_text::{dated_period_text, days_text};
use super::calendars::{CalendarSettings, Cycle, Holiday, Holidays, WeeklyPeriod, YearlyPeriod};
use super::day_text::{SECONDS_PER_DAY, time_of_day_text};
use super::ids::{CalendarId, CurveId};
use super::parameters::Curve;
use super::scheduled_values::{ScheduledDays, ScheduledValue};
use super::tables::App;

/// What the holidays are called where a site setting needs a name.
pub const HOLIDAYS_NAME: &str = "holidays";

/// More local seconds than lie between 2000 and any date.
const BEYOND_ALL_DATES: i64 = 1 << 40;

/// All of one calendar, one curve or the holiday list. It is stored and sent as JSON, so rename nothing in it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum SiteSetting {
    Calendar(CalendarSettings),
    /// By strictly rising x.
    Curve(Vec<(f64, f64)>),
    Holidays(Holidays),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, strum::Display)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
pub enum SiteSettingKind {
    Calendar,
    Curve,
    Holidays,
}

/// Which of an app's site settings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SiteSettingId {
    Calendar(CalendarId),
    Curve(CurveId),
    Holidays,
}

/// A name that no calendar, or no curve, of the app has.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("there is no {kind} named `{name}`{hint}")]
pub struct UnknownSiteSetting {
    pub kind: SiteSettingKind,
    pub name: String,
    /// Suggests the nearest name, or is empty.
    pub hint: String,
}

impl SiteSetting {
    /// How many dates and ranges may be holidays.
    pub const MAX_HOLIDAYS: usize = 1000;

    pub fn kind(&self) -> SiteSettingKind {
        match self {
            Self::Calendar(_) => SiteSettingKind::Calendar,
            Self::Curve(_) => SiteSettingKind::Curve,
            Self::Holidays(_) => SiteSettingKind::Holidays,
        }
    }

    /// Whether a project file could have given it. One from a backup or a recording may hold anything.
    pub fn is_sound(&self) -> bool {
        match self {
            Self::Calendar(calendar) => is_sound_calendar(calendar),
            Self::Curve(points) => {
                points.len() <= Curve::MAX_POINTS
                    && points.iter().all(|(x, y)| x.is_finite() && y.is_finite())
                    && points.is_sorted_by(|earlier, later| earlier.0 < later.0)
            }
            Self::Holidays(holidays) => {
                holidays.0.len() <= Self::MAX_HOLIDAYS && holidays.0.iter().all(is_sound_holiday)
            }
        }
    }
}

impl App {
    /// The calendars, then the curves, then the holidays.
    pub fn site_setting_ids(&self) -> impl Iterator<Item = SiteSettingId> + use<> {
        let calendars = (0..self.calendars.len()).map(CalendarId::at).map(SiteSettingId::Calendar);
        let curves = (0..self.curves.len()).map(CurveId::at).map(SiteSettingId::Curve);
        calendars.chain(curves).chain([SiteSettingId::Holidays])
    }

    pub fn site_setting_name(&self, id: SiteSettingId) -> &str {
        match id {
            SiteSettingId::Calendar(id) => &self.calendars[id.index()].name,
            SiteSettingId::Curve(id) => &self.curves[id.index()].name,
            SiteSettingId::Holidays => HOLIDAYS_NAME,
        }
    }

    /// How the project has it.
    pub fn project_setting(&self, id: SiteSettingId) -> SiteSetting {
        match id {
            SiteSettingId::Calendar(id) => {
                SiteSetting::Calendar(self.calendars[id.index()].settings.clone())
            }
            SiteSettingId::Curve(id) => SiteSetting::Curve(self.curves[id.index()].points.clone()),
            SiteSettingId::Holidays => SiteSetting::Holidays(self.holidays.clone()),
        }
    }

    /// Finds one by its name or an alias, with or without the app's optional prefix. The holidays need no name.
    pub fn find_site_setting(
        &self,
        kind: SiteSettingKind,
        name: &str,
    ) -> Result<SiteSettingId, UnknownSiteSetting> {
        match kind {
            SiteSettingKind::Calendar => self.find_calendar(name).map(SiteSettingId::Calendar),
            SiteSettingKind::Curve => {
                let names: Vec<_> = self.curves.iter().map(|curve| curve.name.as_str()).collect();
                Ok(SiteSettingId::Curve(CurveId::at(self.place_among(&names, kind, name)?)))
            }
            SiteSettingKind::Holidays => Ok(SiteSettingId::Holidays),
        }
    }

    pub fn find_calendar(&self, name: &str) -> Result<CalendarId, UnknownSiteSetting> {
        let names: Vec<_> = self.calendars.iter().map(|calendar| calendar.name.as_str()).collect();
        self.place_among(&names, SiteSettingKind::Calendar, name).map(CalendarId::at)
    }

    fn place_among(
        &self,
        names: &[&str],
        kind: SiteSettingKind,
        name: &str,
    ) -> Result<usize, UnknownSiteSetting> {
        let prefix = self.optional_prefix.as_deref();
        let short = prefix.and_then(|prefix| name.strip_prefix(prefix)?.strip_prefix('.'));
        let short = short.unwrap_or(name);
        let meant = self.aliases.iter().filter(|(alias, _)| alias == short);
        for candidate in [name, short].into_iter().chain(meant.map(|(_, own)| own.as_str())) {
            if let Some(place) = names.iter().position(|known| *known == candidate) {
                return Ok(place);
            }
        }
        let hint = suggest::hint(name, names.iter().copied());
        Err(UnknownSiteSetting { kind, name: name.to_owned(), hint })
    }
}

/// On one line, for the log and for the preview of a push.
impl fmt::Display for SiteSetting {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let parts: Vec<String> = match self {
            Self::Calendar(calendar) => describe_calendar(calendar),
            Self::Curve(points) => points
                .iter()
                .map(|&(x, y)| format!("[{}, {}]", number::exact(x), number::exact(y)))
                .collect(),
            Self::Holidays(holidays) => (holidays.0.iter())
                .map(|holiday| format!("{} as {}", holiday.dates_text(), holiday.weekday_text()))
                .collect(),
        };
        write!(formatter, "[{}]", parts.join(", "))
    }
}

fn describe_calendar(calendar: &CalendarSettings) -> Vec<String> {
    let mut parts = Vec::new();
    for period in &calendar.week {
        let [from, to] = [period.from, period.to].map(time_of_day_text);
        parts.push(format!("{} {from}-{to}", days_text(period.days)));
    }
    for cycle in &calendar.cycles {
        let [length, every, start] =
            [cycle.length, cycle.every, cycle.start].map(|seconds| Micros::seconds(seconds.into()));
        parts.push(format!("{length} every {every} from {start}"));
    }
    for &period in &calendar.dates {
        parts.push(dated_period_text(period).join(".."));
    }
    for period in &calendar.yearly {
        let [from, to] = [period.from, period.to].map(time_of_day_text);
        parts.push(format!("{} {from}-{to}", period.date));
    }
    parts.extend(calendar.exceptions.iter().map(ToString::to_string));
    for entry in &calendar.values {
        let value = number::exact(entry.value);
        parts.push(format!("{value} at {} {}", entry.days.text(), time_of_day_text(entry.at)));
    }
    if !calendar.keeps_holidays {
        parts.push("holidays ignored".to_owned());
    }
    parts
}

fn is_sound_calendar(calendar: &CalendarSettings) -> bool {
    let CalendarSettings { week, cycles, dates, yearly, values, .. } = calendar;
    let is_sound_period =
        |period: &WeeklyPeriod| period.days != 0 && period.from.max(period.to) <= SECONDS_PER_DAY;
    let is_sound_cycle = |cycle: &Cycle| (1..cycle.every).contains(&cycle.length);
    let is_sound_date =
        |&(from, to): &(i64, i64)| -BEYOND_ALL_DATES < from && from < to && to < BEYOND_ALL_DATES;
    let is_sound_yearly = |period: &YearlyPeriod| {
        period.date.exists() && period.from.max(period.to) <= SECONDS_PER_DAY
    };
    !calendar.is_too_long()
        && week.iter().all(is_sound_period)
        && cycles.iter().all(is_sound_cycle)
        && dates.iter().all(is_sound_date)
        && yearly.iter().all(is_sound_yearly)
        && values.iter().all(is_sound_value)
        && calendar.exceptions.iter().all(CalendarException::is_sound)
}

fn is_sound_value(entry: &ScheduledValue) -> bool {
    let has_days = match entry.days {
        ScheduledDays::Week(mask) => mask != 0,
        ScheduledDays::Date(date) => date.exists(),
    };
    has_days && entry.at < SECONDS_PER_DAY && entry.at.is_multiple_of(60) && entry.value.is_finite()
}

fn is_sound_holiday(holiday: &Holiday) -> bool {
    let first = holiday.first();
    let last = holiday.last.unwrap_or(first);
    let is_in_order = match (first.year, last.year) {
        (Some(_), Some(_)) => first <= last,
        (None, None) => true,
        _ => false,
    };
    is_in_order && holiday.weekday < 7 && first.date().is_some() && last.date().is_some()
}
