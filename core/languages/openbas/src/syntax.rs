//! A parsed script. Names are already the objects that they stand for, and keywords are in English.

use plantroom_base::project::{Span, Spanned};
use plantroom_vm::Binary;

use super::KeywordLanguage;
use super::objects::Object;

#[derive(Default)]
pub struct Program {
    pub tongue: KeywordLanguage,
    /// Each name, as it is declared, with its object.
    pub names: Vec<(Spanned<String>, Object)>,
    /// Every place that means an object, with the declaration of the name that it uses.
    pub mentions: Vec<(Span, Object, Option<Span>)>,
    /// Only those that can run.
    pub statements: Vec<Statement>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Value {
    Number(f64),
    Object(Object),
}

#[derive(Clone, Copy, Debug)]
pub struct Operand {
    pub value: Value,
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub struct Target {
    pub object: Object,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Formula {
    /// A symbol or a keyword; empty for one operand alone.
    pub operator: &'static str,
    pub operands: Vec<Operand>,
    pub is_inverted: bool,
}

#[derive(Clone, Debug)]
pub struct Comparison {
    /// How it joins all that stands before it.
    pub is_alternative: bool,
    pub left: Formula,
    pub operator: Binary,
    pub right: Formula,
}

#[derive(Clone, Debug)]
pub enum Action {
    /// With the operator of a `+=` and its kin.
    Assign(Target, Option<Binary>, Formula),
    Load(Target),
    Run(Target),
    Jump(Spanned<String>),
    Call(Spanned<String>),
    End,
}

pub struct Statement {
    pub span: Span,
    pub kind: StatementKind,
}

pub enum StatementKind {
    Label(Spanned<String>),
    Subroutine(Spanned<String>),
    SubroutineEnd,
    Act(Action),
    If {
        tests: Vec<Comparison>,
        then: Vec<Action>,
        otherwise: Vec<Action>,
    },
    Group(Target, Vec<Target>),
    /// A control block, by its keyword.
    Block(&'static str, Target, Settings),
    Wave {
        output: Target,
        timer: Target,
        is_frequency: bool,
        rate: Operand,
    },
    Schedule(Schedule),
    Initialize(Target, Spanned<f64>),
    Timer {
        timer: Target,
        time: Target,
        first: Spanned<f64>,
        counts_tenths: bool,
    },
    Trend(Target),
    Port(u8, Settings),
    Link(u8),
    Remote(Remote),
    Sensor {
        input: Target,
        kind: u8,
        calibration: f64,
    },
    Mail(Target, plantroom_model::app::Letter),
    Sms {
        trigger: Target,
        number: String,
        repeats: f64,
        minutes: f64,
        text: String,
    },
}

/// By keyword. One that takes no operand has 1.
#[derive(Default)]
pub struct Settings(pub Vec<(&'static str, Operand)>);

pub struct Schedule {
    pub target: Target,
    pub days: Days,
    /// Each is a minute of the day.
    pub on: Option<u16>,
    pub off: Option<u16>,
    pub value: Option<(f64, u16)>,
    pub is_held: bool,
}

#[derive(Clone, Copy)]
pub enum Days {
    /// Bit 0 is Monday, and bit 7 a holiday.
    Week(u8),
    /// The month times 100, plus the day.
    Date(u16),
}

pub struct Remote {
    pub object: Object,
    pub port: u8,
    pub point: Point,
    /// The device's address, or the wireless link.
    pub device: Spanned<u16>,
}

#[derive(Clone, Copy)]
pub enum Point {
    /// A keyword like `READ_COIL`, and an address.
    Numbered(&'static str, u16),
    Object(Object),
    Expansion,
    Wireless,
}

impl Settings {
    pub fn get(&self, key: &str) -> Option<Operand> {
        self.0.iter().find(|(known, _)| *known == key).map(|&(_, operand)| operand)
    }

    pub fn number(&self, key: &str) -> Option<f64> {
        if let Value::Number(number) = self.get(key)?.value { Some(number) } else { None }
    }

    pub fn target(&self, key: &str) -> Option<Target> {
        self.get(key)?.target()
    }
}

impl Operand {
    pub fn target(self) -> Option<Target> {
        if let Value::Object(object) = self.value {
            Some(Target { object, span: self.span })
        } else {
            None
        }
    }
}

impl From<Target> for Operand {
    fn from(Target { object, span }: Target) -> Self {
        Self { value: Value::Object(object), span }
    }
}

impl From<Operand> for Formula {
    fn from(operand: Operand) -> Self {
        Self { operator: "", operands: vec![operand], is_inverted: false }
    }
}

impl StatementKind {
    pub fn actions(&self) -> Vec<&Action> {
        match self {
            Self::Act(action) => vec![action],
            Self::If { then, otherwise, .. } => then.iter().chain(otherwise).collect(),
            _ => Vec::new(),
        }
    }

    /// Whether it takes a place among the controller's instructions.
    pub fn is_instruction(&self) -> bool {
        matches!(
            self,
            Self::Label(_)
                | Self::Subroutine(_)
                | Self::SubroutineEnd
                | Self::Act(_)
                | Self::If { .. }
                | Self::Group(..)
                | Self::Block(..)
                | Self::Wave { .. }
                | Self::Timer { .. }
        )
    }
}
