//! The tables of `plantroom.db`, and all the SQL that reads and writes them. Records are stored as JSON.

use std::collections::BTreeMap;

use plantroom_core::image;
use plantroom_core::protocol::Version;
use plantroom_core::runtime::{Event, EventKind, Kept};
use plantroom_core::time::WallTime;
use rusqlite::{OptionalExtension, Transaction, params};
use serde::de::DeserializeOwned;

use super::contents::{Contents, Credentials, StoredApp};
use crate::store::sqlite::{DatabaseError, Schema, schema_version};
use crate::store::upgrade::BANK_SCHEMA;

pub const SCHEMA: Schema = Schema {
    file: "plantroom.db",
    migrations: &["
        CREATE TABLE versions (id INTEGER PRIMARY KEY, version TEXT NOT NULL, image BLOB NOT NULL);
        CREATE TABLE kept (key TEXT PRIMARY KEY, fact TEXT NOT NULL) WITHOUT ROWID;
        CREATE TABLE credentials (id INTEGER PRIMARY KEY CHECK (id = 1), credentials TEXT NOT NULL);
        CREATE TABLE events (id INTEGER PRIMARY KEY, kind TEXT NOT NULL, ordinal INTEGER NOT NULL, event TEXT NOT NULL);
        CREATE INDEX events_by_kind ON events (kind, ordinal);
    ",
    "CREATE TABLE unapplied (id INTEGER PRIMARY KEY, fact TEXT NOT NULL);"],
};

const _: () = assert!(SCHEMA.migrations.len() == BANK_SCHEMA as usize);

/// Earlier releases would take these facts for damage in `kept`, and they leave this table alone. So it is no part of
/// the schema's version, and is made when it is first needed.
const CREATE_BUS_FACTS: &str = "CREATE TABLE IF NOT EXISTS bus_facts_1 \
    (key TEXT PRIMARY KEY, fact TEXT NOT NULL) WITHOUT ROWID";

/// For each kind, so that a chattering alarm cannot push out the record of who changed what.
pub const MAX_EVENTS: u32 = 5000;
const MAX_VERSIONS: u32 = 20;

/// [`Contents`] in the form that the tables have, to compare with them so that only changes are written.
pub struct Rows {
    version: Option<Version>,
    /// Each kept fact's JSON, by its key.
    facts: BTreeMap<String, String>,
    unapplied: Vec<Kept>,
    credentials: Credentials,
}

impl Rows {
    pub fn of(contents: &Contents) -> Result<Self, DatabaseError> {
        let mut facts = BTreeMap::new();
        for fact in &contents.kept {
            facts.insert(fact.key(), serde_json::to_string(fact)?);
        }
        let version = contents.version().cloned();
        Ok(Self {
            version,
            facts,
            unapplied: contents.unapplied.clone(),
            credentials: contents.credentials.clone(),
        })
    }

    pub fn holds(&self, fact: &Kept) -> bool {
        self.facts.get(&fact.key()) == serde_json::to_string(fact).ok().as_ref()
    }
}

/// Checks the whole file, and reads what it holds.
pub fn read_contents(database: &Transaction) -> Result<(Contents, Rows), DatabaseError> {
    let verdict: String = database.query_row("PRAGMA quick_check(1)", [], |row| row.get(0))?;
    if verdict != "ok" {
        return Err(DatabaseError::FailedCheck(verdict));
    }
    let image = read_newest_image(database)?;
    let facts = read_facts(database)?;
    let kept = facts.values().map(|json| serde_json::from_str(json)).collect::<Result<_, _>>()?;
    let version: Option<Version> =
        read_records(database, "SELECT version FROM versions ORDER BY id DESC LIMIT 1", [])?.pop();
    let credentials: Credentials =
        read_records(database, "SELECT credentials FROM credentials", [])?
            .pop()
            .unwrap_or_default();

    let app = match (version.clone(), image) {
        (Some(version), Some(image)) => Some(StoredApp { version, image }),
        _ => None,
    };
    let unapplied = read_unapplied(database)?;
    let contents =
        Contents { app, kept, unapplied: unapplied.clone(), credentials: credentials.clone() };
    Ok((contents, Rows { version, facts, unapplied, credentials }))
}

/// Makes the tables hold `wanted`. `known` is what they held after the last write, where that is known, and `app`
/// has the image of the wanted version.
pub fn write_changes(
    database: &Transaction,
    known: Option<Rows>,
    wanted: &Rows,
    app: Option<&StoredApp>,
) -> Result<(), DatabaseError> {
    // A read may have found damage since the last write, and left an empty file. Every write leaves this row.
    let is_filled: bool =
        database.query_row("SELECT EXISTS (SELECT 1 FROM credentials)", [], |row| row.get(0))?;
    let stored = match known {
        Some(known) if is_filled => known,
        _ => {
            let (_, rows) = read_contents(database)?;
            rows
        }
    };
    if let Some(app) = app
        && stored.version != wanted.version
    {
        add_version(database, app)?;
    }
    if !is_filled || stored.credentials != wanted.credentials {
        let json = serde_json::to_string(&wanted.credentials)?;
        database.execute("REPLACE INTO credentials VALUES (1, ?)", [json])?;
    }
    if stored.unapplied != wanted.unapplied {
        database.execute("DELETE FROM unapplied", [])?;
        for fact in &wanted.unapplied {
            let json = serde_json::to_string(fact)?;
            database.prepare_cached("INSERT INTO unapplied (fact) VALUES (?)")?.execute([json])?;
        }
    }
    write_changed_facts(database, &stored.facts, &wanted.facts)
}

