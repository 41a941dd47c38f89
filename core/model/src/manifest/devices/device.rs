//! A device that the gateway polls, and the driver that knows how to ask it.

use plantroom_base::project::Spanned;
use plantroom_base::time::Micros;

use super::device_type::DeviceTypes;
use super::line::{LineChoices, line};
use super::registers::TableEntry;
use super::simulation::{SimulationEntry, simulation};
use crate::app::Patience;
use crate::manifest::links::{self, RemoteEntry};
use crate::manifest::name::validate_name;
use crate::manifest::reader::{Field, Table};

/// One table under `[devices]`.
#[derive(Debug)]
pub struct DeviceEntry {
    pub name: Spanned<String>,
    pub bus: Spanned<String>,
    /// For each telegram that has none of its own. None is off.
    pub interval: Option<Micros>,
    pub timeout: Option<Micros>,
    pub line: LineChoices,
    pub patience: Patience,
    pub driver: DriverEntry,
    pub simulation: Option<SimulationEntry>,
}

/// What tells the gateway how to ask a device.
#[derive(Debug)]
pub enum DriverEntry {
    /// A device type in a script.
    Script(ScriptEntry),
    /// A table of Modbus registers.
    Registers(TableEntry),
    /// Points of a protocol that the host speaks.
    Remote(RemoteEntry),
}

/// A device whose telegrams a script defines.
#[derive(Debug)]
pub struct ScriptEntry {
    pub source: Spanned<String>,
    /// Which of the file's device types.
    pub model: Option<Spanned<String>>,
    pub parameters: Vec<(Spanned<String>, f64)>,
    /// The intervals that are set one by one. None is off.
    pub telegrams: Vec<(Spanned<String>, Option<Micros>)>,
    /// What a group's `PREFIX` looks at, in place of the device's name.
    pub description: Option<String>,
}

/// Reads a device that has no type from `[device_types]`. It is none without a sound bus and driver.
pub fn device(field: Field) -> Option<DeviceEntry> {
    device_among(field, &mut DeviceTypes::default())
}

/// Like [`device`], where it may have one of `types`.
pub(in crate::manifest) fn device_among<'a>(
    field: Field<'a>,
    types: &mut DeviceTypes<'a>,
) -> Option<DeviceEntry> {
    field.table(|table| {
        let patience = patience(table);
        let bus = table.require("bus", "\"rs485\"").and_then(Field::spanned_text);
        let interval = match table.get("interval") {
            Some(field) => interval(field),
            None => Some(Micros::SECOND),
        };
        let timeout = table.get("timeout").and_then(timeout);
        let line = line(table);
        let simulation = table.get("simulation").and_then(|field| field.table(simulation));
        let driver = driver(table, types);
        let name = device_name(field);
        Some(DeviceEntry {
            name,
            bus: bus?,
            interval,
            timeout,
            line,
            patience,
            driver: driver?,
            simulation,
        })
    })
}

/// A device may take a number in a program, like `Plant.DEV[3]`.
fn device_name(field: Field) -> Spanned<String> {
    if let Some((program, number)) =
        field.key.strip_suffix(']').and_then(|name| name.split_once(".DEV["))
        && validate_name(program).is_ok()
        && number.parse::<u8>().is_ok()
    {
        return field.spanned_key();
    }
    field.declared_name()
}

fn patience(table: &mut Table) -> Patience {
    let defaults = Patience::default();
    Patience {
        attempts: table.whole("attempts", 1..=1000).unwrap_or(defaults.attempts),
        retry: table.duration("retry").unwrap_or(defaults.retry),
        pause: table.duration("pause").unwrap_or(defaults.pause),
    }
}

/// None for `"off"`.
fn interval(field: Field) -> Option<Micros> {
    if field.as_text() == Some("off") { None } else { field.duration() }
}

fn timeout(field: Field) -> Option<Micros> {
    let timeout = field.duration()?;
    if timeout < Micros::millis(1) || timeout > Micros::seconds(60) {
        return field.must_be("from 1ms to 60s");
    }
    Some(timeout)
}

/// The keys that a device has tell which kind of driver it is.
fn driver<'a>(table: &mut Table<'a>, types: &mut DeviceTypes<'a>) -> Option<DriverEntry> {
    if let Some(source) = table.get("source") {
        return script(source, table).map(DriverEntry::Script);
    }
    if table.get("points").is_some() || table.get("address").is_some() {
        return Some(DriverEntry::Remote(links::remote(table)));
    }
    types.register_table(table).map(DriverEntry::Registers)
}

fn script(source: Field, table: &mut Table) -> Option<ScriptEntry> {
    let model = table.spanned_text("type");
    let mut parameters = Vec::new();
    for field in table.entries("parameters") {
        if let Some(value) = field.number() {
            parameters.push((field.spanned_key(), value));
        }
    }
    let mut telegrams = Vec::new();
    for field in table.entries("telegrams") {
        telegrams.push((field.spanned_key(), interval(field)));
    }
    let description = table.spanned_text("description").map(|text| text.value);
    Some(ScriptEntry { source: source.path()?, model, parameters, telegrams, description })
}
