//! Changes to the project file that make many like devices quickly: copies of one, and a type that they share.

use plantroom_base::table::Table;
use plantroom_model::manifest::{InvalidName, validate_name};

use crate::edit::{Edit, Value};

/// The most copies that are made at once, which is as many units as a line can have.
pub const MAX_COPIES: usize = 247;

/// The keys of a device that go with its registers into a type.
const TYPE_KEYS: [&str; 5] = ["order", "max_gap", "max_registers", "writes", "registers"];

/// A copy that is to be made.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DeviceCopy {
    pub name: String,
    /// Its unit id or address. None where the original has no such number.
    pub unit: Option<i64>,
}

/// Why devices cannot be copied, or given a type.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum DeviceEditError {
    #[error(transparent)]
    InvalidName(#[from] InvalidName),
    #[error("the name `{0}` is taken")]
    NameTaken(String),
    #[error("`{device}` already has the unit id {unit} on this bus")]
    UnitTaken { unit: i64, device: String },
    #[error("make from 1 to {MAX_COPIES} copies")]
    WrongCount,
    #[error("line {0} is not a name and a unit id, in two cells")]
    WrongRow(usize),
    #[error("plantroom.toml has no device `{0}`")]
    UnknownDevice(String),
    #[error("`{0}` has a type already")]
    HasType(String),
}

impl DeviceCopy {
    /// The first copy to offer: the next name and the next unit id that are free.
    pub fn first_of(manifest: &Edit, device: &str) -> Self {
        let mut name = next_name(device);
        while manifest.get(&["devices", &name]).is_some() {
            name = next_name(&name);
        }
        let mut unit = unit_of(manifest, device);
        while let Some(number) = unit
            && number < i64::MAX
            && device_with_unit(manifest, device, number).is_some()
        {
            unit = Some(number + 1);
        }
        Self { name, unit }
    }

    /// This copy and those after it, with names and unit ids that rise by one.
    pub fn series(self, count: usize) -> Result<Vec<Self>, DeviceEditError> {
        if !(1..=MAX_COPIES).contains(&count) {
            return Err(DeviceEditError::WrongCount);
        }
        let next = |last: &Self| {
            let unit = last.unit.map(|unit| unit.saturating_add(1));
            Some(Self { name: next_name(&last.name), unit })
        };
        Ok(std::iter::successors(Some(self), next).take(count).collect())
    }

    /// Reads rows of a name and a unit id, in either order, as a spreadsheet copies them. They may have a header.
    pub fn from_rows(text: &str) -> Result<Vec<Self>, DeviceEditError> {
        let has_unit = |cells: &[String]| cells.iter().any(|cell| cell.parse::<i64>().is_ok());
        let Some(table) = Table::read_by_data(text, |row| has_unit(&row.cells)) else {
            return Err(DeviceEditError::WrongRow(1));
        };
        if let Some(title) = table.titles.first() {
            return Err(DeviceEditError::WrongRow(title.line));
        }
        let mut copies = Vec::new();
        for row in &table.rows {
            let (name, unit) = match (row.cell(0).parse(), row.cell(1).parse(), row.cells.len()) {
                (Err(_), Ok(unit), 2) => (row.cell(0), unit),
                (Ok(unit), Err(_), 2) => (row.cell(1), unit),
                _ => return Err(DeviceEditError::WrongRow(row.line)),
            };
            copies.push(Self { name: name.to_owned(), unit: Some(unit) });
        }
        Ok(copies)
    }
}

/// The type under `[device_types]` that the device has, if any.
pub fn type_of<'a>(manifest: &'a Edit, device: &str) -> Option<&'a str> {
    if manifest.get(&["devices", device, "source"]).is_some() {
        return None;
    }
    manifest.get(&["devices", device, "type"])?.as_str()
}

/// The devices that have this type.
pub fn devices_of_type(manifest: &Edit, name: &str) -> Vec<String> {
    let mut devices = manifest.keys(&["devices"]);
    devices.retain(|device| type_of(manifest, device) == Some(name));
    devices
}

/// The path of the table that holds the device's `register`. A new one goes to its type, if it has one.
pub fn registers_path<'a>(
    manifest: &'a Edit,
    device: &'a str,
    register: Option<&str>,
) -> [&'a str; 3] {
    let own = ["devices", device, "registers"];
    let is_own = register.is_some_and(|name| manifest.keys(&own).iter().any(|key| key == name));
    match type_of(manifest, device) {
        Some(name) if !is_own => ["device_types", name, "registers"],
        _ => own,
    }
}

