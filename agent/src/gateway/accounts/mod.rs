//! Users and tokens: who a client is, and in what role.
//!
//! They are held in memory, so that checking a token never waits for the disk, and every change is copied to the
//! bank. No secret is stored but the administrator's token, which has a file of its own.

mod admin_token;
mod error;
mod password;
mod secret;
mod tokens;
mod users;

use std::path::PathBuf;
use std::sync::{PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

use plantroom_core::protocol::{Identity, Role, TokenInfo, User};

pub use error::AccountError;
pub use secret::Bearer;
pub use users::check_users;

use crate::store::{ADMIN_TOKEN, Bank, Credentials, DataFiles, PendingSave};
use crate::worker::Worker;
use admin_token::AdminToken;
use error::ADMIN;
use password::Hasher;

pub struct Accounts {
    pub admin_file: PathBuf,
    /// Whether this start made the administrator's token.
    pub is_new: bool,
    state: RwLock<State>,
    files: DataFiles,
    bank: Worker<Bank>,
    hasher: Hasher,
}

struct State {
    admin: AdminToken,
    credentials: Credentials,
}

impl Accounts {
    /// Reads the administrator's token from the data folder, or makes one where there is no sound one.
    pub fn new(
        files: DataFiles,
        credentials: Credentials,
        bank: Worker<Bank>,
    ) -> Result<Self, AccountError> {
        let admin_file = files.path(ADMIN_TOKEN);
        let existing = AdminToken::read(&files);
        let is_new = existing.is_none();
        let admin = match existing {
            Some(admin) => admin,
            None => AdminToken::generate()?,
        };
        if is_new && let Err(error) = admin.store(&files) {
            let text = format!(
                "{error}; the token that this start has printed lasts until the agent stops"
            );
            files.alert(admin_token::UNSTORED_ALARM, Some(text));
        }
        let state = RwLock::new(State { admin, credentials });
        Ok(Self { admin_file, is_new, state, files, bank, hasher: Hasher::default() })
    }

    pub fn admin_token(&self) -> String {
        self.read().admin.secret.clone()
    }

    /// None once the token has been revoked or has run out.
    pub fn identify(&self, bearer: &Bearer) -> Option<Identity> {
        let state = self.read();
        if *bearer == state.admin.bearer {
            return Some(AdminToken::identity());
        }
        let token = state.credentials.tokens.iter().find(|token| token.hash == bearer.as_hex())?;
        if !tokens::is_current(token) {
            return None;
        }
        Some(token.info.identity.clone())
    }

    pub fn users(&self) -> Vec<Identity> {
        self.read().credentials.users.iter().map(|user| user.identity.clone()).collect()
    }

    /// For a backup.
    pub fn users_with_hashes(&self) -> Vec<User> {
        self.read().credentials.users.clone()
    }

    /// The tokens and sessions that let someone in, the administrator's first.
    pub fn tokens(&self) -> Vec<TokenInfo> {
        let mut listed = vec![AdminToken::info()];
        for token in &self.read().credentials.tokens {
            if tokens::is_current(token) {
                listed.push(token.info.clone());
            }
        }
        listed
    }

    /// Returns a new session's token, or none where the name or the password is wrong.
    pub async fn sign_in(&self, name: &str, password: String) -> Option<(String, Identity)> {
        let user = users::find(&self.read().credentials.users, name).cloned();
        let stored_hash = user.as_ref().map(|user| user.password_hash.clone());
        if !self.hasher.is_right(password, stored_hash).await {
            return None;
        }
        let user = user?;
        let (secret, token) = tokens::new_token(user.identity.clone()).ok()?;
        // A full disk must not lock people out; the session then lasts until the agent stops.
        let _ = self.change(|credentials| tokens::add_session(credentials, &user, token)).await;
        // So what counts is whether the session is there.
        self.identify(&Bearer::of(&secret))?;
        Some((secret, user.identity))
    }

    pub async fn sign_out(&self, bearer: &Bearer) -> Result<(), AccountError> {
        self.change(|credentials| {
            tokens::end_session(credentials, bearer);
            Ok(())
        })
        .await
    }

    /// A new password ends the user's sessions, and a new role applies to them at once.
    pub async fn save_user(
        &self,
        name: &str,
        role: Role,
        password: Option<String>,
    ) -> Result<(), AccountError> {
        users::check_name(name)?;
        let new_hash = match password {
            Some(password) => Some(self.hasher.hash_new_password(password).await?),
            None => None,
        };
        let identity = Identity { name: name.to_owned(), role };
        self.change(|credentials| users::save(credentials, identity, new_hash)).await
    }

    pub async fn remove_user(&self, name: &str) -> Result<(), AccountError> {
        self.change(|credentials| users::remove(credentials, name)).await
    }

    pub async fn replace_users(&self, users: Vec<User>) -> Result<(), AccountError> {
        self.change(|credentials| users::replace(credentials, users)).await
    }

    /// Returns its secret, which is not kept.
    pub async fn create_token(&self, name: &str, role: Role) -> Result<String, AccountError> {
        users::check_name(name)?;
        let (secret, token) = tokens::new_token(Identity { name: name.to_owned(), role })?;
        self.change(|credentials| tokens::add(credentials, token)).await?;
        Ok(secret)
    }

    /// The administrator's token cannot be done without, so it is replaced, and the new one returned.
    pub async fn revoke(&self, id: &str) -> Result<Option<String>, AccountError> {
        if id == ADMIN {
            return Ok(Some(self.replace_admin_token().await?));
        }
        self.change(|credentials| tokens::remove(credentials, id)).await?;
        Ok(None)
    }

    async fn replace_admin_token(&self) -> Result<String, AccountError> {
        let files = self.files.clone();
        let admin = AdminToken::generate()?;
        // The bank's thread writes the file, so that no client waits for the disk but this one.
        let admin = self.bank.ask(move |_| admin.store(&files).map(|()| admin)).result().await??;
        let secret = admin.secret.clone();
        self.write().admin = admin;
        Ok(secret)
    }

    /// The change applies at once, even where it cannot be stored: a revocation must not wait for a disk.
    async fn change(
        &self,
        change: impl FnOnce(&mut Credentials) -> Result<(), AccountError>,
    ) -> Result<(), AccountError> {
        // The save is queued under the lock, so that the bank gets the changes in the order in which they were made.
        let save = {
            let mut state = self.write();
            change(&mut state.credentials)?;
            state.credentials.tokens.retain(tokens::is_current);
            let copy = state.credentials.clone();
            PendingSave::new(self.bank.ask(move |bank| bank.save_credentials(copy)))
        };
        Ok(save.stored().await?)
    }

    fn read(&self) -> RwLockReadGuard<'_, State> {
        self.state.read().unwrap_or_else(PoisonError::into_inner)
    }

    fn write(&self) -> RwLockWriteGuard<'_, State> {
        self.state.write().unwrap_or_else(PoisonError::into_inner)
    }
}
