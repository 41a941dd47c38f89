//! The user's preferences, kept in the browser's local storage.

use std::collections::{BTreeMap, BTreeSet};

use gloo::storage::{LocalStorage, Storage};
use serde::{Deserialize, Serialize};

/// The number in the key is the format's version.
const KEY: &str = "plantroom.settings.1";

/// New fields need a default, so that what was stored without them still opens.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    /// The id of the project that was open last.
    pub project: String,
    /// `light`, `dark`, or empty to follow the system.
    pub theme: String,
    pub gateway: Option<Account>,
    /// Whether that agent last gave the user a lower role than engineer.
    pub is_operator: bool,
    /// By project id: the version that it was last pushed as, or pulled from.
    pub bases: BTreeMap<String, String>,
    /// Pane sizes in pixels, by CSS variable.
    pub panes: BTreeMap<String, i32>,
    pub folded: BTreeSet<Pane>,
}

/// A pane that can be folded away.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Pane {
    /// Files and pages, on the left.
    Tree,
    /// Values, blocks and properties, on the right.
    Side,
}

/// An agent, and the token that it knows the user by.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Account {
    /// Like `http://HOST:PORT`.
    pub address: String,
    pub token: String,
}

impl Settings {
    /// Gives the defaults where nothing is stored, or nothing can be.
    pub fn load() -> Self {
        // gloo throws where there is no storage.
        if storage().is_none() {
            return Self::default();
        }
        LocalStorage::get(KEY).unwrap_or_default()
    }

    /// Reads the settings afresh before the change, since another tab may have written them.
    pub fn change(change: impl FnOnce(&mut Self)) {
        let mut settings = Self::load();
        change(&mut settings);
        if storage().is_some() {
            // Preferences are not worth an error message; a project that cannot be saved gets one.
            let _ = LocalStorage::set(KEY, settings);
        }
    }
}

/// None where the browser forbids this site to store anything.
pub fn storage() -> Option<web_sys::Storage> {
    gloo::utils::window().local_storage().ok().flatten()
}
