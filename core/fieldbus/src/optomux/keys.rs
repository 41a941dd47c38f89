//! How a project names the positions of an Optomux unit.

use plantroom_base::named;

use super::fields::POSITIONS;
use crate::link_rules::{LinkRules, NumberedKeyError, RuleError, check_unit_number, numbered_key};

/// What is plugged in at a position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case", const_into_str)]
pub enum Module {
    Digital,
    AnalogInput,
    AnalogOutput,
}

pub struct Rules;

/// A module and its position, from a key like `digital 3`.
pub fn position_of(key: &str) -> Result<(Module, u32), NumberedKeyError> {
    let modules = named![Module::Digital, Module::AnalogInput, Module::AnalogOutput];
    numbered_key(key, &modules, POSITIONS - 1)
}

impl LinkRules for Rules {
    fn check_served_key(&self, key: &str) -> Result<(), RuleError> {
        self.check_remote_key(key)
    }

    fn check_remote_key(&self, key: &str) -> Result<(), RuleError> {
        position_of(key)?;
        Ok(())
    }

    fn check_address(&self, address: &str) -> Result<(), RuleError> {
        check_unit_number(address)
    }
}
