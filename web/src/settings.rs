//! The user's preferences, kept in the browser.

use gloo::storage::{LocalStorage, Storage};
use serde::{Deserialize, Serialize};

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
    /// By project id: the version that it was last pushed as, or pulled from.
    pub bases: std::collections::BTreeMap<String, String>,
    /// Pane sizes in pixels, by CSS variable.
    pub panes: std::collections::BTreeMap<String, i32>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Account {
    /// Like `http://HOST:PORT`.
    pub address: String,
    pub token: String,
}

impl Settings {
    pub fn load() -> Self {
        storage().and_then(|_| LocalStorage::get(KEY).ok()).unwrap_or_default()
    }

    /// Preferences are not worth an error message; a project that cannot be saved gets one.
    pub fn change(change: impl FnOnce(&mut Self)) {
        let mut settings = Self::load();
        change(&mut settings);
        storage().and_then(|_| LocalStorage::set(KEY, settings).ok());
    }
}

/// None where the browser forbids this site to store anything.
pub fn storage() -> Option<web_sys::Storage> {
    gloo::utils::window().local_storage().ok().flatten()
}
