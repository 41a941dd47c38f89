//! Users and tokens. No secret is stored but the administrator's token, which has a file of its own.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::{PoisonError, RwLock, RwLockReadGuard};

use anyhow::{Context, ensure};
use argon2::Argon2;
use argon2::password_hash::phc::PasswordHash;
use argon2::password_hash::{PasswordHasher, PasswordVerifier};
use plantroom_core::protocol::{Identity, Role, TokenInfo, User};
use plantroom_core::time::{Micros, WallTime};
use sha2::{Digest, Sha256};
use tokio::sync::Mutex;

use super::{stored, wall_time};
use crate::store::{Bank, Credentials, StoredToken, write_atomically};
use crate::worker::Worker;

const ADMIN: &str = "admin";
const MIN_PASSWORD: usize = 10;
const SESSION: Micros = Micros::seconds(30 * 86_400);
const MAX_SESSIONS: usize = 20;
const MAX_ACCOUNTS: usize = 200;

pub struct Accounts {
    pub admin_file: PathBuf,
    /// Whether this start made the administrator's token.
    pub is_new: bool,
    state: RwLock<State>,
    bank: Worker<Bank>,
    /// One hash at a time, since each takes 19 MB and a core.
    hashing: Mutex<()>,
}

/// The hash of a token that a client has shown. Comparing hashes tells a timing attack nothing.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Bearer(String);

struct State {
    admin: String,
    admin_hash: Bearer,
    credentials: Credentials,
}

impl Bearer {
    pub fn of(secret: &str) -> Self {
        Self(hex(&Sha256::digest(secret.trim())))
    }
}

impl Accounts {
    pub fn new(
        folder: &Path,
        credentials: Credentials,
        bank: Worker<Bank>,
    ) -> anyhow::Result<Self> {
        let admin_file = folder.join("admin.token");
        let (admin, is_new) = match std::fs::read_to_string(&admin_file) {
            Err(error) if error.kind() == ErrorKind::NotFound => {
                (new_admin_token(&admin_file)?, true)
            }
            read => (
                read.with_context(|| format!("cannot read {}", admin_file.display()))?
                    .trim()
                    .to_owned(),
                false,
            ),
        };
        ensure!(
            admin.len() >= 16,
            "{} holds fewer than 16 characters; delete it to get a new token",
            admin_file.display()
        );
        let state = RwLock::new(State { admin_hash: Bearer::of(&admin), admin, credentials });
        Ok(Self { admin_file, is_new, state, bank, hashing: Mutex::new(()) })
    }

    pub fn admin_token(&self) -> String {
        self.read().admin.clone()
    }

    /// None once the token has been revoked or has run out.
    pub fn identify(&self, bearer: &Bearer) -> Option<Identity> {
        let state = self.read();
        if *bearer == state.admin_hash {
            return Some(Identity { name: ADMIN.to_owned(), role: Role::Engineer });
        }
        let token = state.credentials.tokens.iter().find(|token| token.hash == bearer.0)?;
        is_current(token).then(|| token.info.identity.clone())
    }

    pub fn users(&self) -> Vec<Identity> {
        self.users_with_hashes().into_iter().map(|user| user.identity).collect()
    }

    pub fn users_with_hashes(&self) -> Vec<User> {
        self.read().credentials.users.clone()
    }

    pub fn tokens(&self) -> Vec<TokenInfo> {
        let identity = Identity { name: ADMIN.to_owned(), role: Role::Engineer };
        let admin =
            TokenInfo { id: ADMIN.to_owned(), identity, created: WallTime(0), is_session: false };
        let state = self.read();
        std::iter::once(admin)
            .chain(
                state
                    .credentials
                    .tokens
                    .iter()
                    .filter(|token| is_current(token))
                    .map(|token| token.info.clone()),
            )
            .collect()
    }

