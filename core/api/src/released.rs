//! Functions of the first release that now have a successor with a typed error.

use std::str::FromStr;

use crate::protocol::{Answer, Backup, Command};
use crate::recording::{Input, read_body};
use crate::target::{Target, TargetError};
use crate::wmpro_http::{Address, ParameterError, View};

impl Target {
    #[deprecated(note = "use `Target::carry_out`")]
    pub fn perform(&mut self, command: &Command, by: &str) -> Result<Answer, String> {
        self.carry_out(command, by).map_err(String::from)
    }
}

/// Lets `?` word the error in a function that returns its error as text.
impl From<TargetError> for String {
    fn from(error: TargetError) -> Self {
        error.to_string()
    }
}

impl Backup {
    #[deprecated(note = "use `Backup::parse`")]
    pub fn from_file(bytes: &[u8]) -> Result<Self, String> {
        Self::parse(bytes).map_err(|error| error.to_string())
    }

    #[deprecated(note = "use `Backup::validate_format`")]
    pub fn check_format(format: u32) -> Result<(), String> {
        Self::validate_format(format).map_err(|error| error.to_string())
    }
}

impl<'t> View<'t> {
    #[deprecated(note = "use `View::new`")]
    pub fn of(target: &'t Target, user: &'t str) -> Result<Self, String> {
        Self::new(target, user).map_err(|error| error.to_string())
    }

    #[deprecated(note = "use `View::read`")]
    pub fn get(&self, query: &str) -> Result<String, String> {
        self.read(query).map_err(|error| error.to_string())
    }

    #[deprecated(note = "use `View::write`")]
    pub fn put<'w>(
        &self,
        writes: impl IntoIterator<Item = (&'w str, &'w str)>,
    ) -> Result<Vec<Command>, String> {
        self.write(writes).map_err(|error| error.to_string())
    }

    #[deprecated(note = "use `View::write_file`")]
    pub fn put_file(&self, text: &str) -> Result<Vec<Command>, String> {
        self.write_file(text).map_err(|error| error.to_string())
    }
}

/// [`Address::parse`] is the same without the message.
impl FromStr for Address {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        Self::parse(text).ok_or_else(|| ParameterError::NotAnAddress(text.to_owned()).to_string())
    }
}

#[deprecated(note = "use `replay::read_body`")]
pub fn body(recording: &[u8]) -> Result<&[u8], String> {
    read_body(recording).map_err(|error| error.to_string())
}

impl Input {
    #[deprecated(note = "use `deliver`")]
    pub fn apply(self, target: &mut Target) -> Result<Answer, String> {
        self.deliver(target).map_err(|error| error.to_string())
    }
}
