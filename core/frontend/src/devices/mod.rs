//! Adding devices to an app. The compiler adds those of the project file, and a front end those that a program declares.

mod registers;
mod remote;

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::{Span, Spanned};
use plantroom_fieldbus::{Checksum, Framing};
use plantroom_model::app::{Bus, BusId, Device, DeviceId, Driver, Owner};
use plantroom_model::manifest::ProgramSettings;
use plantroom_model::manifest::devices::{DeviceEntry, DriverEntry, ScriptEntry};
use registers::add_register_table;
pub use registers::report_overlaps;

use crate::ir::Builder;

/// What a program's own devices are on, unless it names a bus.
const DEFAULT_BUS: &str = "rs485";

/// Adds a device to the app. `compile_script` gives a scripted one its driver, and says which kind of bus that needs.
///
/// Returns none where the device could not be made, which has then been reported.
pub fn add_device(
    entry: &DeviceEntry,
    builder: &mut Builder,
    compile_script: impl FnOnce(&ScriptEntry, &mut Device, &mut Builder) -> Option<Framing>,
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
        DriverEntry::Script(script) => compile_script(script, &mut device, builder),
        DriverEntry::Registers(table) => {
            device.line = bus.map(|bus| builder.app.buses[bus.index()].line).unwrap_or_default();
            add_register_table(entry, table, &mut device, builder);
            device.twin.unit = Some(table.unit);
            Some(Framing::Serial)
        }
        DriverEntry::Remote(remote) => {
            device.line = bus.map(|bus| builder.app.buses[bus.index()].line).unwrap_or_default();
            remote::add_points(entry, remote, &mut device, builder);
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

/// For one that has a list of points, and no script.
pub fn add_listed_device(entry: &DeviceEntry, builder: &mut Builder) -> Option<DeviceId> {
    add_device(entry, builder, |_, _, _| None)
}

/// The bus of the devices that a program itself declares.
pub fn program_bus(settings: &ProgramSettings, builder: &mut Builder) -> BusId {
    let named = settings.bus.as_ref().and_then(|name| find_bus(name, builder));
    let buses = &mut builder.app.buses;
    let found = named.or(buses.iter().position(|bus| bus.name == DEFAULT_BUS).map(BusId::at));
    found.unwrap_or_else(|| {
        BusId::push(buses, Bus { name: DEFAULT_BUS.to_owned(), ..Bus::default() })
    })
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
