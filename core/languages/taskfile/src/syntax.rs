//! A task file as the parser gives it, and the words that it is written in.

use plantroom_base::project::Span;
use plantroom_base::time::Micros;
use plantroom_fieldbus::Order;
use plantroom_fieldbus::modbus::{Block, Table};
use plantroom_model::app::Writes;
use plantroom_vm::Binary;

#[derive(Debug)]
pub struct Task<'a> {
    pub period: Micros,
    /// How old a reading may be and still be used, in seconds.
    pub max_age: u16,
    pub retries: u8,
    pub timeout: Micros,
    pub load_percent: u8,
    pub devices: Vec<(u8, Abilities, Span)>,
    pub parameters: Vec<Parameter>,
    /// Variables and conditions, in the order of the file.
    pub steps: Vec<Step>,
    pub phones: Vec<Vec<Part<'a>>>,
    pub texts: Vec<Vec<Part<'a>>>,
    pub actions: Vec<(Action, Span)>,
    pub reactions: Vec<Reaction>,
    /// Each reference, and each line's number.
    pub mentions: Vec<(Span, Section, usize)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Section {
    Meta,
    Devices,
    Params,
    Vars,
    Phones,
    Strs,
    Conds,
    Acts,
    Reacts,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Abilities {
    /// None where holding registers cannot be written.
    pub writes: Option<Writes>,
    pub most_read: u16,
    pub most_written: u16,
}

#[derive(Clone, Copy, Debug)]
pub struct Parameter {
    pub unit: u8,
    pub kind: DataType,
    pub block: Block,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum DataType {
    Unsigned16,
    Signed16(Order),
    Signed32(Order),
    Bit,
    /// With the power of ten that it is multiplied by.
    Float(Order, u32),
}

#[derive(Clone, Copy, Debug)]
pub enum Operand {
    Variable(usize),
    Condition(usize),
    Number(i32),
}

#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub section: Section,
    pub source: Source,
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub enum Source {
    Copy(Operand),
    Value(usize),
    Bit(usize, u32),
    ErrorCode(usize),
    ErrorCount(usize),
    Operation(Binary, Operand, Operand),
    /// Over the variables from the first to the second.
    Range(Fold, usize, usize),
    /// The first variable and the first condition.
    Select(usize, usize),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fold {
    Sum,
    /// The value that beats all others by this comparison.
    Best(Binary),
    BestIndex(Binary),
}

#[derive(Clone, Copy, Debug)]
pub enum Part<'a> {
    Text(&'a str),
    Unit,
    MainPhone(Span),
    Variable(usize),
}

#[derive(Clone, Copy, Debug)]
pub enum Action {
    /// Lamp 0 is the alarm light, and 1 to 3 are the relays.
    Switch {
        lamp: usize,
        reason: i32,
        is_on: bool,
    },
    Write(usize, Operand),
    Sms(usize, usize),
    Log {
        parameter: usize,
        comment: Option<usize>,
        change: Option<Operand>,
    },
}

#[derive(Clone, Copy, Debug)]
pub struct Reaction {
    pub condition: usize,
    pub repeats: bool,
    pub action: usize,
    pub span: Span,
}

impl Section {
    pub const NAMES: [(&str, Self); 9] = [
        ("META", Self::Meta),
        ("DEVICES", Self::Devices),
        ("PARAMS", Self::Params),
        ("VARS", Self::Vars),
        ("PHONES", Self::Phones),
        ("STRS", Self::Strs),
        ("CONDS", Self::Conds),
        ("ACTS", Self::Acts),
        ("REACTS", Self::Reacts),
    ];

    /// For a section with numbered lines: what a reference starts with, and what a line is.
    pub fn numbering(self) -> Option<(char, &'static str)> {
        Some(match self {
            Self::Params => ('P', "a parameter"),
            Self::Vars => ('V', "a variable"),
            Self::Phones => ('H', "a phone number"),
            Self::Strs => ('S', "a text"),
            Self::Conds => ('C', "a condition"),
            Self::Acts => ('A', "an action"),
            Self::Meta | Self::Devices | Self::Reacts => return None,
        })
    }
}

impl Abilities {
    pub const ALL: Self = Self { writes: Some(Writes::Any), most_read: 125, most_written: 123 };
}

pub const TABLES: [(&str, Table); 4] =
    [("H", Table::Holding), ("I", Table::Input), ("D", Table::Discrete), ("C", Table::Coil)];

/// In the vendor's order, since a type may be given by its number.
pub const DATA_TYPES: [(&str, DataType); 20] = {
    use DataType::*;
    use Order::{Abcd, Cdab, Dcba};
    [
        ("UINT16", Unsigned16),
        ("INT16", Signed16(Abcd)),
        ("INT16BLE", Signed16(Dcba)),
        ("INT32", Signed32(Abcd)),
        ("INT32BLE", Signed32(Dcba)),
        ("INT32WLE", Signed32(Cdab)),
        ("BIT", Bit),
        ("INT32BE", Signed32(Abcd)),
        ("F32EP0R", Float(Abcd, 0)),
        ("F32BLEEP0R", Float(Dcba, 0)),
        ("F32WLEEP0R", Float(Cdab, 0)),
        ("F32EP1R", Float(Abcd, 1)),
        ("F32BLEEP1R", Float(Dcba, 1)),
        ("F32WLEEP1R", Float(Cdab, 1)),
        ("F32EP2R", Float(Abcd, 2)),
        ("F32BLEEP2R", Float(Dcba, 2)),
        ("F32WLEEP2R", Float(Cdab, 2)),
        ("F32EP3R", Float(Abcd, 3)),
        ("F32BLEEP3R", Float(Dcba, 3)),
        ("F32WLEEP3R", Float(Cdab, 3)),
    ]
};

/// The words that start a line's content in each section, separated by spaces, with their help.
const WORDS: &[(Section, &str, &str)] = &[
    (Section::Meta, "PROTOCOLVERSION", "The version of the format, up to 9."),
    (
        Section::Meta,
        "UPDATE UPDATEDIVISOR",
        "An update runs every UPDATE seconds (60), divided by UPDATEDIVISOR.",
    ),
    (
        Section::Meta,
        "PARAMACTUAL",
        "A reading that is at most this many seconds old is used again.",
    ),
    (Section::Meta, "PARAMRETRIES", "How many more times a failed read is tried in one update."),
    (Section::Meta, "PARAMTIMEOUT", "The milliseconds to wait for an answer (1000)."),
    (
        Section::Meta,
        "PARAMLOADRATIO",
        "The percentage of the line's time that the tasks may take (25).",
    ),
    (
        Section::Devices,
        "WRHANY WRHMULTIPLE",
        "The most registers in a read, and in a write. WRHMULTIPLE always writes with function 16.",
    ),
    (
        Section::Devices,
        "WRHSINGLE WRHDENIED",
        "The most registers in a read. The device takes only function 6, or no writes.",
    ),
    (Section::Vars, "COPY VAL", "Another variable, or a number."),
    (
        Section::Vars,
        "PARAMVAL PARAMBIT",
        "A parameter, or one bit of it. It is unknown while the read fails.",
    ),
    (
        Section::Vars,
        "PARAMERC PARAMERN",
        "A parameter's last Modbus error code, and its failed updates in a row.",
    ),
    (
        Section::Vars,
        "VARADDVAR VARADDVAL VARSUBVAR VARSUBVAL VARMULVAR VARMULVAL",
        "Arithmetic on a variable and another or a number. It wraps at 32 bits.",
    ),
    (
        Section::Vars,
        "VARDIVVAR VARDIVVAL VARMODVAR VARMODVAL",
        "The whole quotient, or the remainder. Dividing by 0 is unknown.",
    ),
    (Section::Vars, "VARSMIN VARSMAX VARSSUM", "Over the variables from the first to the second."),
    (
        Section::Vars,
        "VARSMINIDX VARSMAXIDX",
        "The number of the least or greatest variable from the first to the second.",
    ),
    (
        Section::Vars,
        "VARSSELBYC",
        "Counts conditions from the one given up to the first that holds, and gives the variable as far on.",
    ),
    (
        Section::Conds,
        "IF NOT CONDIS",
        "Another condition, its opposite, or a number that is not 0.",
    ),
    (
        Section::Conds,
        "AND OR",
        "Two conditions. One known side may settle it while the other is unknown.",
    ),
    (
        Section::Conds,
        "VAREQVAR VAREQVAL VARNEVAR VARNEVAL",
        "Whether a variable equals, or differs from, another or a number.",
    ),
    (
        Section::Conds,
        "VARGRVAR VARGRVAL VARGEVAR VARGEVAL",
        "Whether a variable is greater than (GR), or at least (GE), another or a number.",
    ),
    (
        Section::Conds,
        "VARLSVAR VARLSVAL VARLEVAR VARLEVAL",
        "Whether a variable is less than (LS), or at most (LE), another or a number.",
    ),
    (
        Section::Acts,
        "ALARMON ALARMOFF",
        "Gives or takes a reason. The alarm light is on while it has any.",
    ),
    (
        Section::Acts,
        "RELAYON RELAYOFF",
        "A reason, then relay 1, 2 or 3. The relay is on while it has any reason.",
    ),
    (Section::Acts, "PARAMWRVAR PARAMWRVAL", "Writes a variable or a number to a parameter."),
    (Section::Acts, "SENDSMS", "Puts a text for a phone number in the outbox."),
    (
        Section::Acts,
        "PARAMLOG PARAMCOMMENT",
        "Records a parameter in the history. A comment goes in the log.",
    ),
    (
        Section::Acts,
        "PARAMLOGCHGVAR PARAMLOGCHGVAL",
        "Records a parameter if it has changed by more than a variable or a number.",
    ),
    (
        Section::Reacts,
        "ACT REPEAT",
        "Runs the action when the condition comes true, or at every update while it is.",
    ),
];

pub fn words_of(section: Section) -> impl Iterator<Item = &'static str> {
    WORDS.iter().filter(move |entry| entry.0 == section).flat_map(|entry| entry.1.split(' '))
}

pub fn keywords() -> impl Iterator<Item = &'static str> {
    let sections = Section::NAMES.into_iter();
    sections
        .flat_map(|(name, section)| std::iter::once(name).chain(words_of(section)))
        .chain(DATA_TYPES.map(|(name, _)| name))
}

pub fn help(word: &str) -> Option<&'static str> {
    let data_type = DATA_TYPES
        .iter()
        .any(|(name, _)| *name == word)
        .then_some("A data type. BLE reverses all bytes and WLE the words; EPn multiplies by 10ⁿ.");
    WORDS
        .iter()
        .find(|entry| entry.1.split(' ').any(|known| known == word))
        .map(|entry| entry.2)
        .or(data_type)
}
