//! An imported register, and its form in the project file.

use plantroom_base::number;
use toml_edit::InlineTable;

use crate::encoding::{Encoding, NumberType, Order};
use crate::modbus::block::{Block, Table};
use crate::modbus::payload;

/// One row of a register list, as it was understood.
#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    pub name: String,
    /// The address as the list has it.
    pub listed: String,
    pub table: Table,
    /// As it is sent, counted from 0.
    pub address: u16,
    /// None for a coil, a discrete input and a text.
    pub number: Option<NumberType>,
    pub order: Order,
    pub scale: f64,
    pub unit: String,
    pub description: String,
    pub is_writable: bool,
    pub is_write_only: bool,
    /// Whether the list or the user has named `order`. Otherwise the device's order applies.
    pub has_own_order: bool,
    /// One bit of the number, from 0.
    pub bit: Option<u8>,
    /// For a text, how many registers it takes.
    pub text_length: Option<u8>,
    pub offset: f64,
    pub decimals: Option<u8>,
}

impl Entry {
    /// Its value under `[devices.Name.registers]`, without what is the default.
    pub fn to_toml(&self) -> InlineTable {
        let mut toml = InlineTable::new();
        toml.insert("table", self.table.into_str().into());
        toml.insert("address", i64::from(self.address).into());
        if let Some(number) = self.number {
            toml.insert("type", number.into_str().into());
        }
        if let Some(length) = self.text_length {
            toml.insert("type", "text".into());
            toml.insert("length", i64::from(length).into());
        }
        if self.has_own_order {
            toml.insert("order", self.order.into_str().into());
        }
        if let Some(bit) = self.bit {
            toml.insert("bit", i64::from(bit).into());
        }
        if self.scale != 1.0 {
            toml.insert("scale", self.scale.into());
        }
        if self.offset != 0.0 {
            toml.insert("offset", self.offset.into());
        }
        if !self.unit.is_empty() {
            toml.insert("unit", self.unit.as_str().into());
        }
        if let Some(decimals) = self.decimals {
            toml.insert("decimals", i64::from(decimals).into());
        }
        if self.is_writable {
            toml.insert("access", self.access_name().into());
        }
        if !self.description.is_empty() {
            toml.insert("description", self.description.as_str().into());
        }
        toml
    }

    /// The addresses that it takes.
    pub fn block(&self) -> Block {
        let of_number = self.number.map_or(1, |number| number.size() as u16 / 2);
        let count = self.text_length.map_or(of_number, u16::from);
        Block { table: self.table, address: self.address, count }
    }

    /// Whether it is a number of several registers, whose byte order matters.
    pub fn is_wide(&self) -> bool {
        self.number.is_some_and(|number| number.size() > 2)
    }

    /// What it would show, with its unit, if its block held `registers`. `order` is that of a wide value.
    pub fn reading(&self, registers: &[u16], order: Order) -> String {
        let order = if self.is_wide() { order } else { Order::Abcd };
        let encoding = Encoding { number: self.number.unwrap_or(NumberType::U16), order };
        match encoding.decode(&payload::to_bytes(registers)) {
            Some(raw) if raw.is_finite() => {
                let value = number::rounded(raw * self.scale + self.offset, None);
                format!("{value} {}", self.unit).trim_end().to_owned()
            }
            _ => "no number".to_owned(),
        }
    }

    /// As the project file says it.
    pub fn access_name(&self) -> &'static str {
        match (self.is_writable, self.is_write_only) {
            (false, _) => "read",
            (true, false) => "write",
            (true, true) => "write-only",
        }
    }

    /// Like `int16`, `text of 8` or `bit 3`.
    pub fn type_name(&self) -> String {
        match (self.number, self.bit, self.text_length) {
            (_, _, Some(length)) => format!("text of {length}"),
            (_, Some(bit), _) => format!("bit {bit}"),
            (Some(number), ..) if self.has_own_order => {
                format!("{} {}", number.into_str(), self.order.into_str())
            }
            (Some(number), ..) => number.into_str().to_owned(),
            (None, ..) => "bit".to_owned(),
        }
    }
}
