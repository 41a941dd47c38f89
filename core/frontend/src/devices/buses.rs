//! Finding the bus of a device or a program, and checking that it is of the right kind.

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::{Span, Spanned};
use plantroom_fieldbus::{Checksum, Framing};
use plantroom_model::app::{Bus, BusId, Device, Driver};
use plantroom_model::manifest::devices::DeviceEntry;
use plantroom_model::manifest::{Manifest, ProgramSettings};

use crate::ir::Builder;

/// What a program's own devices are on, unless it names a bus.
const DEFAULT_BUS: &str = "rs485";

/// The bus of the devices that a program itself declares. The default one is added if the project lacks it.
pub fn program_bus(settings: &ProgramSettings, builder: &mut Builder) -> BusId {
    if let Some(name) = &settings.bus
        && let Some(named) = find_bus(name, builder)
    {
        return named;
    }
    let buses = &mut builder.app.buses;
    match buses.iter().position(|bus| bus.name == DEFAULT_BUS) {
        Some(position) => BusId::at(position),
        None => BusId::push(buses, Bus { name: DEFAULT_BUS.to_owned(), ..Bus::default() }),
    }
}

/// For a program that sends Modbus requests by itself.
pub fn check_modbus_master(bus: BusId, span: Span, builder: &mut Builder) {
    let Bus { name, framing, .. } = &builder.app.buses[bus.index()];
    if *framing == Framing::Slots || framing.is_link() || is_slave_on(name, builder.manifest) {
        let message = format!("the gateway is not a Modbus master on `{name}`");
        let wrong = Diagnostic::new(Code::WrongBus, span, message);
        builder.report(wrong.help("give the program another `bus`"));
    }
}

/// Finds a bus by its name, or reports that there is none.
pub fn find_bus(name: &Spanned<String>, builder: &mut Builder) -> Option<BusId> {
    let buses = &builder.app.buses;
    if let Some(position) = buses.iter().position(|bus| bus.name == name.value) {
        return Some(BusId::at(position));
    }
    let message = format!("there is no bus `{}`", name.value);
    let unknown = Diagnostic::new(Code::UnknownResource, name.span, message)
        .help(format!("add a line `[buses.{}]`", name.value))
        .suggest_quoted(&name.value, buses.iter().map(|bus| bus.name.as_str()));
    builder.report(unknown);
    None
}

/// Reports a device that `needs` another kind of bus than it `has`.
pub fn check_fit(
    entry: &DeviceEntry,
    device: &Device,
    needs: Framing,
    has: Framing,
    builder: &mut Builder,
) {
    let is_broadcast = matches!(device.driver, Driver::Registers { unit: 0, .. });
    let help = match (needs, has) {
        _ if is_slave_on(&entry.bus.value, builder.manifest) => {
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

fn is_slave_on(bus: &str, manifest: &Manifest) -> bool {
    manifest.slaves.iter().any(|slave| slave.bus.value == bus)
}
