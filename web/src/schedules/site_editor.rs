//! The state of one card: a target's calendar, curve or holidays, and the user's draft of them.

use leptos::prelude::*;
use leptos::task::spawn_local;
use plantroom_core::app::{SiteSetting, SiteSettingKind};
use plantroom_core::protocol::{Command, NamedSetting, Role};

use super::edited::Edited;
use crate::feed::{Draft, Feed};
use crate::ide::Ide;

/// Its settings are none for a moment after a push has taken the thing away.
#[derive(Clone, Copy)]
pub struct SiteEditor {
    pub feed: Feed,
    pub name: StoredValue<String>,
    /// Its place among the target's settings of its kind.
    pub place: Memo<Option<usize>>,
    /// As the app that runs has it.
    pub in_project: Memo<Option<SiteSetting>>,
    pub in_force: Memo<Option<SiteSetting>>,
    pub draft: Memo<Option<Draft>>,
    pub is_saving: RwSignal<bool>,
    pub is_locked: Signal<bool>,
    ide: Ide,
    kind: SiteSettingKind,
}

impl SiteEditor {
    pub fn new(feed: Feed, kind: SiteSettingKind, name: String) -> Self {
        let name = StoredValue::new(name);
        let find = move |settings: &[NamedSetting]| {
            let mut of_kind =
                settings.iter().filter(|named| named.setting.kind() == kind).enumerate();
            let (place, named) = of_kind.find(|(_, named)| named.name == *name.read_value())?;
            Some((place, named.setting.clone()))
        };
        let listed = Memo::new(move |_| find(&feed.catalog.read().site_settings));
        let in_project = Memo::new(move |_| listed.get().map(|(_, setting)| setting));
        let in_force = Memo::new(move |_| match find(&feed.frame.read().changed_on_site) {
            Some((_, setting)) => Some(setting),
            None => in_project.get(),
        });
        Self {
            feed,
            name,
            place: Memo::new(move |_| listed.get().map(|(place, _)| place)),
            in_project,
            in_force,
            draft: Memo::new(move |_| feed.drafts.find(kind, &name.read_value())),
            is_saving: RwSignal::new(false),
            is_locked: Signal::derive(move || feed.user.read().role < Role::Operator),
            ide: Ide::get(),
            kind,
        }
    }

    /// The draft, or else what is in force, as the type that an editor takes.
    pub fn edited<T: Clone + Default + PartialEq + Send + Sync + 'static>(
        self,
        wrap: fn(T) -> SiteSetting,
        unwrap: fn(SiteSetting) -> T,
    ) -> Edited<T> {
        let shown =
            move || self.draft.get().map(|draft| draft.setting).or_else(|| self.in_force.get());
        let read = move || shown().map(unwrap).unwrap_or_default();
        Edited {
            is_locked: self.is_locked,
            ..Edited::new(read, move |value| self.propose(wrap(value)))
        }
    }

    /// Makes `setting` the draft. One that equals what is in force is none.
    pub fn propose(self, setting: SiteSetting) {
        let Some(in_force) = self.in_force.get_untracked() else { return };
        if setting == in_force && !self.is_saving.get_untracked() {
            self.discard();
            return;
        }
        let base = self.draft.get_untracked().map_or(in_force, |draft| draft.base);
        self.feed.drafts.put(Draft { name: self.name.get_value(), setting, base, failure: None });
    }

    pub fn discard(self) {
        self.feed.drafts.remove(self.kind, &self.name.read_value());
    }

    /// The draft stays until the target has stored it. The card may be gone by then.
    pub fn save(self) {
        let Some(sent) = self.draft.get_untracked() else { return };
        let Self { feed, kind, ide, is_saving, .. } = self;
        is_saving.set(true);
        spawn_local(async move {
            let result = feed.ask(Command::change_on_site(&sent.name, &sent.setting)).await;
            let is_card_gone = is_saving.try_set(false).is_some();
            let Some(draft) = untrack(|| feed.drafts.find(kind, &sent.name)) else { return };
            match result {
                Ok(_) if draft.setting == sent.setting => {
                    feed.drafts.remove(kind, &sent.name);
                    ide.toasts.info(format!("Saved {}.", sent.name));
                }
                // The user has gone on editing meanwhile.
                Ok(_) => feed.drafts.put(Draft { base: sent.setting, ..draft }),
                Err(error) => {
                    if is_card_gone {
                        ide.toasts.error(format!("Saving {} failed: {error}", sent.name));
                    }
                    feed.drafts.put(Draft { failure: Some(error.to_string()), ..draft });
                }
            }
        });
    }

    /// Writes what is in force into the open project's file.
    pub fn take_into_project(self) {
        let Some(setting) = self.in_force.get_untracked() else { return };
        let name = self.name.get_value();
        let taken = self.ide.workspace.configure(|manifest| {
            manifest.set_site_setting(&name, &setting);
            Ok(())
        });
        match taken {
            Ok(()) => {
                self.ide.toasts.info(format!("The open project now has {name} as it is on site."))
            }
            Err(failure) => self.ide.toasts.error(failure),
        }
    }
}
