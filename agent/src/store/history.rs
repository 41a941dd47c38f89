//! Recorded values, in three tiers of bounded size.
//!
//! Rows are ordered by time, so that a minute's writing touches few pages of an SD card. Each tier
//! keeps a number of periods, not a span of time, so a clock that is wrong for a while erases nothing.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Result, ensure};
use plantroom_core::history::{History, Query, Tier};
use plantroom_core::time::WallTime;
use rusqlite::{OptionalExtension, Transaction, params};

use super::Alert;
use super::sqlite::{Database, Schema};

const SCHEMA: Schema = Schema {
    file: "history.db",
    migrations: &["
        CREATE TABLE series (id INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE);
        CREATE TABLE periods (tier INTEGER, time INTEGER, PRIMARY KEY (tier, time)) WITHOUT ROWID;
        CREATE TABLE minutes (time INTEGER, series INTEGER, samples BLOB NOT NULL, PRIMARY KEY (time, series)) WITHOUT ROWID;
        CREATE TABLE figures (
            tier INTEGER, time INTEGER, series INTEGER, least REAL, sum REAL, greatest REAL, count INTEGER,
            PRIMARY KEY (tier, time, series)
        ) WITHOUT ROWID;
    "],
};

/// A day of minutes, two years of hours and twenty years of days.
const PERIODS_KEPT: [(Tier, u32); 3] =
    [(Tier::Second, 1440), (Tier::Hour, 2 * 366 * 24), (Tier::Day, 20 * 366)];
/// The most rows that a chart is given, and values that an answer holds.
const CHART_ROWS: i64 = 3000;
const MAX_CELLS: usize = 700_000;

/// One minute's samples. Times are in seconds since 1970.
#[derive(Clone)]
pub struct Minute {
    pub time: i64,
    /// When its local hour and its local day began.
    pub hour: i64,
    pub day: i64,
    pub names: Arc<[String]>,
    /// For each name. NaN where there is none.
    pub samples: Vec<[f64; 60]>,
}

pub struct Archive(Database);

#[derive(Clone, Copy)]
struct Figures {
    least: f64,
    sum: f64,
    greatest: f64,
    count: u32,
}

impl Archive {
    pub fn new(folder: PathBuf, alert: Alert) -> Self {
        Self(Database::new(folder, &SCHEMA, alert))
    }

    pub fn add(&mut self, minute: &Minute) -> Result<()> {
        self.0.write(|database| {
            for (name, samples) in minute.names.iter().zip(&minute.samples) {
                database.prepare_cached("INSERT OR IGNORE INTO series (name) VALUES (?)")?.execute([name])?;
                let Some((series, figures)) = series_id(database, name)?.zip(Figures::of(samples)) else { continue };
                // A push or a restart cuts a minute in two.
                let earlier = read_samples(database, minute.time, series)?;
                let merged: Vec<f64> = samples.iter().zip(earlier).map(|(&new, old)| if new.is_nan() { old } else { new }).collect();
                let is_steady = merged.iter().all(|&sample| sample == merged[0]);
                let bytes: Vec<u8> = merged[..if is_steady { 1 } else { 60 }].iter().flat_map(|sample| sample.to_le_bytes()).collect();
                database.prepare_cached("REPLACE INTO minutes VALUES (?, ?, ?)")?.execute(params![minute.time, series, bytes])?;
                let mut merge = database.prepare_cached(
                    "INSERT INTO figures VALUES (?, ?, ?, ?, ?, ?, ?) ON CONFLICT DO UPDATE SET least = min(least, excluded.least),
                     sum = sum + excluded.sum, greatest = max(greatest, excluded.greatest), count = count + excluded.count",
                )?;
                for (tier, time) in [(Tier::Hour, minute.hour), (Tier::Day, minute.day)] {
                    merge.execute(params![tier as u8, time, series, figures.least, figures.sum, figures.greatest, figures.count])?;
                }
            }
            PERIODS_KEPT.into_iter().zip([minute.time, minute.hour, minute.day]).try_for_each(|((tier, most), time)| begin_period(database, tier, time, most))
        })
    }

    /// `current` is the minute that has not been added yet.
    pub fn query(&mut self, query: &Query, current: Option<&Minute>) -> Result<History> {
        let (from, to) = (query.from.0.div_euclid(1000), query.to.0.div_euclid(1000));
        ensure!(
            from <= to && (1..=16).contains(&query.names.len()),
            "ask for 1 to 16 values, from an earlier time to a later"
        );
        let (tier, step, rows) = self.0.transact(|database| {
            let tier = query.tier.map_or_else(|| tier_for_chart(database, from, to), Ok)?;
            let step = match tier {
                Tier::Second if query.tier.is_none() => [1, 2, 5, 10, 20, 30, 60]
                    .into_iter()
                    .find(|step| (to - from) / step <= CHART_ROWS)
                    .unwrap_or(60),
                Tier::Second => 1,
                Tier::Hour => 3600,
                Tier::Day => 86_400,
            };
            let mut rows = Rows {
                cells: BTreeMap::new(),
                width: query.names.len(),
                step,
                range: from - step + 1..=to,
            };
            for (column, name) in query.names.iter().enumerate() {
                rows.read(database, tier, column, name)?;
                if let Some((minute, samples)) = current.and_then(|minute| {
                    Some((
                        minute,
                        &minute.samples[minute.names.iter().position(|known| known == name)?],
                    ))
                }) {
                    match tier {
                        Tier::Second => rows.add_samples(minute.time, column, samples),
                        _ => rows.add(
                            if tier == Tier::Hour { minute.hour } else { minute.day },
                            column,
                            Figures::of(samples),
                        ),
                    }
                }
            }
            Ok((tier, step, rows))
        })?;
        ensure!(
            !rows.is_full(),
            "that is more than {MAX_CELLS} values; ask for a shorter time or fewer names"
        );
        let summarise = |f: Figures| {
            [f.least, (f.sum / f64::from(f.count)).clamp(f.least, f.greatest), f.greatest]
        };
        let series = (0..rows.width)
            .map(|column| rows.cells.values().map(|row| row[column].map(summarise)).collect())
            .collect();
        Ok(History {
            tier,
            step: step as u32,
            times: rows.cells.keys().map(|time| WallTime(time * 1000)).collect(),
            series,
        })
    }
}

/// An answer being gathered.
struct Rows {
    cells: BTreeMap<i64, Vec<Option<Figures>>>,
    width: usize,
    step: i64,
    range: std::ops::RangeInclusive<i64>,
}

impl Rows {
    fn read(
        &mut self,
        database: &Transaction,
        tier: Tier,
        column: usize,
        name: &str,
    ) -> Result<()> {
        let Some(series) = series_id(database, name)? else { return Ok(()) };
        let window = params![tier as u8, self.range.start() - 60, self.range.end(), series];
        // `periods` must be the outer table: the others would be scanned for all series.
        if tier == Tier::Second {
            let query = "SELECT p.time, samples FROM periods p CROSS JOIN minutes m ON m.time = p.time AND m.series = ?4 WHERE p.tier = ?1 AND p.time BETWEEN ?2 AND ?3";
            for row in database
                .prepare_cached(query)?
                .query_map(window, |row| Ok((row.get(0)?, row.get::<_, Vec<u8>>(1)?)))?
            {
                row.map(|(time, bytes)| self.add_samples(time, column, &decode(&bytes)))?;
            }
            return Ok(());
        }
        let query = "SELECT p.time, least, sum, greatest, count FROM periods p CROSS JOIN figures f ON f.tier = p.tier AND f.time = p.time AND f.series = ?4
                     WHERE p.tier = ?1 AND p.time BETWEEN ?2 AND ?3";
        let figures = |row: &rusqlite::Row| {
            Ok((
                row.get(0)?,
                Figures {
                    least: row.get(1)?,
                    sum: row.get(2)?,
                    greatest: row.get(3)?,
                    count: row.get(4)?,
                },
            ))
        };
        for row in database.prepare_cached(query)?.query_map(window, figures)? {
            row.map(|(time, figures)| self.add(time, column, Some(figures)))?;
        }
        Ok(())
    }

    fn add_samples(&mut self, time: i64, column: usize, samples: &[f64; 60]) {
        let step = self.step;
        (0..)
            .zip(samples.chunks(step as usize))
            .for_each(|(index, chunk)| self.add(time + index * step, column, Figures::of(chunk)));
    }

    fn add(&mut self, time: i64, column: usize, figures: Option<Figures>) {
        if let Some(new) = figures.filter(|_| self.range.contains(&time) && !self.is_full()) {
            let cell =
                &mut self.cells.entry(time).or_insert_with(|| vec![None; self.width])[column];
            *cell = Some(cell.map_or(new, |old| old.with(new)));
        }
    }

    fn is_full(&self) -> bool {
        self.cells.len() * self.width > MAX_CELLS
    }
}

impl Figures {
    fn of(samples: &[f64]) -> Option<Self> {
        let one =
            |&x: &f64| (!x.is_nan()).then_some(Self { least: x, sum: x, greatest: x, count: 1 });
        samples.iter().filter_map(one).reduce(Self::with)
    }

    fn with(self, other: Self) -> Self {
        let (least, greatest) = (self.least.min(other.least), self.greatest.max(other.greatest));
        Self { least, sum: self.sum + other.sum, greatest, count: self.count + other.count }
    }
}

/// The finest tier that has not yet forgotten the start of the span, and gives a chart's worth of rows.
fn tier_for_chart(database: &Transaction, from: i64, to: i64) -> Result<Tier> {
    for ((tier, most), step) in PERIODS_KEPT.into_iter().zip([60, 3600]) {
        let query = "SELECT count(*) < ?2 OR min(time) <= ?3 FROM periods WHERE tier = ?1";
        if (to - from) / step <= CHART_ROWS
            && database
                .query_row(query, params![tier as u8, most, from + step], |row| row.get(0))?
        {
            return Ok(tier);
        }
    }
    Ok(Tier::Day)
}

/// Notes a period, and forgets the oldest where that makes one too many.
fn begin_period(database: &Transaction, tier: Tier, time: i64, most: u32) -> Result<()> {
    if database.execute("INSERT OR IGNORE INTO periods VALUES (?, ?)", params![tier as u8, time])?
        == 0
    {
        return Ok(());
    }
    let surplus = "SELECT time FROM periods WHERE tier = ? ORDER BY time DESC LIMIT 1 OFFSET ?";
    if let Some(last) = database
        .query_row(surplus, params![tier as u8, most], |row| row.get::<_, i64>(0))
        .optional()?
    {
        let samples = if tier == Tier::Second {
            "DELETE FROM minutes WHERE time <= ?2 AND ?1 = 0"
        } else {
            "DELETE FROM figures WHERE tier = ?1 AND time <= ?2"
        };
        database.execute(samples, params![tier as u8, last])?;
        database.execute(
            "DELETE FROM periods WHERE tier = ? AND time <= ?",
            params![tier as u8, last],
        )?;
    }
    Ok(())
}

fn series_id(database: &Transaction, name: &str) -> Result<Option<i64>> {
    Ok(database
        .prepare_cached("SELECT id FROM series WHERE name = ?")?
        .query_row([name], |row| row.get(0))
        .optional()?)
}

fn read_samples(database: &Transaction, time: i64, series: i64) -> Result<[f64; 60]> {
    let mut statement =
        database.prepare_cached("SELECT samples FROM minutes WHERE time = ? AND series = ?")?;
    Ok(decode(
        &statement
            .query_row([time, series], |row| row.get::<_, Vec<u8>>(0))
            .optional()?
            .unwrap_or_default(),
    ))
}

/// Sixty little-endian floats, or one that stands for all.
fn decode(bytes: &[u8]) -> [f64; 60] {
    let (samples, _) = bytes.as_chunks();
    std::array::from_fn(|second| {
        samples
            .get(second)
            .or(samples.first())
            .map_or(f64::NAN, |&sample| f64::from_le_bytes(sample))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn minute(time: i64, sample: impl Fn(usize) -> f64) -> Minute {
        Minute {
            time,
            hour: time - time % 3600,
            day: time - time % 86_400,
            names: ["A".to_owned()].into(),
            samples: vec![std::array::from_fn(sample)],
        }
    }

    fn ask(archive: &mut Archive, from: i64, to: i64, tier: Option<Tier>) -> History {
        archive
            .query(
                &Query {
                    names: vec!["A".into()],
                    from: WallTime(from * 1000),
                    to: WallTime(to * 1000),
                    tier,
                },
                None,
            )
            .unwrap()
    }

    #[test]
    fn tiers_hold_least_mean_and_greatest_and_skip_gaps() {
        let folder = tempfile::tempdir().unwrap();
        let mut archive = Archive::new(folder.path().into(), Box::new(|_, _| {}));
        archive
            .add(&minute(0, |second| if second < 30 { second as f64 } else { f64::NAN }))
            .unwrap();
        archive.add(&minute(0, |second| if second < 50 { f64::NAN } else { 100.5 })).unwrap();
        archive.add(&minute(3600, |_| -6.0)).unwrap();
        let seconds = ask(&mut archive, 29, 50, Some(Tier::Second));
        assert_eq!(
            (seconds.times, &seconds.series[0][..]),
            (vec![WallTime(29_000), WallTime(50_000)], &[Some([29.0; 3]), Some([100.5; 3])][..])
        );
        assert_eq!(
            ask(&mut archive, 10, 9000, Some(Tier::Hour)).series[0],
            [Some([0.0, 36.0, 100.5]), Some([-6.0; 3])]
        );
        assert_eq!(ask(&mut archive, 0, 365 * 86_400, None).series[0], [Some([-6.0, 10.8, 100.5])]);
    }

    #[test]
    fn the_oldest_minutes_make_room_and_a_wrong_clock_erases_nothing_more() {
        let folder = tempfile::tempdir().unwrap();
        let mut archive = Archive::new(folder.path().into(), Box::new(|_, _| {}));
        archive.add(&minute(0, |_| 1.0)).unwrap();
        let fill = |database: &Transaction| {
            (1..1439).try_for_each(|index| begin_period(database, Tier::Second, index * 60, 1440))
        };
        archive.0.write(fill).unwrap();
        archive.add(&minute(4_000_000_020, |_| 2.0)).unwrap();
        assert_eq!(ask(&mut archive, 0, 100, None).times.len(), 60);
        archive.add(&minute(1439 * 60, |_| 3.0)).unwrap();
        assert_eq!(ask(&mut archive, 0, 100, Some(Tier::Second)).times.len(), 0);
        assert_eq!(ask(&mut archive, -60, 100, None).tier, Tier::Hour);
    }
}
