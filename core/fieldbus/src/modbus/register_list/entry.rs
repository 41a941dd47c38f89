//! An imported register, and its form in the project file.

use toml_edit::InlineTable;

use crate::encoding::{NumberType, Order};
use crate::modbus::block::Table;

/// One row of a register list, as it was understood.
#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    pub name: String,
    /// The address as the list has it.
    pub listed: String,
    pub table: Table,
    /// As it is sent, counted from 0.
    pub address: u16,
    /// None for a bit.
    pub number: Option<NumberType>,
    pub order: Order,
    pub scale: f64,
    pub unit: String,
    pub description: String,
    pub is_writable: bool,
}

impl Entry {
    /// Its value under `[devices.Name.registers]`, without what is the default.
    pub fn to_toml(&self) -> InlineTable {
        let mut toml = InlineTable::new();
        toml.insert("table", self.table.into_str().into());
        toml.insert("address", i64::from(self.address).into());
        if let Some(number) = self.number {
            toml.insert("type", number.into_str().into());
            let spans_registers = number.size() > 2;
            if spans_registers && self.order != Order::Abcd {
                toml.insert("order", self.order.into_str().into());
            }
        }
        if self.scale != 1.0 {
            toml.insert("scale", self.scale.into());
        }
        if !self.unit.is_empty() {
            toml.insert("unit", self.unit.as_str().into());
        }
        if self.is_writable {
            toml.insert("access", "write".into());
        }
        if !self.description.is_empty() {
            toml.insert("description", self.description.as_str().into());
        }
        toml
    }
}
