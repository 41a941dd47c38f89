//! Deleting a file, with or without all that refers to what it holds.

use std::collections::BTreeSet;

use plantroom_base::project::MANIFEST;
use plantroom_compiler::{Language, Project};
use plantroom_model::app::Points;

use crate::canvas::edit::{Change, Sheet};
use crate::canvas::scene::{Node, Scene};
use crate::edit::{Edit, SyntaxError};
use crate::references::{self, Fate, is_within};
use crate::survey::Survey;

/// The two ways in which a file can go.
#[derive(Clone, Debug, PartialEq)]
pub struct Deletion {
    /// Without the file, and without the programs and devices that run it.
    pub plain: Project,
    /// Also without its blocks in other diagrams, and without the wires, settings and listings of all that ran it.
    /// Pictures no longer show those values, and the scenarios that name one are comments. No script is changed.
    pub thorough: Project,
}

impl Deletion {
    pub fn of(survey: &Survey, path: &str) -> Result<Self, SyntaxError> {
        let mut gone: BTreeSet<_> = survey.instances_of(path).into_iter().collect();
        let mut plain = survey.project.clone();
        gone.extend(take_out(&mut plain, path)?);

        let mut thorough = without_blocks_of(survey, path);
        take_out(&mut thorough, path)?;
        let judge = |name: &str| {
            if gone.iter().any(|owner| is_within(name, owner)) { Fate::Gone } else { Fate::Kept }
        };
        references::follow(&mut thorough, &Points::of(&survey.app), &judge)?;
        Ok(Self { plain, thorough })
    }
}

/// Returns the names of the programs and devices that go with the file.
fn take_out(project: &mut Project, path: &str) -> Result<Vec<String>, SyntaxError> {
    let mut manifest = Edit::of_project(project)?;
    let names_in =
        |manifest: &Edit| [manifest.keys(&["programs"]), manifest.keys(&["devices"])].concat();
    let mut names = names_in(&manifest);
    manifest.move_source(path, None);
    let left = names_in(&manifest);
    names.retain(|name| !left.contains(name));
    project.files.remove(path);
    project.files.insert(MANIFEST.to_owned(), manifest.text());
    Ok(names)
}

/// A diagram that cannot be read stays as it is.
fn without_blocks_of(survey: &Survey, path: &str) -> Project {
    let mut project = survey.project.clone();
    let Some(deleted) = survey.project.find(path) else { return project };
    let is_of_deleted = |node: &&Node| node.definition.is_some_and(|span| span.file == deleted.id);
    for file in survey.project.iter() {
        if Language::of_path(file.path) != Some(Language::Diagram) {
            continue;
        }
        let scene = Scene::of(survey, file.path);
        let blocks: BTreeSet<_> =
            scene.nodes.iter().filter(is_of_deleted).map(|node| node.name.clone()).collect();
        if blocks.is_empty() {
            continue;
        }
        let sheet = Sheet { survey, scene: &scene, path: file.path };
        if let Ok((mut changed, _)) = sheet.changed(Change::Remove(blocks)) {
            project.files.extend(changed.files.remove_entry(file.path));
        }
    }
    project
}
