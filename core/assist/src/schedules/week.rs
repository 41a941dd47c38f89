//! A calendar's weekly periods, day by day, as a week's grid shows and changes them.

use std::collections::BTreeMap;

use plantroom_model::app::{DAY_NAMES, SECONDS_PER_DAY, WeeklyPeriod};

/// What a drag or a key moves a period by, in seconds.
pub const STEP: u32 = 15 * 60;

/// The periods that start on each day, from Monday, and then those of holidays. Each day's are sorted.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Week(pub [Vec<Period>; DAY_NAMES.len()]);

/// In seconds after its day's midnight. One that runs into the next day ends after [`SECONDS_PER_DAY`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Period {
    pub from: u32,
    pub to: u32,
}

/// Which part of a period is moved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grip {
    Start,
    Whole,
    End,
}

impl Week {
    pub fn of(periods: &[WeeklyPeriod]) -> Self {
        let mut week = Self::default();
        for (day, own) in week.0.iter_mut().enumerate() {
            for period in periods.iter().filter(|period| period.days & (1 << day) != 0) {
                own.push(Period::between(period.from, period.to));
            }
            own.sort();
        }
        week
    }

    /// Days that have the same period share one entry.
    pub fn to_periods(&self) -> Vec<WeeklyPeriod> {
        let mut days_by_period = BTreeMap::<Period, u8>::new();
        for (day, periods) in self.0.iter().enumerate() {
            for &period in periods {
                *days_by_period.entry(period).or_default() |= 1 << day;
            }
        }
        let mut periods = Vec::new();
        for (period, days) in days_by_period {
            periods.push(WeeklyPeriod { days, from: period.from, to: period.end_on_the_clock() });
        }
        periods.sort_by_key(|period| period.days.trailing_zeros());
        periods
    }

    /// Adds a period, and joins it with those that it touches. Returns where it is among the day's.
    pub fn add(&mut self, day: usize, mut new: Period) -> usize {
        let periods = &mut self.0[day];
        while let Some(index) = periods.iter().position(|old| new.joined(*old).is_some()) {
            new = new.joined(periods.remove(index)).unwrap_or(new);
        }
        let place = periods.partition_point(|old| *old < new);
        periods.insert(place, new);
        place
    }

    pub fn remove(&mut self, day: usize, index: usize) {
        if index < self.0[day].len() {
            self.0[day].remove(index);
        }
    }

    /// Gives each of `targets` just the periods that `day` has.
    pub fn copy_day(&mut self, day: usize, targets: impl IntoIterator<Item = usize>) {
        let periods = self.0[day].clone();
        for target in targets {
            self.0[target].clone_from(&periods);
        }
    }

    /// A period to start from: office hours on an empty day, or else an hour that is free. None on a full day.
    pub fn free_period(&self, day: usize) -> Option<Period> {
        const HOUR: u32 = 3600;
        let periods = &self.0[day];
        let Some(last) = periods.last() else {
            return Some(Period { from: 8 * HOUR, to: 17 * HOUR });
        };
        let later = last.to / HOUR + 1;
        let hours = (later..24).chain(0..later.min(24));
        let mut candidates = hours.map(|hour| Period { from: hour * HOUR, to: (hour + 1) * HOUR });
        candidates.find(|new| periods.iter().all(|old| !new.touches(*old)))
    }
}

impl Period {
    /// From two times of day. One that does not end after it starts runs past midnight.
    pub fn between(from: u32, to: u32) -> Self {
        Self { from, to: if to > from { to } else { to + SECONDS_PER_DAY } }
    }

    /// The whole steps that a drag from one time of day to another covers.
    pub fn swept(one_end: u32, other_end: u32) -> Self {
        let from = (one_end.min(other_end) / STEP * STEP).min(SECONDS_PER_DAY - STEP);
        let to = one_end.max(other_end).next_multiple_of(STEP).clamp(from + STEP, SECONDS_PER_DAY);
        Self { from, to }
    }

    /// The time of day at which it ends.
    pub fn end_on_the_clock(self) -> u32 {
        if self.to > SECONDS_PER_DAY { self.to - SECONDS_PER_DAY } else { self.to }
    }

    /// With one part moved by about `seconds`, onto a whole step. A period that ends on its own day stays there.
    pub fn moved(self, grip: Grip, seconds: i64) -> Self {
        let [from, to, step, day] = [self.from, self.to, STEP, SECONDS_PER_DAY].map(i64::from);
        let snapped = |time: i64| (time + seconds + step / 2).div_euclid(step) * step;
        let length = to - from;
        let shortest = length.min(step);
        let latest_end = if to > day { 2 * day - step } else { day };
        let (from, to) = match grip {
            Grip::Start => {
                (snapped(from).min(to - shortest).min(day - shortest).max(to - day).max(0), to)
            }
            Grip::End => (from, snapped(to).min(latest_end).min(from + day).max(from + shortest)),
            Grip::Whole => {
                let from = snapped(from).min(latest_end - length).min(day - shortest).max(0);
                (from, from + length)
            }
        };
        Self { from: from as u32, to: to as u32 }
    }

    fn touches(self, other: Self) -> bool {
        self.from <= other.to && other.from <= self.to
    }

    /// None where they are apart, or would be longer together than a period can be.
    fn joined(self, other: Self) -> Option<Self> {
        let both = Self { from: self.from.min(other.from), to: self.to.max(other.to) };
        (self.touches(other) && both.to - both.from <= SECONDS_PER_DAY).then_some(both)
    }
}
