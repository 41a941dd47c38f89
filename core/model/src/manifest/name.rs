//! The rule for the names of programs, devices, registers and connections.

/// A name that could not stand before the dot in `Name.Value`.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("`{name}` is not a name; start with a letter, and use letters, digits and `_`")]
pub struct InvalidName {
    pub name: String,
}

/// Checks that `name` can stand before the dot in `Name.Value`.
pub fn validate_name(name: &str) -> Result<(), InvalidName> {
    let starts_well = name.starts_with(|first: char| first.is_alphabetic() || first == '_');
    let goes_on_well =
        name.chars().all(|character| character.is_alphanumeric() || character == '_');
    if !starts_well || !goes_on_well {
        return Err(InvalidName { name: name.to_owned() });
    }
    Ok(())
}
