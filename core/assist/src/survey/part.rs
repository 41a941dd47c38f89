//! The things that the project file itself gives a name: programs, devices, buses and registers.

use plantroom_model::app::{BusId, Failure};
use toml_edit::Item;

use crate::devices::{devices_of_type, type_of};
use crate::edit::Edit;
use crate::references::{Fate, rename_key};

/// A device lists its values in one of these, by its kind.
const TABLES_OF_VALUES: [&str; 2] = ["registers", "points"];
/// The tables whose entries have a `bus`.
const USERS_OF_BUSES: [&str; 3] = ["devices", "programs", "slaves"];
/// Where the register tables stand that several devices share.
const DEVICE_TYPES: &str = "device_types";

#[derive(Clone, Debug, PartialEq)]
pub enum Part {
    Program(String),
    Device(String),
    Bus(String),
    /// Also a point of a device on a link.
    Register {
        device: String,
        name: String,
    },
}

impl Part {
    /// What the entry at `path` of the project file declares, like `["devices", "Meter"]`.
    pub fn declared_at(path: &[&str], manifest: &Edit) -> Option<Self> {
        let register = |device: &str, name: &str| Self::Register {
            device: device.to_owned(),
            name: name.to_owned(),
        };
        match *path {
            ["programs", name] => Some(Self::Program(name.to_owned())),
            ["devices", name] => Some(Self::Device(name.to_owned())),
            ["buses", name] => Some(Self::Bus(name.to_owned())),
            ["devices", device, "registers" | "points", name] => Some(register(device, name)),
            [DEVICE_TYPES, device_type, "registers", name] => {
                Some(register(devices_of_type(manifest, device_type).first()?, name))
            }
            _ => None,
        }
    }

    /// Its key in the project file.
    pub fn name(&self) -> &str {
        let (Self::Program(name)
        | Self::Device(name)
        | Self::Bus(name)
        | Self::Register { name, .. }) = self;
        name
    }

    /// Whether renaming it changes the full name `name`.
    pub fn gives_name_to(&self, name: &str, manifest: &Edit) -> bool {
        self.judge("", manifest)(name) != Fate::Kept
    }

    pub(super) fn exists_in(&self, manifest: &Edit) -> bool {
        self.declaring_tables(manifest).iter().any(|table| has_key(manifest, table, self.name()))
    }

    /// Programs, devices and buses all stand first in full names, so none may take another's.
    pub(super) fn is_taken(&self, new: &str, manifest: &Edit) -> bool {
        if let Self::Register { .. } = self {
            return self
                .declaring_tables(manifest)
                .iter()
                .any(|table| has_key(manifest, table, new));
        }
        ["programs", "devices", "buses"].iter().any(|table| manifest.get(&[table, new]).is_some())
    }

    /// Tells what becomes of each full name when the part is called `new`.
    pub(super) fn judge(&self, new: &str, manifest: &Edit) -> impl Fn(&str) -> Fate + use<> {
        let old = self.name();
        let mut renamings = Vec::new();
        match self {
            Self::Register { device, name } => {
                for device in devices_that_share(manifest, device, name) {
                    renamings.push((format!("{device}.{old}"), format!("{device}.{new}")));
                }
            }
            _ => renamings.push((old.to_owned(), new.to_owned())),
        }
        // A project may have given a bus the name of a device. Of the names that start so, the bus has only its alarm.
        let has = |table| manifest.get(&[table, old]).is_some();
        let is_shared = has("buses") && (has("devices") || has("programs"));
        let is_bus = matches!(self, Self::Bus(_));
        let alarm_of_bus = format!("{old}.{}", Failure::Bus(BusId::at(0)).word());
        move |name| {
            if is_shared && is_bus != (name == alarm_of_bus) {
                return Fate::Kept;
            }
            let mut fates = renamings.iter().map(|(old, new)| Fate::after_renaming(name, old, new));
            fates.find(|fate| *fate != Fate::Kept).unwrap_or(Fate::Kept)
        }
    }

    /// Renames its own entry, and the keys that name it without a full name.
    pub(super) fn rename_entry(&self, new: &str, manifest: &mut Edit) {
        let old = self.name();
        let mut tables = self.declaring_tables(manifest);
        match self {
            Self::Register { device, name } => {
                for device in devices_that_share(manifest, device, name) {
                    tables.push(owned(&["devices", &device, "simulation", "values"]));
                }
            }
            Self::Bus(_) => move_to_bus(manifest, old, new),
            Self::Program(_) | Self::Device(_) => {}
        }
        for table in tables {
            rename_key(manifest, &borrowed(&table), old, new);
        }
    }

    /// The paths of the tables that may hold its entry.
    fn declaring_tables(&self, manifest: &Edit) -> Vec<Vec<String>> {
        let (device, name) = match self {
            Self::Program(_) => return vec![owned(&["programs"])],
            Self::Device(_) => return vec![owned(&["devices"])],
            Self::Bus(_) => return vec![owned(&["buses"])],
            Self::Register { device, name } => (device, name),
        };
        let mut tables = Vec::new();
        for device in devices_that_share(manifest, device, name) {
            tables.extend(TABLES_OF_VALUES.map(|table| owned(&["devices", &device, table])));
        }
        if let Some(device_type) = type_of(manifest, device) {
            tables.push(owned(&[DEVICE_TYPES, device_type, "registers"]));
        }
        tables
    }
}

fn move_to_bus(manifest: &mut Edit, old: &str, new: &str) {
    for table in USERS_OF_BUSES {
        for name in manifest.keys(&[table]) {
            if manifest.get(&[table, &name, "bus"]).and_then(Item::as_str) == Some(old) {
                manifest.set(&[table, &name], "bus", new);
            }
        }
    }
}

/// The device itself, or all of its type where the register is the type's.
fn devices_that_share(manifest: &Edit, device: &str, register: &str) -> Vec<String> {
    match type_of(manifest, device) {
        Some(name) if manifest.get(&[DEVICE_TYPES, name, "registers", register]).is_some() => {
            devices_of_type(manifest, name)
        }
        _ => vec![device.to_owned()],
    }
}

fn has_key(manifest: &Edit, table: &[String], key: &str) -> bool {
    manifest.get(&borrowed(table)).is_some_and(|table| table.get(key).is_some())
}

fn owned(path: &[&str]) -> Vec<String> {
    path.iter().map(|&key| key.to_owned()).collect()
}

fn borrowed(path: &[String]) -> Vec<&str> {
    path.iter().map(String::as_str).collect()
}
