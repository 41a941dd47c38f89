//! The answer to a query while it is being gathered: a row for each time, and a column for each name.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use plantroom_core::history::{History, Tier};
use plantroom_core::time::WallTime;
use rusqlite::Transaction;

use super::samples::{Figures, Minute, Samples};
use super::{tables, trends};

/// The most values that an answer holds.
pub const MAX_CELLS: usize = 700_000;

/// Times are in seconds since 1970.
pub struct Grid {
    tier: Tier,
    /// The seconds that a row covers.
    step: i64,
    /// When a row may begin. The first may begin before the time that was asked for, as long as it reaches it.
    times: RangeInclusive<i64>,
    columns: usize,
    rows: BTreeMap<i64, Vec<Option<Figures>>>,
}

impl Grid {
    pub fn new(tier: Tier, step: i64, from: i64, to: i64, columns: usize) -> Self {
        Self { tier, step, times: from - step + 1..=to, columns, rows: BTreeMap::new() }
    }

    /// Fills a column with what the database holds of the value `name`.
    pub fn add_stored(
        &mut self,
        database: &Transaction,
        column: usize,
        name: &str,
    ) -> rusqlite::Result<()> {
        let Some(series) = tables::series_id(database, name)? else { return Ok(()) };
        // The first second that is wanted may be in a minute that began before it.
        let times = self.times.start() - 60..=*self.times.end();
        match self.tier {
            Tier::Second => tables::visit_minutes(database, series, times, |time, samples| {
                self.add_seconds(time, column, samples);
            }),
            Tier::Trend => trends::visit_samples(database, series, times, |time, sample| {
                self.add_summary(time, column, &[sample]);
            }),
            tier => tables::visit_figures(database, tier, series, times, |time, figures| {
                self.add(time, column, figures);
            }),
        }
    }

    /// Adds to a column what a minute that is not in the database yet holds of the value `name`.
    pub fn add_unstored(&mut self, minute: &Minute, column: usize, name: &str) {
        let Some(samples) = minute.samples_of(name) else { return };
        match self.tier {
            Tier::Second => self.add_seconds(minute.time, column, samples),
            Tier::Hour => self.add_summary(minute.hour, column, samples),
            Tier::Day => self.add_summary(minute.day, column, samples),
            Tier::Trend => {
                self.add_summary(minute.time, column, minute.trend_sample_of(name).as_slice());
            }
        }
    }

    /// Once it is, it takes no more, so that a greedy query cannot use up the memory.
    pub fn is_overfull(&self) -> bool {
        self.rows.len() * self.columns > MAX_CELLS
    }

    pub fn into_history(self) -> History {
        let column = |column: usize| {
            self.rows
                .values()
                .map(|row| row[column].map(Figures::least_mean_and_greatest))
                .collect()
        };
        History {
            tier: self.tier,
            step: self.step as u32,
            times: self.rows.keys().map(|time| WallTime(time * 1000)).collect(),
            series: (0..self.columns).map(column).collect(),
        }
    }

    /// Spreads a minute over as many rows as it has steps.
    fn add_seconds(&mut self, minute: i64, column: usize, samples: &Samples) {
        let mut time = minute;
        for samples_of_step in samples.chunks(self.step as usize) {
            self.add_summary(time, column, samples_of_step);
            time += self.step;
        }
    }

    fn add_summary(&mut self, time: i64, column: usize, samples: &[f64]) {
        if let Some(figures) = Figures::of(samples) {
            self.add(time, column, figures);
        }
    }

    fn add(&mut self, time: i64, column: usize, figures: Figures) {
        if !self.times.contains(&time) || self.is_overfull() {
            return;
        }
        let row = self.rows.entry(time).or_insert_with(|| vec![None; self.columns]);
        row[column] = match row[column] {
            Some(earlier) => Some(earlier.merged_with(figures)),
            None => Some(figures),
        };
    }
}
