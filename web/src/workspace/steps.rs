//! The record of changes that undo and redo go through.

use plantroom_core::project::Project;

const MAX_STEPS: usize = 200;

/// Which way to go through the record.
#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    Undo,
    Redo,
}

/// The steps that can be undone, and those that can be redone. The next of each is last.
#[derive(Default)]
pub struct Steps {
    undo: Vec<Step>,
    redo: Vec<Step>,
}

/// What turns one state of a project into another.
pub struct Step(Vec<FileChange>);

/// A text is none where the file does not exist.
struct FileChange {
    path: String,
    before: Option<String>,
    after: Option<String>,
}

impl Steps {
    /// Notes how to undo a new change. What was undone before it can no longer be redone.
    pub fn record(&mut self, undoing: Step) {
        self.undo.push(undoing);
        let excess = self.undo.len().saturating_sub(MAX_STEPS);
        self.undo.drain(..excess);
        self.redo.clear();
    }

    pub fn has_next(&self, direction: Direction) -> bool {
        match direction {
            Direction::Undo => !self.undo.is_empty(),
            Direction::Redo => !self.redo.is_empty(),
        }
    }

    /// The step must be handed back to [`Self::note_taken`] once it has been applied.
    pub fn take_next(&mut self, direction: Direction) -> Option<Step> {
        match direction {
            Direction::Undo => self.undo.pop(),
            Direction::Redo => self.redo.pop(),
        }
    }

    /// Notes that a step was taken, so that it can be taken back in the other direction.
    pub fn note_taken(&mut self, direction: Direction, mut step: Step) {
        for change in &mut step.0 {
            std::mem::swap(&mut change.before, &mut change.after);
        }
        match direction {
            Direction::Undo => self.redo.push(step),
            Direction::Redo => self.undo.push(step),
        }
    }
}

impl Step {
    /// None where the two have the same files.
    pub fn between(from: &Project, to: &Project) -> Option<Self> {
        let only_in_from = from.files.keys().filter(|path| !to.files.contains_key(*path));
        let mut changes = Vec::new();
        for path in to.files.keys().chain(only_in_from) {
            let before = from.files.get(path);
            let after = to.files.get(path);
            if before != after {
                changes.push(FileChange {
                    path: path.clone(),
                    before: before.cloned(),
                    after: after.cloned(),
                });
            }
        }
        if changes.is_empty() { None } else { Some(Self(changes)) }
    }

    /// A file that no longer holds what the step starts from.
    pub fn conflict(&self, project: &Project) -> Option<&str> {
        let differs =
            |change: &&FileChange| project.files.get(&change.path) != change.before.as_ref();
        Some(&self.0.iter().find(differs)?.path)
    }

    /// It overwrites the files that it names, so ask for a [`Self::conflict`] first.
    pub fn apply(&self, project: &mut Project) {
        for change in &self.0 {
            match &change.after {
                Some(text) => project.files.insert(change.path.clone(), text.clone()),
                None => project.files.remove(&change.path),
            };
        }
    }
}
