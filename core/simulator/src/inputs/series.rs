//! The values of a table of inputs with their times, before those are counted from a simulation's start.

use std::fmt::Write;

use jiff::SignedDuration;
use jiff::civil::DateTime;
use jiff::tz::TimeZone;
use plantroom_base::number;
use plantroom_base::time::{Micros, WallTime};
use plantroom_model::app::Point;

use super::mistake::{InputError, InputWarning, Mistake};
use super::time::When;

/// A table that has been read without a mistake.
#[derive(Clone, Debug, PartialEq)]
pub struct Series {
    pub warnings: Vec<InputWarning>,
    /// The values that it sets.
    pub points: Vec<Point>,
    pub(super) rows: Vec<TimedRow>,
    /// The project's.
    pub(super) zone: TimeZone,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct TimedRow {
    pub line: usize,
    pub when: When,
    pub readings: Vec<Reading>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Reading {
    /// An index into [`Series::points`].
    pub column: usize,
    pub value: f64,
}

impl Series {
    /// The local times of the first row and the last, in a table that has dates.
    pub fn period(&self) -> Option<(DateTime, DateTime)> {
        match (self.rows.first()?.when, self.rows.last()?.when) {
            (When::At(first), When::At(last)) => {
                Some((first.local(&self.zone), last.local(&self.zone)))
            }
            _ => None,
        }
    }

    pub fn row_count(&self) -> usize {
        self.rows.len()
    }

    /// A table of the used columns alone, and a scenario that plays it from `table_path`.
    ///
    /// The table counts seconds, so it reads the same without the user's choices. Without dates, it starts at `start`.
    pub fn to_scenario(
        &self,
        table_path: &str,
        start: DateTime,
    ) -> Result<[String; 2], InputError> {
        let start = self.period().map_or(start, |(first, _)| first);
        let seconds = self.seconds_from(WallTime::of(start, &self.zone).unwrap_or_default())?;
        let names: Vec<_> = self.points.iter().map(|point| point.name.as_str()).collect();
        let mut table = format!("t,{}\n", names.join(","));
        for (row, second) in self.rows.iter().zip(&seconds) {
            let mut cells = vec![String::new(); names.len()];
            for reading in &row.readings {
                cells[reading.column] = number::exact(reading.value);
            }
            // Writing to a string cannot fail.
            let _ = writeln!(table, "{second},{}", cells.join(","));
        }
        let length = Micros::seconds(seconds.last().map_or(1, |last| last.saturating_add(1)));
        let mut scenario = format!(
            "scenario The readings in {table_path}\nstart {}\ninputs {table_path}\nwait {length}\n",
            start.strftime("%Y-%m-%d %H:%M:%S")
        );
        if let Some(reading) = self.rows.iter().rev().find_map(|row| row.readings.first()) {
            let name = names[reading.column];
            let value = number::exact(reading.value);
            scenario += "# This only checks the last reading. Add what the plant should do.\n";
            scenario += &format!("expect {name} = {value} ± 1 within 1m\n");
        }
        Ok([table, scenario])
    }

    /// The second of each row, where second 0 begins at `start`.
    pub(super) fn seconds_from(&self, start: WallTime) -> Result<Vec<u64>, InputError> {
        let mut seconds = Vec::new();
        for row in &self.rows {
            let second =
                self.second_of(row.when, start).map_err(|mistake| mistake.on_line(row.line))?;
            if let Some(&latest) = seconds.last()
                && second < latest
            {
                return Err(Mistake::OutOfOrder { second, latest }.on_line(row.line));
            }
            seconds.push(second);
        }
        Ok(seconds)
    }

    fn second_of(&self, when: When, start: WallTime) -> Result<u64, Mistake> {
        let local_start = start.local(&self.zone);
        let moment = match when {
            When::After(seconds) => return Ok(seconds),
            When::At(moment) => moment,
            When::Clock { days, time } => {
                let day = local_start
                    .date()
                    .saturating_add(SignedDuration::from_hours(24 * i64::from(days)));
                WallTime::of(day.to_datetime(time), &self.zone).unwrap_or_default()
            }
        };
        if moment < start {
            return Err(Mistake::BeforeStart {
                time: moment.local(&self.zone),
                start: local_start,
            });
        }
        Ok(moment.0.abs_diff(start.0) / 1000)
    }
}
