//! A port that is a slave offers every object that the program uses.
//!
//! The addresses are Plantroom's own. Other devices in a building are set up for them, so none may ever change.

use plantroom_base::project::{Span, Spanned};
use plantroom_fieldbus::Framing;
use plantroom_fieldbus::NumberType::{self, F32, U16};
use plantroom_fieldbus::modbus::Table::{self, Coil, Discrete, Holding, Input};
use plantroom_frontend::ir::{Builder, qualify};
use plantroom_model::app::Role;
use plantroom_model::manifest::devices::{ExposedEntry, SlaveEntry};
use plantroom_model::manifest::links::ServedEntry;

use super::database::Database;
use super::home::Home;
use super::ports::{bus_name, modbus_layout, optomux_key};
use crate::objects::{Class, Object};
use crate::syntax::{Port, Program, Protocol};

/// The first eight inputs and the first eight outputs share an Optomux unit's positions, with the inputs first.
const OPTOMUX_INPUTS: u16 = 8;

/// Where the objects of one class are offered.
#[derive(Clone, Copy)]
struct Addresses {
    table: Table,
    first_register: u16,
    number: NumberType,
    /// An object's BACnet instance is this plus its number.
    bacnet_base: u32,
}

/// An object that a port offers.
struct Offer {
    object: Object,
    /// The full name of its value.
    name: Spanned<String>,
    addresses: Addresses,
    is_writable: bool,
}

/// This comes last, when all the objects are made and have their roles.
pub fn offer_objects(builder: &mut Builder, database: &Database, program: &Program) {
    for (port, span) in program.ports() {
        let bus = Spanned { value: bus_name(port.number), span };
        let offers = offers(builder, database, span);
        let protocol = match port.protocol {
            Protocol::N2Slave => in_place_of_n2(&bus.value, builder),
            protocol => protocol,
        };
        match protocol {
            Protocol::ModbusSlave => serve_modbus(builder, database.path, port, bus, offers),
            Protocol::OptomuxSlave => serve_by_key(builder, &bus, offers, optomux_key_of),
            Protocol::BacnetMstp => serve_by_key(builder, &bus, offers, bacnet_key_of),
            _ => {}
        }
    }
}

/// The protocol that the project file's `kind` gives an N2 port. Where the project file itself says what is on that
/// bus, the script adds nothing.
fn in_place_of_n2(name: &str, builder: &Builder) -> Protocol {
    let manifest = builder.manifest;
    let is_in_use = manifest.served.iter().any(|(bus, _)| bus.value == name)
        || manifest.slaves.iter().any(|slave| slave.bus.value == name)
        || manifest.devices.iter().any(|device| device.bus.value == name);
    if is_in_use {
        return Protocol::N2Slave;
    }
    match builder.app.buses.iter().find(|bus| bus.name == name).map(|bus| bus.framing) {
        Some(Framing::Tcp) => Protocol::ModbusSlave,
        Some(Framing::Optomux) => Protocol::OptomuxSlave,
        Some(Framing::BacnetIp | Framing::BacnetMstp) => Protocol::BacnetMstp,
        _ => Protocol::N2Slave,
    }
}

/// None for a class that is not offered.
fn addresses_of(class: Class) -> Option<Addresses> {
    let (table, first_register, number, bacnet_base) = match class {
        Class::AnalogInput => (Input, 0, F32, 1000),
        Class::BinaryInput => (Discrete, 0, U16, 2000),
        Class::AnalogOutput => (Input, 100, F32, 3000),
        Class::BinaryOutput => (Coil, 0, U16, 4000),
        Class::StoredFloat => (Holding, 0, F32, 5000),
        Class::StoredWord => (Holding, 200, U16, 6000),
        Class::StoredByte => (Holding, 300, U16, 7000),
        Class::Bit => (Coil, 100, U16, 8000),
        Class::Float => (Input, 200, F32, 9000),
        Class::Timer => (Input, 1400, U16, 10_000),
        Class::Remote => (Input, 800, F32, 11_000),
        Class::RemoteResult => return None,
    };
    Some(Addresses { table, first_register, number, bacnet_base })
}

/// A master can write the stored registers, and the result bits that neither the script nor the project writes.
fn offers(builder: &Builder, database: &Database, span: Span) -> Vec<Offer> {
    let mut offers = Vec::new();
    for (&object, &home) in &database.homes {
        let Some(addresses) = addresses_of(object.class) else { continue };
        let is_writable = match home {
            Home::Parameter(_) => true,
            Home::Channel(id) => {
                let channel = &builder.app.channels[id.index()];
                object.class == Class::Bit
                    && channel.role == Role::Input
                    && !is_fed_by_project(builder, &channel.name)
            }
            Home::Remote(_) => false,
        };
        let name = Spanned { value: qualify(database.path, &object.to_string()), span };
        offers.push(Offer { object, name, addresses, is_writable });
    }
    offers
}

/// Whether a wire or an alarm's action ends at the channel, under any of its names.
fn is_fed_by_project(builder: &Builder, channel: &str) -> bool {
    let manifest = builder.manifest;
    let sinks = manifest.wires.iter().map(|wire| &wire.sink);
    let actions = manifest.alarms.values().filter_map(|alarm| alarm.value.action.as_ref());
    let aliases = builder.app.aliases.iter().filter(|(_, own_name)| own_name == channel);
    let mut names: Vec<&str> = aliases.map(|(alias, _)| alias.as_str()).collect();
    names.push(channel);
    sinks.chain(actions).any(|fed| names.contains(&fed.value.as_str()))
}

fn serve_modbus(
    builder: &mut Builder,
    path: &str,
    port: &Port,
    bus: Spanned<String>,
    offers: Vec<Offer>,
) {
    let span = bus.span;
    let mut registers = Vec::new();
    for Offer { object, name, addresses, is_writable } in offers {
        let width = if addresses.number == F32 { 2 } else { 1 };
        let address = addresses.first_register + (object.number - 1) * width;
        let layout = modbus_layout(addresses.table, address, addresses.number);
        registers.push(ExposedEntry { value: name, layout, is_writable, span });
    }
    let name = Spanned { value: qualify(path, &bus.value), span };
    let unit = port.settings.number("DEVICE_ADDRESS").unwrap_or(1.0) as u8;
    builder.slaves.push(SlaveEntry { name, bus, unit, registers });
}

/// An object that `key_of` has no key for is left out.
fn serve_by_key(
    builder: &mut Builder,
    bus: &Spanned<String>,
    offers: Vec<Offer>,
    key_of: fn(&Offer) -> Option<String>,
) {
    for offer in offers {
        let Some(key) = key_of(&offer) else { continue };
        let key = Spanned { value: key, span: bus.span };
        let entry = ServedEntry {
            value: offer.name,
            key,
            is_writable: offer.is_writable,
            scale: 1.0,
            states: Vec::new(),
            trend_log: None,
        };
        builder.served.push((bus.clone(), entry));
    }
}

fn optomux_key_of(offer: &Offer) -> Option<String> {
    let Object { class, number } = offer.object;
    if number > OPTOMUX_INPUTS {
        return None;
    }
    let first_position = if class.is_input() { 0 } else { OPTOMUX_INPUTS };
    optomux_key(class, first_position + number - 1)
}

fn bacnet_key_of(offer: &Offer) -> Option<String> {
    let object_type = if offer.object.class.is_binary() { "binary-value" } else { "analog-value" };
    let instance = offer.addresses.bacnet_base + u32::from(offer.object.number);
    Some(format!("{object_type} {instance}"))
}
