//! Which of the panes beside the page are folded away.

use std::collections::BTreeSet;

use leptos::prelude::*;

pub use crate::settings::Pane;
use crate::settings::Settings;

/// It is a set of handles, so it is copied freely into closures.
#[derive(Clone, Copy)]
pub struct Panes {
    folded: RwSignal<BTreeSet<Pane>>,
    /// While the canvas has the whole window, what was folded before that.
    before_whole_window: RwSignal<Option<BTreeSet<Pane>>>,
}

impl Panes {
    /// As the user last left them.
    pub fn load() -> Self {
        Self {
            folded: RwSignal::new(Settings::load().folded),
            before_whole_window: RwSignal::new(None),
        }
    }

    pub fn is_folded(self, pane: Pane) -> bool {
        self.folded.read().contains(&pane)
    }

    pub fn is_whole_window(self) -> bool {
        self.before_whole_window.read().is_some()
    }

    pub fn fold(self, pane: Pane) {
        self.folded.write().insert(pane);
        self.remember();
    }

    pub fn unfold(self, pane: Pane) {
        self.folded.write().remove(&pane);
        self.remember();
    }

    pub fn switch_whole_window(self) {
        if untrack(|| self.is_whole_window()) {
            self.leave_whole_window();
            return;
        }
        self.before_whole_window.set(Some(self.folded.get_untracked()));
        self.folded.set(BTreeSet::from([Pane::Tree, Pane::Side]));
    }

    pub fn leave_whole_window(self) {
        if let Some(before) = self.before_whole_window.get_untracked() {
            self.folded.set(before);
            self.before_whole_window.set(None);
        }
    }

    /// The whole window is for the moment, so a reload ends it.
    fn remember(self) {
        if !untrack(|| self.is_whole_window()) {
            Settings::change(|settings| settings.folded = self.folded.get_untracked());
        }
    }
}
