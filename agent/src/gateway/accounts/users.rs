//! The rules for the list of users, and what a change to it does to their sessions.

use plantroom_core::protocol::{Identity, User};

use super::error::{ADMIN, AccountError, MAX_NAME_LENGTH, MAX_USERS};
use super::password::is_usable_hash;
use crate::store::Credentials;

pub fn find<'u>(users: &'u [User], name: &str) -> Option<&'u User> {
    users.iter().find(|user| user.identity.name == name)
}

/// Adds a user or changes one. With no `new_hash`, the password stays as it is.
pub fn save(
    credentials: &mut Credentials,
    identity: Identity,
    new_hash: Option<String>,
) -> Result<(), AccountError> {
    let password_hash = match (new_hash, find(&credentials.users, &identity.name)) {
        (Some(hash), _) => hash,
        (None, Some(known)) => known.password_hash.clone(),
        (None, None) => return Err(AccountError::NoPassword),
    };
    let mut users = all_but(&credentials.users, &identity.name);
    users.push(User { identity, password_hash });
    replace(credentials, users)
}

pub fn remove(credentials: &mut Credentials, name: &str) -> Result<(), AccountError> {
    if find(&credentials.users, name).is_none() {
        return Err(AccountError::NoSuchUser(name.to_owned()));
    }
    let users = all_but(&credentials.users, name);
    replace(credentials, users)
}

/// A session lasts only while its user's password is the same, and follows the user's role.
pub fn replace(credentials: &mut Credentials, users: Vec<User>) -> Result<(), AccountError> {
    check_users(&users)?;
    credentials.tokens.retain_mut(|token| {
        if !token.info.is_session {
            return true;
        }
        let name = &token.info.identity.name;
        let Some(before) = find(&credentials.users, name) else { return false };
        let Some(after) = find(&users, name) else { return false };
        token.info.identity = after.identity.clone();
        before.password_hash == after.password_hash
    });
    credentials.users = users;
    Ok(())
}

/// For users that come from outside, as in a backup.
pub fn check_users(users: &[User]) -> Result<(), AccountError> {
    if users.len() > MAX_USERS {
        return Err(AccountError::TooManyUsers);
    }
    for user in users {
        check_name(&user.identity.name)?;
        if !is_usable_hash(&user.password_hash) {
            return Err(AccountError::UnusableHash { user: user.identity.name.clone() });
        }
    }
    Ok(())
}

/// For the name of a user or of a token. Both stand in the log as who did something.
pub fn check_name(name: &str) -> Result<(), AccountError> {
    if name == ADMIN {
        return Err(AccountError::ReservedName);
    }
    let is_allowed = |letter: char| letter.is_alphanumeric() || " ._-@".contains(letter);
    let is_plain = (1..=MAX_NAME_LENGTH).contains(&name.chars().count())
        && name.trim() == name
        && name.chars().all(is_allowed);
    if is_plain { Ok(()) } else { Err(AccountError::MalformedName) }
}

fn all_but(users: &[User], name: &str) -> Vec<User> {
    users.iter().filter(|user| user.identity.name != name).cloned().collect()
}
