//! The steps that every device goes through, whatever its driver.

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::time::Micros;
use plantroom_fieldbus::Framing;
use plantroom_model::app::{Device, DeviceId, Owner};
use plantroom_model::manifest::devices::{DeviceEntry, DriverEntry, ScriptEntry};

use super::buses::{check_fit, find_bus};
use super::registers::add_register_table;
use super::remote;
use crate::ir::Builder;

/// Adds a device to the app. `compile_script` gives a scripted one its driver, and says which kind of bus that needs.
///
/// Returns none where the device could not be made, which has then been reported.
pub fn add_device(
    entry: &DeviceEntry,
    builder: &mut Builder,
    compile_script: impl FnOnce(&ScriptEntry, &mut Device, &mut Builder) -> Option<Framing>,
) -> Option<DeviceId> {
    let name = &entry.name;
    let programs = &builder.manifest.programs;
    if let Some(program) = programs.iter().find(|program| program.name.value == name.value) {
        let message = format!("`{}` is both a program and a device", name.value);
        let twice = Diagnostic::new(Code::DuplicateName, name.span, message);
        builder.report(twice.related(program.name.span, "the program").help("rename one"));
        return None;
    }
    // Without its bus it is still made, so that the wires to it get no errors of their own.
    let bus = find_bus(&entry.bus, builder);
    let id = DeviceId::at(builder.app.devices.len());
    builder.owner = Owner::Device(id);
    builder.charge(10, name.span)?;
    let mut device = builder.device(name.value.clone(), bus.unwrap_or_default());
    device.patience = entry.patience;
    let bus_line = bus.map(|bus| builder.app.buses[bus.index()].line).unwrap_or_default();
    let needs = match &entry.driver {
        DriverEntry::Script(script) => compile_script(script, &mut device, builder),
        DriverEntry::Registers(table) => {
            device.line = bus_line;
            add_register_table(entry, table, &mut device, builder);
            device.twin.unit = Some(table.unit);
            Some(Framing::Serial)
        }
        DriverEntry::Remote(remote) => {
            device.line = bus_line;
            remote::add_points(entry, remote, &mut device, builder);
            Some(Framing::Private)
        }
    };
    device.line = entry.line.over(device.line);
    if let Some(bus) = bus
        && let Some(needs) = needs
    {
        let framing = builder.app.buses[bus.index()].framing;
        check_fit(entry, &device, needs, framing, builder);
        check_pause(entry, framing, builder);
    }
    builder.app.devices.push(device);
    if needs.is_some() { Some(id) } else { None }
}

/// For one that has a list of points, and no script.
pub fn add_listed_device(entry: &DeviceEntry, builder: &mut Builder) -> Option<DeviceId> {
    add_device(entry, builder, |_, _, _| None)
}

fn check_pause(entry: &DeviceEntry, framing: Framing, builder: &mut Builder) {
    if entry.patience.pause == Micros::ZERO || framing.asks_one_at_a_time() {
        return;
    }
    let name = &entry.name.value;
    let message = format!("`pause` does nothing for `{name}`, which is not asked value by value");
    let idle = Diagnostic::new(Code::NoEffect, entry.name.span, message);
    builder.report(idle.help("take `pause` away"));
}
