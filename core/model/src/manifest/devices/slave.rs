//! The gateway as a Modbus slave, and the values that it serves.

use plantroom_base::project::{Span, Spanned};
use plantroom_fieldbus::Order;

use super::registers::layout;
use crate::app::Layout;
use crate::manifest::reader::{Field, Table};

/// One table under `[slaves]`: a unit that the gateway answers for.
#[derive(Debug)]
pub struct SlaveEntry {
    pub name: Spanned<String>,
    pub bus: Spanned<String>,
    pub unit: u8,
    pub registers: Vec<ExposedEntry>,
}

/// One of the app's values, at an address of a slave.
#[derive(Debug)]
pub struct ExposedEntry {
    pub value: Spanned<String>,
    pub layout: Layout,
    pub is_writable: bool,
    pub span: Span,
}

/// Reads a slave, without those of its registers that are wrong.
pub fn slave(field: Field) -> Option<SlaveEntry> {
    field.table(|table| {
        let bus = table.require("bus", "\"bms\"").and_then(Field::spanned_text);
        let unit = table.whole("unit", 1..=247).unwrap_or(1);
        let mut registers = Vec::new();
        for register in table.entries("registers") {
            registers.extend(register.table(exposed));
        }
        Some(SlaveEntry { name: field.spanned_key(), bus: bus?, unit, registers })
    })
}

fn exposed(table: &mut Table) -> Option<ExposedEntry> {
    let layout = layout(table, Order::Abcd);
    let is_writable = table.flag("writable");

    let layout = layout?;
    if layout.bit.is_some() {
        return table.get("bit")?.refuse("a slave serves a bit as a coil or a discrete input");
    }
    if is_writable && !layout.table.is_writable() {
        return table.get("writable")?.refuse("Modbus can write only coils and holding registers");
    }
    let field = table.field;
    Some(ExposedEntry { value: field.spanned_key(), layout, is_writable, span: field.span })
}
