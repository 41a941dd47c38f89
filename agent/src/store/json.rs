//! Small files of JSON that carry the number of their format, such as the connections and the outbox.

use std::io;
use std::path::Path;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::data_files::{DataFiles, read_regular_file};

pub const FORMAT: u32 = 1;

#[derive(Serialize, Deserialize)]
struct Versioned<T> {
    format: u32,
    #[serde(flatten)]
    content: T,
}

pub fn write_json(
    files: &DataFiles,
    name: &'static str,
    content: &impl Serialize,
) -> io::Result<()> {
    let bytes = serde_json::to_vec_pretty(&Versioned { format: FORMAT, content })?;
    files.write(name, &bytes)
}

/// None for a file that is missing or damaged. A later format may have any shape, so nothing else is read.
pub fn format_of(path: &Path) -> Option<u32> {
    let file: Versioned<serde_json::Value> =
        serde_json::from_slice(&read_regular_file(path).ok()?).ok()?;
    Some(file.format)
}

/// A file that is missing or damaged counts as empty, since control must start all the same.
pub fn read_json<T: DeserializeOwned + Default>(files: &DataFiles, name: &'static str) -> T {
    let parse = |bytes: Vec<u8>| {
        let file: Versioned<T> = serde_json::from_slice(&bytes).ok()?;
        // A later release's file has kept the agent from starting, so another number here is damage.
        if file.format == FORMAT { Some(file.content) } else { None }
    };
    files.read(name, parse).unwrap_or_default()
}
