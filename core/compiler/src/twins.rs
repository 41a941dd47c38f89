//! Each device's twin: the virtual device that answers in its place in the simulator.

use std::collections::BTreeMap;

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::Spanned;
use plantroom_frontend::ir::Builder;
use plantroom_model::app::{App, ChannelId, Device, Layout, Resource, Twin, TwinValue};
use plantroom_model::manifest::devices::{DeviceEntry, DriverEntry};

use crate::names::Names;

/// The unit of a scripted device's twin that has raw registers and names no unit.
const DEFAULT_UNIT: u8 = 1;

/// Gives each of the project file's devices the twin that its `simulation` describes.
pub fn add_twins(builder: &mut Builder, names: &Names) {
    for entry in &builder.manifest.devices {
        let position =
            builder.app.devices.iter().position(|device| device.name == entry.name.value);
        if let Some(position) = position {
            builder.app.devices[position].twin = twin_of(entry, builder, names);
        }
    }
}

fn twin_of(entry: &DeviceEntry, builder: &mut Builder, names: &Names) -> Twin {
    let mut twin = Twin::default();
    let mut layouts = BTreeMap::<&str, Layout>::new();
    if let DriverEntry::Registers(table) = &entry.driver {
        twin.unit = Some(table.unit);
        layouts.extend(
            table.registers.iter().map(|register| (&*register.name.value, register.layout)),
        );
    }
    let Some(simulation) = &entry.simulation else { return twin };

    twin.unit = simulation.unit.or(twin.unit);
    if twin.unit.is_none() && !simulation.memory.is_empty() {
        twin.unit = Some(DEFAULT_UNIT);
    }
    twin.memory = simulation.memory.clone();
    twin.replies = simulation.replies.clone();
    for (name, number_or_source) in &simulation.values {
        let value = match number_or_source {
            Ok(number) => Some(TwinValue::Fixed(*number)),
            Err(source) => names.resolve(source, builder).map(|point| TwinValue::Live(point.id)),
        };
        if let Some(&layout) = layouts.get(&*name.value) {
            twin.values.extend(value.map(|value| (layout, value)));
        } else if let Some(channel) = remote_point(entry, &name.value, &builder.app, names) {
            twin.readings.extend(value.map(|value| (channel, value)));
        } else {
            builder.report(
                unknown_register(entry, name).suggest(&name.value, layouts.keys().copied()),
            );
        }
    }
    twin
}

/// The channel of the device's point `name`, where the host speaks the device's protocol.
fn remote_point(entry: &DeviceEntry, name: &str, app: &App, names: &Names) -> Option<ChannelId> {
    let point = names.find(&format!("{}.{name}", entry.name.value))?;
    let Resource::Channel(id) = point.resource else { return None };
    let mut remote_points = app.devices.iter().flat_map(Device::remote_points);
    remote_points.find(|point| point.channel == id).map(|point| point.channel)
}

fn unknown_register(entry: &DeviceEntry, name: &Spanned<String>) -> Diagnostic {
    let message = format!("`{}` has no register `{}`", entry.name.value, name.value);
    Diagnostic::new(Code::UnknownResource, name.span, message)
        .help("a scripted device is simulated with `replies`, or with raw `holding` and `input` registers")
}
