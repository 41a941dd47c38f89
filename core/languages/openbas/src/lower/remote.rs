//! `REMOTE`: each address on a bus is a device, and each remote point one of its values.
//!
//! The devices are described as a project file would, so they are polled, simulated and shown like any other.

use std::collections::{BTreeMap, BTreeSet};

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::{Span, Spanned};
use plantroom_base::time::Micros;
use plantroom_fieldbus::{Framing, NumberType};
use plantroom_frontend::devices::add_listed_device;
use plantroom_frontend::ir::{Builder, qualify};
use plantroom_model::app::{Access, Patience, StandIn, Writes};
use plantroom_model::manifest::devices::{DeviceEntry, DriverEntry, RegisterEntry, TableEntry};
use plantroom_model::manifest::links::{PointEntry, RemoteEntry};

use super::database::Database;
use super::home::Home;
use super::ports::{bus_name, find_or_add_bus, modbus_layout, optomux_key};
use crate::objects::Object;
use crate::syntax::{Program, Protocol, Remote, RemotePoint, StatementKind};
use crate::vendor_error::VendorError;

// Points with no public wire format are on buses of their own. On a gateway, the project's wires stand in for them.
const WIRELESS_BUS: &str = "Wireless";
const EXPANSION_BUS: &str = "NX";
/// Only for a port that the project file has given another protocol.
const N2_BUS: &str = "N2";

/// Where a device is.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Place {
    bus: String,
    address: u16,
}

/// One `REMOTE` statement.
struct Point<'p> {
    remote: &'p Remote,
    span: Span,
    /// A point is written where the script assigns it, and else read.
    access: Access,
}

pub fn add_devices(builder: &mut Builder, database: &mut Database, program: &Program) {
    let assigned = assigned_objects(program);
    let mut devices = BTreeMap::<Place, Vec<Point>>::new();
    for statement in &program.statements {
        let StatementKind::Remote(remote) = &statement.kind else { continue };
        let span = statement.span;
        let access = if assigned.contains(&remote.object) { Access::Write } else { Access::Read };
        match bus_of(remote, span, program, builder) {
            Ok(bus) => {
                let place = Place { bus, address: remote.device.value };
                devices.entry(place).or_default().push(Point { remote, span, access });
            }
            Err(mistake) => builder.report(*mistake),
        }
    }
    // Adding a device makes it the owner of whatever is declared next.
    let program_as_owner = builder.owner;
    for (place, points) in devices {
        add_device(builder, database, &place, &points);
    }
    builder.owner = program_as_owner;
}

/// There is at least one point.
fn add_device(builder: &mut Builder, database: &mut Database, place: &Place, points: &[Point]) {
    for point in points {
        if point.access == Access::Write && !is_writable(point.remote.point) {
            let name = database.label(point.remote.object);
            let message = format!("the script assigns `{name}`, which is an input of its device");
            builder.report(VendorError(26).diagnostic(Code::ReadOnly, point.span, message));
        }
    }
    if [WIRELESS_BUS, EXPANSION_BUS, N2_BUS].contains(&place.bus.as_str()) {
        find_or_add_bus(builder, &place.bus, Framing::Private);
    }
    let span = points[0].span;
    let name = qualify(database.path, &format!("{}_{}", place.bus, place.address));
    let entry = DeviceEntry {
        name: Spanned { value: name, span },
        bus: Spanned { value: place.bus.clone(), span },
        interval: Some(Micros::SECOND),
        timeout: None,
        line: Default::default(),
        patience: Patience::default(),
        driver: driver_entry(database, place.address, points),
        simulation: None,
    };
    let Some(device) = add_listed_device(&entry, builder) else { return };
    for (point, &channel) in points.iter().zip(&builder.app.devices[device.index()].values) {
        database.homes.insert(point.remote.object, Home::Remote(channel));
    }
}

