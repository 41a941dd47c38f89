//! The record of changes that undo and redo go through.

use plantroom_core::project::Project;

const MAX_STEPS: usize = 200;
/// Keys that follow each other within so many milliseconds are undone together.
const TYPING_BURST_MS: f64 = 1250.0;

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
    /// When the last key was typed, while the latest step is that typing.
    typed_at: Option<f64>,
}

/// The steps that a view goes through. It passes the others over, so that nothing is undone unseen.
pub enum Scope {
    /// All but typing.
    Changes,
    /// All that changes the text of one of these files, and does not make or remove that file.
    Files(Vec<String>),
}

/// What turns one state of a project into another.
pub struct Step {
    changes: Vec<FileChange>,
    is_typing: bool,
}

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
        self.typed_at = None;
    }

    /// The same for typing that has made `new` of a file's text. `now` is in milliseconds.
    pub fn record_typing(&mut self, path: &str, old: &str, new: &str, now: f64) {
        let is_in_burst = self.typed_at.is_some_and(|last_key| now - last_key < TYPING_BURST_MS);
        let latest = self.undo.last_mut().and_then(|step| step.changes.first_mut());
        match latest {
            Some(change) if is_in_burst && change.path == path => {
                change.before = Some(new.to_owned())
            }
            _ => {
                let before = Some(new.to_owned());
                let change =
                    FileChange { path: path.to_owned(), before, after: Some(old.to_owned()) };
                self.record(Step { changes: vec![change], is_typing: true });
            }
        }
        self.typed_at = Some(now);
    }

    pub fn has_next(&self, direction: Direction, scope: &Scope) -> bool {
        match direction {
            Direction::Undo => self.undo.iter().any(|step| step.is_in(scope)),
            Direction::Redo => self.redo.iter().any(|step| step.is_in(scope)),
        }
    }

    /// The step must be handed back to [`Self::note_taken`] once it has been applied.
    pub fn take_next(&mut self, direction: Direction, scope: &Scope) -> Option<Step> {
        self.typed_at = None;
        let steps = match direction {
            Direction::Undo => &mut self.undo,
            Direction::Redo => &mut self.redo,
        };
        let place = steps.iter().rposition(|step| step.is_in(scope))?;
        Some(steps.remove(place))
    }

    /// Notes that a step was taken, so that it can be taken back in the other direction.
    pub fn note_taken(&mut self, direction: Direction, mut step: Step) {
        for change in &mut step.changes {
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
        if changes.is_empty() { None } else { Some(Self { changes, is_typing: false }) }
    }

    /// A file that no longer holds what the step starts from.
    pub fn conflict(&self, project: &Project) -> Option<&str> {
        let differs =
            |change: &&FileChange| project.files.get(&change.path) != change.before.as_ref();
        Some(&self.changes.iter().find(differs)?.path)
    }

    /// It overwrites the files that it names, so ask for a [`Self::conflict`] first.
    pub fn apply(&self, project: &mut Project) {
        for change in &self.changes {
            match &change.after {
                Some(text) => project.files.insert(change.path.clone(), text.clone()),
                None => project.files.remove(&change.path),
            };
        }
    }

    fn is_in(&self, scope: &Scope) -> bool {
        match scope {
            Scope::Changes => !self.is_typing,
            Scope::Files(paths) => self.changes.iter().any(|change| {
                paths.contains(&change.path) && change.before.is_some() && change.after.is_some()
            }),
        }
    }
}
