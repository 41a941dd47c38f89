//! The registers that a program's files share: the controller's own, and other units' on the bus.

use std::collections::{BTreeMap, BTreeSet};

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::Span;
use plantroom_base::suggest::name_of;
use plantroom_base::time::Micros;
use plantroom_fieldbus::modbus::{Block, Table};
use plantroom_fieldbus::{Checksum, Encoding, NumberType, Order};
use plantroom_frontend::ir::{Builder, Term, qualify};
use plantroom_model::app::*;
use plantroom_vm::{Binary, Slot, Unary};

use super::syntax::{Abilities, Action, DataType, Parameter, TABLES, Task};

const LAMPS: [&str; 4] = ["ALARM_LED", "RELAY_1", "RELAY_2", "RELAY_3"];

/// A unit, a table and an address.
pub type Place = (u8, Table, u16);

pub struct Controller<'c> {
    pub path: &'c str,
    pub unit: u8,
    pub lamps: [ChannelId; 4],
    /// By lamp and reason.
    pub reasons: BTreeMap<(usize, i32), Slot>,
    pub abilities: BTreeMap<u8, (Abilities, Span)>,
    pub devices: BTreeMap<u8, DeviceId>,
    channels: BTreeMap<Place, ChannelId>,
}

/// The controller's own registers that follow something else.
enum Derived {
    Relay(usize),
    /// The high or the low half of a time of day.
    Time(Option<SunEvent>, bool),
}

impl<'c> Controller<'c> {
    /// Declares all that `tasks` refer to. `bus` is asked for only where another unit is.
    pub fn new(
        builder: &mut Builder,
        path: &'c str,
        unit: u8,
        tasks: &[&Task],
        bus: impl FnOnce(&mut Builder) -> BusId,
    ) -> Self {
        let lamps = LAMPS.map(|name| builder.channel(qualify(path, name), Role::Output));
        let mut controller = Self {
            path,
            unit,
            lamps,
            reasons: BTreeMap::new(),
            abilities: BTreeMap::new(),
            devices: BTreeMap::new(),
            channels: BTreeMap::new(),
        };
        let (mut used, mut written) = (BTreeSet::new(), BTreeSet::new());
        for task in tasks {
            controller.abilities.extend(
                task.devices.iter().map(|&(unit, abilities, span)| (unit, (abilities, span))),
            );
            used.extend(
                task.parameters.iter().flat_map(places).map(|place| controller.home(place)),
            );
            for &(action, _) in &task.actions {
                match action {
                    Action::Write(parameter, _) => {
                        written.extend(places(&task.parameters[parameter]))
                    }
                    Action::Switch { lamp, reason, .. } => {
                        let name = || qualify(path, &format!("{}.Reason{reason}", LAMPS[lamp]));
                        controller
                            .reasons
                            .entry((lamp, reason))
                            .or_insert_with(|| builder.variable(name()));
                    }
                    _ => {}
                }
            }
        }
        let (own, others): (Vec<Place>, Vec<_>) =
            used.into_iter().partition(|place| place.0 == unit);
        for place in own.into_iter().filter(|&place| derived(place).is_none()) {
            let id = builder.channel(
                qualify(path, &name(place)),
                if written.contains(&place) { Role::Output } else { Role::Input },
            );
            builder.app.channels[id.index()].settings.persistent |=
                written.contains(&place) && (5250..5500).contains(&place.2);
            controller.channels.insert(place, id);
        }
        if !others.is_empty() {
            let (bus, program) = (bus(builder), builder.owner);
            others
                .chunk_by(|a, b| a.0 == b.0)
                .for_each(|places| controller.add_device(builder, bus, places));
            builder.owner = program;
        }
        controller
    }

    pub fn abilities(&self, unit: u8) -> Abilities {
        self.abilities.get(&unit).map_or(Abilities::ALL, |&(abilities, _)| abilities)
    }

    /// None for a register that follows something else.
    pub fn channel(&self, place: Place) -> Option<ChannelId> {
        self.channels.get(&place).copied()
    }

    /// What the register holds, from 0 to 65,535.
    pub fn word(&self, builder: &mut Builder, place: Place, span: Span) -> Term {
        let channel = |id| Term::from(builder.latch(id));
        match (self.channel(self.home(place)), derived(place)) {
            (Some(id), _) if place.1.holds_bits() => channel(id).with(Binary::NotEqual, 0.0),
            (Some(id), _) => channel(id).map(Unary::Round).bits(0, 16),
            (None, Some(Derived::Relay(relay))) => {
                channel(self.lamps[relay]).with(Binary::NotEqual, 0.0)
            }
            (None, Some(Derived::Time(event, is_high))) => {
                let seconds = match (event, builder.manifest.location) {
                    (None, _) => Term::from(Service::Clock(ClockPart::SecondsSince2000))
                        .with(Binary::Modulo, 86_400.0),
                    (Some(event), Some(location)) => Service::Sun(event, location).into(),
                    (Some(event), None) => {
                        let unknown = Diagnostic::new(
                            Code::Unconfigured,
                            span,
                            "the project has no location, so the sun rises at 6:00 and sets at 18:00",
                        );
                        builder.report(unknown.help("add `location = { latitude = 59.3, longitude = 18.1 }` to plantroom.toml"));
                        (if event == SunEvent::Rise { 21_600.0 } else { 64_800.0 }).into()
                    }
                };
                seconds.bits(if is_high { 16 } else { 0 }, 16)
            }
            (None, None) => 0.0.into(),
        }
    }

