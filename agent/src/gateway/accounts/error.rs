//! The limits on accounts, and the words in which a change to them is refused.

use std::io;
use std::path::PathBuf;

use crate::store::SaveError;
use crate::worker::ShuttingDown;

/// The name and the id of the token in `admin.token`.
pub const ADMIN: &str = "admin";
pub const MIN_PASSWORD_LENGTH: usize = 10;
pub const MAX_NAME_LENGTH: usize = 40;
pub const MAX_USERS: usize = 200;
/// Not counting sessions.
pub const MAX_TOKENS: usize = 200;

#[derive(Debug, thiserror::Error)]
pub enum AccountError {
    #[error("`{ADMIN}` is the name of the token in admin.token; choose another")]
    ReservedName,
    #[error("a name is 1 to {MAX_NAME_LENGTH} letters, digits, spaces and `._-@`")]
    MalformedName,
    #[error("a password needs at least {MIN_PASSWORD_LENGTH} characters")]
    ShortPassword,
    #[error("a new user needs a password")]
    NoPassword,
    #[error("the password was changed while it was being checked")]
    PasswordChanged,
    #[error("the password cannot be hashed")]
    HashingInterrupted,
    #[error("{0}")]
    HashingFailed(argon2::password_hash::Error),
    #[error("the password hash of `{user}` cannot be used")]
    UnusableHash { user: String },
    #[error("there is no user `{0}`")]
    NoSuchUser(String),
    #[error("there is no token {0}")]
    NoSuchToken(String),
    #[error("there may be at most {MAX_USERS} users")]
    TooManyUsers,
    #[error("there may be at most {MAX_TOKENS} tokens")]
    TooManyTokens,
    #[error("there is no source of randomness: {0}")]
    NoRandomness(getrandom::Error),
    #[error("cannot write {}: {cause}", .path.display())]
    AdminTokenUnwritable { path: PathBuf, cause: io::Error },
    #[error(transparent)]
    NotSaved(#[from] SaveError),
    #[error(transparent)]
    ShuttingDown(#[from] ShuttingDown),
}
