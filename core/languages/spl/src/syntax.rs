//! A program as the parser gives it, with its includes read and its constants worked out.

use std::fmt;

use plantroom_base::project::{Span, Spanned};
use plantroom_vm::{Binary, Unary};
use strum::{Display, EnumString};

/// The numbers that may follow `DP[…]` and a dot, as `system.spi` has them.
pub mod data_point {
    pub const VALUE: u32 = 0;
    pub const TIME: u32 = 1;
    pub const QUALITY: u32 = 2;
    pub const LOW_LIMIT: u32 = 3;
    pub const HIGH_LIMIT: u32 = 4;

    /// Those that the project file can set, with their names, in the order of its `DataPoint::settings`.
    pub const SETTINGS: [(u32, &str); 4] =
        [(LOW_LIMIT, "cfgUserLO"), (HIGH_LIMIT, "cfgUserHI"), (5, "cfgHwMin"), (6, "cfgHwMax")];

    pub fn name_of_setting(part: u32) -> Option<&'static str> {
        SETTINGS.iter().find(|&&(known, _)| known == part).map(|&(_, name)| name)
    }
}

/// The kinds of event, as `system.spi` numbers them.
pub mod event_kind {
    pub const SYSTEM: u32 = 16;
    pub const USER: u32 = 32;
    pub const NEW: u32 = 48;
    pub const CHANGED: u32 = 49;
    pub const STABLE: u32 = 50;
    pub const LIMIT: u32 = 51;
    pub const TIMER: u32 = 64;
    pub const ALARM: u32 = 65;
}

#[derive(Debug, Default)]
pub struct Program {
    pub actions: Vec<Action>,
    pub values: Vec<TunableValue>,
    pub texts: Vec<NumberedText>,
}

/// A `#VALUE`.
#[derive(Debug)]
pub struct TunableValue {
    pub id: u32,
    pub name: Spanned<String>,
    pub first_value: f64,
}

/// A `#STRING`, a `#SHORTSTRING` or a `#LONGSTRING`.
#[derive(Debug)]
pub struct NumberedText {
    pub id: u32,
    pub text: Spanned<String>,
}

/// What `#PARAM` has said of an action's debug log.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct LogSettings {
    pub destination: Option<u32>,
    pub number: Option<u32>,
    /// In bytes.
    pub size: Option<u32>,
}

