//! Calendars follow the local wall clock.
//!
//! Each occurrence of a period becomes one span of real time. A time that the clocks skip is moved
//! on by the size of the jump, and a time that they repeat means its first coming, so every
//! occurrence happens exactly once.

use jiff::SignedDuration;
use jiff::civil::Date;
use jiff::tz::TimeZone;
use plantroom_base::time::{LOCAL_EPOCH, WallTime, local_seconds};
use plantroom_model::app::{CalendarSettings, Cycle, Holidays};
use serde::{Deserialize, Serialize};

const HOUR: i64 = 3600;
const DAY: i64 = 24 * HOUR;
/// The most periods that are joined, and days that are searched, for the next change.
const HORIZON: usize = 400;

/// A calendar's state, and the time that it is known for, in seconds since 1970.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Outlook {
    pub is_on: bool,
    from: i64,
    until: i64,
    /// Whether it changes at `until`, or the search merely ended there.
    changes: bool,
}

pub struct Schedule<'a> {
    pub calendar: &'a CalendarSettings,
    pub holidays: &'a Holidays,
    pub zone: &'a TimeZone,
}

impl Outlook {
    /// Looks ahead again only when the state has changed or the clock has been set.
    pub fn follow(&mut self, schedule: &Schedule, now: WallTime) {
        let now = now.0.div_euclid(1000);
        if !(self.from..self.until).contains(&now) {
            *self = schedule.outlook(now);
        }
    }

    /// Real seconds until the calendar next changes; infinite where no change is in sight.
    pub fn time_left(&self, now: WallTime) -> f64 {
        if self.changes { (self.until - now.0.div_euclid(1000)) as f64 } else { f64::INFINITY }
    }
}

impl Schedule<'_> {
    fn outlook(&self, now: i64) -> Outlook {
        let mut until = now;
        for _ in 0..HORIZON {
            let covering =
                self.spans(until, 1).filter(|&(start, end)| start <= until && until < end);
            match covering.map(|(_, end)| end).max() {
                Some(end) => until = end,
                None if until > now => {
                    return Outlook { is_on: true, from: now, until, changes: true };
                }
                None => {
                    let next_within = |days| {
                        self.spans(now, days)
                            .map(|(start, _)| start)
                            .filter(|&start| start > now)
                            .min()
                    };
                    let next = next_within(9)
                        .filter(|start| start - now < 8 * DAY)
                        .or_else(|| next_within(HORIZON));
                    return Outlook {
                        is_on: false,
                        from: now,
                        until: next.unwrap_or(now + DAY),
                        changes: next.is_some(),
                    };
                }
            }
        }
        Outlook { is_on: true, from: now, until: until.min(now + DAY), changes: false }
    }

    /// Includes every span that covers `moment`, and each kind's next within `days` days.
    fn spans(&self, moment: i64, days: usize) -> impl Iterator<Item = (i64, i64)> {
        let local = WallTime(moment.saturating_mul(1000)).local(self.zone);
        let dates = std::iter::successors(local.date().yesterday().ok(), |day| day.tomorrow().ok())
            .take(days + 1);
        let weekly = dates.flat_map(move |day| {
            let weekday = self.weekday(day);
            let periods =
                self.calendar.week.iter().filter(move |period| period.days & (1 << weekday) != 0);
            let midnight = local_seconds(day.at(0, 0, 0, 0));
            periods.map(move |p| {
                (
                    midnight + i64::from(p.from),
                    midnight + i64::from(p.to) + if p.to <= p.from { DAY } else { 0 },
                )
            })
        });
        let (short, long) = (
            |cycle: &&Cycle| i64::from(cycle.every) <= HOUR,
            |cycle: &&Cycle| i64::from(cycle.every) > HOUR,
        );
        let now = local_seconds(local);
        let slow =
            self.calendar.cycles.iter().filter(long).flat_map(move |cycle| occurrences(cycle, now));
        // A cycle of an hour or less keeps its rhythm through a change of the clocks.
        let fast = self
            .calendar
            .cycles
            .iter()
            .filter(short)
            .flat_map(move |cycle| occurrences(cycle, now));
        let by_the_clock = weekly
            .chain(slow)
            .chain(self.calendar.dates.iter().copied())
            .filter_map(|span| self.real(span));
        by_the_clock.chain(fast.map(move |(start, end)| (start + moment - now, end + moment - now)))
    }

    /// From 0 for Monday.
    fn weekday(&self, day: Date) -> u8 {
        let holiday = self.holidays.weekday(day).filter(|_| self.calendar.keeps_holidays);
        holiday.unwrap_or(day.weekday().to_monday_zero_offset() as u8) % 7
    }

    fn real(&self, (start, end): (i64, i64)) -> Option<(i64, i64)> {
        let real = |local| {
            Some(
                WallTime::of(
                    LOCAL_EPOCH.checked_add(SignedDuration::from_secs(local)).ok()?,
                    self.zone,
                )?
                .0
                .div_euclid(1000),
            )
        };
        let (from, to) = (real(start)?, real(end)?);
        Some((from, if to > from { to } else { from + (end - start) }))
    }
}

/// The two occurrences before `now` and the two after, in local seconds.
fn occurrences(cycle: &Cycle, now: i64) -> impl Iterator<Item = (i64, i64)> {
    let (every, start, length) =
        (i64::from(cycle.every.max(1)), i64::from(cycle.start), i64::from(cycle.length));
    let latest = now - (now - start).rem_euclid(every);
    (-1..=2).map(move |turn| (latest + turn * every, latest + turn * every + length))
}
