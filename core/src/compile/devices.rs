//! Buses, devices and slaves: what the project file says, checked and turned into tables.

use std::collections::BTreeMap;

use crate::app::*;
use crate::bus::modbus::Block;
use crate::bus::{Checksum, Framing};
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::Builder;
use crate::manifest::devices::{
    DeviceEntry, DriverEntry, ExposedEntry, RegisterEntry, SlaveEntry, TableEntry,
};
use crate::project::{Span, Spanned};
use crate::time::Micros;
use crate::ultra;

const DEFAULT_TIMEOUT: Micros = Micros::millis(500);

/// Returns none where the device could not be made, which has then been reported.
pub fn add_device<'a>(
    entry: &DeviceEntry,
    library: &mut ultra::Library<'a>,
    builder: &mut Builder,
) -> Option<()> {
    add(entry, Some(library), builder).map(drop)
}

/// For one that has a list of points, and no script.
pub fn add_listed_device(entry: &DeviceEntry, builder: &mut Builder) -> Option<DeviceId> {
    add(entry, None, builder)
}

fn add(
    entry: &DeviceEntry,
    library: Option<&mut ultra::Library>,
    builder: &mut Builder,
) -> Option<DeviceId> {
    let name = &entry.name;
    if let Some(program) =
        builder.manifest.programs.iter().find(|program| program.name.value == name.value)
    {
        let twice = Diagnostic::new(
            Code::DuplicateName,
            name.span,
            format!("`{}` is both a program and a device", name.value),
        );
        builder.report(twice.related(program.name.span, "the program").help("rename one"));
        return None;
    }
    let bus = find_bus(&entry.bus, builder);
    let id = DeviceId::at(builder.app.devices.len());
    builder.owner = Owner::Device(id);
    builder.charge(10, name.span)?;
    let mut device = builder.device(name.value.clone(), bus.unwrap_or_default());
    device.patience = entry.patience;
    let needs = match &entry.driver {
        DriverEntry::Script(script) => {
            ultra::compile_device(library?, builder, entry, script, &mut device)
        }
        DriverEntry::Registers(table) => {
            device.line = bus.map(|bus| builder.app.buses[bus.index()].line).unwrap_or_default();
            add_register_table(entry, table, &mut device, builder);
            device.twin.unit = Some(table.unit);
            Some(Framing::Serial)
        }
        DriverEntry::Remote(remote) => {
            device.line = bus.map(|bus| builder.app.buses[bus.index()].line).unwrap_or_default();
            super::links::add_points(entry, remote, &mut device, builder);
            Some(Framing::Private)
        }
    };
    device.line = entry.line.over(device.line);
    if let Some((bus, needs)) = bus.zip(needs) {
        check_fit(entry, &device, needs, builder.app.buses[bus.index()].framing, builder);
    }
    builder.app.devices.push(device);
    needs.map(|_| id)
}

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

/// For a program that asks by itself.
pub fn check_modbus_master(bus: BusId, span: Span, builder: &mut Builder) {
    let Bus { name, framing, .. } = &builder.app.buses[bus.index()];
    if *framing == Framing::Slots
        || framing.is_link()
        || builder.manifest.slaves.iter().any(|slave| slave.bus.value == *name)
    {
        let wrong = Diagnostic::new(
            Code::WrongBus,
            span,
            format!("the gateway is not a Modbus master on `{name}`"),
        );
        builder.report(wrong.help("give the program another `bus`"));
    }
}

pub fn find_bus(name: &Spanned<String>, builder: &mut Builder) -> Option<BusId> {
    let names = || builder.app.buses.iter().map(|bus| bus.name.as_str());
    let found = names().position(|bus| bus == name.value).map(BusId::at);
    if found.is_none() {
        let unknown = Diagnostic::new(
            Code::UnknownResource,
            name.span,
            format!("there is no bus `{}`", name.value),
        );
        builder.diagnostics.push(
            unknown
                .help(format!("add a line `[buses.{}]`", name.value))
                .suggest_quoted(&name.value, names()),
        );
    }
    found
}

