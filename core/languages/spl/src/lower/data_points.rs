//! The ways of naming one data point: by its short name in any case, by its address, and as an item of `CFG` or `STS`.

use std::collections::{BTreeMap, BTreeSet};

use plantroom_frontend::ir::{Builder, qualify};
use plantroom_model::manifest::DataPoint;

use crate::syntax::{DataPointKey, Program, Register, data_point};

/// The area of `CFG`, and the table of `STS`, whose items are the data points.
pub const OBJECTS: u32 = 1;

pub struct DataPoints<'r> {
    /// The program's entries in the project file, by short name.
    pub configured: Vec<(&'r str, &'r DataPoint)>,
    /// Each short name as the app has it, by its capitals.
    names: BTreeMap<String, String>,
    /// Each short name as the program writes it.
    spellings: BTreeSet<String>,
}

impl<'r> DataPoints<'r> {
    /// A name is spelt as the project file has it, or else as the program first does.
    pub fn new<'m: 'r>(builder: &mut Builder<'m>, path: &str, program: &Program) -> Self {
        let manifest = builder.manifest;
        let mut configured = Vec::new();
        for (full_name, entry) in &manifest.datapoints {
            if let Some(name) = full_name.strip_prefix(path).and_then(|rest| rest.strip_prefix('.'))
            {
                configured.push((name, &entry.value));
                builder.data_points.insert(qualify(path, name));
            }
        }
        let mut spellings = BTreeSet::new();
        let mut in_order = Vec::new();
        let lines = program.actions.iter().flat_map(|action| &action.lines);
        for register in lines.flat_map(|line| line.instruction.registers()) {
            if let Register::DataPoint(DataPointKey::Name(name), _) = register
                && spellings.insert(name.clone())
            {
                in_order.push(name.as_str());
            }
        }
        in_order.sort_by_cached_key(|name| !manifest.mentions(&qualify(path, name)));
        let mut names = BTreeMap::new();
        for name in configured.iter().map(|&(name, _)| name).chain(in_order) {
            names.entry(name.to_uppercase()).or_insert_with(|| name.to_owned());
        }
        Self { configured, names, spellings }
    }

    /// The one form of all the registers that mean the same.
    pub fn canonical(&self, register: &Register) -> Register {
        let (name, part) = match *register {
            Register::DataPoint(DataPointKey::Name(ref written), part) => {
                (self.name_for(written), part)
            }
            Register::DataPoint(DataPointKey::Address(address), part) => {
                (self.find(|entry| entry.address == Some(address)), part)
            }
            Register::Configuration([OBJECTS, item, part])
            | Register::State([OBJECTS, item, part @ data_point::VALUE..=data_point::QUALITY]) => {
                (self.find(|entry| entry.item == Some(item)), part)
            }
            _ => return register.clone(),
        };
        match name {
            Some(name) => Register::DataPoint(DataPointKey::Name(name.to_owned()), part),
            None => register.clone(),
        }
    }

    /// How else the program writes the data point `name`.
    pub fn other_spellings(&self, name: &str) -> impl Iterator<Item = &String> {
        self.spellings
            .iter()
            .filter(move |written| *written != name && self.name_for(written) == Some(name))
    }

    /// What the project file gives as the first value of one of [`data_point::SETTINGS`].
    pub fn setting(&self, name: &str, part: u32) -> Option<f64> {
        let position = data_point::SETTINGS.iter().position(|&(known, _)| known == part)?;
        let (_, entry) = self.configured.iter().find(|(known, _)| *known == name)?;
        entry.settings[position]
    }

    fn name_for(&self, written: &str) -> Option<&str> {
        self.names.get(&written.to_uppercase()).map(String::as_str)
    }

    fn find(&self, is_meant: impl Fn(&DataPoint) -> bool) -> Option<&str> {
        self.configured.iter().find(|(_, entry)| is_meant(entry)).map(|&(name, _)| name)
    }
}
