//! One object's parameters as they are to be, once a request's writes are applied.

use std::collections::BTreeMap;

use plantroom_abelko::wmpro::objects::Object;
use plantroom_base::number;

use super::error::WriteError;
use super::view::View;

/// The new values of one object's parameters, by their numbers.
pub(super) type Written = BTreeMap<u16, Vec<String>>;

/// What is written, over what the object has now. One setting of the project file may take several parameters.
pub(super) struct Parameters<'a> {
    pub view: &'a View<'a>,
    pub object: Object,
    pub written: &'a Written,
}

impl Parameters<'_> {
    pub fn array(&self, number: u16) -> Vec<String> {
        match self.written.get(&number) {
            Some(values) => values.clone(),
            None => self.view.values(number, self.object).unwrap_or_default(),
        }
    }

    pub fn text(&self, number: u16) -> String {
        self.array(number).concat()
    }

    pub fn amount(&self, number: u16) -> Result<f64, WriteError> {
        read_number(&self.text(number))
    }
}

pub(super) fn read_number(text: &str) -> Result<f64, WriteError> {
    number::parse(text).ok_or_else(|| WriteError::NotANumber(text.to_owned()))
}
