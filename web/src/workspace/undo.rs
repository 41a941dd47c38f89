//! Undo and redo for changes that may span files, as the canvas's and a renaming do.
//!
//! Typing is not among them: the text editor keeps its own history for each file.

use leptos::prelude::*;
use plantroom_core::project::Project;

use super::state::Workspace;
use super::steps::{Direction, Step, Steps};

impl Workspace {
    /// Puts a changed project in the place of the open one, as one step.
    pub fn replace(self, project: Project) {
        let Some(undoing) = Step::between(&project, &self.project.read_untracked()) else { return };
        self.steps.write().record(undoing);
        self.show(project);
        self.save();
    }

    /// Whether there is something to undo, or to redo.
    pub fn can_step(self, direction: Direction) -> bool {
        self.steps.read().has_next(direction)
    }

    /// Undoes or redoes one change, unless that would lose what has been typed since.
    pub fn step(self, direction: Direction) {
        let Some(step) = self.steps.write().take_next(direction) else { return };
        let mut project = self.project.get_untracked();
        if let Some(path) = step.conflict(&project) {
            self.steps.set(Steps::default());
            self.toasts.error(format!(
                "`{path}` has been edited elsewhere since, and that would be lost."
            ));
            return;
        }
        step.apply(&mut project);
        self.steps.write().note_taken(direction, step);
        self.show(project);
        self.save();
    }
}