/// A port has one protocol, so either all of a device's points are Modbus registers or none is.
fn driver_entry(database: &Database, address: u16, points: &[Point]) -> DriverEntry {
    let mut registers = Vec::new();
    let mut keyed = Vec::new();
    for &Point { remote, span, access } in points {
        let name = Spanned { value: database.label(remote.object), span };
        let presentation = database.presentation(remote.object);
        if let RemotePoint::Modbus(table, number) = remote.point {
            let layout = modbus_layout(table, number, NumberType::I16);
            registers.push(RegisterEntry {
                name,
                layout,
                access,
                interval: None,
                presentation,
                plausibility: None,
            });
        } else {
            let key = key_of(remote.point).unwrap_or_default();
            let is_written = access == Access::Write;
            keyed.push(PointEntry {
                name,
                key,
                is_written,
                scale: 1.0,
                presentation,
                plausibility: None,
                bacnet: Default::default(),
            });
        }
    }
    if !keyed.is_empty() {
        return DriverEntry::Remote(RemoteEntry { address: address.to_string(), points: keyed });
    }
    DriverEntry::Registers(TableEntry {
        unit: address as u8,
        max_gap: 0,
        max_registers: 125,
        writes: Writes::Any,
        registers,
    })
}

/// What a project file would call a BACnet or an Optomux point, and what marks a link's count of lost seconds.
fn key_of(point: RemotePoint) -> Option<String> {
    match point {
        RemotePoint::Bacnet(object_type, instance) => Some(format!("{object_type} {instance}")),
        RemotePoint::Object(object) => optomux_key(object.class, object.number - 1),
        RemotePoint::Wireless("WLS_SEC_LINK_LOST") => Some(StandIn::SECONDS_LOST.to_owned()),
        RemotePoint::Modbus(..) | RemotePoint::Expansion | RemotePoint::Wireless(_) => None,
    }
}

fn is_writable(point: RemotePoint) -> bool {
    match point {
        RemotePoint::Modbus(table, _) => table.is_writable(),
        RemotePoint::Object(object) => !object.class.is_input(),
        RemotePoint::Bacnet(..) | RemotePoint::Expansion | RemotePoint::Wireless(_) => true,
    }
}

/// The name of a point's bus, where its port or its link is set up for it.
fn bus_of(
    remote: &Remote,
    span: Span,
    program: &Program,
    builder: &Builder,
) -> Result<String, Box<Diagnostic>> {
    let number = remote.port;
    let speaks = |protocol| {
        program.ports().any(|(port, _)| port.number == number && port.protocol == protocol)
    };
    let needed = match remote.point {
        RemotePoint::Wireless(_) => return wireless_bus(&remote.device, program),
        RemotePoint::Modbus(..) => Protocol::ModbusMaster,
        RemotePoint::Bacnet(..) => Protocol::BacnetMstp,
        RemotePoint::Object(_) if speaks(Protocol::N2Slave) => return Ok(n2_bus(number, builder)),
        RemotePoint::Object(_) | RemotePoint::Expansion => Protocol::OptomuxMaster,
    };
    if !speaks(needed) {
        let message = format!("COM{number} is not set up for this kind of point");
        let help = format!("it needs `COMM {number} {}`", program.language.spell(needed.into()));
        return Err(VendorError(143).diagnostic(Code::WrongBus, span, message).help(help).into());
    }
    if needed == Protocol::OptomuxMaster && key_of(remote.point).is_none() {
        return Ok(EXPANSION_BUS.to_owned());
    }
    Ok(bus_name(number))
}

fn n2_bus(port: u16, builder: &Builder) -> String {
    let name = bus_name(port);
    let mut buses = builder.app.buses.iter();
    if buses.any(|bus| bus.name == name && bus.framing == Framing::Private) {
        return name;
    }
    N2_BUS.to_owned()
}

fn wireless_bus(link: &Spanned<u16>, program: &Program) -> Result<String, Box<Diagnostic>> {
    for statement in &program.statements {
        if matches!(statement.kind, StatementKind::Link(number) if number == link.value) {
            return Ok(WIRELESS_BUS.to_owned());
        }
    }
    let message = "no `WIRELESS_LINK` has this number";
    Err(VendorError(148).diagnostic(Code::UnknownName, link.span, message).into())
}

fn assigned_objects(program: &Program) -> BTreeSet<Object> {
    let outputs = program.statements.iter().flat_map(|statement| statement.kind.outputs());
    outputs.map(|output| output.object).collect()
}
