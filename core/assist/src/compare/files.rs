//! The files in which two versions differ.

use std::collections::BTreeSet;
use std::fmt;

use plantroom_base::graphic;
use plantroom_compiler::Project;

use super::change::Change;
use super::lines::Hunk;

/// What a unified diff calls a file that is not there.
const NO_FILE: &str = "/dev/null";

/// One file that is new, changed or gone.
#[derive(Clone, Debug, PartialEq)]
pub struct FileDifference {
    pub path: String,
    pub change: Change,
    /// There are none for a photo, for an empty file, and where only the ends of lines differ.
    pub hunks: Vec<Hunk>,
}

/// In the order of their paths.
pub fn files(old: &Project, new: &Project) -> Vec<FileDifference> {
    let paths: BTreeSet<&String> = old.files.keys().chain(new.files.keys()).collect();
    let mut differences = Vec::new();
    for path in paths {
        let Some(change) = file_change(old, new, path) else { continue };
        let mut hunks = Vec::new();
        if !graphic::is_raster(path) {
            hunks = Hunk::all_between(text_in(old, path), text_in(new, path));
        }
        differences.push(FileDifference { path: path.clone(), change, hunks });
    }
    differences
}

/// None where both versions have the same at `path`.
pub fn file_change(old: &Project, new: &Project, path: &str) -> Option<Change> {
    Change::between(old.files.get(path), new.files.get(path))
}

impl FileDifference {
    /// Why no lines are shown, where there are none.
    pub fn remark(&self) -> Option<&'static str> {
        if !self.hunks.is_empty() {
            None
        } else if graphic::is_raster(&self.path) {
            Some("It is an image, which has no lines.")
        } else if self.change == Change::Changed {
            Some("Only the ends of its lines differ.")
        } else {
            Some("It is empty.")
        }
    }
}

/// As in a unified diff, with a line break after each line.
impl fmt::Display for FileDifference {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let path = self.path.as_str();
        writeln!(formatter, "--- {}", if self.change == Change::Added { NO_FILE } else { path })?;
        writeln!(formatter, "+++ {}", if self.change == Change::Removed { NO_FILE } else { path })?;
        if let Some(remark) = self.remark() {
            writeln!(formatter, "\\ {remark}")?;
        }
        for hunk in &self.hunks {
            write!(formatter, "{hunk}")?;
        }
        Ok(())
    }
}

/// A file that is not there has no lines.
pub(super) fn text_in<'p>(project: &'p Project, path: &str) -> &'p str {
    project.files.get(path).map_or("", String::as_str)
}
