//! Which names a user may give to something that a script will declare.

use plantroom_model::manifest;

use super::scope::builtin::Builtin;
use super::words;

/// Why a name cannot be declared.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum NameError {
    #[error(transparent)]
    Malformed(#[from] manifest::InvalidName),
    #[error("`{0}` is one of UltraScript's own words; choose another name")]
    OwnWord(String),
}

/// Whether `name` can be declared without hiding one of the language's own.
pub fn check_name(name: &str) -> Result<(), NameError> {
    manifest::validate_name(name)?;
    // Released projects may use `ISGOOD` as a name, so it stays free.
    let is_builtin = !matches!(Builtin::named(name), None | Some(Builtin::IsGood));
    if words::is_reserved(name) || is_builtin || name == "HEX" {
        return Err(NameError::OwnWord(name.to_owned()));
    }
    Ok(())
}
