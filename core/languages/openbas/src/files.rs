//! Which files make one program. The vendor's tools keep it in a folder, as `script_def.txt` and up to ten numbered
//! scripts.

use plantroom_base::project::{File, Project};

/// For `script_def.txt` 0, and for `script_1.txt` to `script_10.txt` their number.
pub fn place_of(path: &str) -> Option<u8> {
    let name = path.rsplit('/').next()?.to_lowercase();
    match name.strip_prefix("script_")?.strip_suffix(".txt")? {
        "def" => Some(0),
        number => number.parse().ok().filter(|number| (1..=10).contains(number)),
    }
}

/// The files that make one program with `file`, in their order: the numbered scripts of its folder.
///
/// A file with any other name is a program by itself.
pub fn files_with<'a, L>(project: &'a Project<L>, file: File<'a>) -> Vec<File<'a>> {
    let mut files: Vec<_> = project
        .iter()
        .filter(|other| other.id == file.id || are_of_one_program(file.path, other.path))
        .collect();
    files.sort_by_key(|file| place_of(file.path));
    files
}

fn are_of_one_program(path: &str, other: &str) -> bool {
    place_of(path).is_some() && place_of(other).is_some() && folder_of(path) == folder_of(other)
}

fn folder_of(path: &str) -> Option<&str> {
    path.rsplit_once('/').map(|(folder, _)| folder)
}
