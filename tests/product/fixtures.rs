//! What released versions have stored, under `tests/fixtures`, and the guard that keeps it as they wrote it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

/// Each folder, with the SHA-256 of its files' paths and contents. Add a line for a new format; never change one.
const SEALED: [(&str, &str); 3] = [
    ("format-1", "9bca418c8c343e7710b4db5b675b4c9949b370d5fc118a4e6565d498a988dfac"),
    ("format-1-plant", "172caec1d5c4f08e403f233f4907be8754c341318f3b2d0b08a8629b19e148f3"),
    ("format-2", "9a69b9553bbe8910c15ebd4996ae0a5769f1627e45c0e2f83032e91db1efd0e4"),
];

pub fn fixture(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/fixtures").join(path)
}

/// Every file in a folder and below it, by its path from there.
pub fn files_in(folder: &Path) -> BTreeMap<String, Vec<u8>> {
    let mut files = BTreeMap::new();
    for entry in walkdir::WalkDir::new(folder) {
        let entry = entry.unwrap();
        if entry.file_type().is_file() {
            let name = entry.path().strip_prefix(folder).unwrap().to_str().unwrap();
            files.insert(name.to_owned(), std::fs::read(entry.path()).unwrap());
        }
    }
    files
}

#[test]
fn no_file_that_a_release_stored_has_been_changed_added_or_removed() {
    for (folder, sealed) in SEALED {
        let mut digest = Sha256::new();
        for (name, bytes) in files_in(&fixture(folder)) {
            digest.update(format!("{name} {}\n", bytes.len()));
            digest.update(bytes);
        }
        let found: String = digest.finalize().iter().map(|byte| format!("{byte:02x}")).collect();
        assert_eq!(
            found, sealed,
            "put tests/fixtures/{folder} back as it was; a new format gets a new folder"
        );
    }
}

#[test]
fn every_folder_of_a_format_is_sealed_and_the_present_format_has_one() {
    let mut folders = Vec::new();
    for entry in std::fs::read_dir(fixture("")).unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        if name.starts_with("format-") {
            folders.push(name);
        }
    }
    folders.sort();
    assert_eq!(folders, SEALED.map(|(folder, _)| folder));
    assert!(folders.contains(&format!("format-{}", plantroom_core::image::FORMAT)));
    assert!(folders.contains(&format!("format-{}", plantroom_core::replay::FORMAT)));
}
