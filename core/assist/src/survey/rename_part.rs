//! Renaming a program, a device, a bus or a register. No script names one, so no script changes.
//!
//! As with any other name, the project is compiled again, and the result is taken only if it does the same.

use plantroom_base::project::MANIFEST;
use plantroom_compiler::Project;
use plantroom_formats::compile;
use plantroom_model::app::{App, Points};
use plantroom_model::manifest::validate_name;
use toml_edit::{Document, TableLike};

use super::Survey;
use super::indexed::Indexed;
use super::part::Part;
use super::rename_error::RenameError;
use crate::edit::{Edit, SyntaxError};
use crate::references;

/// The longest path of an entry that declares a part.
const MAX_DEPTH: usize = 4;

impl Survey {
    /// The project with the part renamed in the project file, in pictures, in scenarios and in their tables.
    pub fn with_part_renamed(&self, part: &Part, new: &str) -> Result<Project, RenameError> {
        if part.name() == new {
            return Ok(self.project.clone());
        }
        let text = self.project.find(MANIFEST).map_or("", |file| file.text);
        let mut manifest = Edit::parse(text)?;
        if !part.exists_in(&manifest) {
            return Err(RenameError::NotOwnName(part.name().to_owned()));
        }
        validate_name(new).map_err(|error| RenameError::NewName(error.into()))?;
        if part.is_taken(new, &manifest) {
            return Err(RenameError::Taken(new.to_owned()));
        }

        let judge = part.judge(new, &manifest);
        part.rename_entry(new, &mut manifest);
        let mut project = self.project.clone();
        project.files.insert(MANIFEST.to_owned(), manifest.text());
        references::follow(&mut project, &Points::of(&self.app), &judge)?;
        if let Part::Bus(old) = part {
            move_from_default_bus(&mut project, old, new)?;
        }

        let after = Indexed::compile(&project);
        let has_new_problem =
            compile(&project).diagnostics.len() > compile(&self.project).diagnostics.len();
        if has_new_problem || !does_the_same(&self.app, &after.app) {
            return Err(RenameError::ChangesProject(new.to_owned()));
        }
        Ok(project)
    }

    /// The part whose name stands at a byte of a file, where it is declared or where it is used.
    pub fn part_at(&self, path: &str, offset: usize) -> Option<Part> {
        let file = self.project.find(MANIFEST)?;
        let declaration = self.explain(path, offset, "").and_then(|found| found.declaration);
        let offset = match declaration {
            Some(span) if span.file == file.id => span.start as usize,
            None if path == MANIFEST => offset,
            _ => return None,
        };
        let document = Document::parse(file.text).ok()?;
        let entry = path_of_key_at(document.as_table(), offset, MAX_DEPTH)?;
        Part::declared_at(&entry, &Edit::parse(file.text).ok()?)
    }
}

/// Some languages take a bus of a usual name where their program names none. Such a program must now name its bus.
fn move_from_default_bus(project: &mut Project, old: &str, new: &str) -> Result<(), SyntaxError> {
    let makes_old_bus =
        |project: &Project| Indexed::compile(project).app.buses.iter().any(|bus| bus.name == old);
    if !makes_old_bus(project) {
        return Ok(());
    }
    let mut manifest = Edit::of_project(project)?;
    let mut candidates = manifest.keys(&["programs"]);
    candidates.retain(|program| manifest.get(&["programs", program, "bus"]).is_none());
    for program in &candidates {
        manifest.set(&["programs", program], "bus", new);
    }
    // Only the compiler knows which of them use a bus, so each is tried without the key.
    for program in &candidates {
        manifest.remove(&["programs", program], "bus");
        project.files.insert(MANIFEST.to_owned(), manifest.text());
        if makes_old_bus(project) {
            manifest.set(&["programs", program], "bus", new);
        }
    }
    project.files.insert(MANIFEST.to_owned(), manifest.text());
    Ok(())
}

/// A script that makes a bus or a device of its own, by a fixed name, would make it beside the renamed one.
fn does_the_same(before: &App, after: &App) -> bool {
    before.code == after.code
        && before.buses.len() == after.buses.len()
        && before.devices.len() == after.devices.len()
}

fn path_of_key_at(table: &dyn TableLike, offset: usize, depth: usize) -> Option<Vec<&str>> {
    let levels_below = depth.checked_sub(1)?;
    for (key, item) in table.iter() {
        let place = table.key(key).and_then(|key| key.span()).unwrap_or_default();
        if (place.start..=place.end).contains(&offset) {
            return Some(vec![key]);
        }
        if let Some(inner) = item.as_table_like()
            && let Some(rest) = path_of_key_at(inner, offset, levels_below)
        {
            return Some([vec![key], rest].concat());
        }
    }
    None
}
