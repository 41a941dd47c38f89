//! Taking over a data folder that another release has written.
//!
//! An earlier release's files are copied aside before any of them is changed, so that release can be started again.
//! A later release's are not touched at all.
//!
//! The steps are: copy into a draft folder, rename that, write `format.json`, and migrate each database in one
//! transaction. A kill between or within any of them leaves a folder from which the next start goes on.

use std::fs::{self, DirBuilder, File};
use std::io::{self, Read};
use std::os::unix::fs::DirBuilderExt;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::data_files::{
    ADMIN_TOKEN, CHECKLIST, CLAIMS, CONNECTIONS, DataFiles, MARKER, OUTBOX, SPARE_IMAGE,
    SPARE_STATE as SPARE, read_regular_file,
};
use super::json;
use super::sqlite::IMPOSSIBLE_NUMBER;

/// The format of the data folder as a whole. Raise it with every change that the release before could not read.
const FORMAT: u32 = 2;
/// The schema of `plantroom.db` in this format.
pub const BANK_SCHEMA: u32 = 2;
const RELEASE: &str = env!("CARGO_PKG_VERSION");

const BANK: &str = "plantroom.db";
const JSON_FILES: [&str; 5] = [SPARE, CONNECTIONS, OUTBOX, CLAIMS, CHECKLIST];

/// What the release before needs in order to run the plant as it was. The migration waits until these are copied.
const ESSENTIAL: [&str; 8] =
    [MARKER, BANK, "plantroom.db-journal", SPARE, SPARE_IMAGE, CONNECTIONS, OUTBOX, ADMIN_TOKEN];
/// The release before can go on with the folder's own history, so a copy of it is only a convenience.
const HISTORY: [&str; 2] = ["history.db-journal", "history.db"];
/// Control waits for the copy, and an SD card takes several seconds for this much.
const MAX_COPIED_HISTORY: u64 = 64 << 20;
const RECORDINGS: &str = "recording";

/// What `format.json` holds.
#[derive(PartialEq, Serialize, Deserialize)]
struct Marker {
    format: u32,
    /// The version of the Plantroom that last ran on the folder.
    release: String,
}

#[derive(Debug, thiserror::Error)]
pub enum LaterRelease {
    #[error(
        "the data folder was written by Plantroom {release} (format {format}), and this is Plantroom {RELEASE} \
         (format {FORMAT}); nothing has been changed: upgrade this one, \
         or go back to the copy in `before-format-{format}`"
    )]
    Folder { release: String, format: u32 },
    #[error(
        "{BANK} was written by a later Plantroom (schema {0}), and this is Plantroom {RELEASE} \
         (schema {BANK_SCHEMA}); nothing has been changed: upgrade this one"
    )]
    Bank(u32),
    #[error(
        "{file} was written by a later Plantroom (format {format}), and this is Plantroom {RELEASE} \
         (format {}); nothing has been changed: upgrade this one",
        json::FORMAT
    )]
    JsonFile { file: &'static str, format: u32 },
}

/// Only reads, and must come before anything that writes.
pub fn refuse_later_release(folder: &Path) -> Result<(), LaterRelease> {
    match read_marker(folder) {
        Some(Marker { format, release }) if format > FORMAT => {
            return Err(LaterRelease::Folder { release, format });
        }
        // A later release changes the marker first. So a later number in any other file is no reason to stay down.
        Some(Marker { format: FORMAT, .. }) => return Ok(()),
        _ => {}
    }
    if let Some(schema) = later_bank_schema(folder) {
        return Err(LaterRelease::Bank(schema));
    }
    for file in JSON_FILES {
        if let Some(format) = json::format_of(&folder.join(file))
            && (json::FORMAT + 1..IMPOSSIBLE_NUMBER).contains(&format)
        {
            return Err(LaterRelease::JsonFile { file, format });
        }
    }
    Ok(())
}

/// The bank's schema number, if it is one that a later release could have written.
pub fn later_bank_schema(folder: &Path) -> Option<u32> {
    bank_schema(folder).filter(|schema| (BANK_SCHEMA + 1..IMPOSSIBLE_NUMBER).contains(schema))
}

/// Makes the folder this release's to write in. Returns where an earlier release's files have been copied, if it had
/// any.
pub fn take_over(files: &DataFiles) -> io::Result<Option<PathBuf>> {
    let folder = files.folder();
    let marker = files.read(MARKER, parse_marker);
    let copy = if is_of_earlier_format(folder, marker.as_ref()) {
        Some(copy_aside(folder)?)
    } else {
        None
    };
    let own = Marker { format: FORMAT, release: RELEASE.to_owned() };
    if marker.as_ref() != Some(&own) {
        files.write(MARKER, &serde_json::to_vec_pretty(&own)?)?;
    }
    Ok(copy)
}

