//! A task file as the parser gives it. Lines refer to each other by their numbers, which are indexes here.

use plantroom_base::project::{Span, Spanned};
use plantroom_base::time::Micros;
use plantroom_fieldbus::Order;
use plantroom_fieldbus::modbus::Block;
use plantroom_model::app::Writes;
use plantroom_vm::Binary;
use strum::{EnumIter, IntoStaticStr};

/// Every device takes a write to this unit, and none answers it.
pub const BROADCAST_UNIT: u8 = 0;
/// The highest unit that Modbus allows.
pub const MAX_UNIT: u8 = 247;
/// The alarm light's number among the lamps. The relays are 1 to 3.
pub const ALARM_LAMP: usize = 0;

/// One file. A wrong line is left out, so the indexes hold only where the file has no error.
#[derive(Debug, Default)]
pub struct Task<'a> {
    pub settings: Settings,
    pub devices: Vec<DeviceLine>,
    pub parameters: Vec<Parameter>,
    /// Variables and conditions, in the order of the file.
    pub steps: Vec<Step>,
    pub phones: Vec<Vec<Part<'a>>>,
    pub texts: Vec<Vec<Part<'a>>>,
    pub actions: Vec<Spanned<Action>>,
    pub reactions: Vec<Reaction>,
    pub mentions: Vec<Mention>,
}

/// What a heading like `!META` starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, EnumIter, IntoStaticStr)]
#[strum(serialize_all = "UPPERCASE")]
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

/// How a section's lines are referred to.
#[derive(Clone, Copy, Default)]
pub struct Numbering {
    /// What a reference starts with.
    pub letter: char,
    /// What a line is, like `a variable`.
    pub what: &'static str,
}

/// A reference, or a line's own number.
#[derive(Clone, Copy, Debug)]
pub struct Mention {
    pub span: Span,
    pub section: Section,
    pub number: usize,
}

/// What `!META` says.
#[derive(Debug)]
pub struct Settings {
    pub update_seconds: u64,
    /// 0 where the period is not divided.
    pub update_divisor: u64,
    /// How old a reading may be and still be used, in seconds.
    pub max_age: u16,
    pub retries: u8,
    pub timeout: Micros,
    /// How much of the line's time the requests may take.
    pub load_percent: u8,
}

/// A line of `!DEVICES`.
#[derive(Clone, Copy, Debug)]
pub struct DeviceLine {
    pub unit: u8,
    pub abilities: Abilities,
    pub span: Span,
}

/// Which requests a unit takes, and how many registers in each.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Abilities {
    /// None where holding registers cannot be written.
    pub writes: Option<Writes>,
    pub most_read: u16,
    pub most_written: u16,
}

/// A line of `!PARAMS`: a value in one or two registers of a unit.
#[derive(Clone, Copy, Debug)]
pub struct Parameter {
    pub unit: u8,
    pub data_type: DataType,
    pub block: Block,
    pub span: Span,
}

/// How a value lies in its registers. Whatever the type, the program sees a whole number of 32 bits.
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

/// A line of `!VARS` or `!CONDS`.
#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub section: Section,
    pub source: Source,
    pub span: Span,
}

/// How a variable or a condition is worked out.
#[derive(Clone, Copy, Debug)]
pub enum Source {
    Copy(Operand),
    /// A parameter's value.
    Value(usize),
    Bit {
        parameter: usize,
        bit: u32,
    },
    ErrorCode(usize),
    ErrorCount(usize),
    Operation(Binary, Operand, Operand),
    /// Over the variables from `first` to `last`.
    Range {
        fold: Fold,
        first: usize,
        last: usize,
    },
    /// Pairs variables with conditions from these on, and gives the variable of the first that holds.
    Select {
        first_variable: usize,
        first_condition: usize,
    },
}

/// How a range of variables becomes one value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fold {
    Sum,
    /// The value that beats all others by this comparison.
    Best(Binary),
    /// The number of that variable.
    BestIndex(Binary),
}

/// A piece of a text or of a phone number.
#[derive(Clone, Copy, Debug)]
pub enum Part<'a> {
    Text(&'a str),
    /// `*U*`.
    Unit,
    /// `*M0*`.
    MainPhone(Span),
    Variable(usize),
}

/// A line of `!ACTS`.
#[derive(Clone, Copy, Debug)]
pub enum Action {
    /// Gives a lamp a reason to be on, or takes it away. A lamp is the alarm light or a relay.
    Switch {
        lamp: usize,
        reason: i32,
        is_on: bool,
    },
    Write {
        parameter: usize,
        value: Operand,
    },
    Sms {
        phone: usize,
        text: usize,
    },
    Log {
        parameter: usize,
        comment: Option<usize>,
        /// How far the value must be from the last one that was logged.
        change: Option<Operand>,
    },
}

/// A line of `!REACTS`.
#[derive(Clone, Copy, Debug)]
pub struct Reaction {
    pub condition: usize,
    /// Whether it acts at every update while the condition holds, and not only when that comes true.
    pub repeats: bool,
    pub action: usize,
    pub span: Span,
}

impl Section {
    /// As it stands after the `!`.
    pub fn name(self) -> &'static str {
        self.into()
    }

    /// None for a section whose lines start with `*`.
    pub fn numbering(self) -> Option<Numbering> {
        let (letter, what) = match self {
            Self::Params => ('P', "a parameter"),
            Self::Vars => ('V', "a variable"),
            Self::Phones => ('H', "a phone number"),
            Self::Strs => ('S', "a text"),
            Self::Conds => ('C', "a condition"),
            Self::Acts => ('A', "an action"),
            Self::Meta | Self::Devices | Self::Reacts => return None,
        };
        Some(Numbering { letter, what })
    }
}

impl Settings {
    /// The time from one update to the next.
    pub fn period(&self) -> Micros {
        if self.update_divisor == 0 {
            return Micros::seconds(self.update_seconds);
        }
        // The device's clock has steps of 2 ms. A divided period is the nearest of them, and at most a minute.
        let steps = (self.update_seconds * 500 + self.update_divisor / 2) / self.update_divisor;
        Micros::millis(2 * steps.clamp(1, 30_000))
    }
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            update_seconds: 60,
            update_divisor: 0,
            max_age: 0,
            retries: 0,
            timeout: Micros::SECOND,
            load_percent: 25,
        }
    }
}

impl Abilities {
    /// All that Modbus allows.
    pub const ALL: Self = Self { writes: Some(Writes::Any), most_read: 125, most_written: 123 };
}

impl DataType {
    /// Whether its bytes or its words travel in another order than Modbus's own.
    pub fn is_reversed(self) -> bool {
        match self {
            Self::Signed16(order) | Self::Signed32(order) | Self::Float(order, _) => {
                order != Order::Abcd
            }
            Self::Unsigned16 | Self::Bit => false,
        }
    }

    pub fn register_count(self) -> u16 {
        match self {
            Self::Signed32(_) | Self::Float(..) => 2,
            Self::Unsigned16 | Self::Signed16(_) | Self::Bit => 1,
        }
    }
}

impl Source {
    /// The parameter that must be read for it.
    pub fn parameter(self) -> Option<usize> {
        match self {
            Self::Value(parameter)
            | Self::Bit { parameter, .. }
            | Self::ErrorCode(parameter)
            | Self::ErrorCount(parameter) => Some(parameter),
            Self::Copy(_) | Self::Operation(..) | Self::Range { .. } | Self::Select { .. } => None,
        }
    }
}
