//! What each register is in the app. Only those that the program or the project file name exist.

use std::collections::{BTreeMap, BTreeSet};

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::{Span, Spanned};
use plantroom_frontend::index::Meaning;
use plantroom_frontend::ir::{Builder, Script, Term, qualify};
use plantroom_model::app::{ChannelId, Role, Service};
use plantroom_vm::Slot;

use super::data_points::DataPoints;
use super::names::declared_twice;
use super::unconnected;
use crate::syntax::{DataPointKey, Program, Register, TunableValue, data_point};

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
    pub points: DataPoints<'r>,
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
        let points = DataPoints::new(builder, path, program);
        let lines = program.actions.iter().flat_map(|action| &action.lines);
        let targets = lines.filter_map(|line| line.instruction.target());
        let written = targets.map(|target| points.canonical(target)).collect();
        let mut registers = Self { points, homes: BTreeMap::new(), path, written };
        for value in &program.values {
            registers.declare_value(builder, value, program);
        }
        registers
    }

    pub fn read(&mut self, builder: &mut Builder, register: &Spanned<Register>) -> Term {
        self.note_for_porting(builder, register);
        match self.points.canonical(&register.value) {
            Register::None => 0.0.into(),
            Register::DataPoint(key, data_point::QUALITY) => {
                (!self.is_valid(builder, key)) * INVALID
            }
            _ => self.mention(builder, register).into(),
        }
    }

    pub fn write(&mut self, script: &mut Script, register: &Spanned<Register>, value: Term) {
        self.note_for_porting(script.builder, register);
        match &self.points.canonical(&register.value) {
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
        let canonical = self.points.canonical(&register.value);
        if !self.homes.contains_key(&canonical) {
            self.check_connection(builder, &canonical, register.span);
        }
        let slot = self.slot(builder, &canonical);
        if let Some(index) = &mut builder.index {
            index.mention(
                register.span,
                Meaning { what: "a register", declaration: None, slot: Some(slot) },
            );
        }
        slot
    }

    fn home(&mut self, builder: &mut Builder, register: &Register) -> Home {
        let register = self.points.canonical(register);
        if let Some(&home) = self.homes.get(&register) {
            return home;
        }
        let home = self.declare(builder, &register);
        self.homes.insert(register, home);
        home
    }

    fn declare(&self, builder: &mut Builder, register: &Register) -> Home {
        let role = if self.written.contains(register) { Role::Output } else { Role::Input };
        let name = self.full_name(register);
        if let Register::DataPoint(key, part) = register {
            for spelling in self.points.other_spellings(&key.to_string()) {
                let alias = Register::DataPoint(DataPointKey::Name(spelling), *part);
                builder.app.aliases.push((self.full_name(&alias), name.clone()));
            }
        }
        match register {
            Register::Bank(..) => Home::Channel(builder.channel(name, Role::Internal)),
            Register::State(_) => Home::Channel(builder.channel(name, role)),
            Register::Configuration(_) => Home::Slot(builder.parameter(name)),
            Register::DataPoint(_, data_point::VALUE) => Home::Channel(builder.channel(name, role)),
            Register::DataPoint(_, data_point::TIME) => Home::Slot(builder.variable(name)),
            Register::DataPoint(key, part) => {
                let first_value = self.points.setting(&key.to_string(), *part);
                Home::Slot(builder.parameter_from(name, first_value.unwrap_or_default()))
            }
            // Only a `#VALUE` whose line is wrong comes here, so the app will not run.
            Register::None | Register::Position | Register::Value(_) => {
                Home::Slot(builder.memory("undeclared value", 0.0))
            }
        }
    }

    /// The text that has its number describes it, unless the project file does.
    fn declare_value(&mut self, builder: &mut Builder, value: &TunableValue, program: &Program) {
        let register = Register::Value(value.name.value.clone());
        let slot = builder.parameter_from(self.full_name(&register), value.first_value);
        if let Some(label) = program.texts.iter().rfind(|text| text.id == value.id)
            && let Some(parameter) = builder.app.parameters.last_mut()
            && parameter.settings.presentation.description.is_empty()
        {
            parameter.settings.presentation.description = label.text.value.clone();
        }
        if self.homes.insert(register, Home::Slot(slot)).is_some() {
            builder.report(declared_twice(&value.name));
        }
    }

    fn check_connection(&self, builder: &mut Builder, register: &Register, span: Span) {
        let name = self.full_name(register);
        let has_first_value = match register {
            Register::DataPoint(key, part) => {
                self.points.setting(&key.to_string(), *part).is_some()
            }
            _ => false,
        };
        if has_first_value || !builder.manifest.is_readable || builder.manifest.mentions(&name) {
            return;
        }
        let warning = if self.written.contains(register) {
            unconnected::never_used(register, &name, span)
        } else {
            unconnected::never_given(register, &name, span)
        };
        if let Some(warning) = warning {
            builder.report(warning);
        }
    }

    fn note_for_porting(&self, builder: &mut Builder, register: &Spanned<Register>) {
        if builder.porting.is_none() {
            return;
        }
        let span = register.span;
        let canonical = self.points.canonical(&register.value);
        match (&register.value, &canonical) {
            (_, Register::State(_)) => {
                builder.note_wire("states", span, self.full_name(&canonical))
            }
            (Register::State(_), _) => builder.note_topic("states", span),
            (Register::Configuration(_), _) => builder.note_topic("configuration", span),
            (Register::DataPoint(_, data_point::VALUE), _) => {
                builder.note_wire("points", span, self.full_name(&canonical));
            }
            (Register::DataPoint(..), _) => builder.note_topic("parts", span),
            _ => {}
        }
    }

    /// What the app calls a register in its canonical form.
    fn full_name(&self, register: &Register) -> String {
        let name = match register {
            Register::Bank(bank, number) => format!("{bank}[{number}]"),
            Register::State([table, item, part]) => format!("STS_{table}_{item}_{part}"),
            Register::Configuration([area, item, part]) => format!("CFG_{area}_{item}_{part}"),
            Register::DataPoint(key, data_point::VALUE) => key.to_string(),
            Register::DataPoint(key, data_point::TIME) => format!("{key}.cfgTime"),
            Register::DataPoint(key, part) => match data_point::name_of_setting(*part) {
                Some(setting) => format!("{key}.{setting}"),
                None => format!("{key}.cfg{part}"),
            },
            Register::Value(name) => name.clone(),
            Register::None | Register::Position => String::new(),
        };
        qualify(self.path, &name)
    }
}
