//! Calendars follow the local wall clock.

use jiff::civil::DateTime;
use jiff::tz::TimeZone;

use crate::app::{CalendarSettings, WeeklyPeriod};
use crate::time::{Micros, WallTime};

const DAY: u32 = 86_400;

pub fn is_on(calendar: &CalendarSettings, local: DateTime) -> bool {
    let (weekday, second) = (local.weekday().to_monday_zero_offset() as u8, second_of_day(local));
    let starts_on = |period: &WeeklyPeriod, day: u8| period.days & (1 << (day % 7)) != 0;
    calendar.week.iter().any(|period| {
        let has_begun = starts_on(period, weekday) && second >= period.from;
        if period.from < period.to {
            has_begun && second < period.to
        } else {
            has_begun || (starts_on(period, weekday + 6) && second < period.to)
        }
    })
}

/// Real seconds until the calendar next changes; infinite where it never does.
pub fn time_left(calendar: &CalendarSettings, now: WallTime, zone: &TimeZone) -> f64 {
    let state = is_on(calendar, now.local(zone));
    let mut elapsed = 0;
    while elapsed <= 15 * DAY {
        let moment = now + Micros::seconds(elapsed.into());
        let local = moment.local(zone);
        if is_on(calendar, local) != state {
            return elapsed.into();
        }
        // Nothing changes before the next edge of a period, midnight or a change of the clocks.
        let second = second_of_day(local);
        let edges = calendar.week.iter().flat_map(|period| [period.from, period.to]);
        let to_edge = edges.filter(|&edge| edge > second).fold(DAY, Ord::min) - second;
        let change = zone.following(moment.timestamp()).next();
        let to_change =
            change.map(|change| change.timestamp().as_second() - moment.timestamp().as_second());
        elapsed += to_change.map_or(to_edge, |seconds| seconds.clamp(1, to_edge.into()) as u32);
    }
    f64::INFINITY
}

fn second_of_day(local: DateTime) -> u32 {
    local.hour() as u32 * 3600 + local.minute() as u32 * 60 + local.second() as u32
}
