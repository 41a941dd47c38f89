//! The gateway as a Modbus slave: which of the app's values each unit exposes, and at which registers.

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_fieldbus::Framing;
use plantroom_frontend::devices::{find_bus, report_overlaps};
use plantroom_frontend::ir::Builder;
use plantroom_model::app::{Bus, Exposed, Slave};
use plantroom_model::manifest::devices::{ExposedEntry, SlaveEntry};

use crate::names::Names;

/// Adds those that programs declare, and then the project file's.
pub fn add_slaves(builder: &mut Builder, names: &Names) {
    let declared = std::mem::take(&mut builder.slaves);
    let manifest = builder.manifest;
    for entry in declared.iter().chain(&manifest.slaves) {
        add_slave(entry, builder, names);
    }
}

fn add_slave(entry: &SlaveEntry, builder: &mut Builder, names: &Names) {
    let blocks = entry.registers.iter().map(|register| (register.layout.block(), register.span));
    report_overlaps(blocks.collect(), builder);
    let mut exposed: Vec<_> =
        entry.registers.iter().filter_map(|register| expose(register, builder, names)).collect();
    exposed.sort_by_key(|exposed| exposed.layout.block());

    let Some(bus_id) = find_bus(&entry.bus, builder) else { return };
    let bus = &mut builder.app.buses[bus_id.index()];
    if let Some(help) = why_bus_refuses(bus, entry.unit) {
        let message = format!("`{}` cannot be on the bus `{}`", entry.name.value, entry.bus.value);
        builder.report(Diagnostic::new(Code::WrongBus, entry.bus.span, message).help(help));
        return;
    }
    bus.slaves.push(Slave { name: entry.name.value.clone(), unit: entry.unit, exposed });
}

fn expose(register: &ExposedEntry, builder: &mut Builder, names: &Names) -> Option<Exposed> {
    let point = names.resolve(&register.value, builder)?;
    if register.is_writable
        && let Err(reason) = builder.app.check_settable(point)
    {
        let help = "take `writable` away, or expose a parameter or a free input";
        let wrong = Diagnostic::new(Code::ReadOnly, register.value.span, reason.to_string());
        builder.report(wrong.help(help));
    }
    Some(Exposed { point: point.id, layout: register.layout, is_writable: register.is_writable })
}

/// The help for a slave that cannot be `unit` on `bus`.
fn why_bus_refuses(bus: &Bus, unit: u8) -> Option<String> {
    if let Some(other) = bus.slaves.iter().find(|other| other.unit == unit) {
        return Some(format!("`{}` is already unit {unit} there", other.name));
    }
    if bus.framing == Framing::Slots || bus.framing.is_link() {
        return Some("a slave needs a serial or a `tcp` bus".to_owned());
    }
    None
}
