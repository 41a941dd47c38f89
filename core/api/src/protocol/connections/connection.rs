//! One connection with its settings, and the care that is taken of its secrets.

use std::collections::BTreeMap;

use plantroom_base::suggest;
use serde::{Deserialize, Serialize};

use super::id::{ConnectionId, ConnectionIdError, ConnectionKind};
use super::settings::{FormError, Setting};

/// What a client is shown in place of a secret. Saving it keeps the secret that is there.
pub const HIDDEN: &str = "********";

/// In characters. No workstation can send a longer one.
const MAX_BACNET_PASSWORD: usize = 20;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Connection {
    #[serde(flatten)]
    pub id: ConnectionId,
    pub settings: BTreeMap<String, String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ConnectionStatus {
    /// Each secret that is set reads [`HIDDEN`].
    #[serde(flatten)]
    pub connection: Connection,
    pub trouble: Option<String>,
    /// Messages in the outbox, and those delivered since the agent started.
    pub waiting: u32,
    pub delivered: u64,
}

/// Why a connection is not saved. None of these holds a setting's value.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum ConnectionError {
    #[error(transparent)]
    Id(#[from] ConnectionIdError),
    #[error("there is no setting `{key}`; there are {}", list_of_keys(*.kind))]
    UnknownSetting { key: String, kind: ConnectionKind },
    #[error("`{key}` is missing; it is like `{example}`")]
    Missing { key: &'static str, example: &'static str },
    #[error("`{key}`: {reason}")]
    WrongValue { key: &'static str, reason: FormError },
    #[error("give `{key}` again, since where it goes has changed")]
    SecretNotKept { key: &'static str },
    #[error("a password would travel unencrypted; set `security` to `starttls` or `tls`")]
    PasswordInTheClear,
    #[error(
        "to allow more than `clock`, give a `password` of at most {MAX_BACNET_PASSWORD} characters"
    )]
    NoBacnetPassword,
    #[error("a BBMD cannot also register with one; give `bbmd` or `bbmd_table`")]
    BbmdAndForeignDevice,
}

impl Connection {
    /// The setting, or its default.
    pub fn get(&self, key: &str) -> &str {
        if let Some(value) = self.settings.get(key) {
            return value;
        }
        self.setting_named(key).map_or("", |setting| setting.default)
    }

    /// As a client may see it.
    pub fn hidden(mut self) -> Self {
        for setting in self.id.kind.settings().iter().filter(|setting| setting.form.is_secret()) {
            if let Some(secret) = self.settings.get_mut(setting.key) {
                HIDDEN.clone_into(secret);
            }
        }
        self
    }

    /// Checks it, and takes its hidden secrets from the `old` one. A secret is never taken along to
    /// a new destination or onto a weaker connection, since that would be a way to read it.
    pub fn ready_to_save(mut self, old: Option<&Self>) -> Result<Self, ConnectionError> {
        self.id.check()?;
        self.settings.retain(|_, value| !value.trim().is_empty());
        if let Some(key) = self.settings.keys().find(|key| self.setting_named(key).is_none()) {
            return Err(ConnectionError::UnknownSetting { key: key.clone(), kind: self.id.kind });
        }
        let source_of_secrets = old.filter(|old| self.guards_secrets_like(old));
        for setting in self.id.kind.settings() {
            self.complete_setting(setting, source_of_secrets)?;
        }
        if self.get("security") == "none" && !self.get("password").is_empty() {
            return Err(ConnectionError::PasswordInTheClear);
        }
        self.check_bacnet_settings()?;
        Ok(self)
    }

    #[deprecated(note = "use `ready_to_save`")]
    pub fn completed(self, old: Option<&Self>) -> Result<Self, String> {
        self.ready_to_save(old).map_err(|error| error.to_string())
    }

    fn setting_named(&self, key: &str) -> Option<&'static Setting> {
        self.id.kind.settings().iter().find(|setting| setting.key == key)
    }

    fn check_bacnet_settings(&self) -> Result<(), ConnectionError> {
        if !self.get("bbmd").is_empty() && !self.get("bbmd_table").is_empty() {
            return Err(ConnectionError::BbmdAndForeignDevice);
        }
        // The standard gives time synchronisation no password.
        let needs_password =
            self.get("allow").split(',').any(|word| !["", "clock"].contains(&word.trim()));
        let length = self.get("password").chars().count();
        if needs_password && !(1..=MAX_BACNET_PASSWORD).contains(&length) {
            return Err(ConnectionError::NoBacnetPassword);
        }
        Ok(())
    }

    fn guards_secrets_like(&self, old: &Self) -> bool {
        let settings = self.id.kind.settings().iter();
        let mut guards = settings.filter(|setting| setting.guards_secrets());
        guards.all(|setting| self.get(setting.key) == old.get(setting.key))
    }

    fn complete_setting(
        &mut self,
        setting: &Setting,
        source_of_secrets: Option<&Self>,
    ) -> Result<(), ConnectionError> {
        let Setting { key, form, default, .. } = *setting;
        let Some(value) = self.settings.get_mut(key) else {
            if form.is_required() {
                return Err(ConnectionError::Missing { key, example: default });
            }
            return Ok(());
        };
        if form.is_secret() && value == HIDDEN {
            let secret = source_of_secrets.and_then(|old| old.settings.get(key));
            value.clone_from(secret.ok_or(ConnectionError::SecretNotKept { key })?);
            return Ok(());
        }
        form.check(value).map_err(|reason| ConnectionError::WrongValue { key, reason })
    }
}

fn list_of_keys(kind: ConnectionKind) -> String {
    suggest::list(kind.settings().iter().map(|setting| setting.key))
}