/// The database is asked first, since someone may have put an old one back and left the marker.
fn is_of_earlier_format(folder: &Path, marker: Option<&Marker>) -> bool {
    match (bank_schema(folder), marker) {
        (Some(1..BANK_SCHEMA), _) => true,
        (_, Some(marker)) => marker.format < FORMAT,
        (Some(BANK_SCHEMA), None) => false,
        // Format 1 had no marker, and could start from its spare files alone.
        (_, None) => folder.join(SPARE).exists(),
    }
}

/// Never overwrites an earlier copy. One that a start which was cut short has left is used again.
fn copy_aside(folder: &Path) -> io::Result<PathBuf> {
    let mut copy = folder.join(format!("before-format-{FORMAT}"));
    let draft = copy.with_added_extension("new");
    for number in 2.. {
        if !copy.exists() {
            break;
        }
        if is_copy_of(&copy, folder) {
            return Ok(copy);
        }
        copy = folder.join(format!("before-format-{FORMAT}-{number}"));
    }
    if let Err(error) = fill_draft(folder, &draft) {
        // On a full disk, half a copy would only take up room.
        let _ = fs::remove_dir_all(&draft);
        return Err(error);
    }
    fs::rename(&draft, &copy)?;
    File::open(folder)?.sync_all()?;
    Ok(copy)
}

fn is_copy_of(copy: &Path, folder: &Path) -> bool {
    [BANK, SPARE]
        .iter()
        .all(|name| fs::read(copy.join(name)).ok() == fs::read(folder.join(name)).ok())
}

fn fill_draft(folder: &Path, draft: &Path) -> io::Result<()> {
    if draft.exists() {
        fs::remove_dir_all(draft)?;
    }
    DirBuilder::new().mode(0o700).create(draft)?;
    for name in ESSENTIAL {
        copy_if_present(folder, draft, name)?;
    }
    if let Err(error) = copy_history(folder, draft) {
        tracing::warn!("the copy for the release before has no history: {error}");
        for name in HISTORY {
            let _ = fs::remove_file(draft.join(name));
        }
    }
    if let Err(error) = link_recordings(folder, draft) {
        tracing::warn!("the copy for the release before lacks recordings: {error}");
    }
    File::open(draft)?.sync_all()
}

fn copy_history(folder: &Path, draft: &Path) -> io::Result<()> {
    for name in HISTORY {
        if fs::metadata(folder.join(name)).is_ok_and(|file| file.len() > MAX_COPIED_HISTORY) {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        copy_if_present(folder, draft, name)?;
    }
    Ok(())
}

/// No agent writes to a recording of an earlier run, so a second name for each is as good as a copy.
fn link_recordings(folder: &Path, draft: &Path) -> io::Result<()> {
    let Ok(recordings) = fs::read_dir(folder.join(RECORDINGS)) else { return Ok(()) };
    let links = draft.join(RECORDINGS);
    DirBuilder::new().mode(0o700).create(&links)?;
    for recording in recordings {
        let recording = recording?;
        fs::hard_link(recording.path(), links.join(recording.file_name()))?;
    }
    File::open(links)?.sync_all()
}

fn copy_if_present(folder: &Path, draft: &Path, name: &str) -> io::Result<()> {
    if !folder.join(name).is_file() {
        return Ok(());
    }
    fs::copy(folder.join(name), draft.join(name))?;
    File::open(draft.join(name))?.sync_all()
}

fn read_marker(folder: &Path) -> Option<Marker> {
    parse_marker(read_regular_file(&folder.join(MARKER)).ok()?)
}

fn parse_marker(bytes: Vec<u8>) -> Option<Marker> {
    let marker: Marker = serde_json::from_slice(&bytes).ok()?;
    if (1..IMPOSSIBLE_NUMBER).contains(&marker.format) { Some(marker) } else { None }
}

/// From the file's header, since opening a database with SQLite may write to it.
fn bank_schema(folder: &Path) -> Option<u32> {
    if !folder.join(BANK).is_file() {
        return None;
    }
    let mut header = [0; 64];
    File::open(folder.join(BANK)).ok()?.read_exact(&mut header).ok()?;
    if !header.starts_with(b"SQLite format 3\0") {
        return None;
    }
    let user_version = header.last_chunk()?;
    Some(u32::from_be_bytes(*user_version))
}
