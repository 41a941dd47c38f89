//! The ways of naming one data point: by its short name in any case, by its address, and as an item of `CFG` or `STS`.

use std::collections::BTreeMap;

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::Span;
use plantroom_frontend::ir::{Builder, qualify};
use plantroom_model::manifest::DataPoint;

use crate::syntax::{DataPointKey, Program, Register, data_point};

/// The area of `CFG`, and the table of `STS`, whose items are the data points.
pub const OBJECTS: u32 = 1;

pub struct DataPoints<'r> {
    /// The program's entries in the project file, by short name.
    pub configured: Vec<(&'r str, &'r DataPoint)>,
    /// Each short name as the app has it, by how the program writes it.
    names: BTreeMap<String, String>,
}

/// One way in which the program writes a short name.
struct Spelling<'p> {
    name: &'p str,
    /// The first line that has it.
    span: Span,
    /// Whether an instruction writes the data point's value under it.
    is_written: bool,
}

impl<'r> DataPoints<'r> {
    /// Takes the program's entries from the project file.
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
        let spellings = spellings_in(program);
        let mut names = BTreeMap::new();
        for (capitals, group) in &spellings {
            let entry = configured.iter().find(|(name, _)| name.to_uppercase() == *capitals);
            let name = match entry {
                Some(&(name, _)) => Some(name),
                None => common_name(group, path, builder),
            };
            for spelling in group {
                names.insert(spelling.name.to_owned(), name.unwrap_or(spelling.name).to_owned());
            }
        }
        Self { configured, names }
    }

    /// The one form of all the registers that mean the same.
    pub fn canonical(&self, register: &Register) -> Register {
        let (name, part) = match *register {
            Register::DataPoint(DataPointKey::Name(ref written), part) => {
                (self.names.get(written).map(String::as_str), part)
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
    pub fn other_spellings(&self, name: &str) -> Vec<String> {
        let others = self.names.iter().filter(|&(written, own)| own == name && written != name);
        others.map(|(written, _)| written.clone()).collect()
    }

    /// What the project file gives as the first value of one of [`data_point::SETTINGS`].
    pub fn setting(&self, name: &str, part: u32) -> Option<f64> {
        let position = data_point::SETTINGS.iter().position(|&(known, _)| known == part)?;
        let (_, entry) = self.configured.iter().find(|(known, _)| *known == name)?;
        entry.settings[position]
    }

    fn find(&self, is_meant: impl Fn(&DataPoint) -> bool) -> Option<&str> {
        self.configured.iter().find(|(_, entry)| is_meant(entry)).map(|&(name, _)| name)
    }
}

/// By their capitals, and each group in the order of the program.
fn spellings_in(program: &Program) -> BTreeMap<String, Vec<Spelling<'_>>> {
    let mut groups = BTreeMap::<String, Vec<Spelling>>::new();
    for line in program.actions.iter().flat_map(|action| &action.lines) {
        for register in line.instruction.registers() {
            let Register::DataPoint(DataPointKey::Name(name), part) = register else { continue };
            let is_written =
                *part == data_point::VALUE && line.instruction.target() == Some(register);
            let group = groups.entry(name.to_uppercase()).or_default();
            match group.iter_mut().find(|known| known.name == name) {
                Some(known) => known.is_written |= is_written,
                None => group.push(Spelling { name, span: line.span, is_written }),
            }
        }
    }
    groups
}

/// The spelling that the project file uses, or else the first.
///
/// None where the project file needs them to be different values. It would not compile if they were joined.
fn common_name<'p>(group: &[Spelling<'p>], path: &str, builder: &mut Builder) -> Option<&'p str> {
    let manifest = builder.manifest;
    let is_named = |spelling: &Spelling| {
        let name = qualify(path, spelling.name);
        let start_of_part = format!("{name}.");
        manifest.mentions(&name)
            || manifest.parameters.keys().any(|key| key.starts_with(&start_of_part))
    };
    let chosen = group.iter().find(|spelling| is_named(spelling)).or(group.first())?;
    let full_name = qualify(path, chosen.name);
    let is_input = manifest.wires.iter().any(|wire| wire.sink.value == full_name);
    let mut others = group.iter().filter(|other| other.name != chosen.name);
    let Some(other) = others.find(|other| is_named(other) || (is_input && other.is_written)) else {
        return Some(chosen.name);
    };
    let message = format!(
        "`{}` and `{}` are one data point on the device, but two in the project file",
        other.name, chosen.name
    );
    let doubtful = Diagnostic::new(Code::Doubtful, other.span, message);
    builder.report(doubtful.help("use one spelling, or give them different names"));
    None
}
