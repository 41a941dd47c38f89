//! Passwords, which are kept only as Argon2 hashes.

use argon2::Argon2;
use argon2::password_hash::phc::PasswordHash;
use argon2::password_hash::{PasswordHasher, PasswordVerifier};
use tokio::sync::Mutex;

use super::error::{AccountError, MIN_PASSWORD_LENGTH};

/// A hash names its own cost, so one from a backup could otherwise make a sign-in take all the memory, or an hour.
const MAX_MEMORY_KIB: u32 = 128 * 1024;
const MAX_PASSES: u32 = 16;

/// Hashes away from the clients' thread, and one password at a time, since each takes 19 MB and a core.
#[derive(Default)]
pub struct Hasher {
    turn: Mutex<()>,
}

impl Hasher {
    pub async fn hash_new_password(&self, password: String) -> Result<String, AccountError> {
        if password.chars().count() < MIN_PASSWORD_LENGTH {
            return Err(AccountError::ShortPassword);
        }
        self.run(move || hash(&password)).await?
    }

    /// `stored_hash` is none for an unknown name, which takes as long to refuse as a wrong password.
    pub async fn is_right(&self, password: String, stored_hash: Option<String>) -> bool {
        let verify = move || {
            let Some(Ok(stored)) = stored_hash.as_deref().map(PasswordHash::new) else {
                let _ = hash(&password);
                return false;
            };
            Argon2::default().verify_password(password.as_bytes(), &stored).is_ok()
        };
        self.run(verify).await.unwrap_or(false)
    }

    async fn run<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> Result<T, AccountError> {
        let _turn = self.turn.lock().await;
        tokio::task::spawn_blocking(work).await.map_err(|_| AccountError::HashingInterrupted)
    }
}

/// Whether a password could be checked against this hash, at a cost that a gateway can bear.
pub fn is_usable_hash(text: &str) -> bool {
    let Ok(hash) = PasswordHash::new(text) else { return false };
    let Ok(cost) = argon2::Params::try_from(&hash) else { return false };
    cost.m_cost() <= MAX_MEMORY_KIB && cost.t_cost() <= MAX_PASSES
}

fn hash(password: &str) -> Result<String, AccountError> {
    let hash = Argon2::default()
        .hash_password(password.as_bytes())
        .map_err(AccountError::HashingFailed)?;
    Ok(hash.to_string())
}
