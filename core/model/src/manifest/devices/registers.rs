//! A Modbus device's table of registers, and where and how one value lies in it.

use plantroom_base::project::Spanned;
use plantroom_base::time::Micros;
use plantroom_fieldbus::{Encoding, NumberType, Order, modbus};

use crate::app::{Access, Layout, Plausibility, Presentation, Writes};
use crate::manifest::plausibility::plausibility;
use crate::manifest::reader::{Field, Table};
use crate::manifest::resources;

/// The `type` of a register that holds characters.
pub const TEXT_TYPE: &str = "text";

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
    pub plausibility: Option<Box<Plausibility>>,
}

/// The keys of a table of registers that a device can take from its type.
#[derive(Clone, Copy)]
pub(super) struct TableSettings {
    pub order: Order,
    pub max_gap: u16,
    pub max_registers: u16,
    pub writes: Writes,
}

impl Default for TableSettings {
    fn default() -> Self {
        Self { order: Order::default(), max_gap: 0, max_registers: 125, writes: Writes::default() }
    }
}

impl TableSettings {
    pub fn overridden_by(self, table: &mut Table) -> Self {
        Self {
            order: table.choice("order", &Order::NAMES).unwrap_or(self.order),
            max_gap: table.whole("max_gap", 0..=100).unwrap_or(self.max_gap),
            max_registers: table.whole("max_registers", 4..=125).unwrap_or(self.max_registers),
            writes: table.choice("writes", &Writes::NAMES).unwrap_or(self.writes),
        }
    }
}

/// The registers that are sound. The others are reported.
pub(super) fn read_all(fields: &[Field], default_order: Order) -> Vec<RegisterEntry> {
    fields.iter().filter_map(|field| field.table(|table| register(table, default_order))).collect()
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
    let layout = Layout {
        table: modbus_table,
        address: address?,
        encoding,
        bit,
        scale,
        offset,
        text_length: None,
    };
    if bit.is_some() && !matches!(number, NumberType::U16 | NumberType::U32) {
        return table.get("bit")?.refuse("a bit is taken from a `uint16` or a `uint32`");
    }
    within_table(layout, table)
}

/// A text has no number's keys, so they are reported as unknown.
fn text_layout(table: &mut Table, default_order: Order) -> Option<Layout> {
    let address = table.require("address", "0").and_then(|field| field.whole(0..=u16::MAX));
    let modbus_table = table.choice("table", &modbus::Table::NAMES).unwrap_or_default();
    let length = table.require("length", "8").and_then(|field| field.whole(1..=125));
    let order = table.choice("order", &Order::NAMES).unwrap_or(default_order);
    if modbus_table.holds_bits() {
        return table.get("table")?.refuse("a text lies in holding or input registers");
    }
    let layout = Layout {
        table: modbus_table,
        address: address?,
        encoding: Encoding { number: NumberType::U16, order },
        bit: None,
        scale: 1.0,
        offset: 0.0,
        text_length: Some(length?),
    };
    within_table(layout, table)
}

fn within_table(layout: Layout, table: &mut Table) -> Option<Layout> {
    if !layout.block().is_readable() {
        return table.get("address")?.refuse("the value would reach past address 65535");
    }
    Some(layout)
}

fn register(table: &mut Table, default_order: Order) -> Option<RegisterEntry> {
    let is_text = table.peek("type").and_then(Field::as_text) == Some(TEXT_TYPE);
    let layout =
        if is_text { text_layout(table, default_order) } else { layout(table, default_order) };
    let access = table.choice("access", &Access::NAMES).unwrap_or_default();
    let node = table.text("node");
    let presentation = Presentation { node, ..resources::presentation(table) };
    let interval = table.duration("interval");
    let plausibility = if is_text {
        table.get("type");
        None
    } else {
        plausibility(table, |code| Some(vec![invalid_reading(code, layout?)?]))
    };

    let layout = layout?;
    if let Some(reason) = why_not_allowed(access, layout) {
        return table.get("access")?.refuse(reason);
    }
    let name = table.field.declared_name();
    Some(RegisterEntry { name, layout, access, interval, presentation, plausibility })
}

fn why_not_allowed(access: Access, layout: Layout) -> Option<&'static str> {
    if access == Access::Read {
        None
    } else if !layout.table.is_writable() {
        Some("Modbus can write only coils and holding registers")
    } else if layout.text_length.is_some() {
        Some("a text can only be read")
    } else if layout.bit.is_some() && access == Access::WriteOnly {
        Some("a bit's register is read before it is written, so its `access` must be `write`")
    } else {
        None
    }
}

/// What the register reads while it holds the code. A whole number may be written with a sign or without.
fn invalid_reading(field: Field, layout: Layout) -> Option<f64> {
    if layout.bit.is_some() || layout.table.holds_bits() {
        return field.refuse("a single bit has no room for an invalid code");
    }
    let code = field.number()?;
    let number = layout.encoding.number;
    let span = libm::exp2(8.0 * number.size() as f64);
    let is_float = matches!(number, NumberType::F32 | NumberType::F64);
    if !is_float && (libm::trunc(code) != code || !(-span / 2.0..span).contains(&code)) {
        return field
            .refuse("an invalid code is a whole number that fits the type, before any scale");
    }
    layout.decode(&modbus::to_registers(layout.encoding.encode(code)))
}