/// A name to offer for a type that is made from the device: `MeterType` for `Meter1`.
pub fn type_name_for(manifest: &Edit, device: &str) -> String {
    let mut name = format!("{}Type", device.trim_end_matches(|last: char| last.is_ascii_digit()));
    while manifest.get(&["device_types", &name]).is_some() {
        name = next_name(&name);
    }
    name
}

/// Moves the device's registers into a new type, and gives the device that type.
pub fn make_type(manifest: &mut Edit, device: &str, name: &str) -> Result<(), DeviceEditError> {
    validate_name(name)?;
    if manifest.get(&["devices", device, "unit"]).is_none() {
        return Err(DeviceEditError::UnknownDevice(device.to_owned()));
    }
    if type_of(manifest, device).is_some() {
        return Err(DeviceEditError::HasType(device.to_owned()));
    }
    if manifest.get(&["device_types", name]).is_some() {
        return Err(DeviceEditError::NameTaken(name.to_owned()));
    }
    manifest.add(&["device_types", name]);
    for key in TYPE_KEYS {
        manifest.move_key(key, &["devices", device], &["device_types", name]);
    }
    manifest.set(&["devices", device], "type", name);
    Ok(())
}

/// Adds the copies, with all of the device's settings and none of its wires. After an error, some may have been added.
pub fn duplicate(
    manifest: &mut Edit,
    device: &str,
    copies: &[DeviceCopy],
) -> Result<(), DeviceEditError> {
    if !(1..=MAX_COPIES).contains(&copies.len()) {
        return Err(DeviceEditError::WrongCount);
    }
    if manifest.get(&["devices", device]).is_none() {
        return Err(DeviceEditError::UnknownDevice(device.to_owned()));
    }
    let original = manifest.clone();
    for DeviceCopy { name, unit } in copies {
        validate_name(name)?;
        if manifest.get(&["devices", name]).is_some() {
            return Err(DeviceEditError::NameTaken(name.clone()));
        }
        if let Some(unit) = *unit
            && let Some(device) = device_with_unit(manifest, device, unit)
        {
            return Err(DeviceEditError::UnitTaken { unit, device });
        }
        manifest.copy("devices", name, &original, device);
        if let Some(unit) = *unit {
            set_unit(manifest, name, unit);
        }
        for channel in original.keys(&["channels"]) {
            if let Some(value) = channel.strip_prefix(&format!("{device}.")) {
                manifest.copy("channels", &format!("{name}.{value}"), &original, &channel);
            }
        }
    }
    Ok(())
}

/// `Meter2` after `Meter`, and `Flat10` after `Flat09`.
fn next_name(name: &str) -> String {
    let stem = name.trim_end_matches(|last: char| last.is_ascii_digit());
    let digits = &name[stem.len()..];
    match digits.parse::<u32>() {
        Ok(number) => format!("{stem}{:0width$}", u64::from(number) + 1, width = digits.len()),
        Err(_) => format!("{name}2"),
    }
}

/// The keys below a device that may hold its number on the bus: a Modbus unit id, a remote address, or a script's.
const UNIT_PATHS: [&[&str]; 3] = [&["unit"], &["address"], &["parameters", "Address"]];

/// The whole path of the device's number, and its value.
fn find_unit<'a>(manifest: &Edit, device: &'a str) -> Option<(Vec<&'a str>, Value)> {
    UNIT_PATHS.into_iter().find_map(|below| {
        let path = [&["devices", device], below].concat();
        let value = manifest.get(&path)?.as_value()?.clone();
        Some((path, value))
    })
}

fn unit_of(manifest: &Edit, device: &str) -> Option<i64> {
    let (_, value) = find_unit(manifest, device)?;
    value.as_integer().or_else(|| value.as_str()?.parse().ok())
}

fn set_unit(manifest: &mut Edit, device: &str, unit: i64) {
    let Some((mut path, old)) = find_unit(manifest, device) else { return };
    let Some(key) = path.pop() else { return };
    if old.is_str() {
        manifest.set(&path, key, unit.to_string());
    } else {
        manifest.set(&path, key, unit);
    }
}

/// The device that has `unit` on the same bus as `neighbour`.
fn device_with_unit(manifest: &Edit, neighbour: &str, unit: i64) -> Option<String> {
    let bus_of = |device: &str| manifest.get(&["devices", device, "bus"])?.as_str();
    let has_it = |device: &String| {
        bus_of(device) == bus_of(neighbour) && unit_of(manifest, device) == Some(unit)
    };
    manifest.keys(&["devices"]).into_iter().find(has_it)
}
