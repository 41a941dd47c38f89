//! `COMM`: each port is a bus, named `COM1` to `COM3`.

use plantroom_fieldbus::modbus::Table;
use plantroom_fieldbus::{Encoding, Framing, NumberType, Order, Parity};
use plantroom_frontend::ir::Builder;
use plantroom_model::app::{Bus, Layout};

use crate::objects::Class;
use crate::syntax::{Port, Program, Protocol};

const PARITIES: [(&str, Parity); 3] =
    [("PARITY_NONE", Parity::None), ("PARITY_ODD", Parity::Odd), ("PARITY_EVEN", Parity::Even)];

pub fn set_up_buses(builder: &mut Builder, program: &Program) {
    for (port, _) in program.ports() {
        set_up_bus(builder, port);
    }
}

pub fn bus_name(port: u16) -> String {
    format!("COM{port}")
}

/// The project file's bus of that name, or a new one.
pub fn find_or_add_bus<'b>(builder: &'b mut Builder, name: &str, framing: Framing) -> &'b mut Bus {
    let buses = &mut builder.app.buses;
    let place = buses.iter().position(|bus| bus.name == name).unwrap_or(buses.len());
    if place == buses.len() {
        buses.push(Bus { name: name.to_owned(), ..Bus::default() });
    }
    let bus = &mut buses[place];
    // The project file may put Modbus on TCP, or BACnet on IP.
    if bus.framing == Framing::Serial {
        bus.framing = framing;
    }
    bus
}

/// A script's Modbus values are never scaled, and have their high word first.
pub fn modbus_layout(table: Table, address: u16, number: NumberType) -> Layout {
    let encoding = Encoding { number, order: Order::Abcd };
    Layout { table, address, encoding, bit: None, scale: 1.0, offset: 0.0, text_length: None }
}

/// What the statement leaves out stays as the project file has it.
fn set_up_bus(builder: &mut Builder, port: &Port) {
    let framing = match port.protocol {
        Protocol::ModbusMaster | Protocol::ModbusSlave => Framing::Serial,
        Protocol::OptomuxMaster | Protocol::OptomuxSlave => Framing::Optomux,
        Protocol::BacnetMstp => Framing::BacnetMstp,
        Protocol::Terminal | Protocol::N2Slave => Framing::Private,
    };
    let bus = find_or_add_bus(builder, &bus_name(port.number), framing);
    if let Some(baud) = port.settings.number("BAUD_RATE") {
        bus.line.baud = baud as u32;
    }
    if let Some((_, parity)) = PARITIES.into_iter().find(|(flag, _)| port.settings.has(flag)) {
        bus.line.parity = parity;
    }
    // No serial port sends fewer than one.
    if port.settings.has("STOP_BIT_1") || port.settings.has("STOP_BIT_0") {
        bus.line.stop_bits = 1;
    }
    if let Some(address) = port.settings.number("DEVICE_ADDRESS") {
        bus.link.unit = address as u8;
        bus.link.instance.get_or_insert(address as u32);
    }
}

/// The key of one of an Optomux unit's 16 positions, counted from 0. None where `class` is no input or output.
pub fn optomux_key(class: Class, position: u16) -> Option<String> {
    let kind = match class {
        Class::BinaryInput | Class::BinaryOutput => "digital",
        Class::AnalogInput => "analog-input",
        Class::AnalogOutput => "analog-output",
        _ => return None,
    };
    if position >= 16 {
        return None;
    }
    Some(format!("{kind} {position}"))
}
