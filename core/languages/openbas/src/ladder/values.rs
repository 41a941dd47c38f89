//! The live values that a ladder needs. The IDE watches them by name, and hands them back in this order.

use plantroom_frontend::ir::Term;
use plantroom_vm::Slot;

use crate::syntax::{Operand, Value};

/// Stands before an object's name where the value wanted is whether that object is good.
pub const QUALITY_OF: &str = "GOOD ";

/// Each name is listed once, when it is first asked for.
#[derive(Default)]
pub struct Values(Vec<String>);

impl Values {
    /// None for a number.
    pub fn place_of(&mut self, operand: impl Into<Operand>) -> Option<usize> {
        let target = operand.into().target()?;
        Some(self.find_or_add(target.object.to_string()))
    }

    /// A term whose slots are places in this list.
    pub fn term(&mut self, operand: impl Into<Operand>) -> Term {
        match operand.into().value {
            Value::Number(number) => number.into(),
            Value::Object(object) => Slot::at(self.find_or_add(object.to_string())).into(),
            Value::IsGood(object) => {
                Slot::at(self.find_or_add(format!("{QUALITY_OF}{object}"))).into()
            }
        }
    }

    pub fn into_names(self) -> Vec<String> {
        self.0
    }

    fn find_or_add(&mut self, name: String) -> usize {
        if let Some(place) = self.0.iter().position(|known| *known == name) {
            return place;
        }
        self.0.push(name);
        self.0.len() - 1
    }
}
