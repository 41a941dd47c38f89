//! What each register is in the app. Only those that the program or the project file name exist.

use std::collections::{BTreeMap, BTreeSet};

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::Spanned;
use plantroom_base::suggest::name_of;
use plantroom_frontend::index::Meaning;
use plantroom_frontend::ir::{Builder, Script, Term, qualify};
use plantroom_model::app::{ChannelId, Role, Service};
use plantroom_model::manifest::DataPoint;
use plantroom_vm::Slot;

use super::syntax::*;

/// A data point's settings by their numbers, from 3.
pub const SETTINGS: [&str; 4] = ["cfgUserLO", "cfgUserHI", "cfgHwMin", "cfgHwMax"];
/// The quality descriptor's bit for an invalid value, as in IEC 60870-5.
const INVALID: f64 = 128.0;

#[derive(Clone, Copy)]
pub enum Home {
    Channel(ChannelId),
    Slot(Slot),
}

pub struct Registers<'r> {
    path: &'r str,
    /// The program's entries in the project file, by short name.
    pub configured: Vec<(&'r str, &'r DataPoint)>,
    written: BTreeSet<Register>,
    pub homes: BTreeMap<Register, Home>,
}

impl<'r> Registers<'r> {
    pub fn new<'m: 'r>(builder: &mut Builder<'m>, path: &'r str, program: &Program) -> Self {
        let entries = builder.manifest.datapoints.iter();
        let configured = entries
            .filter_map(|(name, entry)| {
                Some((name.strip_prefix(path)?.strip_prefix('.')?, &entry.value))
            })
            .collect();
        let mut registers =
            Self { path, configured, written: BTreeSet::new(), homes: BTreeMap::new() };
        builder
            .data_points
            .extend(registers.configured.iter().map(|(name, _)| qualify(path, name)));
        let targets = program.actions.iter().flat_map(|action| &action.lines).filter_map(|line| {
            if let Instruction::Compute(_, _, target, ..) = &line.instruction {
                Some(target)
            } else {
                None
            }
        });
        registers.written = targets.map(|target| registers.canonical(&target.value)).collect();
        for (name, value) in &program.values {
            let home = Home::Slot(builder.parameter_from(qualify(path, &name.value), *value));
            if registers.homes.insert(Register::Value(name.value.clone()), home).is_some() {
                builder.report(Diagnostic::new(
                    Code::DuplicateName,
                    name.span,
                    format!("`{}` is declared twice", name.value),
                ));
            }
        }
        registers
    }

    pub fn read(&mut self, builder: &mut Builder, register: &Spanned<Register>) -> Term {
        match self.canonical(&register.value) {
            Register::None => 0.0.into(),
            Register::DataPoint(point, 2) => (!self.is_valid(builder, point)) * INVALID,
            _ => self.mention(builder, register).into(),
        }
    }

    pub fn write(&mut self, script: &mut Script, register: &Spanned<Register>, value: Term) {
        match &register.value {
            Register::None => {}
            Register::DataPoint(_, 1 | 2) => script.builder.report(Diagnostic::new(
                Code::ReadOnly,
                register.span,
                "a data point's time and quality cannot be written",
            )),
            other => {
                self.mention(script.builder, register);
                match self.home(script.builder, other) {
                    Home::Channel(id) => script.put(id, value),
                    Home::Slot(slot) => script.set(slot, value),
                }
            }
        }
    }

    pub fn is_valid(&mut self, builder: &mut Builder, point: Result<String, u32>) -> Term {
        match self.home(builder, &Register::DataPoint(point, 0)) {
            Home::Channel(id) => Service::IsUsable(id).into(),
            Home::Slot(_) => 1.0.into(),
        }
    }

    pub fn slot(&mut self, builder: &mut Builder, register: &Register) -> Slot {
        match self.home(builder, register) {
            Home::Channel(id) => builder.latch(id),
            Home::Slot(slot) => slot,
        }
    }

    fn mention(&mut self, builder: &mut Builder, register: &Spanned<Register>) -> Slot {
        let slot = self.slot(builder, &register.value);
        builder.index.iter_mut().for_each(|index| {
            index.mention(
                register.span,
                Meaning { what: "a register", declaration: None, slot: Some(slot) },
            )
        });
        slot
    }

    fn home(&mut self, builder: &mut Builder, register: &Register) -> Home {
        let register = self.canonical(register);
        if let Some(&home) = self.homes.get(&register) {
            return home;
        }
        let role = if self.written.contains(&register) { Role::Output } else { Role::Input };
        let (name, numbered) = (
            |own: &str| qualify(self.path, own),
            |word, [a, b, c]: [u32; 3]| format!("{word}_{a}_{b}_{c}"),
        );
        let home = match &register {
            Register::Bank(bank, number) => {
                Home::Channel(builder.channel(
                    name(&format!("{}[{number}]", name_of(&BANKS, *bank))),
                    Role::Internal,
                ))
            }
            Register::State(numbers) => {
                Home::Channel(builder.channel(name(&numbered("STS", *numbers)), role))
            }
            Register::Configuration(numbers) => {
                Home::Slot(builder.parameter(name(&numbered("CFG", *numbers))))
            }
            Register::DataPoint(point, number) => {
                let own = point.clone().unwrap_or_else(|address| format!("DP[{address}]"));
                let entry =
                    self.configured.iter().find(|(known, _)| *known == own).map(|(_, entry)| entry);
                match *number as usize {
                    0 => Home::Channel(builder.channel(name(&own), role)),
                    1 => Home::Slot(builder.variable(name(&format!("{own}.cfgTime")))),
                    number => {
                        let setting = SETTINGS
                            .get(number.wrapping_sub(3))
                            .map_or_else(|| format!("cfg{number}"), |&known| known.to_owned());
                        let first =
                            entry.and_then(|entry| *entry.settings.get(number.wrapping_sub(3))?);
                        Home::Slot(builder.parameter_from(
                            name(&format!("{own}.{setting}")),
                            first.unwrap_or_default(),
                        ))
                    }
                }
            }
            Register::None | Register::Value(_) => Home::Slot(builder.memory("UNLABELLED", 0.0)),
        };
        self.homes.insert(register, home);
        home
    }

    /// An address, and a short name in any case, stand for the name that the project file gives.
    fn canonical(&self, register: &Register) -> Register {
        let Register::DataPoint(point, number) = register else { return register.clone() };
        let is_meant = |(name, entry): &&(&str, &DataPoint)| {
            point.as_ref().map_or_else(
                |address| entry.address == Some(*address),
                |own| own.eq_ignore_ascii_case(name),
            )
        };
        Register::DataPoint(
            self.configured
                .iter()
                .find(is_meant)
                .map_or_else(|| point.clone(), |(name, _)| Ok((*name).to_owned())),
            *number,
        )
    }
}
