//! Builds the folders under `examples/` into the IDE, as the table that `workspace::templates` holds.

use std::error::Error;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=../examples");
    // `{:?}` writes a text as a Rust literal.
    let mut table = String::from("&[");
    for folder in sorted_entries(Path::new("../examples"))? {
        let folder_name = folder.file_name().unwrap_or_default();
        write!(table, "Example {{ folder: {folder_name:?}, files: &[")?;
        for file in sorted_entries(&folder)? {
            let name = file.file_name().unwrap_or_default();
            let text = fs::read_to_string(&file)?;
            write!(table, "({name:?}, {text:?}),")?;
        }
        table.push_str("] },");
    }
    table.push(']');
    fs::write(Path::new(&env::var("OUT_DIR")?).join("examples.rs"), table)?;
    Ok(())
}

/// Sorted, so that the build does not depend on the disk's order.
fn sorted_entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for entry in fs::read_dir(folder)? {
        paths.push(entry?.path());
    }
    paths.sort();
    Ok(paths)
}
