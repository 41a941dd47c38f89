//! The form for one register of a Modbus device.

use plantroom_core::app::Access;
use plantroom_core::bus::modbus::Table;
use plantroom_core::bus::{NumberType, Order};
use plantroom_core::manifest::device_edits::registers_path;
use plantroom_core::manifest::devices::TEXT_TYPE;

use crate::forms::{Setting, SettingsForm};
use crate::ide::Ide;

/// With no name, it adds a register.
pub fn edit_register(ide: Ide, device: &str, name: Option<&str>) {
    let mut types = NumberType::NAMES.map(|(name, _)| (name, ())).to_vec();
    // An empty choice stands for the default type.
    let mut numbers: Vec<_> = types.iter().map(|&(name, ())| name).collect();
    numbers.push("");
    types.push((TEXT_TYPE, ()));
    let for_numbers = |setting: Setting| setting.only_for("type", &numbers);
    let settings = vec![
        Setting::choice("table", "Table", &Table::NAMES, "holding"),
        Setting::number("address", "Address, from 0", ""),
        Setting::choice("type", "Type", &types, "uint16"),
        Setting::number("length", "Length, in registers", "").only_for("type", &[TEXT_TYPE]),
        Setting::choice("order", "Byte order", &Order::NAMES, "the device's"),
        for_numbers(Setting::number("bit", "Only this bit", "")),
        for_numbers(Setting::number("scale", "Scale", "1")),
        for_numbers(Setting::number("offset", "Offset", "0")),
        Setting::text("unit", "Unit", ""),
        Setting::number("decimals", "Decimals", ""),
        Setting::choice("access", "Access", &Access::NAMES, "read"),
        Setting::text("interval", "Read every", "as the device"),
        for_numbers(Setting::codes("invalid", "Invalid codes", "none")),
        for_numbers(Setting::number("min", "Lowest plausible", "")),
        for_numbers(Setting::number("max", "Highest plausible", "")),
        for_numbers(Setting::text("max_unchanged", "Unchanged for at most", "any time")),
        Setting::text("node", "Node", ""),
        Setting::text("description", "Description", ""),
    ];
    let manifest = ide.workspace.manifest_untracked();
    let parent = registers_path(&manifest, device, name);
    let mut title = name.unwrap_or("New register").to_owned();
    if let ["device_types", shared, _] = parent {
        title += &format!(", in every device of the type {shared}");
    }
    SettingsForm::new(&title, &parent, name, settings).open(ide);
}
