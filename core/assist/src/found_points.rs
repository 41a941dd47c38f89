//! Adds what a search of a BACnet network has found to the project file.

use std::collections::BTreeSet;

use plantroom_fieldbus::Framing;
use plantroom_fieldbus::bacnet::{Address, FoundDevice, FoundObject, Place, object_of};
use plantroom_fieldbus::modbus::register_list::names;
use plantroom_model::app::Device;

use crate::edit::{Edit, InlineTable};

/// An object that the user has ticked.
pub struct ChosenObject<'a> {
    pub object: &'a FoundObject,
    pub is_written: bool,
}

/// The name of the project's device that the found one is, whichever way its address is written.
pub fn known_device(manifest: &Edit, bus: &str, found: &FoundDevice) -> Option<String> {
    let is_mstp = text_at(manifest, &["buses", bus, "kind"]) == Framing::BacnetMstp.into_str();
    let kind = if is_mstp { Framing::BacnetMstp } else { Framing::BacnetIp };
    let is_there = |place: Place| place.to_string() == found.place;
    manifest.keys(&["devices"]).into_iter().find(|name| {
        let written = text_at(manifest, &["devices", name, "address"]);
        let Ok(address) = Address::parse(&written, kind) else { return false };
        text_at(manifest, &["devices", name, "bus"]) == bus
            && address.instance.is_none_or(|instance| instance == found.instance)
            && address.place.is_none_or(is_there)
    })
}

/// The keys of those of the `objects` that the project has as points already.
pub fn known_keys<'a>(
    manifest: &Edit,
    bus: &str,
    found: &FoundDevice,
    objects: &'a [FoundObject],
) -> BTreeSet<&'a str> {
    let Some(device) = known_device(manifest, bus, found) else { return BTreeSet::new() };
    let mut known = BTreeSet::new();
    for point in manifest.keys(&["devices", &device, "points"]) {
        let short = text_at(manifest, &["devices", &device, "points", &point]);
        let long = text_at(manifest, &["devices", &device, "points", &point, "key"]);
        known.extend(object_of(&short).or_else(|_| object_of(&long)));
    }
    let is_known = |key: &&str| object_of(key).is_ok_and(|object| known.contains(&object));
    objects.iter().map(|object| object.key.as_str()).filter(is_known).collect()
}

/// Adds the device too, where the project lacks it. Returns the device's name.
pub fn add_points(
    manifest: &mut Edit,
    bus: &str,
    found: &FoundDevice,
    chosen: &[ChosenObject],
) -> String {
    let device = match known_device(manifest, bus, found) {
        Some(device) => device,
        None => add_device(manifest, bus, found),
    };
    let path = ["devices", &device, "points"];
    let mut taken: BTreeSet<String> = manifest.keys(&path).into_iter().collect();
    taken.extend(Device::FIGURES.map(str::to_owned));
    for ChosenObject { object, is_written } in chosen {
        let name = free_name(&object.name, &object.key, &mut taken);
        let mut entry = InlineTable::new();
        entry.insert("key", object.key.as_str().into());
        if *is_written {
            entry.insert("access", "write".into());
        }
        for (key, text) in [("unit", &object.unit), ("description", &object.description)] {
            if !text.is_empty() {
                entry.insert(key, text.as_str().into());
            }
        }
        manifest.set(&path, &name, entry);
    }
    device
}

fn add_device(manifest: &mut Edit, bus: &str, found: &FoundDevice) -> String {
    // The values of programs and devices are named alike, so their names must differ.
    let mut taken = BTreeSet::new();
    for table in ["devices", "programs", "slaves"] {
        taken.extend(manifest.keys(&[table]));
    }
    let name = free_name(&found.name, &format!("Device {}", found.instance), &mut taken);
    manifest.set(&["devices", &name], "bus", bus);
    manifest.set(&["devices", &name], "address", found.address.as_str());
    name
}

fn free_name(wanted: &str, otherwise: &str, taken: &mut BTreeSet<String>) -> String {
    let words = if wanted.contains(char::is_alphanumeric) { wanted } else { otherwise };
    names::claim(&names::identifier(words, ""), taken)
}

/// A text or a whole number. Anything else is empty.
fn text_at(manifest: &Edit, path: &[&str]) -> String {
    let Some(item) = manifest.get(path) else { return String::new() };
    match item.as_integer() {
        Some(number) => number.to_string(),
        None => item.as_str().unwrap_or_default().to_owned(),
    }
}
