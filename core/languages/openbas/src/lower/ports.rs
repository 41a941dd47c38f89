//! `COMM` and `REMOTE`: each port is a bus, and each address on it a device.

use std::collections::{BTreeMap, BTreeSet};

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::{Span, Spanned};
use plantroom_base::time::Micros;
use plantroom_fieldbus::modbus::Table;
use plantroom_fieldbus::{Encoding, Framing, NumberType, Order, Parity};
use plantroom_frontend::devices::add_listed_device;
use plantroom_frontend::ir::{Builder, qualify};
use plantroom_model::app::{Access, Bus, Layout, Patience, Writes};
use plantroom_model::manifest::devices::{
    DeviceEntry, DriverEntry, ExposedEntry, RegisterEntry, SlaveEntry, TableEntry,
};
use plantroom_model::manifest::links::{PointEntry, RemoteEntry, ServedEntry};

use super::Unit;
use super::database::Home;
use crate::objects::{Class, Object};
use crate::syntax::*;
use crate::wrong;

const TABLES: [(&str, Table); 4] = [
    ("READ_COIL", Table::Coil),
    ("READ_INPUT_STATUS", Table::Discrete),
    ("READ_INPUT_REGISTER", Table::Input),
    ("READ_HOLDING_REGISTER", Table::Holding),
];

/// Our own map for a Modbus slave: each class's table, first address and type, and whether it can be written.
const MAP: [(Class, Table, u16, NumberType, bool); 11] = [
    (Class::BinaryOutput, Table::Coil, 0, NumberType::U16, false),
    (Class::Bit, Table::Coil, 100, NumberType::U16, true),
    (Class::BinaryInput, Table::Discrete, 0, NumberType::U16, false),
    (Class::AnalogInput, Table::Input, 0, NumberType::F32, false),
    (Class::AnalogOutput, Table::Input, 100, NumberType::F32, false),
    (Class::Float, Table::Input, 200, NumberType::F32, false),
    (Class::Remote, Table::Input, 800, NumberType::F32, false),
    (Class::Timer, Table::Input, 1400, NumberType::U16, false),
    (Class::StoredFloat, Table::Holding, 0, NumberType::F32, true),
    (Class::StoredWord, Table::Holding, 200, NumberType::U16, true),
    (Class::StoredByte, Table::Holding, 300, NumberType::U16, true),
];

fn layout(table: Table, address: u16, number: NumberType) -> Layout {
    Layout {
        table,
        address,
        encoding: Encoding { number, order: Order::Abcd },
        bit: None,
        scale: 1.0,
        offset: 0.0,
    }
}

fn ports(program: &Program) -> impl Iterator<Item = (u8, &'static str, &Settings, Span)> {
    program.statements.iter().filter_map(|statement| {
        let StatementKind::Port(number, settings) = &statement.kind else { return None };
        Some((
            *number,
            settings.0.iter().find(|(key, _)| key.starts_with("PROTOCOL"))?.0,
            settings,
            statement.span,
        ))
    })
}

/// The project file's bus of that name, or a new one.
fn bus<'b>(builder: &'b mut Builder, name: &str, framing: Framing) -> &'b mut Bus {
    let buses = &mut builder.app.buses;
    let place = buses.iter().position(|bus| bus.name == name).unwrap_or_else(|| {
        buses.push(Bus { name: name.to_owned(), ..Bus::default() });
        buses.len() - 1
    });
    // The project file may put Modbus on TCP, or BACnet on IP.
    if buses[place].framing == Framing::Serial {
        buses[place].framing = framing;
    }
    &mut buses[place]
}