/// Adds an event, and forgets the oldest of its kind where that makes one too many.
pub fn add_event(database: &Transaction, event: &Event) -> Result<(), DatabaseError> {
    let insert = "INSERT INTO events (kind, ordinal, event)
                  SELECT ?1, coalesce(max(ordinal), 0) + 1, ?2 FROM events WHERE kind = ?1
                  RETURNING ordinal";
    let kind = event.kind.label();
    let json = serde_json::to_string(event)?;
    let ordinal: i64 =
        database.prepare_cached(insert)?.query_row([kind, &json], |row| row.get(0))?;
    database
        .prepare_cached("DELETE FROM events WHERE kind = ? AND ordinal <= ?")?
        .execute(params![kind, ordinal - i64::from(MAX_EVENTS)])?;
    Ok(())
}

/// Newest first.
pub fn read_events(
    database: &Transaction,
    skip: u32,
    limit: u32,
) -> Result<Vec<Event>, DatabaseError> {
    let query = "SELECT event FROM events ORDER BY id DESC LIMIT ? OFFSET ?";
    read_records(database, query, [limit, skip])
}

/// Newest first.
pub fn read_alarm_events(
    database: &Transaction,
    name: Option<&str>,
    from: WallTime,
) -> Result<Vec<Event>, DatabaseError> {
    let query = "SELECT event FROM events
                 WHERE kind IN (SELECT value FROM json_each(?1))
                   AND event ->> 'time' >= ?2 AND (?3 IS NULL OR event ->> 'name' = ?3)
                 ORDER BY id DESC";
    let kinds = serde_json::to_string(&EventKind::OF_ALARMS.map(EventKind::label))?;
    read_records(database, query, params![kinds, from.0, name])
}

/// Newest first.
pub fn read_versions(database: &Transaction) -> Result<Vec<Version>, DatabaseError> {
    read_records(database, "SELECT version FROM versions ORDER BY id DESC", [])
}

pub fn read_image(
    database: &Transaction,
    fingerprint: &str,
) -> Result<Option<Vec<u8>>, DatabaseError> {
    let query = "SELECT image FROM versions WHERE version ->> 'fingerprint' = ? ORDER BY id DESC";
    Ok(database.query_row(query, [fingerprint], |row| row.get(0)).optional()?)
}

/// SQLite's own check does not look inside a blob, so the image's checksum is tried too.
fn read_newest_image(database: &Transaction) -> Result<Option<Vec<u8>>, DatabaseError> {
    let query = "SELECT image FROM versions ORDER BY id DESC";
    let newest: Option<Vec<u8>> = database.query_row(query, [], |row| row.get(0)).optional()?;
    if let Some(bytes) = &newest
        && let Err(error) = image::check_sum(bytes)
    {
        return Err(DatabaseError::FailedCheck(error.to_string()));
    }
    Ok(newest)
}

fn read_facts(database: &Transaction) -> Result<BTreeMap<String, String>, DatabaseError> {
    let query = if database.table_exists(None::<&str>, "bus_facts_1")? {
        "SELECT key, fact FROM kept UNION ALL SELECT key, fact FROM bus_facts_1"
    } else {
        "SELECT key, fact FROM kept"
    };
    let mut statement = database.prepare(query)?;
    let rows = statement.query_map([], |row| Ok((row.get(0)?, row.get(1)?)))?;
    Ok(rows.collect::<Result<_, _>>()?)
}

fn read_unapplied(database: &Transaction) -> Result<Vec<Kept>, DatabaseError> {
    // A database is read before it is migrated, and schema 1 has no such table.
    if schema_version(database)? < 2 {
        return Ok(Vec::new());
    }
    read_records(database, "SELECT fact FROM unapplied ORDER BY id", [])
}

/// For a query whose one column is JSON.
fn read_records<T: DeserializeOwned>(
    database: &Transaction,
    query: &str,
    parameters: impl rusqlite::Params,
) -> Result<Vec<T>, DatabaseError> {
    let mut statement = database.prepare(query)?;
    let mut records = Vec::new();
    for json in statement.query_map(parameters, |row| row.get::<_, String>(0))? {
        records.push(serde_json::from_str(&json?).map_err(DatabaseError::UnreadableRecord)?);
    }
    Ok(records)
}

fn add_version(database: &Transaction, app: &StoredApp) -> Result<(), DatabaseError> {
    database.execute(
        "INSERT INTO versions (version, image) VALUES (?, ?)",
        params![serde_json::to_string(&app.version)?, app.image],
    )?;
    database.execute("DELETE FROM versions WHERE id <= last_insert_rowid() - ?", [MAX_VERSIONS])?;
    Ok(())
}

fn write_changed_facts(
    database: &Transaction,
    stored: &BTreeMap<String, String>,
    wanted: &BTreeMap<String, String>,
) -> Result<(), DatabaseError> {
    for key in stored.keys() {
        if !wanted.contains_key(key) {
            let delete = format!("DELETE FROM {} WHERE key = ?", table_for(database, key)?);
            database.prepare_cached(&delete)?.execute([key])?;
        }
    }
    for (key, fact) in wanted {
        if stored.get(key) != Some(fact) {
            let replace = format!("REPLACE INTO {} VALUES (?, ?)", table_for(database, key)?);
            database.prepare_cached(&replace)?.execute([key, fact])?;
        }
    }
    Ok(())
}

/// The table that holds the fact with this key.
fn table_for(database: &Transaction, key: &str) -> Result<&'static str, DatabaseError> {
    if !key.starts_with(Kept::BUS_KEY) {
        return Ok("kept");
    }
    database.execute(CREATE_BUS_FACTS, [])?;
    Ok("bus_facts_1")
}
