//! Small files of JSON that carry the number of their format, such as the connections and the outbox.

use std::path::{Path, PathBuf};
use std::{fs, io};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::file::write_atomically;

pub const FORMAT: u32 = 1;

#[derive(Debug, thiserror::Error)]
pub enum JsonFileError {
    #[error("cannot move {}: {cause}", .path.display())]
    NotSetAside { path: PathBuf, cause: io::Error },
}

#[derive(Serialize, Deserialize)]
struct Versioned<T> {
    format: u32,
    #[serde(flatten)]
    content: T,
}

pub fn write_json(path: &Path, content: &impl Serialize) -> io::Result<()> {
    let bytes = serde_json::to_vec_pretty(&Versioned { format: FORMAT, content })?;
    write_atomically(path, &bytes)
}

/// None for a file that is missing or damaged. A later format may have any shape, so nothing else is read.
pub fn format_of(path: &Path) -> Option<u32> {
    let file: Versioned<serde_json::Value> = serde_json::from_slice(&fs::read(path).ok()?).ok()?;
    Some(file.format)
}

/// A missing file is an empty one. A damaged one is set aside and reported, since control must start all the same.
/// One of a later format has kept the agent from starting.
pub fn read_json<T: DeserializeOwned + Default>(
    path: &Path,
    alert: &dyn Fn(String),
) -> Result<T, JsonFileError> {
    let bytes = match fs::read(path) {
        Ok(bytes) => bytes,
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(T::default()),
        // A file that cannot be read counts as damaged.
        Err(_) => Vec::new(),
    };
    if let Ok(file) = serde_json::from_slice::<Versioned<T>>(&bytes) {
        return Ok(file.content);
    }
    let aside = path.with_added_extension("damaged");
    alert(format!("{} was damaged, and has been set aside", aside.display()));
    fs::rename(path, aside)
        .map_err(|cause| JsonFileError::NotSetAside { path: path.to_owned(), cause })?;
    Ok(T::default())
}
