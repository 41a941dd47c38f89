//! The administrator's token: the way in for whoever can read the data folder. It is the one secret that is stored.

use std::collections::BTreeSet;

use plantroom_core::protocol::{Identity, Role, TokenInfo};
use plantroom_core::time::WallTime;

use super::error::{ADMIN, AccountError};
use super::secret::{Bearer, new_secret};
use crate::store::{ADMIN_TOKEN, DataFiles};

/// The alarm for a token that exists only in memory.
pub const UNSTORED_ALARM: &str = "the administrator's token";
const MIN_LENGTH: usize = 16;
/// A failing disk fills a file with a byte or two, over and over, which anyone could guess.
const MIN_DIFFERENT_CHARACTERS: usize = 5;

pub struct AdminToken {
    pub secret: String,
    pub bearer: Bearer,
}

impl AdminToken {
    /// None where there is no such file, or a damaged one. That is set aside, and lets nobody in.
    pub fn read(files: &DataFiles) -> Option<Self> {
        files.read(ADMIN_TOKEN, |bytes| {
            let secret = str::from_utf8(&bytes).ok()?.trim();
            let characters: BTreeSet<char> = secret.chars().collect();
            let is_sound = secret.len() >= MIN_LENGTH
                && characters.len() >= MIN_DIFFERENT_CHARACTERS
                && !secret.contains(char::is_control);
            if is_sound { Some(Self::of(secret.to_owned())) } else { None }
        })
    }

    pub fn generate() -> Result<Self, AccountError> {
        Ok(Self::of(new_secret()?))
    }

    /// Writes it over any old one.
    pub fn store(&self, files: &DataFiles) -> Result<(), AccountError> {
        files.write(ADMIN_TOKEN, format!("{}\n", self.secret).as_bytes()).map_err(|cause| {
            AccountError::AdminTokenUnwritable { path: files.path(ADMIN_TOKEN), cause }
        })?;
        files.alert(UNSTORED_ALARM, None);
        Ok(())
    }

    pub fn identity() -> Identity {
        Identity { name: ADMIN.to_owned(), role: Role::Engineer }
    }

    /// How it is listed among the other tokens.
    pub fn info() -> TokenInfo {
        TokenInfo {
            id: ADMIN.to_owned(),
            identity: Self::identity(),
            created: WallTime(0),
            is_session: false,
        }
    }

    fn of(secret: String) -> Self {
        Self { bearer: Bearer::of(&secret), secret }
    }
}
