//! Changes that forms make, which go through the project file and keep its comments.

use leptos::prelude::*;
use plantroom_core::assist::{Part, Survey};
use plantroom_core::manifest::edit::{Edit, SyntaxError};
use plantroom_core::project::{MANIFEST, Project};

use super::checked::{CheckedProject, open_manifest};
use super::error::ChangeError;
use super::state::Workspace;
use crate::failure::Failure;

impl Workspace {
    /// Changes the files and the project file together, or neither.
    pub fn change(
        self,
        change: impl FnOnce(&mut Project, &mut Edit) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        let mut project = self.project.get_untracked();
        let mut manifest = Edit::of_project(&project)?;
        change(&mut project, &mut manifest)?;
        project.files.insert(MANIFEST.to_owned(), manifest.text());
        self.replace(project);
        Ok(())
    }

    /// Like [`Self::change`] for the project file alone, but refuses a change that adds an error.
    pub fn configure(
        self,
        change: impl FnOnce(&mut Edit) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        self.check();
        self.change(|project, manifest| {
            change(manifest)?;
            project.files.insert(MANIFEST.to_owned(), manifest.text());
            Ok(self.refuse_new_errors(project)?)
        })
    }

    /// Like [`Self::configure`], and then renames a part everywhere, in the same step.
    pub fn configure_and_rename(
        self,
        part: &Part,
        new: &str,
        change: impl FnOnce(&mut Edit) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        self.check();
        self.change(|project, manifest| {
            change(manifest)?;
            project.files.insert(MANIFEST.to_owned(), manifest.text());
            self.refuse_new_errors(project)?;
            *project = Survey::of(project.clone()).with_part_renamed(part, new)?;
            *manifest = open_manifest(project).ok_or(SyntaxError)?;
            Ok(())
        })
    }

    /// Like [`Self::replace`], but refuses a change that adds an error.
    pub fn replace_unless_wrong(self, project: Project) -> Result<(), ChangeError> {
        self.check();
        self.refuse_new_errors(&project)?;
        self.replace(project);
        Ok(())
    }

    /// The project file as it was last compiled, to read settings from.
    pub fn manifest(self) -> Edit {
        open_manifest(&self.checked.read().project).unwrap_or_default()
    }

    /// The same, for code that should not run again when it changes.
    pub fn manifest_untracked(self) -> Edit {
        untrack(|| self.manifest())
    }

    /// Errors are compared by their words, since a change moves their places.
    fn refuse_new_errors(self, changed: &Project) -> Result<(), ChangeError> {
        let known = &self.checked.read_untracked().problems;
        for error in CheckedProject::of(changed.clone()).errors() {
            if known.iter().all(|old| old.diagnostic.message != error.diagnostic.message) {
                return Err(ChangeError::AddsError(Box::new(error.clone())));
            }
        }
        Ok(())
    }
}
