//! What a program's files share: the controller's lamps and registers, and the other units on its bus.

use std::collections::{BTreeMap, BTreeSet};

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::Span;
use plantroom_base::time::Micros;
use plantroom_fieldbus::{Checksum, Encoding, NumberType, Order};
use plantroom_frontend::ProgramSource;
use plantroom_frontend::devices::{check_modbus_master, program_bus};
use plantroom_frontend::ir::{Builder, Term, qualify};
use plantroom_model::app::{
    self, Access, BusId, ChannelId, ClockPart, DeviceId, Driver, FrameAction, Layout, Owner,
    Presentation, Role, Service, SunEvent,
};
use plantroom_vm::{Binary, Slot, Unary};

use super::files::SoundFile;
use super::register::{Derived, Register};
use crate::syntax::{Abilities, Action, BROADCAST_UNIT, Task};

/// By their numbers in [`Action::Switch`].
const LAMPS: [&str; 4] = ["ALARM_LED", "RELAY_1", "RELAY_2", "RELAY_3"];
/// In seconds.
const MINUTE: f64 = 60.0;
const HOUR: f64 = 60.0 * MINUTE;

pub struct Controller<'a> {
    /// Its own Modbus unit.
    pub unit: u8,
    pub lamps: [ChannelId; 4],
    /// Whether each reason holds, by lamp and reason.
    pub reasons: BTreeMap<(usize, i32), Slot>,
    /// The other units that parameters name.
    pub devices: BTreeMap<u8, DeviceId>,
    /// What the program's full names start with.
    path: &'a str,
    abilities: BTreeMap<u8, Abilities>,
    channels: BTreeMap<Register, ChannelId>,
    /// The second registers of the parameters that take two.
    second_halves: BTreeSet<Register>,
}

impl<'a> Controller<'a> {
    /// Declares all that `files` refer to. A bus is needed only where they name another unit.
    pub fn declare(source: &'a ProgramSource, files: &[SoundFile], builder: &mut Builder) -> Self {
        let path = source.path();
        let mut controller = Self {
            unit: source.settings.unit,
            lamps: LAMPS.map(|name| builder.channel(qualify(path, name), Role::Output)),
            reasons: BTreeMap::new(),
            devices: BTreeMap::new(),
            path,
            abilities: BTreeMap::new(),
            channels: BTreeMap::new(),
            second_halves: BTreeSet::new(),
        };
        let mut used = BTreeSet::new();
        let mut written = BTreeSet::new();
        for SoundFile { task, .. } in files {
            controller
                .abilities
                .extend(task.devices.iter().map(|line| (line.unit, line.abilities)));
            controller.declare_reasons(task, builder);
            for parameter in &task.parameters {
                let registers = Register::all_of(parameter.unit, parameter.block);
                used.extend(registers.map(|register| register.original(controller.unit)));
                let later = Register::all_of(parameter.unit, parameter.block).skip(1);
                controller.second_halves.extend(later);
            }
            written.extend(written_registers(task));
        }
        let (own, others): (Vec<Register>, Vec<_>) =
            used.into_iter().partition(|register| register.unit == controller.unit);
        controller.declare_own_registers(&own, &written, builder);
        if !others.is_empty() {
            controller.declare_devices(&others, source, builder);
        }
        controller
    }

    /// A unit that no file describes can do all that Modbus allows.
    pub fn abilities(&self, unit: u8) -> Abilities {
        self.abilities.get(&unit).copied().unwrap_or(Abilities::ALL)
    }

    /// For one of the controller's own.
    pub fn full_name(&self, register: Register) -> String {
        qualify(self.path, &register.name())
    }

    /// None for a register that follows something else.
    pub fn channel(&self, register: Register) -> Option<ChannelId> {
        self.channels.get(&register).copied()
    }

    /// What the register holds, from 0 to 65,535. `span` is the parameter that names it.
    pub fn word(&self, register: Register, span: Span, builder: &mut Builder) -> Term {
        if let Some(channel) = self.channel(register.original(self.unit)) {
            let value = Term::from(builder.latch(channel));
            if register.table.holds_bits() {
                return value.with(Binary::NotEqual, 0.0);
            }
            return value.map(Unary::Round).bits(0, 16);
        }
        match register.derived() {
            Some(Derived::Relay(relay)) => {
                Term::from(builder.latch(self.lamps[relay])).with(Binary::NotEqual, 0.0)
            }
            Some(Derived::TimeOfDay { event, lowest_bit }) => {
                time_of_day(event, span, builder).bits(lowest_bit, 16)
            }
            Some(Derived::Uptime { lowest_bit }) => {
                (Term::from(Service::Frame(FrameAction::Timestamp)) / MINUTE).bits(lowest_bit, 16)
            }
            None => 0.0.into(),
        }
    }

