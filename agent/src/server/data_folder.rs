//! Finding the data folder, and keeping other agents out of it.

use std::fs::{DirBuilder, File, TryLockError};
use std::io;
use std::os::unix::fs::DirBuilderExt;
use std::path::PathBuf;

/// Two agents on one folder would run the same plant twice, so it is locked while this lives.
pub struct DataFolder {
    pub path: PathBuf,
    _locks: Vec<File>,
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
    /// One that exists need not be writable: the plant runs on what it holds.
    pub fn claim(given: Option<PathBuf>) -> Result<Self, DataFolderError> {
        let path = given.or_else(usual_path).ok_or(DataFolderError::NoHome)?;
        // The folder holds secrets, so only its owner may enter it.
        if let Err(error) = DirBuilder::new().recursive(true).mode(0o700).create(&path) {
            return Err(DataFolderError::NotWritable(path, error));
        }
        // The folder itself can be locked on a full or read-only disk. The first release knows only the file.
        let lock_file = path.join("agent.lock");
        let opened =
            [File::open(&path), File::create(&lock_file).or_else(|_| File::open(&lock_file))];
        let locks: Vec<File> = opened.into_iter().filter_map(Result::ok).collect();
        for lock in &locks {
            if let Err(TryLockError::WouldBlock) = lock.try_lock() {
                return Err(DataFolderError::InUse(path));
            }
        }
        Ok(Self { path, _locks: locks })
    }
}

fn usual_path() -> Option<PathBuf> {
    let data_home = match std::env::var_os("XDG_DATA_HOME") {
        Some(path) if !path.is_empty() => PathBuf::from(path),
        _ => std::env::home_dir()?.join(".local/share"),
    };
    Some(data_home.join("plantroom"))
}
