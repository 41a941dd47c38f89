//! Released functions that give their errors as text. Each wraps the function that took its place.

use std::collections::BTreeSet;

use plantroom_compiler::Project;

use crate::canvas::edit::{Change, Clipping, Sheet};
use crate::edit::Edit;
use crate::survey::Survey;
use crate::wizard::{Answers, Application, Point};

impl Edit {
    #[deprecated(note = "use `Edit::parse`")]
    pub fn open(text: &str) -> Result<Self, String> {
        Self::parse(text).map_err(|error| error.to_string())
    }
}

impl Survey {
    #[deprecated(note = "use `Survey::renamed`")]
    pub fn rename(&self, path: &str, offset: usize, new: &str) -> Result<Project, String> {
        self.renamed(path, offset, new).map_err(|error| error.to_string())
    }
}

impl Sheet<'_> {
    #[deprecated(note = "use `Sheet::changed`")]
    pub fn apply(self, change: Change) -> Result<(Project, BTreeSet<String>), String> {
        self.changed(change).map_err(|error| error.to_string())
    }

    #[deprecated(note = "use `Sheet::clip`")]
    pub fn copy(self, names: &BTreeSet<String>) -> Result<Clipping, String> {
        self.clip(names).map_err(|error| error.to_string())
    }
}

impl Application {
    #[deprecated(note = "use `Application::terminals`")]
    pub fn points(&self, answers: &Answers) -> Result<Vec<Point>, String> {
        self.terminals(answers).map_err(|error| error.to_string())
    }

    #[deprecated(note = "use `Application::project`")]
    pub fn generate(&self, answers: &Answers) -> Result<Project, String> {
        self.project(answers).map_err(|error| error.to_string())
    }
}
