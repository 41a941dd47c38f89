//! Calendars follow the local wall clock.
//!
//! Each occurrence of a period becomes one span of real time. A time that the clocks skip is moved
//! on by the size of the jump, and a time that they repeat means its first coming, so every
//! occurrence happens exactly once.
//!
//! Real seconds count from 1970 in UTC. Local seconds count from 2000 on the local clock.

use std::iter;
use std::ops::Range;

use jiff::SignedDuration;
use jiff::civil::Date;
use jiff::tz::TimeZone;
use plantroom_base::time::{LOCAL_EPOCH, WallTime, local_seconds};
use plantroom_model::app::{CalendarSettings, Cycle, Holidays, WeeklyPeriod, YearlyDate};
use serde::{Deserialize, Serialize};

use crate::clock::{DAY, HOUR, real_seconds};

/// The most periods that are joined, and days that are searched, for the next change.
const HORIZON: usize = 400;

/// Whether a calendar is on, and the real seconds for which that is known.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct CalendarState {
    pub is_on: bool,
    from: i64,
    until: i64,
    /// Whether it changes at `until`, or the search merely ended there.
    changes: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub extension: Option<Extension>,
    /// For a calendar that stands for a script's times: whether it decides in their place.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub overrules_script: bool,
}

/// A time for which a user has asked a calendar to stay on.
///
/// It has a start, so that a clock which is set far back does not keep the calendar on for years.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Extension {
    pub from: WallTime,
    pub until: WallTime,
}

/// All that decides when a calendar is on.
pub struct Schedule<'a> {
    pub calendar: &'a CalendarSettings,
    pub holidays: &'a Holidays,
    pub zone: &'a TimeZone,
    /// A script's times know a holiday only as such, and not as a weekday.
    pub is_of_script: bool,
    pub extension: Option<Extension>,
}

impl Extension {
    pub fn covers(self, now: WallTime) -> bool {
        self.seconds().contains(&real_seconds(now))
    }

    fn seconds(self) -> Range<i64> {
        real_seconds(self.from)..real_seconds(self.until)
    }
}

impl CalendarState {
    /// Looks ahead again only when the state has changed or the clock has been set.
    pub fn follow(&mut self, schedule: &Schedule, now: WallTime) {
        let now = real_seconds(now);
        if !(self.from..self.until).contains(&now) {
            *self = Self { extension: self.extension, ..schedule.state_at(now) };
        }
    }

    /// For how many seconds from the real second `now` following it changes nothing.
    pub(crate) fn known_for(&self, now: i64) -> i64 {
        let mut until = self.until;
        if let Some(extension) = self.extension {
            let Range { start, end } = extension.seconds();
            until = until.min(if start > now { start } else { end });
        }
        until - now
    }

    /// Has the next [`Self::follow`] look ahead again, since the schedule has changed.
    pub fn forget_outlook(&mut self) {
        self.until = self.from;
    }

    /// None where no change is in sight.
    pub fn next_change(&self) -> Option<WallTime> {
        self.changes.then_some(WallTime(self.until.saturating_mul(1000)))
    }

    /// Real seconds until the calendar next changes; infinite where no change is in sight.
    #[inline]
    pub fn time_left(&self, now: WallTime) -> f64 {
        if self.changes { (self.until - real_seconds(now)) as f64 } else { f64::INFINITY }
    }
}

