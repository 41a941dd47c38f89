//! The data folder's files, and what is done about one that is damaged or has gone.
//!
//! A file that cannot be read is renamed to `NAME.damaged-N`. Each file that has been in use has an empty namesake
//! in `expected/`, so one that has gone is noticed, and the namesake then becomes `NAME.lost-N`. Neither step needs
//! room on the disk. The file's alarm is on for as long as such a remnant is in the folder, so it outlasts a restart.
//!
//! Where the folder is read-only, the step is owed, and nothing is written under that name until it has been taken.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::file::write_atomically;
use crate::worker;

pub const ADMIN_TOKEN: &str = "admin.token";
pub const CHECKLIST: &str = "checklist.json";
pub const CLAIMS: &str = "claims.json";
pub const CONNECTIONS: &str = "connections.json";
pub const OUTBOX: &str = "outbox.json";
pub const MARKER: &str = "format.json";
pub const SPARE_STATE: &str = "spare.json";
pub const SPARE_IMAGE: &str = "spare.image";
/// Those whose alarms are kept up to date here. A database sees to its own, since it has other troubles too.
const PLAIN_FILES: [&str; 8] =
    [ADMIN_TOKEN, CHECKLIST, CLAIMS, CONNECTIONS, OUTBOX, MARKER, SPARE_STATE, SPARE_IMAGE];

const EXPECTED: &str = "expected";
const WATCH_INTERVAL: Duration = Duration::from_secs(2);