    /// Programs read at 5500 what users write at 5250.
    fn home(&self, place: Place) -> Place {
        match place {
            (unit, Table::Holding, 5500..5750) if unit == self.unit => {
                (unit, place.1, place.2 - 250)
            }
            _ => place,
        }
    }

    fn add_device(&mut self, builder: &mut Builder, bus: BusId, places: &[Place]) {
        let (id, unit) = (DeviceId::at(builder.app.devices.len()), places[0].0);
        builder.owner = Owner::Device(id);
        let mut device = builder.device(qualify(self.path, &format!("U{unit}")), bus);
        let mut registers = Vec::new();
        for &place in places.iter().filter(|_| unit != 0) {
            let channel = builder.device_channel(
                format!("{}.{}", device.name, name(place)),
                Role::Output,
                Presentation::default(),
            );
            builder.app.channels[channel.index()].is_read = true;
            let encoding = Encoding { number: NumberType::U16, order: Order::Abcd };
            let layout = Layout {
                table: place.1,
                address: place.2,
                encoding,
                bit: None,
                scale: 1.0,
                offset: 0.0,
            };
            registers.push(Register { channel, layout, access: Access::Read });
            device.values.push(channel);
            self.channels.insert(place, channel);
        }
        // The files say when to try again.
        device.patience.retry = Micros::ZERO;
        (device.model, device.line, device.checksum) =
            (format!("Modbus unit {unit}"), builder.app.buses[bus.index()].line, Checksum::MODBUS);
        (device.driver, device.twin.unit) = (
            Driver::Registers {
                unit,
                registers,
                writes: self.abilities(unit).writes.unwrap_or_default(),
            },
            Some(unit),
        );
        builder.app.devices.push(device);
        self.devices.insert(unit, id);
    }
}

pub fn places(parameter: &Parameter) -> impl Iterator<Item = Place> + use<> {
    let Parameter { unit, block, .. } = *parameter;
    block.addresses().map(move |address| (unit, block.table, address))
}

/// In pieces of at most `most` addresses.
pub fn pieces(block: Block, most: u16) -> impl Iterator<Item = Block> {
    (0..block.count).step_by(most.into()).map(move |skip| Block {
        address: block.address + skip,
        count: most.min(block.count - skip),
        ..block
    })
}

/// A parameter's value from its registers, and whether that is a number.
pub fn decode(kind: DataType, words: &[Term]) -> (Term, Term) {
    let joined = |order| match (order, words) {
        (Order::Dcba, [first, second]) => swapped(second) * 65_536.0 + swapped(first),
        (Order::Cdab, [low, high]) | (_, [high, low]) => high.clone() * 65_536.0 + low.clone(),
        (Order::Dcba, _) => swapped(&words[0]),
        _ => words[0].clone(),
    };
    let value = match kind {
        DataType::Unsigned16 => joined(Order::Abcd),
        DataType::Bit => joined(Order::Abcd).with(Binary::NotEqual, 0.0),
        DataType::Signed16(order) => (joined(order) * 65_536.0).map(Unary::Signed32) / 65_536.0,
        DataType::Signed32(order) => joined(order).map(Unary::Signed32),
        DataType::Float(order, power) => {
            let value = (joined(order).map(Unary::FloatOfBits) * f64::from(10u32.pow(power)))
                .map(Unary::Round);
            let fits = value.clone().map(Unary::Signed32).equals(value.clone());
            return (value, fits & !joined(order).bits(23, 8).equals(255.0));
        }
    };
    (value, 1.0.into())
}

/// The registers for a value.
pub fn encode(kind: DataType, value: Term) -> Vec<Term> {
    let (bits, order) = match kind {
        DataType::Bit => return vec![value.with(Binary::NotEqual, 0.0)],
        DataType::Signed16(Order::Dcba) => return vec![swapped(&value)],
        DataType::Unsigned16 | DataType::Signed16(_) => return vec![value.bits(0, 16)],
        DataType::Signed32(order) => (value, order),
        DataType::Float(order, power) => {
            ((value / f64::from(10u32.pow(power))).map(Unary::BitsOfFloat), order)
        }
    };
    let (high, low) = (bits.clone().bits(16, 16), bits.bits(0, 16));
    match order {
        Order::Dcba => vec![swapped(&low), swapped(&high)],
        Order::Cdab => vec![low, high],
        _ => vec![high, low],
    }
}

fn swapped(word: &Term) -> Term {
    word.clone().bits(0, 8) * 256.0 + word.clone().bits(8, 8)
}

fn derived((_, table, address): Place) -> Option<Derived> {
    match (table, address) {
        (Table::Holding, 160..=162) => Some(Derived::Relay(usize::from(address - 159))),
        (Table::Holding, 230..=235) => Some(Derived::Time(
            [None, Some(SunEvent::Rise), Some(SunEvent::Set)][usize::from(address - 230) / 2],
            address % 2 == 0,
        )),
        _ => None,
    }
}

fn name((_, table, address): Place) -> String {
    format!("{}{address}", name_of(&TABLES, table))
}
