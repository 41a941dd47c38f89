//! What each register is in the app. Only those that the program or the project file name exist.

use std::collections::{BTreeMap, BTreeSet};

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::Spanned;
use plantroom_frontend::index::Meaning;
use plantroom_frontend::ir::{Builder, Script, Term, qualify};
use plantroom_model::app::{ChannelId, Role, Service};
use plantroom_model::manifest::DataPoint;
use plantroom_vm::Slot;

use super::names::declared_twice;
use crate::syntax::{DataPointKey, Instruction, Program, Register, data_point};

/// The quality descriptor's bit for an invalid value, as in IEC 60870-5.
const INVALID: f64 = 128.0;

/// Where a register's value is.
#[derive(Clone, Copy)]
pub enum Home {
    Channel(ChannelId),
    /// A parameter's or a variable's.
    Slot(Slot),
}

pub struct Registers<'r> {
    /// The program's entries in the project file, by short name.
    pub configured: Vec<(&'r str, &'r DataPoint)>,
    /// Each register gets its home at its first use.
    pub homes: BTreeMap<Register, Home>,
    /// What the program's full names start with.
    path: &'r str,
    /// Those that any instruction writes. They are outputs, and the others inputs.
    written: BTreeSet<Register>,
}

impl<'r> Registers<'r> {
    /// Takes the program's data points from the project file, and declares its `#VALUE`s.
    pub fn new<'m: 'r>(builder: &mut Builder<'m>, path: &'r str, program: &Program) -> Self {
        let mut registers =
            Self { configured: Vec::new(), homes: BTreeMap::new(), path, written: BTreeSet::new() };
        for (full_name, entry) in &builder.manifest.datapoints {
            if let Some(name) = full_name.strip_prefix(path).and_then(|rest| rest.strip_prefix('.'))
            {
                registers.configured.push((name, &entry.value));
                builder.data_points.insert(qualify(path, name));
            }
        }
        for line in program.actions.iter().flat_map(|action| &action.lines) {
            if let Instruction::Compute(computation) = &line.instruction {
                registers.written.insert(registers.canonical(&computation.target.value));
            }
        }
        for (name, value) in &program.values {
            let home = Home::Slot(builder.parameter_from(qualify(path, &name.value), *value));
            if registers.homes.insert(Register::Value(name.value.clone()), home).is_some() {
                builder.report(declared_twice(name));
            }
        }
        registers
    }

    pub fn read(&mut self, builder: &mut Builder, register: &Spanned<Register>) -> Term {
        match self.canonical(&register.value) {
            Register::None => 0.0.into(),
            Register::DataPoint(key, data_point::QUALITY) => {
                (!self.is_valid(builder, key)) * INVALID
            }
            _ => self.mention(builder, register).into(),
        }
    }

    pub fn write(&mut self, script: &mut Script, register: &Spanned<Register>, value: Term) {
        match &register.value {
            Register::None => {}
            Register::DataPoint(_, data_point::TIME | data_point::QUALITY) => {
                let message = "a data point's time and quality cannot be written";
                script.builder.report(Diagnostic::new(Code::ReadOnly, register.span, message));
            }
            writable => {
                self.mention(script.builder, register);
                match self.home(script.builder, writable) {
                    Home::Channel(id) => script.put(id, value),
                    Home::Slot(slot) => script.set(slot, value),
                }
            }
        }
    }

    /// Whether a data point's value can be used. One that is wired from a failed device cannot.
    pub fn is_valid(&mut self, builder: &mut Builder, key: DataPointKey) -> Term {
        match self.home(builder, &Register::DataPoint(key, data_point::VALUE)) {
            Home::Channel(id) => Service::IsUsable(id).into(),
            Home::Slot(_) => 1.0.into(),
        }
    }

    /// The slot from which code reads the register.
    pub fn slot(&mut self, builder: &mut Builder, register: &Register) -> Slot {
        match self.home(builder, register) {
            Home::Channel(id) => builder.latch(id),
            Home::Slot(slot) => slot,
        }
    }

    /// The same, and lets the editor show the live value where the register stands.
    fn mention(&mut self, builder: &mut Builder, register: &Spanned<Register>) -> Slot {
        let slot = self.slot(builder, &register.value);
        if let Some(index) = &mut builder.index {
            index.mention(
                register.span,
                Meaning { what: "a register", declaration: None, slot: Some(slot) },
            );
        }
        slot
    }

    fn home(&mut self, builder: &mut Builder, register: &Register) -> Home {
        let register = self.canonical(register);
        if let Some(&home) = self.homes.get(&register) {
            return home;
        }
        let home = self.declare(builder, &register);
        self.homes.insert(register, home);
        home
    }

    fn declare(&self, builder: &mut Builder, register: &Register) -> Home {
        let role = if self.written.contains(register) { Role::Output } else { Role::Input };
        let full_name = |name: String| qualify(self.path, &name);
        match register {
            Register::Bank(bank, number) => Home::Channel(
                builder.channel(full_name(format!("{bank}[{number}]")), Role::Internal),
            ),
            Register::State([table, row, column]) => Home::Channel(
                builder.channel(full_name(format!("STS_{table}_{row}_{column}")), role),
            ),
            Register::Configuration([table, row, column]) => {
                Home::Slot(builder.parameter(full_name(format!("CFG_{table}_{row}_{column}"))))
            }
            Register::DataPoint(key, data_point::VALUE) => {
                Home::Channel(builder.channel(full_name(key.to_string()), role))
            }
            Register::DataPoint(key, data_point::TIME) => {
                Home::Slot(builder.variable(full_name(format!("{key}.cfgTime"))))
            }
            Register::DataPoint(key, part) => {
                Home::Slot(self.declare_setting(builder, &key.to_string(), *part))
            }
            // Only a `#VALUE` whose line is wrong comes here, so the app will not run.
            Register::None | Register::Value(_) => {
                Home::Slot(builder.memory("undeclared value", 0.0))
            }
        }
    }

    /// One of a data point's settings, as a parameter. It starts at what the project file says.
    fn declare_setting(&self, builder: &mut Builder, point: &str, part: u32) -> Slot {
        let Some(position) = data_point::SETTINGS.iter().position(|&(known, _)| known == part)
        else {
            return builder.parameter(qualify(self.path, &format!("{point}.cfg{part}")));
        };
        let (_, setting) = data_point::SETTINGS[position];
        let entry = self.configured.iter().find(|(name, _)| *name == point);
        let first_value = entry.and_then(|(_, entry)| entry.settings[position]).unwrap_or_default();
        builder.parameter_from(qualify(self.path, &format!("{point}.{setting}")), first_value)
    }

    /// An address, and a short name in any case, stand for the name that the project file gives.
    fn canonical(&self, register: &Register) -> Register {
        let Register::DataPoint(key, part) = register else { return register.clone() };
        let configured = self.configured.iter().find(|(name, entry)| match key {
            DataPointKey::Name(written) => written.eq_ignore_ascii_case(name),
            DataPointKey::Address(address) => entry.address == Some(*address),
        });
        match configured {
            Some(&(name, _)) => Register::DataPoint(DataPointKey::Name(name.to_owned()), *part),
            None => register.clone(),
        }
    }
}
