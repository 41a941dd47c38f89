//! Functions of the first release that now have a successor with a typed error.

use std::str::FromStr;

use crate::project::{self, Project};
use crate::suggest;
use crate::table::Table;
use crate::time::Micros;

#[deprecated(note = "use `suggest::choice_named`")]
pub fn choose<T: Copy>(choices: &[(&str, T)], name: &str) -> Result<T, String> {
    suggest::choice_named(choices, name).map_err(String::from)
}

#[deprecated(note = "use `project::validate_path`")]
pub fn check_path(path: &str) -> Result<(), String> {
    project::validate_path(path).map_err(String::from)
}

impl<L> Project<L> {
    #[deprecated(note = "use `Project::validate_size`")]
    pub fn check_size(&self) -> Result<(), String> {
        self.validate_size().map_err(String::from)
    }
}

impl Table {
    #[deprecated(note = "use `Table::parse_number`")]
    pub fn number(&self, cell: &str) -> Result<f64, String> {
        self.parse_number(cell).map_err(String::from)
    }
}

/// [`Micros::parse`] is the same with a typed error.
impl FromStr for Micros {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        Self::parse(text).map_err(String::from)
    }
}

/// Lets `?` word each of these errors in a function that returns its error as text.
macro_rules! worded {
    ($($error:ty),+) => {$(
        impl From<$error> for String {
            fn from(error: $error) -> Self {
                error.to_string()
            }
        }
    )+};
}

worded!(
    crate::project::InvalidPath,
    crate::project::ProjectTooLarge,
    crate::suggest::UnknownChoice,
    crate::table::NumberError,
    crate::time::DurationError
);
