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
use plantroom_core::runtime::{Event, EventKind};
use plantroom_core::time::WallTime;

pub use contents::{Credentials, KeptValues, StoredToken};
pub use pending_save::{PendingSave, SaveError};

use super::data_files::{DataFiles, Mishap};
use super::sqlite::{Database, DatabaseError};
use super::upgrade;
use contents::{Contents, StoredApp, settings_among};
use spare::SpareFiles;
use tables::{MAX_EVENTS, Rows, SCHEMA};

const SPARE_ALARM: &str = "the spare copy";

pub struct Bank {
    files: DataFiles,
    database: Database,
    spare: SpareFiles,
    /// The truth while the agent runs. The files follow it.
    contents: Contents,
    /// What the database holds, so that only changes are written. None where that is not known.
    stored: Option<Rows>,
    /// Oldest first. They wait here while the database cannot be written.
    unstored_events: VecDeque<Event>,
    /// Whether the data folder has been made this release's. Nothing is written until it has been.
    is_taken_over: bool,
    /// Whether the last save has failed, or there has been none.
    is_behind: bool,
}

impl Bank {
    /// Also returns where the files of an earlier release have been copied, if the folder had any.
    pub fn open(files: DataFiles) -> (Self, Option<PathBuf>) {
        // Where this fails, the plant runs on what can be read, and the first save says what is wrong.
        let taken_over = upgrade::take_over(&files);
        let mut database = Database::new(files.clone(), &SCHEMA);
        if let Some(schema) = upgrade::later_bank_schema(files.folder()) {
            database.leave_alone(schema);
        }
        let mut bank = Self {
            spare: SpareFiles::new(files.clone()),
            files,
            database,
            contents: Contents::default(),
            stored: None,
            unstored_events: VecDeque::new(),
            is_taken_over: taken_over.is_ok(),
            is_behind: true,
        };
        bank.load();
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
        self.take_state(kept, events);
        self.flush()
    }

    /// Like [`Self::save_state`] after a request. If that has changed nothing, all waits for the next save.
    pub fn save_if_changed(
        &mut self,
        kept: Option<KeptValues>,
        events: Vec<Event>,
    ) -> Result<(), DatabaseError> {
        let settings_before = settings_among(&self.contents.kept);
        let mut repeated = Vec::new();
        let mut has_changed = self.is_behind;
        for event in events.iter().filter(|event| !event.user.is_empty()) {
            match event.values {
                Some([old, new]) if old == new => repeated.push(event.name.clone()),
                _ => has_changed = true,
            }
        }
        self.take_state(kept, events);
        if has_changed
            || settings_among(&self.contents.kept) != settings_before
            || !self.are_stored(&repeated)
        {
            return self.flush();
        }
        Ok(())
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
        if self.database.is_left_alone() {
            return Ok(events);
        }
        let still_to_skip = skip.saturating_sub(self.unstored_events.len() as u32);
        let still_wanted = limit - events.len() as u32;
        let stored = self
            .database
            .transact(|database| tables::read_events(database, still_to_skip, still_wanted))?;
        events.extend(stored);
        Ok(events)
    }

    /// The events about the alarm `name`, or about any, in the order of [`Self::events`].
    pub fn alarm_events(
        &mut self,
        name: Option<&str>,
        from: WallTime,
    ) -> Result<Vec<Event>, DatabaseError> {
        let is_wanted = |event: &&Event| {
            EventKind::OF_ALARMS.contains(&event.kind)
                && event.time >= from
                && name.is_none_or(|name| event.name == name)
        };
        let mut events: Vec<_> =
            self.unstored_events.iter().rev().filter(is_wanted).cloned().collect();
        if !self.database.is_left_alone() {
            let stored = self
                .database
                .transact(|database| tables::read_alarm_events(database, name, from))?;
            events.extend(stored);
        }
        Ok(events)
    }

    /// Takes the contents from the database, or from the spare files where it has failed them.
    fn load(&mut self) {
        let spare = self.spare.read();
        if self.database.size().is_none()
            && !spare.is_empty()
            && self.files.trouble(SCHEMA.file).is_none()
        {
            self.database.give_up(Mishap::Lost);
        }
        let had_file = self.database.size().is_some();
        let had_content = self.database.size().is_some_and(|size| size > 0);
        match self.database.transact(tables::read_contents) {
            Ok((contents, rows)) if !contents.lacks_what_is_in(&spare) => {
                self.contents = contents;
                self.stored = Some(rows);
                return;
            }
            // The database is always written first, so it has been emptied.
            Ok(_) if had_file => self.database.give_up(Mishap::Damaged),
            // It may hold more than the spare files do, so it must not be filled from them.
            Err(error) if had_content && !error.is_damage() && !self.database.is_left_alone() => {
                self.database.give_up(Mishap::Damaged);
            }
            _ => {}
        }
        self.contents = spare;
    }

    fn take_state(&mut self, kept: Option<KeptValues>, events: Vec<Event>) {
        if let Some(kept) = kept {
            self.contents.kept = kept.current;
            self.contents.unapplied = kept.unapplied;
        }
        self.unstored_events.extend(events);
        let surplus = self.unstored_events.len().saturating_sub(MAX_EVENTS as usize);
        self.unstored_events.drain(..surplus);
    }

    /// A persistent channel may be set to the value that its program has given it since the last save.
    fn are_stored(&self, names: &[String]) -> bool {
        let Some(stored) = &self.stored else { return names.is_empty() };
        let mut named =
            self.contents.kept.iter().filter(|fact| names.iter().any(|name| name == fact.name()));
        named.all(|fact| stored.holds(fact))
    }

    fn flush(&mut self) -> Result<(), DatabaseError> {
        let written = self.write_files();
        self.is_behind = written.is_err();
        written
    }

    fn write_files(&mut self) -> Result<(), DatabaseError> {
        if !self.is_taken_over {
            if let Err(cause) = upgrade::take_over(&self.files) {
                let error = DatabaseError::NotTakenOver(cause);
                self.database.report_failure(&error);
                return Err(error);
            }
            self.is_taken_over = true;
        }
        if self.database.is_left_alone() {
            return self.spare.write(&self.contents).map_err(DatabaseError::SpareNotWritten);
        }
        match self.write_database() {
            // The first try has set the file aside, so the second fills a new one.
            Err(error) if error.is_damage() => self.write_database()?,
            written => written?,
        }
        self.unstored_events.clear();
        // The database has it all, so a spare that cannot be written is no reason to refuse a change.
        let failure = self.spare.update(&self.contents).err();
        self.files.alert(
            SPARE_ALARM,
            failure.map(|error| DatabaseError::SpareNotWritten(error).to_string()),
        );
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