    /// Returns a new token, or none where the name or the password is wrong.
    pub async fn sign_in(&self, name: &str, password: String) -> Option<(String, Identity)> {
        let user = self.users_with_hashes().into_iter().find(|user| user.identity.name == name);
        let known = user.as_ref().map(|user| user.password_hash.clone());
        // An unknown name takes as long to refuse as a wrong password.
        let verify = move || match known.and_then(|hash| PasswordHash::new(&hash).ok()) {
            Some(hash) => Argon2::default().verify_password(password.as_bytes(), &hash).is_ok(),
            None => hash_password(&password).is_ok_and(|_| false),
        };
        let user = user.zip(self.hash(verify).await.filter(|&is_right| is_right))?.0;
        let (secret, token) = new_token(user.identity.clone()).ok()?;
        let identity = user.identity.clone();
        let added = self.change(move |credentials| {
            // The password may have been changed while it was being checked.
            credentials.users.contains(&user).then_some(()).ok_or_else(String::new)?;
            let own = |token: &StoredToken| is_session_of(token, &user.identity.name);
            let oldest = credentials.tokens.iter().position(own).filter(|_| {
                credentials.tokens.iter().filter(|token| own(token)).count() >= MAX_SESSIONS
            });
            oldest.into_iter().for_each(|place| drop(credentials.tokens.remove(place)));
            credentials
                .tokens
                .push(StoredToken { info: TokenInfo { is_session: true, ..token.info }, ..token });
            Ok(())
        });
        // A full disk must not lock people out; the token then lasts until the agent stops.
        let _ = added.await;
        self.identify(&Bearer::of(&secret)).map(|_| (secret, identity))
    }

    pub async fn sign_out(&self, bearer: &Bearer) -> Result<(), String> {
        self.change(|credentials| {
            credentials.tokens.retain(|token| !(token.info.is_session && token.hash == bearer.0));
            Ok(())
        })
        .await
    }

    /// A new password ends the user's sessions, and a new role applies to them at once. Says what was done.
    pub async fn save_user(
        &self,
        name: &str,
        role: Role,
        password: Option<String>,
    ) -> Result<String, String> {
        check_name(name)?;
        let hash = match password {
            Some(password) if password.chars().count() < MIN_PASSWORD => {
                return Err(format!("a password needs at least {MIN_PASSWORD} characters"));
            }
            Some(password) => Some(
                self.hash(move || hash_password(&password))
                    .await
                    .ok_or("the password cannot be hashed")??,
            ),
            None => None,
        };
        let done = format!(
            "user `{name}` saved as {}{}",
            role.name(),
            if hash.is_some() { " with a new password" } else { "" }
        );
        let identity = Identity { name: name.to_owned(), role };
        let saved = self.change(|credentials| {
            let old = credentials
                .users
                .iter()
                .find(|user| user.identity.name == name)
                .map(|user| user.password_hash.clone());
            let password_hash = hash.or(old).ok_or("a new user needs a password")?;
            let mut users = credentials.users.clone();
            users.retain(|user| user.identity.name != name);
            users.push(User { identity, password_hash });
            set_users(credentials, users)
        });
        saved.await.map(|()| done)
    }

    pub async fn remove_user(&self, name: &str) -> Result<String, String> {
        let removed = self.change(|credentials| {
            let (gone, users): (Vec<_>, _) =
                credentials.users.iter().cloned().partition(|user| user.identity.name == name);
            if gone.is_empty() {
                Err(format!("there is no user `{name}`"))
            } else {
                set_users(credentials, users)
            }
        });
        removed.await.map(|()| format!("user `{name}` removed"))
    }

    pub async fn replace_users(&self, users: Vec<User>) -> Result<(), String> {
        self.change(|credentials| set_users(credentials, users)).await
    }

    /// Returns its secret, which is not kept.
    pub async fn create_token(&self, name: &str, role: Role) -> Result<String, String> {
        check_name(name)?;
        let (secret, token) = new_token(Identity { name: name.to_owned(), role })
            .map_err(|error| error.to_string())?;
        let created = self.change(|credentials| {
            if credentials.tokens.iter().filter(|token| !token.info.is_session).count()
                >= MAX_ACCOUNTS
            {
                return Err(format!("there may be at most {MAX_ACCOUNTS} tokens"));
            }
            credentials.tokens.push(token);
            Ok(())
        });
        created.await.map(|()| secret)
    }

    /// The administrator's token is replaced, and the new one returned.
    pub async fn revoke(&self, id: &str) -> Result<Option<String>, String> {
        if id == ADMIN {
            let path = self.admin_file.clone();
            let admin = self
                .bank
                .ask(move |_| new_admin_token(&path))
                .result()
                .await?
                .map_err(|error| format!("{error:#}"))?;
            let mut state = self.state.write().unwrap_or_else(PoisonError::into_inner);
            (state.admin_hash, state.admin) = (Bearer::of(&admin), admin.clone());
            return Ok(Some(admin));
        }
        let revoked = self.change(|credentials| {
            let place = credentials
                .tokens
                .iter()
                .position(|token| token.info.id == id)
                .ok_or_else(|| format!("there is no token {id}"))?;
            credentials.tokens.remove(place);
            Ok(())
        });
        revoked.await.map(|()| None)
    }

