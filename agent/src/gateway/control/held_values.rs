//! Kept values that no running app has. They are never overwritten, since they may be a plant's whole tuning.
//!
//! That happens when the stored app cannot run, or when it, or a backup, names a value that the app lacks or refuses.

use plantroom_core::app::VerifiedApp;
use plantroom_core::runtime::{Kept, Runtime};

use crate::store::KeptValues;

/// How many names an alarm's text lists.
const MAX_NAMED: usize = 5;

pub struct HeldValues {
    /// What the bank held at the start, until there is an app to give it to.
    waiting: Vec<Kept>,
    /// What an app has refused, oldest first.
    unapplied: Vec<Kept>,
}

impl HeldValues {
    pub fn new(stored: KeptValues) -> Self {
        Self { waiting: stored.current, unapplied: stored.unapplied }
    }

    /// The values for the first app of this run. Later ones take over from the app before them.
    pub fn take_waiting(&mut self) -> Vec<Kept> {
        std::mem::take(&mut self.waiting)
    }

    /// Holds what an app could not take. Returns the words for an alarm, unless that is nothing.
    pub fn hold(&mut self, refused: Vec<Kept>) -> Option<String> {
        if refused.is_empty() {
            return None;
        }
        let mut names: Vec<_> =
            refused.iter().take(MAX_NAMED).map(|fact| format!("`{}`", fact.name())).collect();
        if refused.len() > MAX_NAMED {
            names.push(format!("{} more", refused.len() - MAX_NAMED));
        }
        self.unapplied.retain(|held| !refused.contains(held));
        self.unapplied.extend(refused);
        Some(format!(
            "the app cannot take what was kept for {}; that is still stored, and is in every backup",
            names.join(", ")
        ))
    }

    /// Gives each setting and counter whose name has come back to the app that has replaced `before`.
    ///
    /// An override, an alarm's state or a stop belongs to its moment, so it is not brought back.
    pub fn offer_again(&mut self, runtime: &mut Runtime, before: &VerifiedApp) {
        let has_come_back =
            |fact: &mut Kept| !has_place_for(before, fact) && has_place_for(runtime.app(), fact);
        let offered: Vec<_> = self.unapplied.extract_if(.., has_come_back).collect();
        self.unapplied.extend(runtime.restore_what_fits(&offered));
    }

    /// All that should be stored, with what `runtime` has.
    pub fn with(&self, runtime: Option<&Runtime>) -> KeptValues {
        let current = match runtime {
            Some(runtime) => [runtime.kept(), runtime.kept_programs()].concat(),
            None => self.waiting.clone(),
        };
        KeptValues { current, unapplied: self.unapplied.clone() }
    }
}

/// Whether the fact is a setting or a counter, and the app has what it is about.
fn has_place_for(app: &VerifiedApp, fact: &Kept) -> bool {
    match fact {
        Kept::Tuned { name, .. } | Kept::Value { name, .. } => app.points().find(name).is_some(),
        Kept::Site { name, setting, .. } => app.find_site_setting(setting.kind(), name).is_ok(),
        _ => false,
    }
}
