//! Passwords, which are kept only as Argon2 hashes.

use argon2::password_hash::Error;
use argon2::password_hash::phc::{Output, ParamsString, PasswordHash, Salt};
use argon2::{Algorithm, Argon2, Block, Params, Version};
use tokio::sync::Mutex;

use super::error::{AccountError, MIN_PASSWORD_LENGTH};

/// A hash names its own cost, so one from a backup could otherwise make a sign-in take all the memory, or an hour.
const MAX_MEMORY_KIB: u32 = 128 * 1024;
const MAX_PASSES: u32 = 16;
/// The C library hands a freed block straight back to the system only if it is larger than 32 MB. Smaller ones it
/// keeps, one for almost every hash. So this many KiB are asked for, of which only the part in use takes any memory.
const RESERVED_BLOCKS: usize = 33 * 1024;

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
        self.run(move || hash(&password).map_err(AccountError::HashingFailed)).await?
    }

    /// `stored_hash` is none for an unknown name, which takes as long to refuse as a wrong password.
    pub async fn is_right(&self, password: String, stored_hash: Option<String>) -> bool {
        let verify = move || {
            let Some(Ok(stored)) = stored_hash.as_deref().map(PasswordHash::new) else {
                let _ = hash(&password);
                return false;
            };
            is_hash_of(&stored, &password).unwrap_or(false)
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
    let Ok(cost) = Params::try_from(&hash) else { return false };
    cost.m_cost() <= MAX_MEMORY_KIB && cost.t_cost() <= MAX_PASSES
}

fn hash(password: &str) -> Result<String, Error> {
    let salt = Salt::generate();
    let argon2 = Argon2::default();
    let hash = PasswordHash {
        algorithm: Algorithm::default().ident(),
        version: Some(Version::default().into()),
        params: ParamsString::try_from(argon2.params())?,
        hash: Some(compute(&argon2, password, &salt)?),
        salt: Some(salt),
    };
    Ok(hash.to_string())
}

fn is_hash_of(stored: &PasswordHash, password: &str) -> Result<bool, Error> {
    let (Some(salt), Some(expected)) = (&stored.salt, &stored.hash) else { return Ok(false) };
    let algorithm = Algorithm::try_from(stored.algorithm.as_str())?;
    let version = match stored.version {
        Some(number) => Version::try_from(number)?,
        None => Version::default(),
    };
    let argon2 = Argon2::new(algorithm, version, Params::try_from(stored)?);
    // Outputs are compared in constant time.
    Ok(compute(&argon2, password, salt)? == *expected)
}

/// Gives Argon2 its memory, which the library's own functions would take in a way that is never given back.
fn compute(argon2: &Argon2, password: &str, salt: &Salt) -> Result<Output, Error> {
    let needed = argon2.params().block_count();
    let mut memory = Vec::new();
    memory.try_reserve_exact(needed.max(RESERVED_BLOCKS)).map_err(|_| Error::OutOfMemory)?;
    memory.resize(needed, Block::default());
    let mut output = vec![0; argon2.params().output_len().unwrap_or(Params::DEFAULT_OUTPUT_LEN)];
    argon2.hash_password_into_with_memory(password.as_bytes(), salt, &mut output, memory)?;
    Ok(Output::new(&output)?)
}

#[cfg(test)]
mod tests {
    use argon2::password_hash::{PasswordHasher, PasswordVerifier};

    use super::*;

    #[test]
    fn hashes_agree_with_the_librarys_own_in_both_directions() {
        let own = PasswordHash::new(&hash("correct horse").unwrap()).unwrap();
        assert!(Argon2::default().verify_password(b"correct horse", &own).is_ok());
        let librarys = Argon2::default().hash_password(b"correct horse").unwrap();
        assert!(is_hash_of(&librarys, "correct horse").unwrap());
        assert!(!is_hash_of(&librarys, "correct house").unwrap());
    }
}
