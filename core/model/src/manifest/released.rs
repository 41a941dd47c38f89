//! Functions of the first release that now have a successor with a typed error.

use super::name::{InvalidName, validate_name};

#[deprecated(note = "use `manifest::validate_name`")]
pub fn check_name(name: &str) -> Result<(), String> {
    validate_name(name).map_err(String::from)
}

/// Lets `?` word the error in a function that returns its error as text.
impl From<InvalidName> for String {
    fn from(error: InvalidName) -> Self {
        error.to_string()
    }
}
