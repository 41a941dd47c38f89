//! Files that a power cut must leave whole.

use std::fs::{self, File, OpenOptions};
use std::io::{Result, Write};
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;

use anyhow::{Context, ensure};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

const JSON_FORMAT: u32 = 1;

#[derive(Serialize, Deserialize)]
struct Versioned<T> {
    format: u32,
    #[serde(flatten)]
    content: T,
}

/// Writes aside and renames. Only the owner can read the file.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> Result<()> {
    let draft = path.with_added_extension("new");
    let mut file =
        OpenOptions::new().write(true).create(true).truncate(true).mode(0o600).open(&draft)?;
    let written = file
        .write_all(bytes)
        .and_then(|()| file.sync_all())
        .and_then(|()| fs::rename(&draft, path));
    written.inspect_err(|_| drop(fs::remove_file(&draft)))?;
    File::open(
        path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new(".")),
    )?
    .sync_all()
}

pub fn write_json(path: &Path, content: &impl Serialize) -> Result<()> {
    write_atomically(path, &serde_json::to_vec_pretty(&Versioned { format: JSON_FORMAT, content })?)
}

/// A missing file is an empty one. A damaged one is set aside and reported, since control must start all the same.
pub fn read_json<T: DeserializeOwned + Default>(
    path: &Path,
    alert: &dyn Fn(String),
) -> anyhow::Result<T> {
    let bytes = match fs::read(path) {
        Err(error) if error.kind() == std::io::ErrorKind::NotFound => return Ok(T::default()),
        read => read.unwrap_or_default(),
    };
    let format = serde_json::from_slice::<Versioned<serde_json::Value>>(&bytes)
        .map_or(0, |file| file.format);
    ensure!(
        format <= JSON_FORMAT,
        "{} was written by a later Plantroom; upgrade this one",
        path.display()
    );
    serde_json::from_slice::<Versioned<T>>(&bytes).map(|file| file.content).or_else(|_| {
        let aside = path.with_added_extension("damaged");
        alert(format!("{} was damaged, and has been set aside", aside.display()));
        fs::rename(path, aside)
            .map(|()| T::default())
            .with_context(|| format!("cannot move {}", path.display()))
    })
}
