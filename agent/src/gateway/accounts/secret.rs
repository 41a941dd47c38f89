//! The secrets that clients show as tokens, and the hashes by which the gateway knows them.

use sha2::{Digest, Sha256};

use super::error::AccountError;

const SECRET_BYTES: usize = 24;

/// The hash of a token that a client has shown. Comparing hashes tells a timing attack nothing.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Bearer(String);

impl Bearer {
    pub fn of(secret: &str) -> Self {
        Self(hex(&Sha256::digest(secret.trim())))
    }

    /// In hexadecimal, as it is stored.
    pub(super) fn as_hex(&self) -> &str {
        &self.0
    }
}

pub fn new_secret() -> Result<String, AccountError> {
    let mut bytes = [0; SECRET_BYTES];
    getrandom::fill(&mut bytes).map_err(AccountError::NoRandomness)?;
    Ok(hex(&bytes))
}

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}