/// The instructions that run when an event comes.
#[derive(Debug)]
pub struct Action {
    /// Empty where its heading is wrong.
    pub name: Spanned<String>,
    pub event: Event,
    /// Whether its heading gives the event by the names of `system.spi` alone.
    pub has_named_event: bool,
    pub log: LogSettings,
    pub lines: Vec<Line>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Event {
    pub kind: u32,
    /// Which one of its kind, like a timer's number.
    pub index: u32,
}

#[derive(Debug)]
pub struct Line {
    pub instruction: Instruction,
    pub span: Span,
    /// Its text, where `#DEBUG` has it traced.
    pub trace: Option<String>,
    /// Whether it follows `#DEBUG BREAK`. It is then traced too.
    pub has_break: bool,
}

#[derive(Debug)]
pub enum Instruction {
    Label(Spanned<String>),
    Jump(Spanned<String>),
    End,
    /// `ENDC`.
    EndIfHolds,
    /// Closes the open condition.
    EndIf,
    /// The same, but there need not be one.
    NewIf,
    Or,
    Else,
    Nothing,
    Compare(Comparison),
    /// `EE`.
    Raise {
        action: Spanned<String>,
        value: Operand,
    },
    Compute(Computation),
}

#[derive(Debug)]
pub struct Comparison {
    pub operator: Binary,
    /// None unless the line names one. `#RESULT` does not count, since nothing is stored.
    pub operand_type: Option<Type>,
    pub left: Operand,
    pub right: Operand,
}

/// An instruction that stores a result.
#[derive(Debug)]
pub struct Computation {
    pub operation: Operation,
    /// None where neither the line nor a `#RESULT` names one.
    pub result_type: Option<Type>,
    pub target: Spanned<Register>,
    pub left: Operand,
    /// 0 for a move.
    pub right: Operand,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operation {
    Move,
    /// The difference, without its sign.
    Distance,
    Binary(Binary),
    /// 1 or 0. The type is as in a [`Comparison`].
    Compare(Binary, Option<Type>),
}

/// What an instruction works in. Each has 32 bits.
#[derive(Clone, Copy, Debug, PartialEq, EnumString)]
#[strum(ascii_case_insensitive)]
pub enum Type {
    #[strum(serialize = "UINT")]
    Unsigned,
    #[strum(serialize = "INT")]
    Signed,
    #[strum(serialize = "FLOAT")]
    Float,
}

#[derive(Clone, Debug)]
pub enum Operand {
    Constant(f64),
    Register(Spanned<Register>),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Register {
    /// `NO`. It reads as 0, and what is written to it is lost.
    None,
    Bank(Bank, u32),
    /// With the number after its dot; see [`data_point`].
    DataPoint(DataPointKey, u32),
    /// `CFG`.
    Configuration([u32; 3]),
    /// `STS`.
    State([u32; 3]),
    /// `STS[0]`: the number of the instruction that runs.
    Position,
    /// A name from `#VALUE`.
    Value(String),
}

/// Eight registers of one kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Display, EnumString)]
#[strum(ascii_case_insensitive)]
pub enum Bank {
    #[strum(serialize = "W")]
    Work,
    #[strum(serialize = "CNT")]
    Counter,
    #[strum(serialize = "CTC")]
    Timer,
    #[strum(serialize = "ALR")]
    Alarm,
}

/// What stands between the brackets of `DP[…]`. It is shown as the name that the data point has in the app.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum DataPointKey {
    Name(String),
    Address(u32),
}

impl Event {
    pub const RESET: Self = Self { kind: event_kind::SYSTEM, index: 1 };
    pub const RUN: Self = Self { kind: event_kind::SYSTEM, index: 2 };
    pub const MODEM_ON: Self = Self { kind: event_kind::SYSTEM, index: 3 };
    pub const MODEM_FAILURE: Self = Self { kind: event_kind::SYSTEM, index: 4 };
    pub const VERIFIED_CALL: Self = Self { kind: event_kind::USER, index: 1 };
}

impl Instruction {
    /// `TRUE`: a comparison that always holds.
    pub const ALWAYS: Self = Self::Compare(Comparison {
        operator: Binary::Equal,
        operand_type: None,
        left: Operand::ZERO,
        right: Operand::ZERO,
    });

    /// The register that it writes.
    pub fn target(&self) -> Option<&Register> {
        match self {
            Self::Compute(computation) => Some(&computation.target.value),
            _ => None,
        }
    }

    /// Those that it writes or reads, from left to right.
    pub fn registers(&self) -> Vec<&Register> {
        let operands = match self {
            Self::Compare(Comparison { left, right, .. })
            | Self::Compute(Computation { left, right, .. }) => vec![left, right],
            Self::Raise { value, .. } => vec![value],
            _ => Vec::new(),
        };
        let mut registers = Vec::from_iter(self.target());
        for operand in operands {
            if let Operand::Register(register) = operand {
                registers.push(&register.value);
            }
        }
        registers
    }

    pub fn is_label(&self) -> bool {
        matches!(self, Self::Label(_))
    }
}

impl Operation {
    pub fn is_bitwise(self) -> bool {
        matches!(self, Self::Binary(Binary::BitAnd | Binary::BitOr | Binary::BitXor))
    }
}

impl Type {
    /// What makes any number fit it.
    pub fn conversion(self) -> Unary {
        match self {
            Self::Unsigned => Unary::Unsigned32,
            Self::Signed => Unary::Signed32,
            Self::Float => Unary::Float32,
        }
    }
}

impl Operand {
    pub const ZERO: Self = Self::Constant(0.0);
}

impl fmt::Display for DataPointKey {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Name(name) => formatter.write_str(name),
            Self::Address(address) => write!(formatter, "DP[{address}]"),
        }
    }
}
