//! Finding the data folder, and keeping other agents out of it.

use std::fs::{DirBuilder, File};
use std::io;
use std::os::unix::fs::DirBuilderExt;
use std::path::{Path, PathBuf};

/// Two agents on one folder would run the same plant twice, so it is locked while this lives.
pub struct DataFolder {
    pub path: PathBuf,
    _lock: File,
}

#[derive(Debug, thiserror::Error)]
pub enum DataFolderError {
    #[error("there is no home folder; give --data DIR")]
    NoHome,
    #[error("cannot write in {}", .0.display())]
    NotWritable(PathBuf, #[source] io::Error),
    #[error("another agent is using {}", .0.display())]
    InUse(PathBuf),
}

impl DataFolder {
    /// Creates it if it must. With no `given` path, it is the user's usual one.
    pub fn claim(given: Option<PathBuf>) -> Result<Self, DataFolderError> {
        let path = given.or_else(usual_path).ok_or(DataFolderError::NoHome)?;
        let lock = match create_lock_file(&path) {
            Ok(lock) => lock,
            Err(error) => return Err(DataFolderError::NotWritable(path, error)),
        };
        if lock.try_lock().is_err() {
            return Err(DataFolderError::InUse(path));
        }
        Ok(Self { path, _lock: lock })
    }
}

fn usual_path() -> Option<PathBuf> {
    let data_home = match std::env::var_os("XDG_DATA_HOME") {
        Some(path) if !path.is_empty() => PathBuf::from(path),
        _ => std::env::home_dir()?.join(".local/share"),
    };
    Some(data_home.join("plantroom"))
}

/// The folder holds secrets, so only its owner may enter it.
fn create_lock_file(folder: &Path) -> io::Result<File> {
    DirBuilder::new().recursive(true).mode(0o700).create(folder)?;
    File::create(folder.join("agent.lock"))
}
