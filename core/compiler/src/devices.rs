//! Slaves and virtual devices, which name the values that programs and devices have declared.

use std::collections::BTreeMap;

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_fieldbus::Framing;
use plantroom_frontend::devices::{find_bus, report_overlaps};
use plantroom_frontend::ir::Builder;
use plantroom_model::app::*;
use plantroom_model::manifest::devices::{DeviceEntry, DriverEntry, ExposedEntry, SlaveEntry};

use crate::names::find_point;

/// Slaves and twins name values, so they come once every program and device has declared its own.
pub fn link(builder: &mut Builder, points: &Points, is_unread: &dyn Fn(&str) -> bool) {
    let manifest = builder.manifest;
    for entry in std::mem::take(&mut builder.slaves).iter().chain(&manifest.slaves) {
        add_slave(entry, builder, points, is_unread);
    }
    for entry in &manifest.devices {
        let Some(index) =
            builder.app.devices.iter().position(|device| device.name == entry.name.value)
        else {
            continue;
        };
        builder.app.devices[index].twin = twin(entry, builder, points, is_unread);
    }
}

fn add_slave(
    entry: &SlaveEntry,
    builder: &mut Builder,
    points: &Points,
    is_unread: &dyn Fn(&str) -> bool,
) -> Option<()> {
    report_overlaps(
        entry.registers.iter().map(|register| (register.layout.block(), register.span)).collect(),
        builder,
    );
    let expose = |register: &ExposedEntry| {
        let point = find_point(&register.value, points, is_unread, builder)?;
        if let Some(reason) = builder.app.why_unsettable(point).filter(|_| register.is_writable) {
            let help = "take `writable` away, or expose a parameter or a free input";
            builder.report(Diagnostic::new(Code::ReadOnly, register.value.span, reason).help(help));
        }
        Some(Exposed {
            point: point.id,
            layout: register.layout,
            is_writable: register.is_writable,
        })
    };
    let mut exposed: Vec<_> = entry.registers.iter().filter_map(expose).collect();
    exposed.sort_by_key(|exposed| exposed.layout.block());
    let id = find_bus(&entry.bus, builder)?;
    let bus = &mut builder.app.buses[id.index()];
    let help = match bus.slaves.iter().find(|other| other.unit == entry.unit) {
        Some(other) => format!("`{}` is already unit {} there", other.name, entry.unit),
        None if bus.framing == Framing::Slots || bus.framing.is_link() => {
            "a slave needs a serial or a `tcp` bus".to_owned()
        }
        None => {
            bus.slaves.push(Slave { name: entry.name.value.clone(), unit: entry.unit, exposed });
            return Some(());
        }
    };
    let message = format!("`{}` cannot be on the bus `{}`", entry.name.value, entry.bus.value);
    builder.report(Diagnostic::new(Code::WrongBus, entry.bus.span, message).help(help));
    None
}

fn twin(
    entry: &DeviceEntry,
    builder: &mut Builder,
    points: &Points,
    is_unread: &dyn Fn(&str) -> bool,
) -> Twin {
    let (unit, layouts): (_, BTreeMap<&str, Layout>) = match &entry.driver {
        DriverEntry::Registers(table) => {
            (Some(table.unit), table.registers.iter().map(|r| (&*r.name.value, r.layout)).collect())
        }
        DriverEntry::Script(_) | DriverEntry::Remote(_) => (None, BTreeMap::new()),
    };
    let Some(simulation) = &entry.simulation else { return Twin { unit, ..Twin::default() } };
    let (mut values, mut readings) = (Vec::new(), Vec::new());
    for (name, value) in &simulation.values {
        let value = match value {
            Ok(number) => Some(TwinValue::Fixed(*number)),
            Err(source) => find_point(source, points, is_unread, builder)
                .map(|point| TwinValue::Live(point.id)),
        };
        match layouts.get(&*name.value) {
            Some(&layout) => values.extend(value.map(|value| (layout, value))),
            None if let Some(&Point { resource: Resource::Channel(id), .. }) =
                points.find(&format!("{}.{}", entry.name.value, name.value))
                && builder
                    .app
                    .devices
                    .iter()
                    .flat_map(Device::remote_points)
                    .any(|point| point.channel == id) =>
            {
                readings.extend(value.map(|value| (id, value)))
            }
            None => {
                let unknown = Diagnostic::new(
                    Code::UnknownResource,
                    name.span,
                    format!("`{}` has no register `{}`", entry.name.value, name.value),
                );
                let help = "a scripted device is simulated with `replies`, or with raw `holding` and `input` registers";
                builder.report(unknown.help(help).suggest(&name.value, layouts.keys().copied()));
            }
        }
    }
    let scripted_unit = (!simulation.memory.is_empty()).then_some(1);
    Twin {
        unit: simulation.unit.or(unit).or(scripted_unit),
        memory: simulation.memory.clone(),
        values,
        readings,
        replies: simulation.replies.clone(),
    }
}