    fn declare_reasons(&mut self, task: &Task, builder: &mut Builder) {
        for action in &task.actions {
            let Action::Switch { lamp, reason, .. } = action.value else { continue };
            self.reasons.entry((lamp, reason)).or_insert_with(|| {
                builder.variable(qualify(self.path, &format!("{}.Reason{reason}", LAMPS[lamp])))
            });
        }
    }

    /// One that the program writes is an output, and any other an input.
    fn declare_own_registers(
        &mut self,
        registers: &[Register],
        written: &BTreeSet<Register>,
        builder: &mut Builder,
    ) {
        for &register in registers {
            let name = self.full_name(register);
            let is_written = written.contains(&register);
            let is_derived = match register.derived() {
                // That meaning is only a guess, so a project that makes its own use of them goes first.
                Some(Derived::Uptime { .. }) => !is_written && !builder.manifest.mentions(&name),
                derived => derived.is_some(),
            };
            if is_derived {
                continue;
            }
            let role = if is_written { Role::Output } else { Role::Input };
            let channel = builder.channel(name, role);
            if is_written && register.is_setting() {
                builder.app.channels[channel.index()].settings.persistent = true;
            }
            self.channels.insert(register, channel);
        }
    }

    /// `registers` are sorted, so each unit's stand together.
    fn declare_devices(
        &mut self,
        registers: &[Register],
        source: &ProgramSource,
        builder: &mut Builder,
    ) {
        let bus = program_bus(source.settings, builder);
        let program = builder.owner;
        for of_one_unit in registers.chunk_by(|first, second| first.unit == second.unit) {
            self.declare_device(of_one_unit, bus, builder);
        }
        builder.owner = program;
        let span = match &source.settings.bus {
            Some(name) => name.span,
            None => Span::new(source.file.id, 0..0),
        };
        check_modbus_master(bus, span, builder);
    }

    fn declare_device(&mut self, registers: &[Register], bus: BusId, builder: &mut Builder) {
        let unit = registers[0].unit;
        let id = DeviceId::at(builder.app.devices.len());
        builder.owner = Owner::Device(id);
        let mut device = builder.device(qualify(self.path, &format!("U{unit}")), bus);
        let readable = if unit == BROADCAST_UNIT { &[] } else { registers };
        let mut table = Vec::new();
        for &register in readable {
            let name = format!("{}.{}", device.name, register.name());
            let channel = builder.device_channel(name, Role::Output, Presentation::default());
            builder.app.channels[channel.index()].is_read = true;
            table.push(app::Register {
                channel,
                layout: raw_layout(register),
                access: Access::Read,
                repeat: None,
                continues_value: self.second_halves.contains(&register),
            });
            device.values.push(channel);
            self.channels.insert(register, channel);
        }
        // The files say when to try again.
        device.patience.retry = Micros::ZERO;
        device.model = format!("Modbus unit {unit}");
        device.line = builder.app.buses[bus.index()].line;
        device.checksum = Checksum::MODBUS;
        let writes = self.abilities(unit).writes.unwrap_or_default();
        device.driver = Driver::Registers { unit, registers: table, writes };
        device.twin.unit = Some(unit);
        builder.app.devices.push(device);
        self.devices.insert(unit, id);
    }
}

fn written_registers(task: &Task) -> Vec<Register> {
    let mut written = Vec::new();
    for action in &task.actions {
        if let Action::Write { parameter, .. } = action.value {
            let parameter = &task.parameters[parameter];
            written.extend(Register::all_of(parameter.unit, parameter.block));
        }
    }
    written
}

/// A channel holds its register's bare 16 bits, since two parameters may read them as different types.
fn raw_layout(Register { table, address, .. }: Register) -> Layout {
    let encoding = Encoding { number: NumberType::U16, order: Order::Abcd };
    Layout { table, address, encoding, bit: None, scale: 1.0, offset: 0.0, text_length: None }
}

/// The seconds from midnight to `event`, or else to now.
fn time_of_day(event: Option<SunEvent>, span: Span, builder: &mut Builder) -> Term {
    let Some(event) = event else {
        let now = Term::from(Service::Clock(ClockPart::SecondsSince2000));
        return now.with(Binary::Modulo, 24.0 * HOUR);
    };
    if let Some(location) = builder.manifest.location {
        return Service::Sun(event, location).into();
    }
    let message = "the project has no location, so the sun rises at 6:00 and sets at 18:00";
    let help = "add `location = { latitude = 59.3, longitude = 18.1 }` to plantroom.toml";
    builder.report(Diagnostic::new(Code::Unconfigured, span, message).help(help));
    let hour = if event == SunEvent::Rise { 6.0 } else { 18.0 };
    (hour * HOUR).into()
}
