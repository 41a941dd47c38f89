//! A Modbus device's table of registers, and where and how one value lies in it.

use plantroom_base::project::Spanned;
use plantroom_base::time::Micros;
use plantroom_fieldbus::{Encoding, NumberType, Order, modbus};

use crate::app::{Access, Layout, Presentation, Writes};
use crate::manifest::reader::{Field, Table};
use crate::manifest::resources;

/// A device that is described by its registers.
#[derive(Debug)]
pub struct TableEntry {
    pub unit: u8,
    /// How many unwanted registers a request may read to join two wanted ones.
    pub max_gap: u16,
    /// The most that one request may read.
    pub max_registers: u16,
    pub writes: Writes,
    pub registers: Vec<RegisterEntry>,
}

/// One value of a device.
#[derive(Debug)]
pub struct RegisterEntry {
    pub name: Spanned<String>,
    pub layout: Layout,
    pub access: Access,
    /// Where it differs from the device's.
    pub interval: Option<Micros>,
    pub presentation: Presentation,
}

pub(super) fn register_table(table: &mut Table) -> Option<TableEntry> {
    let unit = table.require("unit", "1").and_then(|field| field.whole(0..=255));
    let order = table.choice("order", &Order::NAMES).unwrap_or_default();
    let max_gap = table.whole("max_gap", 0..=100).unwrap_or(0);
    let max_registers = table.whole("max_registers", 4..=125).unwrap_or(125);
    let writes = table.choice("writes", &Writes::NAMES).unwrap_or_default();
    let mut registers = Vec::new();
    for field in table.entries("registers") {
        registers.extend(field.table(|table| register(table, order)));
    }
    Some(TableEntry { unit: unit?, max_gap, max_registers, writes, registers })
}

/// The keys that a device's register and a slave's have in common.
pub(super) fn layout(table: &mut Table, default_order: Order) -> Option<Layout> {
    let address = table.require("address", "0").and_then(|field| field.whole(0..=u16::MAX));
    let modbus_table = table.choice("table", &modbus::Table::NAMES).unwrap_or_default();
    let number = table.choice("type", &NumberType::NAMES).unwrap_or(NumberType::U16);
    let order = table.choice("order", &Order::NAMES).unwrap_or(default_order);
    let highest_bit = (number.size().min(4) * 8 - 1) as u8;
    let bit = table.whole("bit", 0..=highest_bit);
    let scale = table.get("scale").and_then(Field::nonzero).unwrap_or(1.0);
    let offset = table.number("offset").unwrap_or_default();

    let encoding = Encoding { number, order };
    let layout = Layout { table: modbus_table, address: address?, encoding, bit, scale, offset };
    if bit.is_some() && !matches!(number, NumberType::U16 | NumberType::U32) {
        return table.get("bit")?.refuse("a bit is taken from a `uint16` or a `uint32`");
    }
    if !layout.block().is_readable() {
        return table.get("address")?.refuse("the value would reach past address 65535");
    }
    Some(layout)
}

fn register(table: &mut Table, default_order: Order) -> Option<RegisterEntry> {
    let layout = layout(table, default_order);
    let access = table.choice("access", &Access::NAMES).unwrap_or_default();
    let node = table.text("node");
    let presentation = Presentation { node, ..resources::presentation(table) };
    let interval = table.duration("interval");

    let layout = layout?;
    let can_be_written = layout.table.is_writable() && layout.bit.is_none();
    if access != Access::Read && !can_be_written {
        let field = table.get("access")?;
        return field.refuse("Modbus can write only coils and whole holding registers");
    }
    let name = table.field.declared_name();
    Some(RegisterEntry { name, layout, access, interval, presentation })
}
