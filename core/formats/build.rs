//! Gives this build of the compiler a mark, by which an image's compiled code is known to be of use.
//!
//! The mark is a checksum of every source that decides what a project compiles to. So a change to the compiler, to a
//! standard block or to the layout of an app retires the code in older images, and nobody has to remember to say so.
#![allow(
    clippy::disallowed_methods,
    clippy::disallowed_macros,
    reason = "a build script is no part of the core"
)]

use std::path::{Path, PathBuf};
use std::{fs, io};

const CRATES: [&str; 6] =
    ["../base", "../vm", "../fieldbus", "../model", "../frontend", "../compiler"];
const LANGUAGES: &str = "../languages";

fn main() -> io::Result<()> {
    let checksum = crc::Crc::<u64>::new(&crc::CRC_64_XZ);
    let mut digest = checksum.digest();
    let mut crates = CRATES.map(PathBuf::from).to_vec();
    crates.extend(sorted_entries(Path::new(LANGUAGES))?);
    for folder in crates {
        let sources = folder.join("src");
        println!("cargo::rerun-if-changed={}", sources.display());
        add_files(&sources, &mut digest)?;
    }
    println!("cargo::rustc-env=PLANTROOM_COMPILER_MARK={:016x}", digest.finalize());
    Ok(())
}

fn add_files(folder: &Path, digest: &mut crc::Digest<u64>) -> io::Result<()> {
    for path in sorted_entries(folder)? {
        if path.is_dir() {
            add_files(&path, digest)?;
        } else {
            digest.update(&fs::read(path)?);
        }
    }
    Ok(())
}

/// Without the hidden files that editors and file managers leave about.
fn sorted_entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        if !entry.file_name().to_string_lossy().starts_with('.') {
            paths.push(entry.path());
        }
    }
    paths.sort();
    Ok(paths)
}
