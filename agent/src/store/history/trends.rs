//! The samples of the channels that have an interval of their own, in the table `trends_1` of `history.db`.
//!
//! Each series has a ring of places, and a sample's time decides its place. So the table is bounded, and a clock that
//! is wrong for a while erases no more samples than it takes. The table is made when it is first needed, and earlier
//! releases pass it over.

use std::ops::RangeInclusive;

use rusqlite::{Result, Transaction, params};

use super::samples::Minute;
use super::tables::series_id;

/// For each series.
const SAMPLES_KEPT: i64 = 10_000;

/// Adds the samples that are due in these minutes. The other tiers have made their series.
pub fn add_minutes(database: &Transaction, minutes: &[Minute]) -> Result<()> {
    for minute in minutes {
        for (name, interval) in minute.names.iter().zip(minute.trend_minutes.iter()) {
            let Some(interval) = *interval else { continue };
            let Some(value) = minute.trend_sample_of(name) else { continue };
            let Some(series) = series_id(database, name)? else { continue };
            make_table(database)?;
            let place = (minute.time / 60 / i64::from(interval)).rem_euclid(SAMPLES_KEPT);
            database
                .prepare_cached("REPLACE INTO trends_1 VALUES (?, ?, ?, ?)")?
                .execute(params![series, place, minute.time, value])?;
        }
    }
    Ok(())
}

/// Hands `visit` the time and the value of each sample of a series within `times`.
pub fn visit_samples(
    database: &Transaction,
    series: i64,
    times: RangeInclusive<i64>,
    mut visit: impl FnMut(i64, f64),
) -> Result<()> {
    if !database.table_exists(None, "trends_1")? {
        return Ok(());
    }
    let mut statement = database.prepare_cached(
        "SELECT time, value FROM trends_1 WHERE series = ? AND time BETWEEN ? AND ?",
    )?;
    let mut rows = statement.query(params![series, times.start(), times.end()])?;
    while let Some(row) = rows.next()? {
        visit(row.get(0)?, row.get(1)?);
    }
    Ok(())
}

fn make_table(database: &Transaction) -> Result<()> {
    database.execute_batch(
        "CREATE TABLE IF NOT EXISTS trends_1 (
            series INTEGER, place INTEGER, time INTEGER NOT NULL, value REAL NOT NULL, PRIMARY KEY (series, place)
        ) WITHOUT ROWID",
    )
}
