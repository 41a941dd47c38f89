//! Recorded values, in three tiers of bounded size: seconds, hours and days. Some also have a trend.
//!
//! Minutes are gathered in memory and written once in a quarter of an hour, to spare an SD card. Each tier keeps a
//! number of periods, not a span of time, so a clock that is wrong for a while erases nothing.

mod grid;
mod packing;
mod samples;
mod tables;
mod trends;

use plantroom_core::history::{History, Query, Tier};
use rusqlite::Transaction;

pub use samples::Minute;

use super::data_files::DataFiles;
use super::sqlite::{Database, DatabaseError};
use grid::{Grid, MAX_CELLS};

const MAX_NAMES: usize = 16;
/// The most rows that a chart is given. A chart is a query that names no tier.
const CHART_ROWS: i64 = 3000;
/// While the file cannot be written, the minutes before these are dropped.
const MAX_UNSTORED: usize = 30;
const MINUTE: i64 = 60;
const HOUR: i64 = 3600;
const DAY: i64 = 86_400;

/// The store of the history.
pub struct Archive {
    database: Database,
    /// In the order in which they came.
    unstored: Vec<Minute>,
}

#[derive(Debug, thiserror::Error)]
pub enum QueryError {
    #[error("ask for 1 to {MAX_NAMES} values, from an earlier time to a later")]
    Malformed,
    #[error("that is more than {MAX_CELLS} values; ask for a shorter time or fewer names")]
    TooLarge,
    #[error(transparent)]
    Database(#[from] DatabaseError),
}

impl Archive {
    pub fn new(files: DataFiles) -> Self {
        Self { database: Database::new(files, &tables::SCHEMA), unstored: Vec::new() }
    }

    /// Opens the file, if there is one, so that damage is an alarm now and not only at the first write.
    pub fn check(&mut self) {
        if self.database.size().is_some() {
            // The database raises its own alarm.
            let _ = self.database.transact(|_| Ok(()));
        }
    }

    /// Takes a minute, and writes those that it has once their quarter of an hour is over.
    pub fn add(&mut self, minute: Minute) {
        let quarter_to_come = tables::quarter_of(minute.time + MINUTE);
        self.unstored.push(minute);
        if self.unstored.iter().any(|minute| tables::quarter_of(minute.time) != quarter_to_come) {
            self.flush();
        }
        let surplus = self.unstored.len().saturating_sub(MAX_UNSTORED);
        self.unstored.drain(..surplus);
        self.database.refresh_alarm();
    }

    /// Writes what it has. Where that fails it raises its alarm, and tries again with the next minute.
    pub fn flush(&mut self) {
        if self.unstored.is_empty() {
            return;
        }
        let written = self.database.write(|database| {
            tables::add_minutes(database, &self.unstored)?;
            Ok(trends::add_minutes(database, &self.unstored)?)
        });
        if written.is_ok() {
            self.unstored.clear();
        }
    }

    /// `current` is the minute that has not been added yet.
    pub fn query(
        &mut self,
        query: &Query,
        current: Option<&Minute>,
    ) -> Result<History, QueryError> {
        let from = query.from.0.div_euclid(1000);
        let to = query.to.0.div_euclid(1000);
        if from > to || !(1..=MAX_NAMES).contains(&query.names.len()) {
            return Err(QueryError::Malformed);
        }
        let grid = self.database.transact(|database| {
            let (tier, step) = match query.tier {
                Some(Tier::Second) => (Tier::Second, 1),
                Some(Tier::Hour) => (Tier::Hour, HOUR),
                Some(Tier::Day) => (Tier::Day, DAY),
                Some(Tier::Trend) => (Tier::Trend, MINUTE),
                None => tier_and_step_for_chart(database, from, to)?,
            };
            let mut grid = Grid::new(tier, step, from, to, query.names.len());
            for (column, name) in query.names.iter().enumerate() {
                grid.add_stored(database, column, name)?;
                for minute in self.unstored.iter().chain(current) {
                    grid.add_unstored(minute, column, name);
                }
            }
            Ok(grid)
        })?;
        if grid.is_overfull() {
            return Err(QueryError::TooLarge);
        }
        Ok(grid.into_history())
    }
}

/// The finest step that gives no more than a chart's worth of rows, in a tier that has not forgotten `from`.
fn tier_and_step_for_chart(
    database: &Transaction,
    from: i64,
    to: i64,
) -> rusqlite::Result<(Tier, i64)> {
    let fits = |step: i64| (to - from) / step <= CHART_ROWS;
    // Each of these divides a minute, so that no row lies across two.
    if let Some(step) = [1, 2, 5, 10, 20, 30, MINUTE].into_iter().find(|&step| fits(step))
        && tables::reaches_back_to(database, Tier::Second, from + MINUTE)?
    {
        return Ok((Tier::Second, step));
    }
    if fits(HOUR) && tables::reaches_back_to(database, Tier::Hour, from + HOUR)? {
        return Ok((Tier::Hour, HOUR));
    }
    Ok((Tier::Day, DAY))
}

#[cfg(test)]
mod tests {
    use plantroom_core::time::WallTime;

    use super::*;

