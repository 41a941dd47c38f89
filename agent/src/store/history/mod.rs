//! Recorded values, in three tiers of bounded size: seconds, hours and days.
//!
//! Rows are ordered by time, so that a minute's writing touches few pages of an SD card. Each tier
//! keeps a number of periods, not a span of time, so a clock that is wrong for a while erases nothing.

mod grid;
mod samples;
mod tables;

use std::path::PathBuf;

use plantroom_core::history::{History, Query, Tier};
use rusqlite::Transaction;

pub use samples::Minute;

use super::sqlite::{Alert, Database, DatabaseError};
use grid::{Grid, MAX_CELLS};

const MAX_NAMES: usize = 16;
/// The most rows that a chart is given. A chart is a query that names no tier.
const CHART_ROWS: i64 = 3000;
const MINUTE: i64 = 60;
const HOUR: i64 = 3600;
const DAY: i64 = 86_400;

/// The store of the history.
pub struct Archive {
    database: Database,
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
    pub fn new(folder: PathBuf, alert: Alert) -> Self {
        Self { database: Database::new(folder, &tables::SCHEMA, alert) }
    }

    pub fn add(&mut self, minute: &Minute) -> Result<(), DatabaseError> {
        self.database.write(|database| Ok(tables::add_minute(database, minute)?))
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
                None => tier_and_step_for_chart(database, from, to)?,
            };
            let mut grid = Grid::new(tier, step, from, to, query.names.len());
            for (column, name) in query.names.iter().enumerate() {
                grid.add_stored(database, column, name)?;
                if let Some(minute) = current {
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
        let mut archive = Archive::new(folder.path().into(), Box::new(|_, _| {}));
        let first_half = minute(0, |second| if second < 30 { second as f64 } else { f64::NAN });
        let last_ten_seconds = minute(0, |second| if second < 50 { f64::NAN } else { 100.5 });
        archive.add(&first_half).unwrap();
        archive.add(&last_ten_seconds).unwrap();
        archive.add(&minute(HOUR, |_| -6.0)).unwrap();

        let seconds = ask(&mut archive, 29, 50, Some(Tier::Second));
        assert_eq!(seconds.times, [WallTime(29_000), WallTime(50_000)]);
        assert_eq!(seconds.series[0], [Some([29.0; 3]), Some([100.5; 3])]);
        let hours = ask(&mut archive, 10, 9000, Some(Tier::Hour));
        assert_eq!(hours.series[0], [Some([0.0, 36.0, 100.5]), Some([-6.0; 3])]);
        let year = ask(&mut archive, 0, 365 * DAY, None);
        assert_eq!(year.series[0], [Some([-6.0, 10.8, 100.5])]);
    }

    #[test]
    fn the_oldest_minutes_make_room_and_a_wrong_clock_erases_nothing_more() {
        let folder = tempfile::tempdir().unwrap();
        let mut archive = Archive::new(folder.path().into(), Box::new(|_, _| {}));
        archive.add(&minute(0, |_| 1.0)).unwrap();
        let fill_all_but_one = |database: &Transaction| {
            for index in 1..1439 {
                tables::begin_period(database, Tier::Second, index * MINUTE)?;
            }
            Ok(())
        };
        archive.database.write(fill_all_but_one).unwrap();

        archive.add(&minute(4_000_000_020, |_| 2.0)).unwrap();
        assert_eq!(ask(&mut archive, 0, 100, None).times.len(), 60);

        archive.add(&minute(1439 * MINUTE, |_| 3.0)).unwrap();
        assert_eq!(ask(&mut archive, 0, 100, Some(Tier::Second)).times.len(), 0);
        assert_eq!(ask(&mut archive, -60, 100, None).tier, Tier::Hour);
    }
}
