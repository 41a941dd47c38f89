//! Undo and redo for changes that may span files, as the canvas's and a renaming do.

use leptos::prelude::*;
use plantroom_core::project::Project;

use super::Workspace;

const MAX_STEPS: usize = 200;

#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    Undo,
    Redo,
}

/// Each file that a change touched: what it must hold for the step to be taken, and what it then holds.
type Step = Vec<(String, Option<String>, Option<String>)>;

/// By direction.
#[derive(Default)]
pub struct Steps([Vec<Step>; 2]);

impl Workspace {
    /// Puts a changed project in the place of the open one, as one step.
    pub fn replace(self, project: Project) {
        let old = self.project.get_untracked();
        let paths = old
            .files
            .keys()
            .chain(project.files.keys().filter(|path| !old.files.contains_key(*path)));
        let changed = paths.filter(|path| old.files.get(*path) != project.files.get(*path));
        let step: Step = changed
            .map(|path| {
                (path.clone(), project.files.get(path).cloned(), old.files.get(path).cloned())
            })
            .collect();
        if step.is_empty() {
            return;
        }
        self.steps.update(|Steps([past, future])| {
            past.push(step);
            past.drain(..past.len().saturating_sub(MAX_STEPS));
            future.clear();
        });
        self.show(project);
        self.save();
    }

    pub fn can_travel(self, direction: Direction) -> bool {
        !self.steps.read().0[direction as usize].is_empty()
    }

    pub fn travel(self, direction: Direction) {
        let Some(step) = self.steps.write().0[direction as usize].pop() else { return };
        let mut project = self.project.get_untracked();
        if let Some((path, ..)) =
            step.iter().find(|(path, now, _)| project.files.get(path) != now.as_ref())
        {
            self.steps.set(Steps::default());
            return self.toasts.error(format!(
                "`{path}` has been edited elsewhere since, and that would be lost."
            ));
        }
        for (path, _, then) in &step {
            project.files.remove(path);
            project.files.extend(then.clone().map(|text| (path.clone(), text)));
        }
        self.steps.write().0[1 - direction as usize]
            .push(step.into_iter().map(|(path, now, then)| (path, then, now)).collect());
        self.show(project);
        self.save();
    }
}
