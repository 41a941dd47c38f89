//! What can stand on a diagram, and with which pins.

use plantroom_base::number;
use plantroom_base::project::Span;

/// What a block becomes in its diagram's script: one of the script's resources, or a sub-application.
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

/// One entry of the palette.
#[derive(Clone, Debug, PartialEq)]
pub struct BlockType {
    pub name: String,
    pub kind: Kind,
    /// What the palette lists it under.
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

/// The types of block that are resources. They are the same in every project.
pub fn resources() -> impl Iterator<Item = BlockType> {
    let pins = |names: &[&str]| names.iter().map(|name| PinType::named(name)).collect();
    RESOURCES.iter().map(move |resource| BlockType {
        name: resource.name.to_owned(),
        kind: resource.kind,
        heading: "Connections",
        help: resource.help.to_owned(),
        inputs: pins(resource.inputs),
        outputs: pins(resource.outputs),
        definition: None,
    })
}

impl Kind {
    /// Any name that is not a resource's is taken for an application's.
    pub fn of(type_name: &str) -> Self {
        let resource = RESOURCES.iter().find(|resource| resource.name == type_name);
        resource.map_or(Self::Application, |resource| resource.kind)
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
    /// A pin with no help.
    pub fn named(name: &str) -> Self {
        Self { name: name.to_owned(), ..Self::default() }
    }

    /// A comment like `[60] Seconds.` suggests a value.
    pub fn described(name: &str, comment: &str) -> Self {
        let mut pin = Self::named(name);
        let mut help = comment;
        if let Some(rest) = comment.strip_prefix('[')
            && let Some((inside, after)) = rest.split_once(']')
            && let Some(value) = number::parse(inside)
        {
            pin.suggested = Some(value);
            help = after;
        }
        pin.help = help.trim().to_owned();
        pin
    }
}

struct Resource {
    name: &'static str,
    kind: Kind,
    inputs: &'static [&'static str],
    outputs: &'static [&'static str],
    help: &'static str,
}

const RESOURCES: &[Resource] = &[
    Resource {
        name: "input",
        kind: Kind::Input,
        inputs: &[],
        outputs: &[""],
        help: "A value from a device, a program or the diagram that uses this one.",
    },
    Resource {
        name: "output",
        kind: Kind::Output,
        inputs: &[""],
        outputs: &[],
        help: "A value for a device, a program or the diagram that uses this one.",
    },
    Resource {
        name: "parameter",
        kind: Kind::Parameter,
        inputs: &[],
        outputs: &[""],
        help: "A setting that operators can tune while the plant runs.",
    },
    Resource {
        name: "curve",
        kind: Kind::Curve,
        inputs: &["In"],
        outputs: &["Out"],
        help: "Looks the input up on a curve, such as a heating curve.",
    },
    Resource {
        name: "calendar",
        kind: Kind::Calendar,
        inputs: &[],
        outputs: &["On", "TimeLeft"],
        help: "A time schedule, and the seconds until it next changes.",
    },
    Resource {
        name: "alarm",
        kind: Kind::Alarm,
        inputs: &["In", "Blocked"],
        outputs: &["Active"],
        help: "Raises an alarm while In is on. Active follows a second later.",
    },
];