    /// The change applies at once, even where it cannot be stored: a revocation must not wait for a disk.
    async fn change(
        &self,
        change: impl FnOnce(&mut Credentials) -> Result<(), String>,
    ) -> Result<(), String> {
        let saved = {
            let credentials =
                &mut self.state.write().unwrap_or_else(PoisonError::into_inner).credentials;
            change(credentials)?;
            credentials.tokens.retain(is_current);
            let copy = credentials.clone();
            self.bank.ask(move |bank| bank.save_credentials(copy))
        };
        stored(saved).await
    }

    async fn hash<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> Option<T> {
        let _turn = self.hashing.lock().await;
        tokio::task::spawn_blocking(work).await.ok()
    }

    fn read(&self) -> RwLockReadGuard<'_, State> {
        self.state.read().unwrap_or_else(PoisonError::into_inner)
    }
}

/// For users that come from outside, as in a backup.
pub fn check_users(users: &[User]) -> Result<(), String> {
    if users.len() > MAX_ACCOUNTS {
        return Err(format!("there may be at most {MAX_ACCOUNTS} users"));
    }
    users.iter().try_for_each(|user| {
        check_name(&user.identity.name)?;
        let parameters = PasswordHash::new(&user.password_hash)
            .ok()
            .and_then(|hash| argon2::Params::try_from(&hash).ok());
        let is_bearable = parameters.is_some_and(|parameters| {
            parameters.m_cost() <= 128 * 1024 && parameters.t_cost() <= 16
        });
        is_bearable
            .then_some(())
            .ok_or_else(|| format!("the password hash of `{}` cannot be used", user.identity.name))
    })
}

/// A session lasts only while its user's password is the same, and follows the user's role.
fn set_users(credentials: &mut Credentials, users: Vec<User>) -> Result<(), String> {
    check_users(&users)?;
    let before = std::mem::replace(&mut credentials.users, users);
    let Credentials { users, tokens } = credentials;
    tokens.retain_mut(|token| {
        let find = |users: &'_ [User]| {
            users.iter().find(|user| is_session_of(token, &user.identity.name)).cloned()
        };
        match find(&before).zip(find(users)) {
            Some((old, new)) if old.password_hash == new.password_hash => {
                token.info.identity = new.identity
            }
            _ if token.info.is_session => return false,
            _ => {}
        }
        true
    });
    Ok(())
}

fn is_session_of(token: &StoredToken, name: &str) -> bool {
    token.info.is_session && token.info.identity.name == name
}

fn is_current(token: &StoredToken) -> bool {
    !token.info.is_session || wall_time() < token.info.created + SESSION
}

fn check_name(name: &str) -> Result<(), String> {
    let is_plain = (1..=40).contains(&name.chars().count())
        && name.trim() == name
        && name.chars().all(|c| c.is_alphanumeric() || " ._-@".contains(c));
    match name {
        ADMIN => Err(format!("`{ADMIN}` is the name of the token in admin.token; choose another")),
        _ if is_plain => Ok(()),
        _ => Err("a name is 1 to 40 letters, digits, spaces and `._-@`".to_owned()),
    }
}

fn hash_password(password: &str) -> Result<String, String> {
    Argon2::default()
        .hash_password(password.as_bytes())
        .map(|hash| hash.to_string())
        .map_err(|error| error.to_string())
}

fn new_token(identity: Identity) -> anyhow::Result<(String, StoredToken)> {
    let secret = new_secret()?;
    let Bearer(hash) = Bearer::of(&secret);
    Ok((
        secret,
        StoredToken {
            info: TokenInfo {
                id: hash[..8].to_owned(),
                identity,
                created: wall_time(),
                is_session: false,
            },
            hash,
        },
    ))
}

fn new_admin_token(path: &Path) -> anyhow::Result<String> {
    let secret = new_secret()?;
    write_atomically(path, format!("{secret}\n").as_bytes())
        .with_context(|| format!("cannot write {}", path.display()))?;
    Ok(secret)
}

fn new_secret() -> anyhow::Result<String> {
    let mut bytes = [0; 24];
    getrandom::fill(&mut bytes)
        .map_err(|error| anyhow::anyhow!("there is no source of randomness: {error}"))?;
    Ok(hex(&bytes))
}

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}
