//! Every place outside the programs where a project names a value, a program, a device or a bus.
//!
//! Renaming and deleting both go through here, so that neither can forget a place that the other knows.

mod fate;
mod scenarios;
mod toml_files;

pub use fate::{Fate, Judge, is_within};
use plantroom_base::project::MANIFEST;
use plantroom_compiler::Project;
use plantroom_model::app::{Picture, Points};
use scenarios::follow_in_scenarios;
use toml_files::follow_in_picture;
pub use toml_files::{SETTINGS_TABLES, follow_in_manifest, rename_key};

use crate::edit::{Edit, SyntaxError};

/// Renames or takes away each mention, as `judge` says. `points` are the values as they were named before.
pub fn follow(project: &mut Project, points: &Points, judge: Judge) -> Result<(), SyntaxError> {
    for (path, text) in &mut project.files {
        if path == MANIFEST {
            change_file(text, |manifest| follow_in_manifest(manifest, judge))?;
        } else if Picture::owns_path(path) {
            // A picture that is not TOML has its own warning, and never holds up the plant.
            let _ = change_file(text, |picture| follow_in_picture(picture, judge));
        }
    }
    follow_in_scenarios(project, points, judge);
    Ok(())
}

/// Writing a file back may even out its line ends, so one with nothing to change is not touched.
fn change_file(text: &mut String, change: impl FnOnce(&mut Edit)) -> Result<(), SyntaxError> {
    let mut file = Edit::parse(text)?;
    let before = file.text();
    change(&mut file);
    if file.text() != before {
        *text = file.text();
    }
    Ok(())
}
