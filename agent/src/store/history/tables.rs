//! The tables of `history.db`, and the SQL that reads and writes them. `trends` has one more.
//!
//! A series is one recorded value. `quarters` holds the finest tier, `figures` the hours and the days, and `periods`
//! lists the quarters of an hour, the hours and the days that have rows. Times are in seconds since 1970.
//!
//! A row of `quarters` holds a quarter of an hour of a band of series. Rows that large lie in pages of their own,
//! which SQLite writes once, and frees without writing them again. The first release had a small row for each minute
//! in `minutes`, which is read until it is a day old. That release must be able to go on with this file, so `quarters`
//! is made when it is first needed, under the same schema number.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use plantroom_core::history::Tier;
use rusqlite::{OptionalExtension, Result, Transaction, params};

use super::packing::{Precision, Record};
use super::samples::{self, Figures, Minute, Samples};
use crate::store::sqlite::Schema;

pub const QUARTER: i64 = 900;
/// A query for one series reads its whole band.
const SERIES_IN_BAND: i64 = 16;
/// How `periods` names the first release's minutes, and how many of them that release kept.
const OLD_MINUTES: u8 = 0;
const OLD_MINUTES_KEPT: u32 = 24 * 60;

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

/// Adds minutes to all three tiers.
pub fn add_minutes(database: &Transaction, minutes: &[Minute]) -> Result<()> {
    database.execute(
        "CREATE TABLE IF NOT EXISTS quarters (id INTEGER PRIMARY KEY, records BLOB NOT NULL)",
        [],
    )?;
    let mut rows = BTreeMap::<i64, Vec<u8>>::new();
    for minute in minutes {
        let quarter = quarter_of(minute.time);
        let place = ((minute.time - quarter) / 60) as u8;
        let precision = Precision::for_count(minute.names.len());
        for (name, samples) in minute.names.iter().zip(&minute.samples) {
            database
                .prepare_cached("INSERT OR IGNORE INTO series (name) VALUES (?)")?
                .execute([name])?;
            let Some(series) = series_id(database, name)? else { continue };
            let Some(figures) = Figures::of(samples) else { continue };
            Record::new(series, place, samples, precision)
                .append_to(rows.entry(row_id(quarter, series)).or_default());
            merge_figures(database, Tier::Hour, minute.hour, series, figures)?;
            merge_figures(database, Tier::Day, minute.day, series, figures)?;
        }
    }
    for (id, new) in rows {
        // A restart cuts a quarter in two, so what is stored of it already is kept.
        let records = [read_row(database, id)?, new].concat();
        database
            .prepare_cached("REPLACE INTO quarters VALUES (?, ?)")?
            .execute(params![id, records])?;
    }
    // Room is made last, for the next write. SQLite would copy a page to its journal before using it again in the
    // transaction that freed it, which doubles the writing.
    for minute in minutes {
        begin_period(database, Tier::Second, quarter_of(minute.time))?;
        begin_period(database, Tier::Hour, minute.hour)?;
        begin_period(database, Tier::Day, minute.day)?;
    }
    Ok(())
}

/// When the quarter of an hour began that `time` is in.
pub fn quarter_of(time: i64) -> i64 {
    time - time.rem_euclid(QUARTER)
}

/// Notes a period. Where that makes one too many, it forgets the one that is farthest from it. That is the oldest,
/// unless a wrong clock has left some in the future, which would otherwise crowd out every true one.
pub fn begin_period(database: &Transaction, tier: Tier, time: i64) -> Result<()> {
    let number = tier_number(tier);
    let added =
        database.execute("INSERT OR IGNORE INTO periods VALUES (?, ?)", params![number, time])?;
    if added == 0 {
        return Ok(());
    }
    let query = "SELECT count(*), min(time), max(time) FROM periods WHERE tier = ?";
    let (count, first, last): (u32, i64, i64) =
        database.query_row(query, [number], |row| Ok((row.get(0)?, row.get(1)?, row.get(2)?)))?;
    if count <= periods_kept(tier) {
        return Ok(());
    }
    let farthest = if last.abs_diff(time) > first.abs_diff(time) { last } else { first };
    forget_period(database, tier, farthest)
}

