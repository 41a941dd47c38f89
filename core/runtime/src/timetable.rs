//! Which of a script's switching times has come, also on the two nights when the clocks change.
//!
//! As in a calendar, a repeated time means its first coming, and a skipped one is moved on by the size of the jump.
//! If that would put a time behind a later one, the wrong value would be left standing. So the skipped times of such
//! a timetable all come at the jump instead.
//!
//! All times are seconds since 2000 on the local clock.

use std::ops::Range;

use jiff::civil::Date;
use jiff::tz::TimeZone;
use plantroom_base::time::{WallTime, local_seconds, local_time};
use plantroom_model::app::{TimetableEntry, TimetableQuestion, WeeklyPeriod};

use crate::clock::{DAY, real_seconds};
use crate::context::RunContext;

/// The days that are looked at, counted from today. A period may end on the day after its own, and a jump at
/// midnight may move that end by one more.
const DAYS_AROUND: [i64; 4] = [-2, -1, 0, 1];

/// How far the local clock has come.
pub struct ClockProgress {
    /// The latest time that it has shown.
    pub latest: i64,
    /// What it jumped over when it last changed. That is empty where it went back.
    skipped: Range<i64>,
}

/// Some entries, laid out on the days around the present.
pub struct Timetable<Entries> {
    entries: Entries,
    days: [Day; DAYS_AROUND.len()],
    progress: ClockProgress,
    skipping: Skipping,
}

/// The start of an entry, or the end of a period, on one day.
#[derive(Clone, Copy)]
pub struct Switching {
    /// Its entry's, from 0.
    pub place: usize,
    is_end: bool,
    stated: i64,
    /// It is later than `stated` where the clocks have jumped over that.
    actual: i64,
}

#[derive(Clone, Copy)]
struct Day {
    midnight: i64,
    date: Date,
    /// From 0 for Monday, and 7 for a holiday.
    weekday: u8,
}

/// One coming of an entry.
struct Occurrence {
    start: Switching,
    end: Option<Switching>,
}

/// When a skipped time comes.
#[derive(Clone, Copy, PartialEq)]
enum Skipping {
    MovedOn,
    AtTheJump,
}

impl RunContext<'_> {
    pub(crate) fn serve_timetable(
        &mut self,
        question: TimetableQuestion,
        entries: &[TimetableEntry],
        minutes_ago: f64,
    ) -> f64 {
        let last_asked = self.minute_ago(minutes_ago);
        let holidays = self.state.site.holidays(self.app);
        let weekday_of = |date: Date| match holidays.on(date) {
            Some(_) => WeeklyPeriod::HOLIDAY,
            None => date.weekday().to_monday_zero_offset() as u8,
        };
        let timetable = Timetable::new(entries.iter().copied(), self.clock_progress(), weekday_of);
        let found = match question {
            TimetableQuestion::LastDue => timetable.last_due_after(last_asked),
            TimetableQuestion::Running => timetable.start_of_running_period(last_asked),
        };
        let Some(switching) = found else { return 0.0 };
        let number = (switching.place + 1) as f64;
        if switching.is_end { -number } else { number }
    }

    pub(crate) fn clock_progress(&self) -> ClockProgress {
        ClockProgress::at(self.state.wall_time(), self.app.time_zone())
    }

    /// When the minute began that is so many before the present one.
    pub(crate) fn minute_ago(&mut self, minutes: f64) -> i64 {
        (self.local_seconds().div_euclid(60) - i64::from(minutes as i32)) * 60
    }
}

impl<Entries: Iterator<Item = TimetableEntry> + Clone> Timetable<Entries> {
    /// `weekday_of` gives the day of the week that a date counts as.
    pub fn new(entries: Entries, progress: ClockProgress, weekday_of: impl Fn(Date) -> u8) -> Self {
        let today = progress.latest.div_euclid(DAY);
        let days = DAYS_AROUND.map(|distance| {
            let midnight = (today + distance) * DAY;
            let date = local_time(midnight).date();
            Day { midnight, date, weekday: weekday_of(date) }
        });
        let mut timetable = Self { entries, days, progress, skipping: Skipping::MovedOn };
        if timetable.is_out_of_order() {
            timetable.skipping = Skipping::AtTheJump;
        }
        timetable
    }