/// Raises the gateway's alarm of that name with a text, or clears it.
pub type Alert = Arc<dyn Fn(&'static str, Option<String>) + Send + Sync>;

/// Every store has a clone. The control thread has none, since all of this waits for the disk.
#[derive(Clone)]
pub struct DataFiles {
    folder: PathBuf,
    alert: Alert,
    /// The files whose remnants could not be made yet.
    owed: Arc<Mutex<BTreeMap<&'static str, Mishap>>>,
}

#[derive(Clone, Copy, PartialEq, strum::Display)]
#[strum(serialize_all = "lowercase")]
pub enum Mishap {
    Damaged,
    Lost,
}

impl DataFiles {
    pub fn new(folder: PathBuf, alert: Alert) -> Self {
        Self { folder, alert, owed: Arc::default() }
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.join(name)
    }

    pub fn alert(&self, name: &'static str, trouble: Option<String>) {
        (self.alert)(name, trouble);
    }

    /// None for a file that is missing. Also none for one that cannot be read or that `parse` refuses, which is set
    /// aside.
    pub fn read<T>(
        &self,
        name: &'static str,
        parse: impl FnOnce(Vec<u8>) -> Option<T>,
    ) -> Option<T> {
        let content = match read_regular_file(&self.path(name)) {
            Ok(bytes) => parse(bytes),
            Err(error) if error.kind() == io::ErrorKind::NotFound => {
                if self.is_expected(name) {
                    self.note(name, Mishap::Lost);
                }
                return None;
            }
            Err(_) => None,
        };
        match content {
            Some(_) => self.expect(name),
            None => self.note(name, Mishap::Damaged),
        }
        content
    }

    pub fn write(&self, name: &'static str, bytes: &[u8]) -> io::Result<()> {
        self.make_way(name)?;
        write_atomically(&self.path(name), bytes)?;
        self.expect(name);
        Ok(())
    }

    /// Whether the file has been in use, and has not been set aside since.
    pub fn is_expected(&self, name: &str) -> bool {
        self.namesake(name).exists()
    }

    /// From now on, it is a fault if the file is missing.
    pub fn expect(&self, name: &str) {
        // Deleting the token is how its owner asks for a new one, and the marker holds nothing that can be lost.
        if name == ADMIN_TOKEN || name == MARKER || self.is_expected(name) {
            return;
        }
        // Where the disk takes nothing, the next write tries again.
        let _ = fs::create_dir(self.path(EXPECTED));
        let _ = File::create(self.namesake(name));
    }

    /// Sets a damaged file aside or records a lost one: now, or else as soon as the disk allows.
    pub fn note(&self, name: &'static str, mishap: Mishap) {
        self.owed().insert(name, mishap);
        let _ = self.make_way(name);
    }

    /// Takes the step that is owed for the file, if any. Unless this succeeds, the file must not be written.
    pub fn make_way(&self, name: &'static str) -> io::Result<()> {
        let mut owed = self.owed();
        let Some(&mishap) = owed.get(name) else { return Ok(()) };
        let remnant = self.unused_name(name, mishap);
        match mishap {
            Mishap::Damaged => self.set_aside(name, &remnant)?,
            Mishap::Lost if self.is_expected(name) => {
                fs::rename(self.namesake(name), self.path(&remnant))?
            }
            Mishap::Lost => drop(File::create_new(self.path(&remnant))?),
        }
        owed.remove(name);
        Ok(())
    }

    /// The words for the file's alarm, if it has been damaged or lost and nobody has seen to that.
    pub fn trouble(&self, name: &str) -> Option<String> {
        match self.owed().get(name) {
            Some(Mishap::Damaged) => {
                return Some(format!(
                    "{name} cannot be read, and cannot be set aside; it is left as it is"
                ));
            }
            Some(Mishap::Lost) => return Some(format!("{name} is missing from the data folder")),
            None => {}
        }
        let (what, remnant) = match self.last_remnant(name, Mishap::Damaged) {
            Some(remnant) => ("was damaged and has been replaced", remnant),
            None => {
                ("was missing, and has been begun anew", self.last_remnant(name, Mishap::Lost)?)
            }
        };
        Some(format!("{name} {what}; take {remnant} out of the data folder to clear this"))
    }

    /// Raises the plain files' alarms, and starts a thread that clears each when its remnant has been taken away.
    pub fn watch(&self) -> io::Result<()> {
        let mut troubled = Vec::new();
        for name in PLAIN_FILES {
            if self.report(name) {
                troubled.push(name);
            }
        }
        // These files are read only at the start, so no trouble comes later.
        if troubled.is_empty() {
            return Ok(());
        }
        let files = self.clone();
        worker::thread("files", move || {
            while !troubled.is_empty() {
                std::thread::sleep(WATCH_INTERVAL);
                troubled.retain(|name| files.report(name));
            }
        })
    }

    /// Returns whether the file's alarm is on.
    fn report(&self, name: &'static str) -> bool {
        // A failure shows in the trouble's words.
        let _ = self.make_way(name);
        let trouble = self.trouble(name);
        let is_troubled = trouble.is_some();
        self.alert(name, trouble);
        is_troubled
    }

    fn set_aside(&self, name: &str, remnant: &str) -> io::Result<()> {
        match fs::rename(self.path(name), self.path(remnant)) {
            // Someone has taken it away already.
            Err(error) if error.kind() == io::ErrorKind::NotFound => {}
            renamed => renamed?,
        }
        // Only a database has a journal, and not every file has a namesake.
        let _ = fs::rename(
            self.path(&format!("{name}-journal")),
            self.path(&format!("{remnant}-journal")),
        );
        let _ = fs::remove_file(self.namesake(name));
        Ok(())
    }

    fn unused_name(&self, name: &str, mishap: Mishap) -> String {
        let mut number = 1;
        loop {
            let remnant = format!("{name}.{mishap}-{number}");
            if self.path(&remnant).symlink_metadata().is_err() {
                return remnant;
            }
            number += 1;
        }
    }

    fn last_remnant(&self, name: &str, mishap: Mishap) -> Option<String> {
        let prefix = format!("{name}.{mishap}-");
        fs::read_dir(&self.folder)
            .ok()?
            .filter_map(Result::ok)
            .map(|entry| entry.file_name().to_string_lossy().into_owned())
            .filter(|name| name.starts_with(&prefix) && !name.ends_with("-journal"))
            .max()
    }

    fn namesake(&self, name: &str) -> PathBuf {
        self.path(EXPECTED).join(name)
    }

    fn owed(&self) -> MutexGuard<'_, BTreeMap<&'static str, Mishap>> {
        self.owed.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Reading a pipe or a device that has taken a file's place might never end.
pub fn read_regular_file(path: &Path) -> io::Result<Vec<u8>> {
    if !fs::metadata(path)?.is_file() {
        return Err(io::ErrorKind::InvalidData.into());
    }
    fs::read(path)
}

#[cfg(test)]
impl DataFiles {
    /// For a test that looks at no alarm.
    pub fn unwatched(folder: &Path) -> Self {
        Self::new(folder.to_owned(), Arc::new(|_, _| {}))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_that_could_not_be_set_aside_at_first_is_set_aside_before_it_is_written() {
        let folder = tempfile::tempdir().unwrap();
        let files = DataFiles::unwatched(folder.path());
        fs::write(files.path(OUTBOX), "unread").unwrap();
        files.owed().insert(OUTBOX, Mishap::Damaged);
        assert!(files.trouble(OUTBOX).unwrap().contains("cannot be set aside"));
        files.write(OUTBOX, b"new").unwrap();
        assert_eq!(fs::read(files.path("outbox.json.damaged-1")).unwrap(), b"unread");
    }
}
