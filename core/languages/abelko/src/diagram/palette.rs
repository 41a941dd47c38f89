//! What can stand on a diagram, and with which pins.

use std::sync::LazyLock;

use plantroom_base::project::{File, Project, Span};

use super::{Diagram, library};
use crate::dialect::Dialect;
use crate::ultra;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Input,
    Output,
    Parameter,
    Curve,
    Calendar,
    Alarm,
    /// An instance of a script or of another diagram.
    Application,
}

#[derive(Clone, Debug, PartialEq)]
pub struct BlockType {
    pub name: String,
    pub kind: Kind,
    pub heading: &'static str,
    pub help: String,
    pub inputs: Vec<PinType>,
    pub outputs: Vec<PinType>,
    /// Its name, where it is defined.
    pub definition: Option<Span>,
}

/// A pin with no name is the block itself.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct PinType {
    pub name: String,
    pub help: String,
    /// What a new block is given there.
    pub suggested: Option<f64>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Palette {
    own: Vec<BlockType>,
}

type Pins = &'static [&'static str];

const RESOURCES: [(&str, Kind, Pins, Pins, &str); 6] = [
    (
        "input",
        Kind::Input,
        &[],
        &[""],
        "A value from a device, a program or the diagram that uses this one.",
    ),
    (
        "output",
        Kind::Output,
        &[""],
        &[],
        "A value for a device, a program or the diagram that uses this one.",
    ),
    (
        "parameter",
        Kind::Parameter,
        &[],
        &[""],
        "A setting that operators can tune while the plant runs.",
    ),
    (
        "curve",
        Kind::Curve,
        &["In"],
        &["Out"],
        "Looks the input up on a curve, such as a heating curve.",
    ),
    (
        "calendar",
        Kind::Calendar,
        &[],
        &["On", "TimeLeft"],
        "A time schedule, and the seconds until it next changes.",
    ),
    (
        "alarm",
        Kind::Alarm,
        &["In", "Blocked"],
        &["Active"],
        "Raises an alarm while In is on. Active follows a second later.",
    ),
];

static STANDARD: LazyLock<Vec<BlockType>> = LazyLock::new(|| {
    let pins = |names: Pins| names.iter().map(|name| PinType::named(name)).collect();
    let resources = RESOURCES.map(|(name, kind, inputs, outputs, help)| BlockType {
        name: name.to_owned(),
        kind,
        heading: "Connections",
        help: help.to_owned(),
        inputs: pins(inputs),
        outputs: pins(outputs),
        definition: None,
    });
    let blocks = library::files().flat_map(|(heading, file)| ultra::block_types(file, heading));
    resources.into_iter().chain(blocks).collect()
});

impl Palette {
    pub const OWN: &str = "This project";

    pub fn of<L>(project: &Project<L>) -> Self {
        let types = |file: File| match Dialect::of_path(file.path) {
            Some(Dialect::Ultra) => ultra::block_types(file, Self::OWN),
            Some(Dialect::Diagram) => vec![Diagram::read(file).block_type()],
            _ => Vec::new(),
        };
        Self { own: project.iter().flat_map(types).collect() }
    }

    /// The resources, the project's own blocks, and the library's that those do not hide.
    pub fn all(&self) -> impl Iterator<Item = &BlockType> {
        let (resources, blocks) = STANDARD.split_at(RESOURCES.len());
        let is_visible = |block: &&BlockType| self.own.iter().all(|own| own.name != block.name);
        resources.iter().chain(&self.own).chain(blocks.iter().filter(is_visible))
    }

    pub fn find(&self, name: &str) -> Option<&BlockType> {
        self.all().find(|block| block.name == name)
    }
}

impl Kind {
    pub fn of(type_name: &str) -> Self {
        RESOURCES
            .iter()
            .find(|resource| resource.0 == type_name)
            .map_or(Self::Application, |resource| resource.1)
    }

    /// The name, within its diagram, of the value on a block's pin. None where it has no value of its own.
    pub fn value_on(self, block: &str, pin: &str) -> Option<String> {
        match (self, pin) {
            (Self::Curve, "In") | (Self::Alarm, "Blocked") => None,
            (Self::Curve, _) | (Self::Calendar, "TimeLeft") => Some(format!("{block}_{pin}")),
            (Self::Application, _) | (Self::Alarm, "Active") => Some(format!("{block}.{pin}")),
            _ => Some(block.to_owned()),
        }
    }
}

impl PinType {
    pub fn named(name: &str) -> Self {
        Self { name: name.to_owned(), ..Self::default() }
    }

    /// A comment like `[60] Seconds.` suggests a value.
    pub fn described(name: &str, comment: &str) -> Self {
        let suggestion = comment.strip_prefix('[').and_then(|rest| rest.split_once(']'));
        let suggestion = suggestion
            .and_then(|(number, help)| Some((plantroom_base::number::parse(number)?, help)));
        let help = suggestion.map_or(comment, |(_, help)| help).trim().to_owned();
        Self { name: name.to_owned(), help, suggested: suggestion.map(|(number, _)| number) }
    }
}