/// Whether the tier has forgotten nothing from `time` on.
pub fn reaches_back_to(database: &Transaction, tier: Tier, time: i64) -> Result<bool> {
    let reaches = |number: u8, kept: u32| -> Result<bool> {
        let query = "SELECT count(*) < ?2 OR min(time) <= ?3 FROM periods WHERE tier = ?1";
        database.query_row(query, params![number, kept, time], |row| row.get(0))
    };
    if tier == Tier::Second && !reaches(OLD_MINUTES, OLD_MINUTES_KEPT)? {
        return Ok(false);
    }
    reaches(tier_number(tier), periods_kept(tier))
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
    visit_old_minutes(database, series, &times, &mut visit)?;
    let mut statement = database
        .prepare_cached("SELECT time FROM periods WHERE tier = ? AND time BETWEEN ? AND ?")?;
    let mut quarters = statement.query(params![
        tier_number(Tier::Second),
        quarter_of(*times.start()),
        times.end()
    ])?;
    while let Some(row) = quarters.next()? {
        let quarter: i64 = row.get(0)?;
        for record in Record::all_in(&read_row(database, row_id(quarter, series))?) {
            let time = quarter + i64::from(record.minute) * 60;
            if record.series == series && times.contains(&time) {
                visit(time, &record.samples());
            }
        }
    }
    Ok(())
}

fn visit_old_minutes(
    database: &Transaction,
    series: i64,
    times: &RangeInclusive<i64>,
    visit: &mut impl FnMut(i64, &Samples),
) -> Result<()> {
    // CROSS JOIN makes `periods` the outer table. Otherwise `minutes` would be scanned for all series.
    let mut statement = database.prepare_cached(
        "SELECT p.time, samples FROM periods p CROSS JOIN minutes m ON m.time = p.time AND m.series = ?4
         WHERE p.tier = ?1 AND p.time BETWEEN ?2 AND ?3",
    )?;
    let mut rows = statement.query(params![OLD_MINUTES, times.start(), times.end(), series])?;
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
        Tier::Second => 3,
        Tier::Hour => 1,
        Tier::Day => 2,
        Tier::Trend => 4,
    }
}

/// A day of quarters and the one that has begun, two years of hours and twenty years of days.
fn periods_kept(tier: Tier) -> u32 {
    match tier {
        Tier::Second => 24 * 4 + 1,
        Tier::Hour => 2 * 366 * 24,
        Tier::Day => 20 * 366,
        // A trend has a table of its own, and no periods.
        Tier::Trend => 0,
    }
}

/// Rows are in the order of time, and a quarter's are side by side.
fn row_id(quarter: i64, series: i64) -> i64 {
    ((quarter / QUARTER) << 24) + series / SERIES_IN_BAND
}

/// Empty where there is no such row.
fn read_row(database: &Transaction, id: i64) -> Result<Vec<u8>> {
    let mut statement = database.prepare_cached("SELECT records FROM quarters WHERE id = ?")?;
    Ok(statement.query_row([id], |row| row.get(0)).optional()?.unwrap_or_default())
}

fn forget_period(database: &Transaction, tier: Tier, time: i64) -> Result<()> {
    let number = tier_number(tier);
    database.execute("DELETE FROM periods WHERE tier = ? AND time = ?", params![number, time])?;
    if tier != Tier::Second {
        database
            .execute("DELETE FROM figures WHERE tier = ? AND time = ?", params![number, time])?;
        return Ok(());
    }
    let ids = [row_id(time, 0), row_id(time + QUARTER, 0)];
    database.execute("DELETE FROM quarters WHERE id >= ? AND id < ?", ids)?;
    // There is a whole day of quarters now, so the first release's minutes have had their time.
    if database.execute("DELETE FROM periods WHERE tier = ?", [OLD_MINUTES])? > 0 {
        database.execute("DELETE FROM minutes", [])?;
    }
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
