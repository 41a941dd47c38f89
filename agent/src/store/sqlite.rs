//! An SQLite file that may be damaged, or on a full disk, without that stopping anything else.

use std::fs::{self, OpenOptions};
use std::os::unix::fs::OpenOptionsExt;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use rusqlite::{Connection, ErrorCode, Transaction};

use super::Alert;

pub struct Schema {
    pub file: &'static str,
    /// Entry n takes the schema from version n to n + 1. Add entries; never change one.
    pub migrations: &'static [&'static str],
}

pub struct Database {
    schema: &'static Schema,
    folder: PathBuf,
    connection: Option<Connection>,
    alert: Alert,
}

/// Written by a later Plantroom. The file is sound, so it must be neither used nor set aside.
#[derive(Debug)]
pub struct TooNew(u32);

impl Database {
    pub fn new(folder: PathBuf, schema: &'static Schema, alert: Alert) -> Self {
        let database = Self { schema, folder, connection: None, alert };
        database.report(None);
        database
    }

    /// Runs `work` in one transaction. A file that turns out damaged is set aside, and the error returned.
    pub fn transact<T>(&mut self, work: impl FnOnce(&Transaction) -> Result<T>) -> Result<T> {
        let result = self.connection().and_then(|connection| {
            let transaction = connection.transaction()?;
            let value = work(&transaction)?;
            transaction.commit()?;
            Ok(value)
        });
        if let Err(error) = &result {
            self.connection = None;
            let was_set_aside = is_damage(error) && self.set_aside().is_ok();
            self.report(Some(error).filter(|_| !was_set_aside));
        }
        result
    }

    /// Like [`Self::transact`], for work that writes. Its success ends the alarm of a full disk.
    pub fn write(&mut self, work: impl FnOnce(&Transaction) -> Result<()>) -> Result<()> {
        let has_written = self.transact(|transaction| {
            let before = transaction.total_changes();
            work(transaction).map(|()| transaction.total_changes() > before)
        })?;
        if has_written {
            self.report(None);
        }
        Ok(())
    }

    fn connection(&mut self) -> Result<&mut Connection> {
        let connection = self.connection.take().map_or_else(|| self.open(), Ok)?;
        Ok(self.connection.insert(connection))
    }

    fn open(&self) -> Result<Connection> {
        let path = self.folder.join(self.schema.file);
        // SQLite would make it readable by all, and it holds password hashes.
        if !path.exists() {
            OpenOptions::new().write(true).create_new(true).mode(0o600).open(&path)?;
        }
        let mut connection = Connection::open(path)?;
        let version: u32 = connection.pragma_query_value(None, "user_version", |row| row.get(0))?;
        ensure!(version as usize <= self.schema.migrations.len(), TooNew(version));
        // Unlike a write-ahead log, a plain journal lets a full disk still be read.
        connection.execute_batch(
            "PRAGMA journal_mode = TRUNCATE; PRAGMA synchronous = FULL; PRAGMA cache_size = -1000;",
        )?;
        for (version, migration) in (1u32..).zip(self.schema.migrations).skip(version as usize) {
            let transaction = connection.transaction()?;
            transaction.execute_batch(migration)?;
            transaction.pragma_update(None, "user_version", version)?;
            transaction.commit()?;
        }
        Ok(connection)
    }

    /// Renames the file to one that does not exist yet, with its journal.
    fn set_aside(&self) -> std::io::Result<()> {
        let path = |suffix: String| self.folder.join(format!("{}{suffix}", self.schema.file));
        let number = (1..).find(|number| !path(format!(".damaged-{number}")).exists()).unwrap_or(0);
        fs::rename(path(String::new()), path(format!(".damaged-{number}")))?;
        // There may be no journal.
        let _ = fs::rename(path("-journal".to_owned()), path(format!(".damaged-{number}-journal")));
        Ok(())
    }

    /// A file that has been set aside keeps the alarm on until someone has taken it away.
    fn report(&self, error: Option<&anyhow::Error>) {
        let file = self.schema.file;
        let names = fs::read_dir(&self.folder)
            .into_iter()
            .flatten()
            .flatten()
            .map(|entry| entry.file_name().to_string_lossy().into_owned());
        let aside = names
            .filter(|name| {
                name.starts_with(&format!("{file}.damaged-")) && !name.ends_with("-journal")
            })
            .max();
        let damaged = aside.map(|aside| format!("{file} was damaged and has been replaced; take {aside} out of the data folder to clear this"));
        (self.alert)(
            file,
            error.map(|error| format!("{file} cannot be written: {error}")).or(damaged),
        );
    }
}

/// An error that marks the file as damaged.
pub fn damage(what: String) -> anyhow::Error {
    rusqlite::Error::SqliteFailure(
        rusqlite::ffi::Error::new(rusqlite::ffi::SQLITE_CORRUPT),
        Some(what),
    )
    .into()
}

pub fn is_damage(error: &anyhow::Error) -> bool {
    match error.downcast_ref::<rusqlite::Error>() {
        Some(
            rusqlite::Error::InvalidColumnType(..)
            | rusqlite::Error::FromSqlConversionFailure(..)
            | rusqlite::Error::Utf8Error(..),
        ) => true,
        Some(error) => {
            matches!(
                error.sqlite_error_code(),
                Some(ErrorCode::DatabaseCorrupt | ErrorCode::NotADatabase)
            ) || ["no such table", "no such column", "unsupported file format"]
                .iter()
                .any(|sign| error.to_string().contains(sign))
        }
        None => error.is::<serde_json::Error>(),
    }
}

impl std::fmt::Display for TooNew {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "it was written by a later Plantroom (schema {}); upgrade this one", self.0)
    }
}
