//! What the bank holds that a restart must find again.

use plantroom_core::protocol::{TokenInfo, User, Version};
use plantroom_core::runtime::Kept;
use serde::{Deserialize, Serialize};

/// The same in memory, in the database and in the spare files.
#[derive(Default)]
pub struct Contents {
    /// The app that runs, or none before the first push.
    pub app: Option<StoredApp>,
    pub kept: Vec<Kept>,
    /// Kept values that no app could take, oldest first.
    pub unapplied: Vec<Kept>,
    pub credentials: Credentials,
}

/// What one save stores of the runtime.
#[derive(Clone, Default)]
pub struct KeptValues {
    pub current: Vec<Kept>,
    pub unapplied: Vec<Kept>,
}

pub struct StoredApp {
    pub version: Version,
    pub image: Vec<u8>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Credentials {
    pub users: Vec<User>,
    pub tokens: Vec<StoredToken>,
}

/// A token or a session, without its secret.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct StoredToken {
    #[serde(flatten)]
    pub info: TokenInfo,
    /// SHA-256 of the secret, in hexadecimal.
    pub hash: String,
}

impl Contents {
    pub fn version(&self) -> Option<&Version> {
        self.app.as_ref().map(|app| &app.version)
    }

    /// Whether it has no app where `other` has one, or nothing at all where `other` has something.
    pub fn lacks_what_is_in(&self, other: &Self) -> bool {
        (self.app.is_none() && other.app.is_some()) || (self.is_empty() && !other.is_empty())
    }

    /// Whether there is neither an app nor an account. Kept values mean nothing without an app.
    pub fn is_empty(&self) -> bool {
        self.app.is_none() && self.credentials == Credentials::default()
    }
}

/// The facts that stay as they are until someone or something changes them, without what merely moves on with time.
/// Only a difference in these is a reason to write the spare files, or to write anything for a request.
pub fn settings_among(kept: &[Kept]) -> Vec<Kept> {
    let mut settings = Vec::new();
    for fact in kept {
        match fact {
            Kept::Value { .. } | Kept::Program { .. } => {}
            Kept::Override { name, value, until, .. } => settings.push(Kept::Override {
                name: name.clone(),
                value: *value,
                until: *until,
                seconds_left: None,
            }),
            Kept::Tuned { .. }
            | Kept::OverrideOrigin { .. }
            | Kept::Shelved { .. }
            | Kept::Alarm { .. }
            | Kept::Site { .. }
            | Kept::Extension { .. }
            | Kept::Stopped { .. }
            | Kept::Unsent { .. }
            | Kept::Commanded { .. }
            | Kept::BusSetting { .. }
            | Kept::Pending { .. } => settings.push(fact.clone()),
        }
    }
    settings
}
