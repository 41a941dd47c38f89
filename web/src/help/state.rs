//! What the help pane shows, and the way back from there.

use std::sync::Arc;
use std::time::Duration;

use leptos::prelude::*;
use leptos::task::spawn_local;

use super::manual::{Manual, Topic};

/// The manual is fetched once the IDE has started, so that it is there when the network no longer is.
const FETCH_DELAY: Duration = Duration::from_secs(3);

/// It is a set of handles, so it is copied freely into closures.
#[derive(Clone, Copy)]
pub struct Help {
    pub(super) manual: RwSignal<Option<Arc<Manual>>>,
    pub(super) has_failed: RwSignal<bool>,
    /// What has been read, with the present topic last. The pane is closed while it is empty.
    pub(super) topics: RwSignal<Vec<Topic>>,
}

impl Help {
    /// Makes it, for the views below the current one to [`get`](Self::get).
    pub fn provide() -> Self {
        let help = Self {
            manual: RwSignal::default(),
            has_failed: RwSignal::default(),
            topics: RwSignal::default(),
        };
        provide_context(help);
        set_timeout(move || help.fetch(), FETCH_DELAY);
        help
    }

    /// For a component, while it is being built.
    pub fn get() -> Self {
        expect_context()
    }

    pub fn show(self, topic: Topic) {
        self.fetch();
        let mut topics = self.topics.write();
        topics.pop_if(|last| *last == topic);
        topics.push(topic);
    }

    pub(super) fn show_place(self, place: &str) {
        self.show(Topic::at(place));
    }

    pub(super) fn go_back(self) {
        self.topics.write().pop();
    }

    pub(super) fn close(self) {
        self.topics.write().clear();
    }

    /// Does nothing once the manual is there, or the workbench has gone.
    pub(super) fn fetch(self) {
        if self.manual.try_with_untracked(Option::is_none) != Some(true) {
            return;
        }
        self.has_failed.set(false);
        spawn_local(async move {
            match Manual::fetch().await {
                Ok(manual) => _ = self.manual.try_set(Some(Arc::new(manual))),
                Err(_) => _ = self.has_failed.try_set(true),
            }
        });
    }
}
