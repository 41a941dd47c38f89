//! An SQLite file that may be damaged, or on a full disk, without that stopping anything else.
//!
//! The file is opened when it is first needed, and again after every failure, so it recovers when the disk does.

use std::fs::{self, OpenOptions};
use std::io;
use std::os::unix::fs::OpenOptionsExt;

use rusqlite::{Connection, ErrorCode, Transaction};

use super::data_files::{DataFiles, Mishap};

/// No release will ever have a schema or a format with this number or a higher one, so such a number is damage.
pub const IMPOSSIBLE_NUMBER: u32 = 65_536;

pub struct Schema {
    /// Its name in the data folder, which is also the name of its alarm.
    pub file: &'static str,
    /// Entry n takes the schema from version n to n + 1. Add entries; never change one.
    /// A new entry is a new format of the data folder; see `upgrade`.
    pub migrations: &'static [&'static str],
}

pub struct Database {
    schema: &'static Schema,
    files: DataFiles,
    connection: Option<Connection>,
    /// The later schema number that the file has, where it is not to be opened at all.
    suspect_schema: Option<u32>,
    /// Whether its alarm tells of a failure, which only a write that succeeds can end.
    has_failed: bool,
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
    /// It may be damaged, or a later release may have begun to upgrade it. Only a person can tell.
    #[error(
        "it has schema {found}, but format.json says that the folder was written with schema {known}; it is left \
         as it is, and the plant runs from the spare files"
    )]
    Suspect { found: u32, known: usize },
    #[error("its schema number is damaged")]
    DamagedSchemaNumber,
    #[error("the spare files cannot be written: {0}")]
    SpareNotWritten(io::Error),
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
    let version: i64 = database.pragma_query_value(None, "user_version", |row| row.get(0))?;
    if !(0..i64::from(IMPOSSIBLE_NUMBER)).contains(&version) {
        return Err(DatabaseError::DamagedSchemaNumber);
    }
    Ok(version as usize)
}

impl Database {
    /// Raises the alarm at once if the file has gone or been emptied, now or in an earlier run.
    pub fn new(files: DataFiles, schema: &'static Schema) -> Self {
        let mut database =
            Self { schema, files, connection: None, suspect_schema: None, has_failed: false };
        database.check_presence();
        database.report_working();
        database
    }

    /// From now on the file is not opened, and all work on it fails.
    pub fn leave_alone(&mut self, found_schema: u32) {
        self.suspect_schema = Some(found_schema);
    }

    pub fn is_left_alone(&self) -> bool {
        self.suspect_schema.is_some()
    }

    /// Gives the file up, so that the next write begins a new one.
    pub fn give_up(&mut self, mishap: Mishap) {
        self.connection = None;
        self.files.note(self.schema.file, mishap);
        self.report_working();
    }

    /// The file's length, or none where it is missing.
    pub fn size(&self) -> Option<u64> {
        Some(fs::metadata(self.files.path(self.schema.file)).ok()?.len())
    }

    /// Runs `work` in one transaction. A file that turns out damaged is set aside, and the error returned.
    pub fn transact<T>(
        &mut self,
        work: impl FnOnce(&Transaction) -> Result<T, DatabaseError>,
    ) -> Result<T, DatabaseError> {
        let result = self.try_transaction(work);
        if let Err(error) = &result {
            self.connection = None;
            if error.is_damage() {
                self.give_up(Mishap::Damaged);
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
            self.files.expect(schema.file);
            self.has_failed = false;
        }
        self.refresh_alarm();
        Ok(())
    }

    /// Ends the alarm of a file that was set aside, once someone has taken that away.
    pub fn refresh_alarm(&mut self) {
        if !self.has_failed {
            self.report_working();
        }
    }

    fn try_transaction<T>(
        &mut self,
        work: impl FnOnce(&Transaction) -> Result<T, DatabaseError>,
    ) -> Result<T, DatabaseError> {
        if let Some(found) = self.suspect_schema {
            return Err(DatabaseError::Suspect { found, known: self.schema.migrations.len() });
        }
        self.check_presence();
        // SQLite would go on writing to a file that has been deleted.
        if self.size().is_none_or(|size| size == 0) {
            self.connection = None;
        }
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
        self.files.make_way(self.schema.file)?;
        let path = self.files.path(self.schema.file);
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
        if found == 0 && has_tables(&connection)? {
            return Err(DatabaseError::DamagedSchemaNumber);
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

    /// SQLite takes a missing or an empty file for a new one, which would look healthy.
    fn check_presence(&self) {
        let file = self.schema.file;
        if !self.files.is_expected(file) {
            return;
        }
        match fs::metadata(self.files.path(file)) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => {
                self.files.note(file, Mishap::Lost)
            }
            Ok(found) if found.len() == 0 => self.files.note(file, Mishap::Damaged),
            _ => {}
        }
    }

    pub fn report_failure(&mut self, error: &DatabaseError) {
        self.has_failed = true;
        let file = self.schema.file;
        self.files.alert(file, Some(format!("{file} cannot be written: {error}")));
    }

    /// Clears the alarm, unless a file has been set aside. That keeps it on until someone has taken the file away.
    fn report_working(&mut self) {
        self.has_failed = false;
        let file = self.schema.file;
        self.files.alert(file, self.files.trouble(file));
    }
}

fn has_tables(database: &Connection) -> rusqlite::Result<bool> {
    database.query_row("SELECT EXISTS (SELECT 1 FROM sqlite_schema)", [], |row| row.get(0))
}

impl DatabaseError {
    /// Whether the fault is in the file's contents, so that a new file would work. A full disk is no damage.
    pub fn is_damage(&self) -> bool {
        match self {
            Self::DamagedSchemaNumber
            | Self::FailedCheck(_)
            | Self::UnreadableRecord(_)
            | Self::Json(_) => true,
            Self::Sqlite(error) => shows_damage(error),
            Self::TooNew { .. }
            | Self::Suspect { .. }
            | Self::SpareNotWritten(_)
            | Self::NotTakenOver(_)
            | Self::Io(_) => false,
        }
    }
}

fn shows_damage(error: &rusqlite::Error) -> bool {
    use rusqlite::Error::{FromSqlConversionFailure, InvalidColumnType, Utf8Error};
    // SQLite gives these no code of their own.
    const SIGNS: [&str; 4] =
        ["no such table", "already exists", "no such column", "unsupported file format"];

    if matches!(error, InvalidColumnType(..) | FromSqlConversionFailure(..) | Utf8Error(..)) {
        return true;
    }
    if let Some(ErrorCode::DatabaseCorrupt | ErrorCode::NotADatabase) = error.sqlite_error_code() {
        return true;
    }
    let message = error.to_string();
    SIGNS.iter().any(|sign| message.contains(sign))
}