impl Unit<'_> {
    pub(super) fn add_remote_points(&mut self, builder: &mut Builder, program: &Program) {
        for (number, protocol, settings, _) in ports(program) {
            let framing = match protocol {
                "PROTOCOL_MODBUS_MASTER" | "PROTOCOL_MODBUS_SLAVE" => Framing::Serial,
                "PROTOCOL_OPTO22_MASTER" | "PROTOCOL_OPTO_22_SLAVE" => Framing::Optomux,
                "PROTOCOL_BANCET_MSTP" => Framing::BacnetMstp,
                _ => Framing::Private,
            };
            let Bus { line, link, .. } = bus(builder, &format!("COM{number}"), framing);
            line.baud = settings.number("BAUD_RATE").map_or(line.baud, |baud| baud as u32);
            let parities = [
                ("PARITY_NONE", Parity::None),
                ("PARITY_ODD", Parity::Odd),
                ("PARITY_EVEN", Parity::Even),
            ];
            line.parity = parities
                .into_iter()
                .find(|(word, _)| settings.get(word).is_some())
                .map_or(line.parity, |(_, parity)| parity);
            link.unit =
                settings.number("DEVICE_ADDRESS").map_or(link.unit, |address| address as u8);
            link.instance =
                link.instance.or(settings.number("DEVICE_ADDRESS").map(|address| address as u32));
        }
        let mut devices = BTreeMap::<(String, u16), Vec<(&Remote, Span)>>::new();
        for statement in &program.statements {
            if let StatementKind::Remote(remote) = &statement.kind {
                match bus_of(remote, statement.span, program) {
                    Ok(bus) => devices
                        .entry((bus, remote.device.value))
                        .or_default()
                        .push((remote, statement.span)),
                    Err(refusal) => builder.report(*refusal),
                }
            }
        }
        let (owner, written) = (builder.owner, written(program));
        devices.into_iter().for_each(|((bus, address), points)| {
            self.add_device(builder, &bus, address, &points, &written)
        });
        builder.owner = owner;
    }

    fn add_device(
        &mut self,
        builder: &mut Builder,
        bus_name: &str,
        address: u16,
        points: &[(&Remote, Span)],
        written: &BTreeSet<Object>,
    ) {
        let (mut registers, mut listed) = (Vec::new(), Vec::new());
        for &(&Remote { object, point, .. }, span) in points {
            let (name, presentation) = (
                Spanned { value: self.database.label(object), span },
                self.database.presentation(object),
            );
            let access = if written.contains(&object) { Access::Write } else { Access::Read };
            let (key, is_writable) = match point {
                Point::Numbered(word, number)
                    if let Some(&(_, table)) = TABLES.iter().find(|(known, _)| *known == word) =>
                {
                    registers.push(RegisterEntry {
                        name: name.clone(),
                        layout: layout(table, number, NumberType::I16),
                        access,
                        interval: None,
                        presentation: presentation.clone(),
                    });
                    (None, table.is_writable())
                }
                Point::Numbered(word, number) => {
                    (Some(format!("{} {number}", word.to_lowercase().replace('_', "-"))), true)
                }
                Point::Object(object) => {
                    (Some(optomux_key(object).unwrap_or_default()), !object.class.is_input())
                }
                Point::Expansion | Point::Wireless => (Some(String::new()), true),
            };
            if access == Access::Write && !is_writable {
                builder.report(wrong(
                    Code::ReadOnly,
                    span,
                    format!("the script assigns `{}`, which is an input of its device", name.value),
                    26,
                ));
            }
            listed.extend(key.map(|key| PointEntry {
                name,
                key,
                is_written: access == Access::Write,
                scale: 1.0,
                presentation,
            }));
        }
        let driver = match listed.is_empty() {
            true => DriverEntry::Registers(TableEntry {
                unit: address as u8,
                max_gap: 0,
                max_registers: 125,
                writes: Writes::Any,
                registers,
            }),
            false => {
                DriverEntry::Remote(RemoteEntry { address: address.to_string(), points: listed })
            }
        };
        if !bus_name.starts_with("COM") {
            bus(builder, bus_name, Framing::Private);
        }
        let spanned = |value| Spanned { value, span: points[0].1 };
        let name = spanned(qualify(self.database.path, &format!("{bus_name}_{address}")));
        let entry = DeviceEntry {
            name,
            bus: spanned(bus_name.to_owned()),
            interval: Some(Micros::SECOND),
            timeout: None,
            line: Default::default(),
            patience: Patience::default(),
            driver,
            simulation: None,
        };
        let channels = add_listed_device(&entry, builder)
            .map(|device| builder.app.devices[device.index()].values.clone());
        self.database.homes.extend(
            points
                .iter()
                .zip(channels.into_iter().flatten())
                .map(|((remote, _), id)| (remote.object, Home::Remote(id))),
        );
    }

    /// A port that is a slave offers every object that the program uses.
    pub(super) fn serve(&mut self, builder: &mut Builder, program: &Program) {
        for (number, protocol, settings, span) in ports(program) {
            let spanned = |value| Spanned { value, span };
            let bus = spanned(format!("COM{number}"));
            let mut exposed = Vec::new();
            for (&object, home) in &self.database.homes {
                let Some(&(_, table, first, number, is_writable)) =
                    MAP.iter().find(|(class, ..)| *class == object.class)
                else {
                    continue;
                };
                let value = spanned(qualify(self.database.path, &object.to_string()));
                let is_writable = is_writable
                    && !matches!(home, Home::Channel(id) if builder.app.channels[id.index()].role != plantroom_model::app::Role::Input);
                let key = match protocol {
                    "PROTOCOL_OPTO_22_SLAVE" => served_by_optomux(object),
                    "PROTOCOL_BANCET_MSTP" => Some(served_by_bacnet(object)),
                    _ => None,
                };
                builder.served.extend(key.map(|key| {
                    (
                        bus.clone(),
                        ServedEntry {
                            value: value.clone(),
                            key: spanned(key),
                            is_writable,
                            scale: 1.0,
                        },
                    )
                }));
                let address =
                    first + (object.number - 1) * if number == NumberType::F32 { 2 } else { 1 };
                exposed.push(ExposedEntry {
                    value,
                    layout: layout(table, address, number),
                    is_writable,
                    span,
                });
            }
            if protocol == "PROTOCOL_MODBUS_SLAVE" {
                let name = spanned(qualify(self.database.path, &bus.value));
                builder.slaves.push(SlaveEntry {
                    name,
                    bus,
                    unit: settings.number("DEVICE_ADDRESS").unwrap_or(1.0) as u8,
                    registers: exposed,
                });
            }
        }
    }
}

