//! Puts the devices that a WMPro's scripts initialise into the app, as if the project file had named them.

use std::rc::Rc;

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::Spanned;
use plantroom_base::time::Micros;
use plantroom_fieldbus::Framing;
use plantroom_frontend::ProgramSource;
use plantroom_frontend::devices::{add_device, program_bus};
use plantroom_frontend::ir::{Builder, qualify};
use plantroom_model::app::{Bus, BusId, Patience};
use plantroom_model::manifest::devices::{DeviceEntry, DriverEntry, ScriptEntry};

use super::syntax::DeviceInitialisation;
use crate::script::library::{FoundDeviceType, Library};
use crate::script::lower::device::compile_device;
use crate::script::scope::symbol::Symbol;
use crate::script::syntax::Name;

/// How often a WMShare device is read where its `ACTIONS` do not say.
const SHARING_INTERVAL: Micros = Micros::seconds(10);

/// Adds one `DEVICE` of the program `source`. This makes the device the builder's owner.
pub fn add(
    device: &DeviceInitialisation,
    source: &ProgramSource,
    library: &mut Library,
    builder: &mut Builder,
) {
    let type_id = device.type_id;
    let types = library.device_types();
    let Some(found) = types.iter().find(|found| found.syntax().type_id == Some(type_id.text))
    else {
        let message = format!("there is no device type with `TYPEID {}`", type_id.text);
        let unknown = Diagnostic::new(Code::UnknownName, type_id.span, message);
        builder.report(unknown.help("add the file with its `DEVICETYPE` to the project"));
        return;
    };
    let entry = entry(device, found, source, builder);
    if builder.app.devices.iter().any(|other| other.name == entry.name.value) {
        let message = format!("`{}` is initialised twice", device.object.name());
        builder.report(Diagnostic::new(Code::DuplicateName, device.span, message));
    }
    let added = add_device(&entry, builder, |script, device, builder| {
        compile_device(library, builder, &entry, script, device)
    });
    if added.is_some()
        && let Some(compiled) = library.devices.last_mut()
    {
        compiled.title = device.title.to_owned();
        if let Some((index, _)) = Rc::make_mut(&mut compiled.member.fields).get_mut("DevIndex") {
            *index = Symbol::constant(device.object.number.into());
        }
    }
}

/// What the project file would say of the device.
fn entry(
    device: &DeviceInitialisation,
    found: &FoundDeviceType,
    source: &ProgramSource,
    builder: &mut Builder,
) -> DeviceEntry {
    let span = device.span;
    let mut script = ScriptEntry {
        source: Spanned { value: found.file.path.to_owned(), span },
        model: Some(spanned(device.type_id)),
        parameters: device.parameters.iter().map(|&(name, value)| (spanned(name), value)).collect(),
        telegrams: Vec::new(),
        description: None,
    };
    let bus;
    let mut device_interval = None;
    let framing = found.syntax().framing;
    if framing == Framing::Wmshare {
        // It has no telegrams, so its first code is for the whole device.
        bus = bus_of_kind(framing, builder);
        device_interval = match device.codes.first() {
            Some(&(_, code)) => interval(code),
            None => Some(SHARING_INTERVAL),
        };
    } else {
        bus = match framing {
            Framing::Slots => slot_bus(source, builder),
            _ => program_bus(source.settings, builder),
        };
        script.telegrams =
            device.codes.iter().map(|&(name, code)| (spanned(name), interval(code))).collect();
    }
    DeviceEntry {
        name: Spanned { value: qualify(source.path(), device.object.name()), span },
        bus: Spanned { value: builder.app.buses[bus.index()].name.clone(), span },
        interval: device_interval,
        timeout: None,
        line: Default::default(),
        patience: Patience::default(),
        driver: DriverEntry::Script(script),
        simulation: None,
    }
}

fn spanned(name: Name) -> Spanned<String> {
    Spanned { value: name.text.to_owned(), span: name.span }
}

/// A program has only one `bus`, which its other devices may need. So that counts only if it is for AeACom.
fn slot_bus(source: &ProgramSource, builder: &mut Builder) -> BusId {
    let name = source.settings.bus.as_ref().map(|name| &name.value);
    let is_named = |bus: &Bus| Some(&bus.name) == name && bus.framing == Framing::Slots;
    match builder.app.buses.iter().position(is_named) {
        Some(index) => BusId::at(index),
        None => bus_of_kind(Framing::Slots, builder),
    }
}

/// The project's first bus of that kind, or a new one that is named after the kind.
fn bus_of_kind(framing: Framing, builder: &mut Builder) -> BusId {
    let buses = &mut builder.app.buses;
    if let Some(index) = buses.iter().position(|bus| bus.framing == framing) {
        return BusId::at(index);
    }
    let bus = Bus { name: framing.into_str().to_owned(), framing, ..Bus::default() };
    BusId::push(buses, bus)
}

/// The interval that a telegram's code stands for. 0 switches it off.
///
/// The codes count in seconds, then in tens of seconds, then in minutes from 2, and then in fives of minutes from 15.
pub fn interval(code: u32) -> Option<Micros> {
    let seconds = match code {
        0 => return None,
        1..10 => code,
        10..20 => (code - 9) * 10,
        20..29 => (code - 18) * 60,
        _ => (code - 26) * 300,
    };
    Some(Micros::seconds(seconds.into()))
}