    /// Of all that have come since `last_asked`, the one whose value must stand.
    pub fn last_due_after(&self, last_asked: i64) -> Option<Switching> {
        let since = last_asked + 1..=self.progress.latest;
        let due = self.switchings().filter(|switching| since.contains(&switching.actual));
        due.max_by_key(|switching| (switching.stated, !switching.is_end, switching.place))
    }

    fn start_of_running_period(&self, last_asked: i64) -> Option<Switching> {
        let now = self.progress.latest.max(last_asked);
        let running = self.occurrences().filter(|occurrence| occurrence.covers(now));
        running.map(|occurrence| occurrence.start).min_by_key(|start| start.place)
    }

    /// Whether a time that has been moved is no longer before all that the script puts after it.
    fn is_out_of_order(&self) -> bool {
        let skipped = &self.progress.skipped;
        if skipped.is_empty() || skipped.end < self.days[0].midnight {
            return false;
        }
        let is_overtaken = |moved: Switching| {
            self.switchings()
                .any(|other| other.stated > moved.stated && other.actual <= moved.actual)
        };
        self.switchings().filter(|switching| switching.actual != switching.stated).any(is_overtaken)
    }

    fn switchings(&self) -> impl Iterator<Item = Switching> {
        self.occurrences().flat_map(|occurrence| [Some(occurrence.start), occurrence.end]).flatten()
    }

    fn occurrences(&self) -> impl Iterator<Item = Occurrence> {
        self.entries.clone().enumerate().flat_map(move |(place, entry)| {
            let days =
                self.days.iter().filter(move |day| entry.days.include(day.date, day.weekday));
            days.map(move |day| self.occurrence(place, entry, day.midnight))
        })
    }

    fn occurrence(&self, place: usize, entry: TimetableEntry, midnight: i64) -> Occurrence {
        let stated = midnight + i64::from(entry.from);
        let start = Switching { place, is_end: false, stated, actual: self.actual(stated) };
        let Some(to) = entry.to else { return Occurrence { start, end: None } };

        let midnight_before_end = if to > entry.from { midnight } else { midnight + DAY };
        let stated = midnight_before_end + i64::from(to);
        let mut actual = self.actual(stated);
        // A period whose start has been moved past its end keeps its length.
        if actual <= start.actual && self.skipping == Skipping::MovedOn {
            actual = start.actual + (stated - start.stated);
        }
        Occurrence { start, end: Some(Switching { place, is_end: true, stated, actual }) }
    }

    fn actual(&self, stated: i64) -> i64 {
        let skipped = &self.progress.skipped;
        if !skipped.contains(&stated) {
            return stated;
        }
        match self.skipping {
            Skipping::MovedOn => stated + (skipped.end - skipped.start),
            Skipping::AtTheJump => skipped.end,
        }
    }
}

impl ClockProgress {
    fn at(now: WallTime, zone: &TimeZone) -> Self {
        let moment = |second: i64| WallTime(second.saturating_mul(1000));
        let shown_at = |second: i64| local_seconds(moment(second).local(zone));
        let second = real_seconds(now);
        let shown = shown_at(second);
        let Some(change) = zone.preceding(moment(second + 1).timestamp()).next() else {
            return Self { latest: shown, skipped: 0..0 };
        };
        let changed = change.timestamp().as_second();
        let last_before = shown_at(changed - 1);
        Self { latest: shown.max(last_before), skipped: last_before + 1..shown_at(changed) }
    }
}

impl Occurrence {
    /// One with no end covers nothing.
    fn covers(&self, time: i64) -> bool {
        self.end.is_some_and(|end| (self.start.actual..end.actual).contains(&time))
    }
}
