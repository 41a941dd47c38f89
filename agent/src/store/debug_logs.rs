//! The files in which programs' traces are kept: `Program/spl00A0.log`, below one folder.
//!
//! They are plain text for a person, and nothing reads them back. So they are neither synced nor backed up.

use std::collections::BTreeMap;
use std::fs::{self, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use plantroom_core::app::{DebugLog, VerifiedApp};
use plantroom_core::runtime::{Event, EventKind};

use super::data_files::read_regular_file;

/// The folder that holds the files.
pub struct DebugLogs {
    folder: PathBuf,
}

/// Lines on their way to the files. It holds no more of them than the files have room for, give or take one second's.
#[derive(Default)]
pub struct DebugLines {
    /// By the file's path within the folder.
    files: BTreeMap<PathBuf, FileLines>,
}

#[derive(Debug, thiserror::Error)]
#[error("the debug log {} cannot be written: {cause}", path.display())]
pub struct DebugLogError {
    path: PathBuf,
    cause: io::Error,
}

#[derive(Default)]
struct FileLines {
    text: Vec<u8>,
    size: usize,
}

impl DebugLogs {
    pub fn new(folder: PathBuf) -> Self {
        Self { folder }
    }

    /// One file that fails does not keep the others from being written.
    pub fn append(&mut self, lines: DebugLines) -> Result<(), DebugLogError> {
        let mut result = Ok(());
        for (path, lines) in lines.files {
            let path = self.folder.join(path);
            if let Err(cause) = append_to(&path, &lines) {
                result = Err(DebugLogError { path, cause });
            }
        }
        result
    }
}

impl DebugLines {
    /// Takes those of `events` that belong in a file.
    pub fn add(&mut self, events: &[Event], app: &VerifiedApp) {
        for event in events.iter().filter(|event| event.kind == EventKind::Print) {
            let Some((path, log)) = file_of(&event.name, app) else { continue };
            let time = event.time.local(app.time_zone()).strftime("%Y-%m-%d %H:%M:%S");
            let file = self.files.entry(path).or_default();
            file.size = log.size.min(DebugLog::MAX_SIZE) as usize;
            file.text.extend(format!("{time} {}: {}\n", event.name, event.text).bytes());
            if file.text.len() > 2 * file.size {
                file.text = newest(&file.text, file.size).to_vec();
            }
        }
    }

    pub fn is_empty(&self) -> bool {
        self.files.is_empty()
    }
}

/// An image comes over a network, so the program's name is not trusted to be a plain one.
fn file_of(source: &str, app: &VerifiedApp) -> Option<(PathBuf, DebugLog)> {
    let handler = app.handlers.iter().find(|handler| handler.name == source)?;
    let log = handler.debug_log?;
    let program = &app.programs[handler.program.index()].name;
    let folder = program.replace(|letter: char| !letter.is_alphanumeric(), "_");
    Some((Path::new(&folder).join(format!("spl{:04X}.log", log.number)), log))
}

/// A file that is full loses its older half, so that it is not written anew for every line.
fn append_to(path: &Path, lines: &FileLines) -> io::Result<()> {
    if let Some(folder) = path.parent() {
        fs::create_dir_all(folder)?;
    }
    let length = match fs::metadata(path) {
        Ok(found) if found.is_file() => found.len(),
        Ok(_) => return Err(io::ErrorKind::InvalidData.into()),
        Err(_) => 0,
    };
    if length + lines.text.len() as u64 <= lines.size as u64 {
        return OpenOptions::new().append(true).create(true).open(path)?.write_all(&lines.text);
    }
    let old = if length == 0 { Vec::new() } else { read_regular_file(path)? };
    let all = [newest(&old, lines.size / 2), &lines.text].concat();
    fs::write(path, newest(&all, lines.size))
}

/// The last whole lines that fit in `size` bytes.
fn newest(text: &[u8], size: usize) -> &[u8] {
    let mut rest = text;
    for line in text.split_inclusive(|&byte| byte == b'\n') {
        if rest.len() <= size {
            break;
        }
        rest = &rest[line.len()..];
    }
    rest
}
