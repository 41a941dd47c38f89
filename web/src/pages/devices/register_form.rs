//! The form for one register of a Modbus device.

use plantroom_core::app::Access;
use plantroom_core::bus::modbus::Table;
use plantroom_core::bus::{NumberType, Order};

use crate::forms::{Setting, SettingsForm};
use crate::ide::Ide;

/// With no name, it adds a register.
pub fn edit_register(ide: Ide, device: &str, name: Option<&str>) {
    let settings = vec![
        Setting::choice("table", "Table", &Table::NAMES, "holding"),
        Setting::number("address", "Address, from 0", ""),
        Setting::choice("type", "Type", &NumberType::NAMES, "uint16"),
        Setting::choice("order", "Byte order", &Order::NAMES, "the device's"),
        Setting::number("bit", "Only this bit", ""),
        Setting::number("scale", "Scale", "1"),
        Setting::number("offset", "Offset", "0"),
        Setting::text("unit", "Unit", ""),
        Setting::number("decimals", "Decimals", ""),
        Setting::choice("access", "Access", &Access::NAMES, "read"),
        Setting::text("interval", "Read every", "as the device"),
        Setting::text("node", "Node", ""),
        Setting::text("description", "Description", ""),
    ];
    let parent = ["devices", device, "registers"];
    SettingsForm::new(name.unwrap_or("New register"), &parent, name, settings).open(ide);
}
