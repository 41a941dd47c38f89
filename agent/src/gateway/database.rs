//! The gateway's SQLite file.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Result, ensure};
use plantroom_core::runtime::Kept;
use rusqlite::{Connection, OptionalExtension};

/// Entry n takes the schema from version n to n + 1. Add entries; never change one.
const MIGRATIONS: &[&str] = &["
    CREATE TABLE app (id INTEGER PRIMARY KEY CHECK (id = 1), image BLOB NOT NULL);
    CREATE TABLE kept (key TEXT PRIMARY KEY, fact TEXT NOT NULL) WITHOUT ROWID;
"];

pub struct Database {
    connection: Connection,
    /// A copy of the table `kept`, so that only changes are written.
    stored: BTreeMap<String, String>,
}

impl Database {
    pub fn open(path: &Path) -> Result<Self> {
        let mut connection = Connection::open(path)?;
        let version: u32 = connection.pragma_query_value(None, "user_version", |row| row.get(0))?;
        ensure!(
            version as usize <= MIGRATIONS.len(),
            "it was written by a later Plantroom (schema {version})"
        );
        connection.pragma_update(None, "journal_mode", "WAL")?;
        connection.pragma_update(None, "synchronous", "FULL")?;
        for (version, migration) in (1u32..).zip(MIGRATIONS).skip(version as usize) {
            let transaction = connection.transaction()?;
            transaction.execute_batch(migration)?;
            transaction.pragma_update(None, "user_version", version)?;
            transaction.commit()?;
        }
        let rows = |row: &rusqlite::Row| Ok((row.get(0)?, row.get(1)?));
        let stored = connection
            .prepare("SELECT key, fact FROM kept")?
            .query_map([], rows)?
            .collect::<Result<_, _>>()?;
        Ok(Self { connection, stored })
    }

    pub fn image(&self) -> Result<Option<Vec<u8>>> {
        Ok(self.connection.query_row("SELECT image FROM app", [], |row| row.get(0)).optional()?)
    }

    pub fn kept(&self) -> Vec<Kept> {
        self.stored.values().filter_map(|fact| serde_json::from_str(fact).ok()).collect()
    }

    pub fn save_image(&mut self, image: &[u8]) -> Result<()> {
        self.connection.execute("REPLACE INTO app VALUES (1, ?)", [image])?;
        Ok(())
    }

    pub fn save_kept(&mut self, kept: &[Kept]) -> Result<()> {
        let row = |fact: &Kept| Ok((fact.key(), serde_json::to_string(fact)?));
        let wanted = kept.iter().map(row).collect::<Result<BTreeMap<_, _>>>()?;
        let transaction = self.connection.transaction()?;
        for key in self.stored.keys().filter(|key| !wanted.contains_key(*key)) {
            transaction.prepare_cached("DELETE FROM kept WHERE key = ?")?.execute([key])?;
        }
        for (key, fact) in wanted.iter().filter(|(key, fact)| self.stored.get(*key) != Some(fact)) {
            transaction.prepare_cached("REPLACE INTO kept VALUES (?, ?)")?.execute([key, fact])?;
        }
        transaction.commit()?;
        self.stored = wanted;
        Ok(())
    }
}
