//! Changes to a target's calendars, curves and holidays that the user has not saved yet.
//!
//! They belong to the feed and not to a page, so that neither another page nor a lost connection drops them.

use gloo::events::{EventListener, EventListenerOptions};
use leptos::prelude::*;
use plantroom_core::app::{SiteSetting, SiteSettingKind};
use plantroom_core::protocol::Catalog;

#[derive(Clone, Copy)]
pub struct Drafts(pub RwSignal<Vec<Draft>>);

#[derive(Clone, PartialEq)]
pub struct Draft {
    pub name: String,
    pub setting: SiteSetting,
    /// What was in force when the user began, by which another's change is noticed.
    pub base: SiteSetting,
    /// Why the last attempt to save it failed.
    pub failure: Option<String>,
}

impl Drafts {
    /// The browser asks before it leaves a page that has any.
    pub(super) fn new() -> Self {
        let drafts = RwSignal::new(Vec::new());
        let warn = move |event: &web_sys::Event| {
            if !drafts.read_untracked().is_empty() {
                event.prevent_default();
            }
        };
        let options = EventListenerOptions::enable_prevent_default();
        EventListener::new_with_options(&window(), "beforeunload", options, warn).forget();
        Self(drafts)
    }

    pub fn find(self, kind: SiteSettingKind, name: &str) -> Option<Draft> {
        self.0.read().iter().find(|draft| draft.is_of(kind, name)).cloned()
    }

    /// It takes the place of an earlier one of the same thing.
    pub fn put(self, draft: Draft) {
        let mut drafts = self.0.write();
        drafts.retain(|old| !old.is_of(draft.setting.kind(), &draft.name));
        drafts.push(draft);
    }

    /// No card would show those of a calendar or a curve that a push has taken away.
    pub(super) fn drop_those_gone_from(self, catalog: &Catalog) {
        let listed = &catalog.site_settings;
        // With no app, as while a gateway starts, nothing is known to be gone.
        if !listed.is_empty() {
            self.0.write().retain(|draft| {
                listed.iter().any(|named| draft.is_of(named.setting.kind(), &named.name))
            });
        }
    }

    pub fn remove(self, kind: SiteSettingKind, name: &str) {
        self.0.write().retain(|draft| !draft.is_of(kind, name));
    }
}

impl Draft {
    pub fn is_of(&self, kind: SiteSettingKind, name: &str) -> bool {
        self.setting.kind() == kind && self.name == name
    }
}