    fn minute(time: i64, sample: impl Fn(usize) -> f64) -> Minute {
        Minute {
            time,
            hour: time - time % HOUR,
            day: time - time % DAY,
            names: ["A".to_owned()].into(),
            samples: vec![std::array::from_fn(sample)],
            trend_minutes: [None].into(),
        }
    }

    fn ask(archive: &mut Archive, from: i64, to: i64, tier: Option<Tier>) -> History {
        let from = WallTime(from * 1000);
        let to = WallTime(to * 1000);
        archive.query(&Query { names: vec!["A".into()], from, to, tier }, None).unwrap()
    }

    #[test]
    fn tiers_hold_least_mean_and_greatest_and_skip_gaps() {
        let folder = tempfile::tempdir().unwrap();
        let mut archive = Archive::new(DataFiles::unwatched(folder.path()));
        let first_half = minute(0, |second| if second < 30 { second as f64 } else { f64::NAN });
        let last_ten_seconds = minute(0, |second| if second < 50 { f64::NAN } else { 100.5 });
        archive.add(first_half);
        archive.flush();
        archive.add(last_ten_seconds);
        archive.add(minute(HOUR, |_| -6.0));

        let seconds = ask(&mut archive, 29, 50, Some(Tier::Second));
        assert_eq!(seconds.times, [WallTime(29_000), WallTime(50_000)]);
        assert_eq!(seconds.series[0], [Some([29.0; 3]), Some([100.5; 3])]);
        let hours = ask(&mut archive, 10, 9000, Some(Tier::Hour));
        assert_eq!(hours.series[0], [Some([0.0, 36.0, 100.5]), Some([-6.0; 3])]);
        let year = ask(&mut archive, 0, 365 * DAY, None);
        assert_eq!(year.series[0], [Some([-6.0, 10.8, 100.5])]);
    }

    #[test]
    fn the_oldest_quarters_make_room_and_a_wrong_clock_erases_nothing_more() {
        let folder = tempfile::tempdir().unwrap();
        let mut archive = Archive::new(DataFiles::unwatched(folder.path()));
        fill_quarters(&mut archive, 0..96);
        fill_quarters(&mut archive, FUTURE..FUTURE + 1);
        assert_eq!(ask(&mut archive, 0, 100, None).times.len(), 60);

        fill_quarters(&mut archive, 96..98);
        assert_eq!(ask(&mut archive, 0, 100, Some(Tier::Second)).times.len(), 0);
        assert_eq!(ask(&mut archive, -60, 100, None).tier, Tier::Hour);
    }

    #[test]
    fn a_day_in_the_future_does_not_crowd_out_what_is_recorded_afterwards() {
        let folder = tempfile::tempdir().unwrap();
        let mut archive = Archive::new(DataFiles::unwatched(folder.path()));
        fill_quarters(&mut archive, FUTURE..FUTURE + 100);
        fill_quarters(&mut archive, 0..3);
        assert_eq!(ask(&mut archive, 0, HOUR, Some(Tier::Second)).times.len(), 180);
    }

    #[test]
    fn minutes_are_answered_at_once_and_written_when_their_quarter_ends() {
        let folder = tempfile::tempdir().unwrap();
        let mut archive = Archive::new(DataFiles::unwatched(folder.path()));
        let mut after_a_kill = Archive::new(DataFiles::unwatched(folder.path()));
        for number in 0..16 {
            archive.add(minute(number * MINUTE, |_| 1.0));
        }
        assert_eq!(ask(&mut archive, 0, HOUR, Some(Tier::Second)).times.len(), 16 * 60);
        assert_eq!(ask(&mut after_a_kill, 0, HOUR, Some(Tier::Second)).times.len(), 15 * 60);
    }

    #[test]
    fn a_trend_has_a_sample_at_each_interval_and_outlasts_the_seconds() {
        let folder = tempfile::tempdir().unwrap();
        let mut archive = Archive::new(DataFiles::unwatched(folder.path()));
        assert_eq!(ask(&mut archive, 0, HOUR, Some(Tier::Trend)).times, []);
        for number in 0..=20 {
            let counting = minute(number * MINUTE, |second| (number * 100) as f64 + second as f64);
            archive.add(Minute { trend_minutes: [Some(10)].into(), ..counting });
        }
        let wanted = "time,A\n\
            1970-01-01T00:00:00+00:00,0\n\
            1970-01-01T00:10:00+00:00,1000\n\
            1970-01-01T00:20:00+00:00,2000\n";
        let trend = |archive: &mut Archive| {
            let history = ask(archive, 0, HOUR, Some(Tier::Trend));
            history.to_csv(&["A".to_owned()], &jiff::tz::TimeZone::UTC)
        };
        assert_eq!(trend(&mut archive), wanted);

        fill_quarters(&mut archive, 2..100);
        assert_eq!(ask(&mut archive, 0, 20 * MINUTE, Some(Tier::Second)).times, []);
        assert_eq!(trend(&mut Archive::new(DataFiles::unwatched(folder.path()))), wanted);
    }

    /// A quarter of an hour in the year 2098.
    const FUTURE: i64 = 4_500_000;

    /// Stores the first minute of each.
    fn fill_quarters(archive: &mut Archive, numbers: std::ops::Range<i64>) {
        for number in numbers {
            archive.add(minute(number * tables::QUARTER, |_| 1.0));
        }
        archive.flush();
    }
}