impl Schedule<'_> {
    /// Goes from one moment at which anything may switch to the next, until the outcome differs.
    fn state_at(&self, now: i64) -> CalendarState {
        let mut usual = self.usual_state_at(now);
        if self.calendar.exceptions.is_empty() {
            return usual;
        }
        let extra = self.extension.map_or(0..0, Extension::seconds);
        let mut state = CalendarState { from: now, until: now, ..CalendarState::default() };
        for _ in 0..HORIZON {
            let moment = state.until;
            if moment >= usual.until {
                usual = self.usual_state_at(moment);
            }
            let (exception, next_switch) = self.exception_at(moment);
            let is_on = extra.contains(&moment) || exception.unwrap_or(usual.is_on);
            if moment > now && is_on != state.is_on {
                return CalendarState { changes: true, ..state };
            }
            state.is_on = is_on;
            let later = [usual.until, next_switch, extra.start, extra.end]
                .into_iter()
                .filter(|&next| next > moment);
            state.until = later.min().unwrap_or(moment + DAY);
        }
        CalendarState { until: state.until.min(now + DAY), ..state }
    }

    /// What the exceptions say at `moment`, if anything, and when they may next say something else.
    fn exception_at(&self, moment: i64) -> (Option<bool>, i64) {
        let date = WallTime(moment.saturating_mul(1000)).local(self.zone).date();
        let midnight = local_seconds(date.at(0, 0, 0, 0));
        let real = |of_day: i64| self.real_second(midnight + of_day).unwrap_or(moment);
        let mut next_switch = real(DAY);
        let mut winner: Option<(u8, bool)> = None;
        for exception in &self.calendar.exceptions {
            if !exception.days.covers(date, |date| self.holidays.on(date).is_some()) {
                continue;
            }
            let mut is_on = None;
            for switch in &exception.switches {
                let at = real(switch.at.into());
                if at <= moment {
                    is_on = switch.is_on;
                } else {
                    next_switch = next_switch.min(at);
                }
            }
            if let Some(is_on) = is_on
                && winner.is_none_or(|(priority, _)| exception.priority < priority)
            {
                winner = Some((exception.priority, is_on));
            }
        }
        (winner.map(|(_, is_on)| is_on), next_switch)
    }

    /// Without the exceptions. Joins the spans that follow each other without a gap from `now` on.
    fn usual_state_at(&self, now: i64) -> CalendarState {
        let mut until = now;
        for _ in 0..HORIZON {
            let covering = self.spans(until, 1).filter(|span| span.contains(&until));
            match covering.map(|span| span.end).max() {
                Some(end) => until = end,
                None if until == now => return self.off_from(now),
                None => {
                    return CalendarState {
                        is_on: true,
                        from: now,
                        until,
                        changes: true,
                        ..CalendarState::default()
                    };
                }
            }
        }
        let until = until.min(now + DAY);
        CalendarState { is_on: true, from: now, until, ..CalendarState::default() }
    }

    fn off_from(&self, now: i64) -> CalendarState {
        // Most calendars come on within a week, which spares the long search.
        let next = match self.next_start(now, 9) {
            Some(start) if start - now < 8 * DAY => Some(start),
            _ => self.next_start(now, HORIZON),
        };
        let until = next.unwrap_or(now + DAY);
        CalendarState { from: now, until, changes: next.is_some(), ..CalendarState::default() }
    }

    fn next_start(&self, now: i64, days: usize) -> Option<i64> {
        self.spans(now, days).map(|span| span.start).filter(|&start| start > now).min()
    }

    /// In real seconds. Includes every span that covers `moment`, and each kind's next within `days` days.
    fn spans(&self, moment: i64, days: usize) -> impl Iterator<Item = Range<i64>> {
        let local = WallTime(moment.saturating_mul(1000)).local(self.zone);
        let local_now = local_seconds(local);
        let cycles = &self.calendar.cycles;

        // Yesterday's period may run on past midnight.
        let dates = iter::successors(local.date().yesterday().ok(), |day| day.tomorrow().ok());
        let daily = dates.take(days + 1).flat_map(move |day| self.spans_of_day(day));
        let long_cycles = cycles.iter().filter(|cycle| !is_short(cycle));
        let slow = long_cycles.flat_map(move |cycle| occurrences(cycle, local_now));
        let dated = self.calendar.dates.iter().map(|&(start, end)| start..end);
        let by_the_clock = daily.chain(slow).chain(dated).filter_map(|span| self.real_span(span));

        let shift = moment - local_now;
        let short_cycles = cycles.iter().filter(|cycle| is_short(cycle));
        let fast = short_cycles.flat_map(move |cycle| occurrences(cycle, local_now));
        let fast = fast.map(move |span| span.start + shift..span.end + shift);
        by_the_clock.chain(fast).chain(self.extension.map(Extension::seconds))
    }

    /// The weekly and the yearly periods that start on `day`, in local seconds.
    fn spans_of_day(&self, day: Date) -> impl Iterator<Item = Range<i64>> {
        let day_bit: u8 = 1 << self.weekday(day);
        let midnight = local_seconds(day.at(0, 0, 0, 0));
        let periods = self.calendar.week.iter().filter(move |period| period.days & day_bit != 0);
        let weekly = periods.map(move |period| span_from(midnight, period.from, period.to));
        let date = YearlyDate::of(day);
        let periods = self.calendar.yearly.iter().filter(move |period| period.date == date);
        weekly.chain(periods.map(move |period| span_from(midnight, period.from, period.to)))
    }

    /// The day of the week that `day` counts as, from 0 for Monday.
    pub(crate) fn weekday(&self, day: Date) -> u8 {
        if self.calendar.keeps_holidays
            && let Some(weekday) = self.holidays.weekday(day)
        {
            if self.is_of_script || self.calendar.has_holiday_periods() {
                return WeeklyPeriod::HOLIDAY;
            }
            return weekday % 7;
        }
        day.weekday().to_monday_zero_offset() as u8
    }

    /// None where the span lies beyond the dates that can be counted.
    fn real_span(&self, local: Range<i64>) -> Option<Range<i64>> {
        let start = self.real_second(local.start)?;
        let end = self.real_second(local.end)?;
        if end > start {
            return Some(start..end);
        }
        // The clocks have jumped over its start, so it keeps its length instead of its end.
        Some(start..start + (local.end - local.start))
    }

    pub(crate) fn real_second(&self, local: i64) -> Option<i64> {
        let time = LOCAL_EPOCH.checked_add(SignedDuration::from_secs(local)).ok()?;
        WallTime::of(time, self.zone).map(real_seconds)
    }
}

/// A cycle of an hour or less keeps its rhythm through a change of the clocks.
fn is_short(cycle: &Cycle) -> bool {
    i64::from(cycle.every) <= HOUR
}

fn span_from(midnight: i64, from: u32, to: u32) -> Range<i64> {
    let start = midnight + i64::from(from);
    let end = midnight + i64::from(to);
    if end > start { start..end } else { start..end + DAY }
}

/// The two occurrences before `now` and the two after, in local seconds.
fn occurrences(cycle: &Cycle, now: i64) -> impl Iterator<Item = Range<i64>> {
    let every = i64::from(cycle.every.max(1));
    let length = i64::from(cycle.length);
    let latest = now - (now - i64::from(cycle.start)).rem_euclid(every);
    (-1..=2).map(move |turn| {
        let start = latest + turn * every;
        start..start + length
    })
}
