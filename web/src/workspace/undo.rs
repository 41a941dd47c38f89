//! Undo and redo for changes that may span files, as the canvas's and a renaming do.
//!
//! Typing is among them only for an OpenBAS script, which shares its history with its ladder. For any other file the
//! text editor keeps its own.

use leptos::prelude::*;
use plantroom_core::openbas::files_with;
use plantroom_core::project::Project;

use super::location::Jump;
use super::offsets::utf16_offset;
use super::state::Workspace;
use super::steps::{Direction, Scope, Step, Steps};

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
        self.steps.read().has_next(direction, &Scope::Changes)
    }

    /// Undoes or redoes one change, unless that would lose what has been typed since.
    pub fn step(self, direction: Direction) {
        self.step_in(direction, &Scope::Changes);
    }

    /// The same two for the open OpenBAS program, whether it was changed in its text or on its ladder.
    pub fn can_step_script(self, direction: Direction) -> bool {
        self.steps.read().has_next(direction, &self.script_scope())
    }

    /// The text editor's cursor goes to where the change begins.
    pub fn step_script(self, direction: Direction) {
        let path = self.path.get_untracked();
        let text = || self.project.read_untracked().files.get(&path).cloned().unwrap_or_default();
        let old = text();
        self.step_in(direction, &untrack(|| self.script_scope()));
        let new = text();
        if old != new {
            let same = new.chars().zip(old.chars()).take_while(|(new, old)| new == old);
            let cursor = utf16_offset(&new, same.map(|(letter, _)| letter.len_utf8()).sum());
            self.jump.set(Some(Jump::to(cursor..cursor)));
        }
    }

    fn script_scope(self) -> Scope {
        let project = self.project.read();
        let files = project.find(&self.path.read()).map(|file| files_with(&project, file));
        Scope::Files(files.iter().flatten().map(|file| file.path.to_owned()).collect())
    }

    fn step_in(self, direction: Direction, scope: &Scope) {
        let Some(step) = self.steps.write().take_next(direction, scope) else { return };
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
