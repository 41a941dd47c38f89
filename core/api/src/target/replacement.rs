//! Accepts a BACnet controller that has been put in another's place.

use plantroom_base::suggest;
use plantroom_fieldbus::bacnet::Address;
use plantroom_model::app::Driver;
use plantroom_runtime::Runtime;

use super::error::TargetError;

/// Forgets which instance has answered at the device's address, so that its link learns the next.
pub fn accept_device(runtime: &mut Runtime, name: &str, by: &str) -> Result<(), TargetError> {
    let app = runtime.app().clone();
    let Some(device) = app.devices.iter().find(|device| device.name == name) else {
        let hint = suggest::hint(name, app.devices.iter().map(|device| device.name.as_str()));
        return Err(TargetError::NoSuchDevice { name: name.to_owned(), hint });
    };
    let bus = &app.buses[device.bus.index()];
    let address = match &device.driver {
        Driver::Remote { address, .. } if bus.framing.is_bacnet() => {
            Address::parse(address, bus.framing).ok()
        }
        _ => None,
    };
    let Some(address) = address else { return Err(TargetError::NotOnBacnet(name.to_owned())) };
    let Some(place) = address.bare_place() else {
        return Err(TargetError::InstanceInProject(name.to_owned()));
    };
    runtime.change_bus_setting(&bus.name, &place.instance_key(), "", by)?;
    Ok(())
}
