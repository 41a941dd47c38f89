//! The parameter bank: the app and its earlier versions, kept values, accounts and the event log.
//!
//! All but the log and the earlier versions is also in memory and in two plain spare files, so a
//! database that is damaged while running, or found so at the start, is rebuilt without loss.

use std::collections::{BTreeMap, VecDeque};
use std::fs;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use plantroom_core::image::Image;
use plantroom_core::protocol::{TokenInfo, User, Version};
use plantroom_core::runtime::{Event, Kept};
use rusqlite::{OptionalExtension, Transaction, params};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::sqlite::{self, Database, Schema, TooNew};
use super::{Alert, write_atomically};

const SCHEMA: Schema = Schema {
    file: "plantroom.db",
    migrations: &["
        CREATE TABLE versions (id INTEGER PRIMARY KEY, version TEXT NOT NULL, image BLOB NOT NULL);
        CREATE TABLE kept (key TEXT PRIMARY KEY, fact TEXT NOT NULL) WITHOUT ROWID;
        CREATE TABLE credentials (id INTEGER PRIMARY KEY CHECK (id = 1), credentials TEXT NOT NULL);
        CREATE TABLE events (id INTEGER PRIMARY KEY, kind TEXT NOT NULL, ordinal INTEGER NOT NULL, event TEXT NOT NULL);
        CREATE INDEX events_by_kind ON events (kind, ordinal);
    "],
};

const MAX_VERSIONS: u32 = 20;
/// For each kind, so that a chattering alarm cannot push out the record of who changed what.
const MAX_EVENTS: u32 = 5000;
/// Persistent channels change all the time, so they reach the spare file only this often.
const SPARE_INTERVAL: Duration = Duration::from_secs(3600);

pub struct Bank {
    database: Database,
    folder: PathBuf,
    image: Option<(Version, Vec<u8>)>,
    kept: Vec<Kept>,
    credentials: Credentials,
    /// What the database holds, so that only changes are written. None where that is not known.
    stored: Option<Stored>,
    unstored_events: VecDeque<Event>,
    /// What the spare file holds, less persistent channels, and when it was written.
    spared: Option<(Spare, Instant)>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Credentials {
    pub users: Vec<User>,
    pub tokens: Vec<StoredToken>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct StoredToken {
    #[serde(flatten)]
    pub info: TokenInfo,
    /// SHA-256 of the secret, in hexadecimal.
    pub hash: String,
}

#[derive(Default)]
struct Stored {
    version: Option<Version>,
    facts: BTreeMap<String, String>,
    credentials: Credentials,
}

#[derive(Default, PartialEq, Serialize, Deserialize)]
struct Spare {
    format: u32,
    version: Option<Version>,
    kept: Vec<Kept>,
    credentials: Credentials,
}

impl Bank {
    /// Fails only for a database of a later Plantroom.
    pub fn open(folder: PathBuf, alert: Alert) -> Result<Self> {
        let database = Database::new(folder.clone(), &SCHEMA, alert);
        let (kept, credentials, unstored_events) = Default::default();
        let mut bank = Self {
            database,
            folder,
            image: None,
            kept,
            credentials,
            stored: None,
            unstored_events,
            spared: None,
        };
        match bank.database.transact(read_contents) {
            Err(error) if error.is::<TooNew>() => {
                return Err(error.context(format!("cannot use {}", SCHEMA.file)));
            }
            Ok((stored, image))
                if image.is_some() || stored.credentials != Credentials::default() =>
            {
                bank.kept = stored
                    .facts
                    .values()
                    .filter_map(|fact| serde_json::from_str(fact).ok())
                    .collect();
                (bank.image, bank.credentials) =
                    (stored.version.clone().zip(image), stored.credentials.clone());
                bank.stored = Some(stored);
            }
            // New, unreadable, or cut down to nothing.
            _ => bank.read_spare(),
        }
        Ok(bank)
    }

    pub fn image(&self) -> Option<&[u8]> {
        self.image.as_ref().map(|(_, bytes)| &bytes[..])
    }

    pub fn kept(&self) -> &[Kept] {
        &self.kept
    }

    pub fn credentials(&self) -> &Credentials {
        &self.credentials
    }

    /// Where this fails, the bank is as it was.
    pub fn save_image(&mut self, image: &Image, version: Version) -> Result<()> {
        let before = self.image.replace((version, image.bytes().to_vec()));
        self.flush().inspect_err(|_| self.image = before)
    }

    /// Where this fails, the next save tries again.
    pub fn save_state(&mut self, kept: Option<Vec<Kept>>, events: Vec<Event>) -> Result<()> {
        kept.into_iter().for_each(|kept| self.kept = kept);
        self.unstored_events.extend(events);
        self.unstored_events
            .drain(..self.unstored_events.len().saturating_sub(MAX_EVENTS as usize));
        self.flush()
    }

    pub fn save_credentials(&mut self, credentials: Credentials) -> Result<()> {
        self.credentials = credentials;
        self.flush()
    }

    /// Newest first.
    pub fn versions(&mut self) -> Result<Vec<Version>> {
        self.database.transact(|database| {
            read_all(database, "SELECT version FROM versions ORDER BY id DESC", [])
        })
    }

    pub fn earlier_image(&mut self, fingerprint: &str) -> Result<Option<Vec<u8>>> {
        let query =
            "SELECT image FROM versions WHERE version ->> 'fingerprint' = ? ORDER BY id DESC";
        self.database.transact(|database| {
            Ok(database.query_row(query, [fingerprint], |row| row.get(0)).optional()?)
        })
    }

    /// Newest first.
    pub fn events(&mut self, skip: u32, limit: u32) -> Result<Vec<Event>> {
        let unstored = self.unstored_events.iter().rev().skip(skip as usize).take(limit as usize);
        let mut events: Vec<_> = unstored.cloned().collect();
        let window =
            [limit - events.len() as u32, skip.saturating_sub(self.unstored_events.len() as u32)];
        events.extend(self.database.transact(|database| {
            read_all(database, "SELECT event FROM events ORDER BY id DESC LIMIT ? OFFSET ?", window)
        })?);
        Ok(events)
    }

    fn flush(&mut self) -> Result<()> {
        // Where the first try finds damage, it sets the file aside, and the second fills a new one.
        self.write()
            .or_else(|error| if sqlite::is_damage(&error) { self.write() } else { Err(error) })?;
        self.unstored_events.clear();
        // The database has it all, so a spare that cannot be written is no reason to refuse a change.
        self.write_spare()
            .unwrap_or_else(|error| tracing::warn!("the spare copy cannot be written: {error}"));
        Ok(())
    }

    fn write(&mut self) -> Result<()> {
        let row = |fact: &Kept| Ok((fact.key(), serde_json::to_string(fact)?));
        let facts = self.kept.iter().map(row).collect::<Result<_>>()?;
        let wanted = Stored {
            version: self.image.as_ref().map(|(version, _)| version.clone()),
            facts,
            credentials: self.credentials.clone(),
        };
        let (known, image, events) = (self.stored.take(), &self.image, &self.unstored_events);
        self.database.write(|database| {
            // A read may have found damage since the last write, and left an empty file.
            let is_filled =
                database
                    .query_row("SELECT EXISTS (SELECT 1 FROM credentials)", [], |row| row.get(0))?;
            let stored = known
                .filter(|_| is_filled)
                .map_or_else(|| read_contents(database).map(|(stored, _)| stored), Ok)?;
            if let Some((version, bytes)) =
                image.as_ref().filter(|_| stored.version != wanted.version)
            {
                database.execute(
                    "INSERT INTO versions (version, image) VALUES (?, ?)",
                    params![serde_json::to_string(version)?, bytes],
                )?;
                database.execute(
                    "DELETE FROM versions WHERE id <= last_insert_rowid() - ?",
                    [MAX_VERSIONS],
                )?;
            }
            if !is_filled || stored.credentials != wanted.credentials {
                database.execute(
                    "REPLACE INTO credentials VALUES (1, ?)",
                    [serde_json::to_string(&wanted.credentials)?],
                )?;
            }
            for key in stored.facts.keys().filter(|key| !wanted.facts.contains_key(*key)) {
                database.prepare_cached("DELETE FROM kept WHERE key = ?")?.execute([key])?;
            }
            for (key, fact) in
                wanted.facts.iter().filter(|(key, fact)| stored.facts.get(*key) != Some(fact))
            {
                database.prepare_cached("REPLACE INTO kept VALUES (?, ?)")?.execute([key, fact])?;
            }
            events.iter().try_for_each(|event| add_event(database, event))
        })?;
        self.stored = Some(wanted);
        Ok(())
    }

    fn write_spare(&mut self) -> Result<()> {
        let version = self.image.as_ref().map(|(version, _)| version.clone());
        let spare = |kept| Spare {
            format: 1,
            version: version.clone(),
            kept,
            credentials: self.credentials.clone(),
        };
        let steady = spare(
            self.kept.iter().filter(|fact| !matches!(fact, Kept::Value { .. })).cloned().collect(),
        );
        if self
            .spared
            .as_ref()
            .is_some_and(|(spared, time)| *spared == steady && time.elapsed() < SPARE_INTERVAL)
        {
            return Ok(());
        }
        if let Some(image) = self
            .image()
            .filter(|_| self.spared.as_ref().is_none_or(|(spared, _)| spared.version != version))
        {
            write_atomically(&self.folder.join("spare.image"), image)?;
        }
        write_atomically(
            &self.folder.join("spare.json"),
            &serde_json::to_vec(&spare(self.kept.clone()))?,
        )?;
        self.spared = Some((steady, Instant::now()));
        Ok(())
    }

    fn read_spare(&mut self) {
        let read = |name| fs::read(self.folder.join(name)).ok();
        let spare: Spare = read("spare.json")
            .and_then(|bytes| serde_json::from_slice(&bytes).ok())
            .unwrap_or_default();
        (self.image, self.kept, self.credentials) =
            (spare.version.zip(read("spare.image")), spare.kept, spare.credentials);
    }
}

/// Checks the whole file, and what it holds.
fn read_contents(database: &Transaction) -> Result<(Stored, Option<Vec<u8>>)> {
    let verdict: String = database.query_row("PRAGMA quick_check(1)", [], |row| row.get(0))?;
    if verdict != "ok" {
        return Err(sqlite::damage(verdict));
    }
    let image: Option<Vec<u8>> = database
        .query_row("SELECT image FROM versions ORDER BY id DESC", [], |row| row.get(0))
        .optional()?;
    image
        .as_deref()
        .map(plantroom_core::image::check_sum)
        .transpose()
        .map_err(|error| sqlite::damage(error.to_string()))?;
    let pair = |row: &rusqlite::Row| Ok((row.get(0)?, row.get(1)?));
    let facts: BTreeMap<String, String> = database
        .prepare("SELECT key, fact FROM kept")?
        .query_map([], pair)?
        .collect::<Result<_, _>>()?;
    facts.values().try_for_each(|fact| serde_json::from_str::<Kept>(fact).map(drop))?;
    let version =
        read_all(database, "SELECT version FROM versions ORDER BY id DESC LIMIT 1", [])?.pop();
    let credentials =
        read_all(database, "SELECT credentials FROM credentials", [])?.pop().unwrap_or_default();
    Ok((Stored { version, facts, credentials }, image))
}

fn read_all<T: DeserializeOwned>(
    database: &Transaction,
    query: &str,
    parameters: impl rusqlite::Params,
) -> Result<Vec<T>> {
    let mut statement = database.prepare(query)?;
    let rows = statement.query_map(parameters, |row| row.get::<_, String>(0))?;
    rows.map(|json| serde_json::from_str(&json?).context("a stored record cannot be read"))
        .collect()
}

fn add_event(database: &Transaction, event: &Event) -> Result<()> {
    let insert = "INSERT INTO events (kind, ordinal, event) SELECT ?1, coalesce(max(ordinal), 0) + 1, ?2 FROM events WHERE kind = ?1 RETURNING ordinal";
    let kind = event.kind.label();
    let ordinal: i64 = database
        .prepare_cached(insert)?
        .query_row([kind, &serde_json::to_string(event)?], |row| row.get(0))?;
    database
        .prepare_cached("DELETE FROM events WHERE kind = ? AND ordinal <= ?")?
        .execute(params![kind, ordinal - i64::from(MAX_EVENTS)])?;
    Ok(())
}
