//! The administrator's token: the way in for whoever can read the data folder. It is the one secret that is stored.

use std::path::Path;
use std::{fs, io};

use plantroom_core::protocol::{Identity, Role, TokenInfo};
use plantroom_core::time::WallTime;

use super::error::{ADMIN, AccountError, MIN_ADMIN_TOKEN_LENGTH};
use super::secret::{Bearer, new_secret};
use crate::store::write_atomically;

pub const FILE: &str = "admin.token";

pub struct AdminToken {
    pub secret: String,
    pub bearer: Bearer,
}

impl AdminToken {
    /// None where there is no such file yet.
    pub fn read(path: &Path) -> Result<Option<Self>, AccountError> {
        let text = match fs::read_to_string(path) {
            Ok(text) => text,
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
            Err(cause) => {
                return Err(AccountError::AdminTokenUnreadable { path: path.to_owned(), cause });
            }
        };
        let secret = text.trim();
        if secret.len() < MIN_ADMIN_TOKEN_LENGTH {
            return Err(AccountError::AdminTokenTooShort { path: path.to_owned() });
        }
        Ok(Some(Self::of(secret.to_owned())))
    }

    /// Makes a new token, and writes it over any old one.
    pub fn create(path: &Path) -> Result<Self, AccountError> {
        let secret = new_secret()?;
        write_atomically(path, format!("{secret}\n").as_bytes())
            .map_err(|cause| AccountError::AdminTokenUnwritable { path: path.to_owned(), cause })?;
        Ok(Self::of(secret))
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
