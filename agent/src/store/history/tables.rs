//! The tables of `history.db`, and all the SQL that reads and writes them.
//!
//! A series is one recorded value. `minutes` holds the finest tier, `figures` the hours and the days, and `periods`
//! lists the minutes, hours and days that have rows. Times are in seconds since 1970.

use std::ops::RangeInclusive;

use plantroom_core::history::Tier;
use rusqlite::{OptionalExtension, Result, Transaction, params};

use super::samples::{self, Figures, Minute, Samples};
use crate::store::sqlite::Schema;

pub const SCHEMA: Schema = Schema {
    file: "history.db",
    migrations: &["
        CREATE TABLE series (id INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE);
        CREATE TABLE periods (tier INTEGER, time INTEGER, PRIMARY KEY (tier, time)) WITHOUT ROWID;
        CREATE TABLE minutes (time INTEGER, series INTEGER, samples BLOB NOT NULL, \
            PRIMARY KEY (time, series)) WITHOUT ROWID;
        CREATE TABLE figures (
            tier INTEGER, time INTEGER, series INTEGER, least REAL, sum REAL, greatest REAL, count INTEGER,
            PRIMARY KEY (tier, time, series)
        ) WITHOUT ROWID;
    "],
};

/// Adds a minute to all three tiers.
pub fn add_minute(database: &Transaction, minute: &Minute) -> Result<()> {
    for (name, samples) in minute.names.iter().zip(&minute.samples) {
        database
            .prepare_cached("INSERT OR IGNORE INTO series (name) VALUES (?)")?
            .execute([name])?;
        let Some(series) = series_id(database, name)? else { continue };
        let Some(figures) = Figures::of(samples) else { continue };
        merge_samples(database, minute.time, series, samples)?;
        merge_figures(database, Tier::Hour, minute.hour, series, figures)?;
        merge_figures(database, Tier::Day, minute.day, series, figures)?;
    }
    begin_period(database, Tier::Second, minute.time)?;
    begin_period(database, Tier::Hour, minute.hour)?;
    begin_period(database, Tier::Day, minute.day)
}

/// Notes a period, and forgets the oldest where that makes one too many.
pub fn begin_period(database: &Transaction, tier: Tier, time: i64) -> Result<()> {
    let number = tier_number(tier);
    let added =
        database.execute("INSERT OR IGNORE INTO periods VALUES (?, ?)", params![number, time])?;
    if added == 0 {
        return Ok(());
    }
    let query = "SELECT time FROM periods WHERE tier = ? ORDER BY time DESC LIMIT 1 OFFSET ?";
    let newest_surplus: Option<i64> = database
        .query_row(query, params![number, periods_kept(tier)], |row| row.get(0))
        .optional()?;
    let Some(last) = newest_surplus else { return Ok(()) };
    match tier {
        Tier::Second => database.execute("DELETE FROM minutes WHERE time <= ?", [last])?,
        Tier::Hour | Tier::Day => database
            .execute("DELETE FROM figures WHERE tier = ? AND time <= ?", params![number, last])?,
    };
    database.execute("DELETE FROM periods WHERE tier = ? AND time <= ?", params![number, last])?;
    Ok(())
}

/// Whether the tier has forgotten nothing from `time` on.
pub fn reaches_back_to(database: &Transaction, tier: Tier, time: i64) -> Result<bool> {
    let query = "SELECT count(*) < ?2 OR min(time) <= ?3 FROM periods WHERE tier = ?1";
    database
        .query_row(query, params![tier_number(tier), periods_kept(tier), time], |row| row.get(0))
}

/// None for a value that has never been recorded.
pub fn series_id(database: &Transaction, name: &str) -> Result<Option<i64>> {
    database
        .prepare_cached("SELECT id FROM series WHERE name = ?")?
        .query_row([name], |row| row.get(0))
        .optional()
}

/// Hands `visit` each minute of a series that began within `times`.
pub fn visit_minutes(
    database: &Transaction,
    series: i64,
    times: RangeInclusive<i64>,
    mut visit: impl FnMut(i64, &Samples),
) -> Result<()> {
    // CROSS JOIN makes `periods` the outer table. Otherwise `minutes` would be scanned for all series.
    let mut statement = database.prepare_cached(
        "SELECT p.time, samples FROM periods p CROSS JOIN minutes m ON m.time = p.time AND m.series = ?4
         WHERE p.tier = ?1 AND p.time BETWEEN ?2 AND ?3",
    )?;
    let mut rows =
        statement.query(params![tier_number(Tier::Second), times.start(), times.end(), series])?;
    while let Some(row) = rows.next()? {
        let time = row.get(0)?;
        let bytes: Vec<u8> = row.get(1)?;
        visit(time, &samples::decode(&bytes));
    }
    Ok(())
}

/// Like [`visit_minutes`], for the hours or the days.
pub fn visit_figures(
    database: &Transaction,
    tier: Tier,
    series: i64,
    times: RangeInclusive<i64>,
    mut visit: impl FnMut(i64, Figures),
) -> Result<()> {
    let mut statement = database.prepare_cached(
        "SELECT p.time, least, sum, greatest, count
         FROM periods p CROSS JOIN figures f ON f.tier = p.tier AND f.time = p.time AND f.series = ?4
         WHERE p.tier = ?1 AND p.time BETWEEN ?2 AND ?3",
    )?;
    let mut rows =
        statement.query(params![tier_number(tier), times.start(), times.end(), series])?;
    while let Some(row) = rows.next()? {
        let time = row.get(0)?;
        let figures = Figures {
            least: row.get(1)?,
            sum: row.get(2)?,
            greatest: row.get(3)?,
            count: row.get(4)?,
        };
        visit(time, figures);
    }
    Ok(())
}

/// How the tables name a tier.
fn tier_number(tier: Tier) -> u8 {
    match tier {
        Tier::Second => 0,
        Tier::Hour => 1,
        Tier::Day => 2,
    }
}

/// A day of minutes, two years of hours and twenty years of days.
fn periods_kept(tier: Tier) -> u32 {
    match tier {
        Tier::Second => 24 * 60,
        Tier::Hour => 2 * 366 * 24,
        Tier::Day => 20 * 366,
    }
}

/// A push or a restart cuts a minute in two, so what is stored of it already is kept.
fn merge_samples(database: &Transaction, time: i64, series: i64, new: &Samples) -> Result<()> {
    let stored: Option<Vec<u8>> = database
        .prepare_cached("SELECT samples FROM minutes WHERE time = ? AND series = ?")?
        .query_row([time, series], |row| row.get(0))
        .optional()?;
    let mut merged = samples::decode(&stored.unwrap_or_default());
    for (second, &sample) in new.iter().enumerate() {
        if !sample.is_nan() {
            merged[second] = sample;
        }
    }
    let mut replace = database.prepare_cached("REPLACE INTO minutes VALUES (?, ?, ?)")?;
    replace.execute(params![time, series, samples::encode(&merged)])?;
    Ok(())
}

fn merge_figures(
    database: &Transaction,
    tier: Tier,
    time: i64,
    series: i64,
    figures: Figures,
) -> Result<()> {
    let mut merge = database.prepare_cached(
        "INSERT INTO figures VALUES (?, ?, ?, ?, ?, ?, ?) ON CONFLICT DO UPDATE SET
         least = min(least, excluded.least), sum = sum + excluded.sum,
         greatest = max(greatest, excluded.greatest), count = count + excluded.count",
    )?;
    let Figures { least, sum, greatest, count } = figures;
    merge.execute(params![tier_number(tier), time, series, least, sum, greatest, count])?;
    Ok(())
}
