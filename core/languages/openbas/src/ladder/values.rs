//! The live values that a ladder needs. The IDE watches them by name, and hands them back in this order.

use plantroom_frontend::ir::Term;
use plantroom_vm::Slot;

use crate::objects::Object;
use crate::syntax::{Operand, Value};

/// Each object is listed once, when it is first asked for.
#[derive(Default)]
pub struct Values(Vec<Object>);

impl Values {
    /// None for a number.
    pub fn place_of(&mut self, operand: impl Into<Operand>) -> Option<usize> {
        let target = operand.into().target()?;
        Some(self.find_or_add(target.object))
    }

    /// A term whose slots are places in this list.
    pub fn term(&mut self, operand: impl Into<Operand>) -> Term {
        match operand.into().value {
            Value::Number(number) => number.into(),
            Value::Object(object) => Slot::at(self.find_or_add(object)).into(),
        }
    }

    pub fn into_names(self) -> Vec<String> {
        self.0.iter().map(Object::to_string).collect()
    }

    fn find_or_add(&mut self, object: Object) -> usize {
        if let Some(place) = self.0.iter().position(|known| *known == object) {
            return place;
        }
        self.0.push(object);
        self.0.len() - 1
    }
}
