//! An SQLite file that may be damaged, or on a full disk, without that stopping anything else.
//!
//! The file is opened when it is first needed, and again after every failure, so it recovers when the disk does.

use std::fs::{self, OpenOptions};
use std::io;
use std::os::unix::fs::OpenOptionsExt;
use std::path::PathBuf;

use rusqlite::{Connection, ErrorCode, Transaction};

/// Raises the gateway's alarm of that name with a text, or clears it.
pub type Alert = Box<dyn Fn(&'static str, Option<String>) + Send>;

pub struct Schema {
    /// Its name in the data folder, which is also the name of its alarm.
    pub file: &'static str,
    /// Entry n takes the schema from version n to n + 1. Add entries; never change one.
    /// A new entry is a new format of the data folder; see `upgrade`.
    pub migrations: &'static [&'static str],
}

pub struct Database {
    schema: &'static Schema,
    folder: PathBuf,
    connection: Option<Connection>,
    alert: Alert,
}

#[derive(Debug, thiserror::Error)]
pub enum DatabaseError {
    /// The file is sound, so it must be neither used nor set aside.
    #[error(
        "it was written by a later Plantroom (schema {found}), and this is Plantroom {} \
         (schema {known}); upgrade this one",
        env!("CARGO_PKG_VERSION")
    )]
    TooNew { found: usize, known: usize },
    #[error("the data folder cannot be made ready for this release: {0}")]
    NotTakenOver(io::Error),
    /// A check of the file or of an image in it has failed, with this verdict.
    #[error("{0}")]
    FailedCheck(String),
    #[error("a stored record cannot be read")]
    UnreadableRecord(#[source] serde_json::Error),
    #[error(transparent)]
    Json(#[from] serde_json::Error),
    #[error(transparent)]
    Sqlite(#[from] rusqlite::Error),
    #[error(transparent)]
    Io(#[from] io::Error),
}

impl Schema {
    fn migrate(&self, database: &Transaction) -> Result<(), DatabaseError> {
        let found = schema_version(database)?;
        for (done, migration) in self.migrations.iter().enumerate().skip(found) {
            database.execute_batch(migration)?;
            database.pragma_update(None, "user_version", done as u32 + 1)?;
        }
        Ok(())
    }
}

pub fn schema_version(database: &Connection) -> Result<usize, DatabaseError> {
    let version: u32 = database.pragma_query_value(None, "user_version", |row| row.get(0))?;
    Ok(version as usize)
}

impl Database {
    /// Raises the alarm at once if a damaged file from an earlier run is still in the folder.
    pub fn new(folder: PathBuf, schema: &'static Schema, alert: Alert) -> Self {
        let database = Self { schema, folder, connection: None, alert };
        database.report_working();
        database
    }

    /// Runs `work` in one transaction. A file that turns out damaged is set aside, and the error returned.
    pub fn transact<T>(
        &mut self,
        work: impl FnOnce(&Transaction) -> Result<T, DatabaseError>,
    ) -> Result<T, DatabaseError> {
        let result = self.try_transaction(work);
        if let Err(error) = &result {
            self.connection = None;
            if error.is_damage() && self.set_aside().is_ok() {
                self.report_working();
            } else {
                self.report_failure(error);
            }
        }
        result
    }

    /// Like [`Self::transact`], for work that writes. Its success ends the alarm of a full disk.
    pub fn write(
        &mut self,
        work: impl FnOnce(&Transaction) -> Result<(), DatabaseError>,
    ) -> Result<(), DatabaseError> {
        let schema = self.schema;
        let has_written = self.transact(|transaction| {
            schema.migrate(transaction)?;
            let before = transaction.total_changes();
            work(transaction)?;
            Ok(transaction.total_changes() > before)
        })?;
        if has_written {
            self.report_working();
        }
        Ok(())
    }

    fn try_transaction<T>(
        &mut self,
        work: impl FnOnce(&Transaction) -> Result<T, DatabaseError>,
    ) -> Result<T, DatabaseError> {
        let connection = match self.connection.take() {
            Some(connection) => connection,
            None => self.open()?,
        };
        let transaction = self.connection.insert(connection).transaction()?;
        let value = work(&transaction)?;
        transaction.commit()?;
        Ok(value)
    }

    /// Opens the file, or makes it. An earlier schema is left as it is until something is written.
    fn open(&self) -> Result<Connection, DatabaseError> {
        let path = self.path_with("");
        // SQLite would make it readable by all, and it holds password hashes.
        if !path.exists() {
            OpenOptions::new().write(true).create_new(true).mode(0o600).open(&path)?;
        }
        let mut connection = Connection::open(path)?;
        let found = schema_version(&connection)?;
        let known = self.schema.migrations.len();
        if found > known {
            return Err(DatabaseError::TooNew { found, known });
        }
        // Unlike a write-ahead log, a plain journal lets a full disk still be read.
        connection.execute_batch(
            "PRAGMA journal_mode = TRUNCATE; PRAGMA synchronous = FULL; PRAGMA cache_size = -1000;",
        )?;
        if found == 0 {
            let transaction = connection.transaction()?;
            self.schema.migrate(&transaction)?;
            transaction.commit()?;
        }
        Ok(connection)
    }

    /// Renames the file to one that does not exist yet, with its journal.
    fn set_aside(&self) -> io::Result<()> {
        let mut number = 1;
        while self.path_with(&format!(".damaged-{number}")).exists() {
            number += 1;
        }
        let suffix = format!(".damaged-{number}");
        fs::rename(self.path_with(""), self.path_with(&suffix))?;
        // There may be no journal.
        let _ =
            fs::rename(self.path_with("-journal"), self.path_with(&format!("{suffix}-journal")));
        Ok(())
    }

    fn path_with(&self, suffix: &str) -> PathBuf {
        self.folder.join(format!("{}{suffix}", self.schema.file))
    }

    pub fn report_failure(&self, error: &DatabaseError) {
        let file = self.schema.file;
        (self.alert)(file, Some(format!("{file} cannot be written: {error}")));
    }

    /// Clears the alarm, unless a file has been set aside. That keeps it on until someone has taken the file away.
    fn report_working(&self) {
        let file = self.schema.file;
        let trouble = self.last_set_aside().map(|aside| {
            format!(
                "{file} was damaged and has been replaced; take {aside} out of the data folder to clear this"
            )
        });
        (self.alert)(file, trouble);
    }

    fn last_set_aside(&self) -> Option<String> {
        let prefix = format!("{}.damaged-", self.schema.file);
        fs::read_dir(&self.folder)
            .ok()?
            .filter_map(Result::ok)
            .map(|entry| entry.file_name().to_string_lossy().into_owned())
            .filter(|name| name.starts_with(&prefix) && !name.ends_with("-journal"))
            .max()
    }
}

impl DatabaseError {
    /// Whether the fault is in the file's contents, so that a new file would work. A full disk is no damage.
    pub fn is_damage(&self) -> bool {
        match self {
            Self::FailedCheck(_) | Self::UnreadableRecord(_) | Self::Json(_) => true,
            Self::Sqlite(error) => shows_damage(error),
            Self::TooNew { .. } | Self::NotTakenOver(_) | Self::Io(_) => false,
        }
    }
}

fn shows_damage(error: &rusqlite::Error) -> bool {
    use rusqlite::Error::{FromSqlConversionFailure, InvalidColumnType, Utf8Error};
    // SQLite gives these no code of their own.
    const SIGNS: [&str; 3] = ["no such table", "no such column", "unsupported file format"];

    if matches!(error, InvalidColumnType(..) | FromSqlConversionFailure(..) | Utf8Error(..)) {
        return true;
    }
    if let Some(ErrorCode::DatabaseCorrupt | ErrorCode::NotADatabase) = error.sqlite_error_code() {
        return true;
    }
    let message = error.to_string();
    SIGNS.iter().any(|sign| message.contains(sign))
}
