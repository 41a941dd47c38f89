//! The parameter bank: the app and its earlier versions, kept values, accounts and the event log.
//!
//! All but the log and the earlier versions is also in memory and in two plain spare files, so a
//! database that is damaged while running, or found so at the start, is rebuilt without loss.
//! Every save writes the database first, in one transaction, and then the spare files.

mod contents;
mod pending_save;
mod spare;
mod tables;

use std::collections::VecDeque;
use std::path::PathBuf;

use plantroom_core::image::Image;
use plantroom_core::protocol::Version;
use plantroom_core::runtime::Event;

pub use contents::{Credentials, KeptValues, StoredToken};
pub use pending_save::{PendingSave, SaveError};

use super::sqlite::{Alert, Database, DatabaseError};
use super::upgrade;
use contents::{Contents, StoredApp};
use spare::SpareFiles;
use tables::{MAX_EVENTS, Rows, SCHEMA};

pub struct Bank {
    database: Database,
    spare: SpareFiles,
    /// The truth while the agent runs. The files follow it.
    contents: Contents,
    /// What the database holds, so that only changes are written. None where that is not known.
    stored: Option<Rows>,
    /// Oldest first. They wait here while the database cannot be written.
    unstored_events: VecDeque<Event>,
    /// The data folder, while it could not be made this release's. Nothing is written until it has been.
    to_take_over: Option<PathBuf>,
}

impl Bank {
    /// Also returns where the files of an earlier release have been copied, if the folder had any.
    pub fn open(folder: PathBuf, alert: Alert) -> (Self, Option<PathBuf>) {
        // Where this fails, the plant runs on what can be read, and the first save says what is wrong.
        let taken_over = upgrade::take_over(&folder);
        let mut database = Database::new(folder.clone(), &SCHEMA, alert);
        let spare = SpareFiles::new(folder.clone());
        let (contents, stored) = match database.transact(tables::read_contents) {
            Ok((contents, rows)) if !contents.is_empty() => (contents, Some(rows)),
            // New, unreadable, or cut down to nothing.
            _ => (spare.read(), None),
        };
        let to_take_over = if taken_over.is_ok() { None } else { Some(folder) };
        let bank = Self {
            database,
            spare,
            contents,
            stored,
            unstored_events: VecDeque::new(),
            to_take_over,
        };
        (bank, taken_over.unwrap_or_default())
    }

    /// The app that should run, whether or not it can.
    pub fn version(&self) -> Option<&Version> {
        self.contents.version()
    }

    /// The image of the app that should run.
    pub fn image(&self) -> Option<&[u8]> {
        self.contents.app.as_ref().map(|app| app.image.as_slice())
    }

    pub fn kept(&self) -> KeptValues {
        KeptValues {
            current: self.contents.kept.clone(),
            unapplied: self.contents.unapplied.clone(),
        }
    }

    pub fn credentials(&self) -> &Credentials {
        &self.contents.credentials
    }

    /// Where this fails, the bank is as it was.
    pub fn save_image(&mut self, image: &Image, version: Version) -> Result<(), DatabaseError> {
        let app = StoredApp { version, image: image.bytes().to_vec() };
        let previous = self.contents.app.replace(app);
        let saved = self.flush();
        if saved.is_err() {
            self.contents.app = previous;
        }
        saved
    }

    /// With no `kept`, the kept values stay as they are. Where this fails, the next save tries again.
    pub fn save_state(
        &mut self,
        kept: Option<KeptValues>,
        events: Vec<Event>,
    ) -> Result<(), DatabaseError> {
        if let Some(kept) = kept {
            self.contents.kept = kept.current;
            self.contents.unapplied = kept.unapplied;
        }
        self.unstored_events.extend(events);
        let surplus = self.unstored_events.len().saturating_sub(MAX_EVENTS as usize);
        self.unstored_events.drain(..surplus);
        self.flush()
    }

    /// Where this fails, the next save tries again.
    pub fn save_credentials(&mut self, credentials: Credentials) -> Result<(), DatabaseError> {
        self.contents.credentials = credentials;
        self.flush()
    }

    /// Newest first.
    pub fn versions(&mut self) -> Result<Vec<Version>, DatabaseError> {
        self.database.transact(tables::read_versions)
    }

    pub fn earlier_image(&mut self, fingerprint: &str) -> Result<Option<Vec<u8>>, DatabaseError> {
        self.database.transact(|database| tables::read_image(database, fingerprint))
    }

    /// Newest first, beginning with those that could not be stored yet.
    pub fn events(&mut self, skip: u32, limit: u32) -> Result<Vec<Event>, DatabaseError> {
        let unstored = self.unstored_events.iter().rev().skip(skip as usize).take(limit as usize);
        let mut events: Vec<_> = unstored.cloned().collect();
        let still_to_skip = skip.saturating_sub(self.unstored_events.len() as u32);
        let still_wanted = limit - events.len() as u32;
        let stored = self
            .database
            .transact(|database| tables::read_events(database, still_to_skip, still_wanted))?;
        events.extend(stored);
        Ok(events)
    }

    fn flush(&mut self) -> Result<(), DatabaseError> {
        if let Some(folder) = &self.to_take_over {
            if let Err(cause) = upgrade::take_over(folder) {
                let error = DatabaseError::NotTakenOver(cause);
                self.database.report_failure(&error);
                return Err(error);
            }
            self.to_take_over = None;
        }
        match self.write_database() {
            // The first try has set the file aside, so the second fills a new one.
            Err(error) if error.is_damage() => self.write_database()?,
            written => written?,
        }
        self.unstored_events.clear();
        // The database has it all, so a spare that cannot be written is no reason to refuse a change.
        if let Err(error) = self.spare.update(&self.contents) {
            tracing::warn!("the spare copy cannot be written: {error}");
        }
        Ok(())
    }

    fn write_database(&mut self) -> Result<(), DatabaseError> {
        let wanted = Rows::of(&self.contents)?;
        // After a failure, nobody knows what the file holds.
        let known = self.stored.take();
        self.database.write(|database| {
            tables::write_changes(database, known, &wanted, self.contents.app.as_ref())?;
            for event in &self.unstored_events {
                tables::add_event(database, event)?;
            }
            Ok(())
        })?;
        self.stored = Some(wanted);
        Ok(())
    }
}
