//! The rules for stored tokens. A session is a token that a password has earned, and that runs out.

use plantroom_core::protocol::{Identity, TokenInfo, User};
use plantroom_core::time::Micros;

use super::error::{AccountError, MAX_TOKENS};
use super::secret::{Bearer, new_secret};
use crate::store::{Credentials, StoredToken};
use crate::wall_clock::wall_time;

const SESSION_LIFETIME: Micros = Micros::seconds(30 * 86_400);
const MAX_SESSIONS_PER_USER: usize = 20;
/// A token's id is the start of its hash, which can be shown to anyone.
const ID_LENGTH: usize = 8;

/// Returns the secret, and what is stored of it.
pub fn new_token(identity: Identity) -> Result<(String, StoredToken), AccountError> {
    let secret = new_secret()?;
    let hash = Bearer::of(&secret).as_hex().to_owned();
    let id = hash[..ID_LENGTH].to_owned();
    let info = TokenInfo { id, identity, created: wall_time(), is_session: false };
    Ok((secret, StoredToken { info, hash }))
}

/// Adds a token that lasts until it is revoked.
pub fn add(credentials: &mut Credentials, token: StoredToken) -> Result<(), AccountError> {
    let lasting = credentials.tokens.iter().filter(|token| !token.info.is_session);
    if lasting.count() >= MAX_TOKENS {
        return Err(AccountError::TooManyTokens);
    }
    credentials.tokens.push(token);
    Ok(())
}

/// Adds `token` as a session of `user`, whose password has just been checked. The user's oldest session makes room.
pub fn add_session(
    credentials: &mut Credentials,
    user: &User,
    mut token: StoredToken,
) -> Result<(), AccountError> {
    if !credentials.users.contains(user) {
        return Err(AccountError::PasswordChanged);
    }
    let tokens = &mut credentials.tokens;
    let is_own = |token: &StoredToken| {
        token.info.is_session && token.info.identity.name == user.identity.name
    };
    if tokens.iter().filter(|token| is_own(token)).count() >= MAX_SESSIONS_PER_USER
        && let Some(oldest) = tokens.iter().position(is_own)
    {
        tokens.remove(oldest);
    }
    token.info.is_session = true;
    tokens.push(token);
    Ok(())
}

/// Does nothing where the bearer's token is not a session.
pub fn end_session(credentials: &mut Credentials, bearer: &Bearer) {
    credentials.tokens.retain(|token| !(token.info.is_session && token.hash == bearer.as_hex()));
}

pub fn remove(credentials: &mut Credentials, id: &str) -> Result<(), AccountError> {
    let Some(place) = credentials.tokens.iter().position(|token| token.info.id == id) else {
        return Err(AccountError::NoSuchToken(id.to_owned()));
    };
    credentials.tokens.remove(place);
    Ok(())
}

/// False for a session that has run out.
pub fn is_current(token: &StoredToken) -> bool {
    !token.info.is_session || wall_time() < token.info.created + SESSION_LIFETIME
}