fn check_fit(
    entry: &DeviceEntry,
    device: &Device,
    needs: Framing,
    has: Framing,
    builder: &mut Builder,
) {
    let is_broadcast = matches!(device.driver, Driver::Registers { unit: 0, .. });
    let help = match (needs, has) {
        _ if builder.manifest.slaves.iter().any(|slave| slave.bus.value == entry.bus.value) => {
            "the gateway is a slave on this bus, so it cannot also ask; use another bus"
        }
        (Framing::Wmshare, Framing::Wmshare) => return,
        (Framing::Wmshare, _) => "a `WMSHAREDEVICE` needs a bus with `kind = \"wmshare\"`",
        (Framing::Private, _) if has.is_link() => return,
        (Framing::Private, _) => {
            "a device with `points` needs a bus for BACnet, Optomux, MQTT or WMShare"
        }
        _ if has.is_link() => "a device on this bus has an `address` and `points`",
        (Framing::Serial, Framing::Serial) if is_broadcast => {
            "unit 0 is the broadcast, which no device answers; give the device's own unit"
        }
        (Framing::Serial, Framing::Tcp) if device.checksum != Checksum::MODBUS => {
            "only Modbus goes over a `tcp` bus; use a serial one"
        }
        (Framing::Slots, Framing::Serial | Framing::Tcp) => {
            "an `AEADEVICE` needs a bus with `kind = \"aeacom\"`"
        }
        (Framing::Serial, Framing::Slots) => "only an `AEADEVICE` can be on an `aeacom` bus",
        _ => return,
    };
    let message = format!("`{}` cannot be on the bus `{}`", device.name, entry.bus.value);
    builder.report(Diagnostic::new(Code::WrongBus, entry.bus.span, message).help(help));
}

fn add_register_table(
    entry: &DeviceEntry,
    table: &TableEntry,
    device: &mut Device,
    builder: &mut Builder,
) {
    let id = DeviceId::at(builder.app.devices.len());
    let mut registers = Vec::new();
    for register in &table.registers {
        let role = if register.access == Access::Read { Role::Output } else { Role::Input };
        let name = format!("{}.{}", device.name, register.name.value);
        let channel = builder.device_channel(name, role, register.presentation.clone());
        builder.app.channels[channel.index()].is_read = register.access != Access::WriteOnly;
        device.values.push(channel);
        registers.push(Register { channel, layout: register.layout, access: register.access });
    }
    registers.sort_by_key(|register| register.layout.block());
    let written = table.registers.iter().filter(|register| register.access != Access::Read);
    report_overlaps(
        written.map(|register| (register.layout.block(), register.name.span)).collect(),
        builder,
    );

    let timeout = entry.timeout.unwrap_or(DEFAULT_TIMEOUT);
    let mut add = |name, interval, content| {
        builder.app.telegrams.push(Telegram {
            name,
            device: id,
            interval,
            timeout,
            content,
            demand: None,
        })
    };
    for (interval, block) in merged_reads(&table.registers, table, entry.interval) {
        add(format!("read {block}"), interval, Content::Read(block));
    }
    if registers.iter().any(|register| register.access != Access::Read) {
        add("write".to_owned(), entry.interval, Content::Write);
    }
    device.model = format!("Modbus unit {}", table.unit);
    device.checksum = Checksum::MODBUS;
    device.driver = Driver::Registers { unit: table.unit, registers, writes: table.writes };
}

/// As few requests as the device's limits allow. A value is never split between two.
fn merged_reads(
    registers: &[RegisterEntry],
    table: &TableEntry,
    interval: Option<Micros>,
) -> Vec<(Option<Micros>, Block)> {
    let read = registers.iter().filter(|register| register.access != Access::WriteOnly);
    let mut wanted: Vec<_> =
        read.map(|register| (register.interval.or(interval), register.layout.block())).collect();
    wanted.sort();
    let mut merged: Vec<(Option<Micros>, Block)> = Vec::new();
    for (interval, block) in wanted {
        let most = u32::from(table.max_registers) * if block.table.holds_bits() { 16 } else { 1 };
        match merged.last_mut() {
            Some((same, last))
                if *same == interval
                    && let Some(both) = last.joined(block, table.max_gap, most) =>
            {
                *last = both
            }
            _ => merged.push((interval, block)),
        }
    }
    merged
}

fn report_overlaps(mut blocks: Vec<(Block, Span)>, builder: &mut Builder) {
    blocks.sort();
    for (&(first, first_span), &(second, span)) in blocks.iter().zip(blocks.iter().skip(1)) {
        if first.table == second.table && first.end() > second.address.into() {
            let overlap =
                Diagnostic::new(Code::Overlap, span, format!("{second} is already taken"));
            builder.report(
                overlap
                    .related(first_span, format!("this is {first}"))
                    .help("a 32-bit value takes two registers, and a 64-bit one four"),
            );
        }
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
        let point = super::find_point(&register.value, points, is_unread, builder)?;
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
            Err(source) => super::find_point(source, points, is_unread, builder)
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
