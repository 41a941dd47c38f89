//! Makes a device in the project file of a unit that a scan has found.

use plantroom_assist::edit::Edit;
use plantroom_fieldbus::LineSettings;

/// A unit, with the settings at which it has answered.
#[derive(Clone, Debug)]
pub struct ScannedUnit {
    pub bus: String,
    pub unit: u8,
    /// None over Modbus TCP.
    pub line: Option<LineSettings>,
}

#[derive(Debug, PartialEq, thiserror::Error)]
#[error("give the device a name that is not taken")]
pub struct NameTaken;

/// The project's device that has this unit id on this bus.
pub fn find(manifest: &Edit, found: &ScannedUnit) -> Option<String> {
    manifest.keys(&["devices"]).into_iter().find(|name| {
        let bus = manifest.get(&["devices", name, "bus"]).and_then(|bus| bus.as_str());
        let unit = manifest.get(&["devices", name, "unit"]).and_then(|unit| unit.as_integer());
        bus == Some(&found.bus) && unit == Some(found.unit.into())
    })
}

/// The device states its speed and its parity only where they are not its bus's, so that it follows a change of those.
pub fn add(manifest: &mut Edit, name: &str, found: &ScannedUnit) -> Result<(), NameTaken> {
    let entry = ["devices", name];
    if name.is_empty() || manifest.get(&entry).is_some() {
        return Err(NameTaken);
    }
    manifest.set(&entry, "bus", &found.bus);
    manifest.set(&entry, "unit", i64::from(found.unit));
    let Some(line) = found.line else { return Ok(()) };

    let usual = LineSettings::default();
    let of_bus = |key| manifest.get(&["buses", &found.bus, key]);
    let bus_speed = of_bus("baud").and_then(|baud| baud.as_integer()).unwrap_or(usual.baud.into());
    let bus_parity = of_bus("parity").and_then(|parity| parity.as_str());
    let has_own_parity = bus_parity.unwrap_or(usual.parity.into_str()) != line.parity.into_str();
    if bus_speed != i64::from(line.baud) {
        manifest.set(&entry, "baud", i64::from(line.baud));
    }
    if has_own_parity {
        manifest.set(&entry, "parity", line.parity.into_str());
    }
    Ok(())
}