/// Points with no public wire format are on buses of their own, which only the simulator has.
fn bus_of(remote: &Remote, span: Span, program: &Program) -> Result<String, Box<Diagnostic>> {
    let (port, needed) = match remote.point {
        Point::Wireless if program.statements.iter().any(|other| matches!(other.kind, StatementKind::Link(link) if u16::from(link) == remote.device.value)) => return Ok("Wireless".to_owned()),
        Point::Wireless => return Err(wrong(Code::UnknownName, remote.device.span, "no `WIRELESS_LINK` has this number", 148).into()),
        Point::Numbered(word, _) if word.starts_with("READ") => (remote.port, "PROTOCOL_MODBUS_MASTER"),
        Point::Numbered(..) => (remote.port, "PROTOCOL_BANCET_MSTP"),
        Point::Object(_) | Point::Expansion => (remote.port, "PROTOCOL_OPTO22_MASTER"),
    };
    if !ports(program).any(|(number, protocol, ..)| (number, protocol) == (port, needed)) {
        let conflict = wrong(
            Code::WrongBus,
            span,
            format!("COM{port} is not set up for this kind of point"),
            143,
        );
        return Err(conflict
            .help(format!("it needs `COMM {port} {}`", program.tongue.spell(needed)))
            .into());
    }
    let is_public = !matches!(remote.point, Point::Expansion)
        && !matches!(remote.point, Point::Object(object) if optomux_key(object).is_none());
    Ok(if is_public { format!("COM{port}") } else { "NX".to_owned() })
}

/// A unit has 16 positions.
fn optomux_key(object: Object) -> Option<String> {
    let kind = match object.class {
        Class::BinaryInput | Class::BinaryOutput => "digital",
        Class::AnalogInput => "analog-input",
        Class::AnalogOutput => "analog-output",
        _ => return None,
    };
    (object.number <= 16).then(|| format!("{kind} {}", object.number - 1))
}

/// The first eight inputs and the first eight outputs share a unit's positions.
fn served_by_optomux(object: Object) -> Option<String> {
    optomux_key(Object {
        number: object.number + if object.class.is_input() { 0 } else { 8 },
        ..object
    })
    .filter(|_| object.number <= 8)
}

fn served_by_bacnet(object: Object) -> String {
    format!(
        "{}-value {}",
        if object.class.is_binary() { "binary" } else { "analog" },
        (object.class as u32 + 1) * 1000 + u32::from(object.number)
    )
}

/// The objects that plain statements and schedules assign.
fn written(program: &Program) -> BTreeSet<Object> {
    let mut written = BTreeSet::new();
    for Statement { kind, .. } in &program.statements {
        written.extend(kind.actions().into_iter().filter_map(|action| {
            if let Action::Assign(target, ..) = action { Some(target.object) } else { None }
        }));
        if let StatementKind::Schedule(schedule) = kind {
            written.insert(schedule.target.object);
        }
    }
    written
}
