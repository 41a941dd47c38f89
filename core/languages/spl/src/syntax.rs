//! A program as the parser gives it, with its constants worked out, and the words that it is written in.

use plantroom_base::project::{Span, Spanned};
use plantroom_vm::{Binary, Unary};

#[derive(Debug, Default)]
pub struct Program {
    pub actions: Vec<Action>,
    /// Those of `#VALUE`, each with its first value.
    pub values: Vec<(Spanned<String>, f64)>,
}

#[derive(Debug)]
pub struct Action {
    pub name: Spanned<String>,
    /// Its kind and its index.
    pub event: (u32, u32),
    pub lines: Vec<Line>,
}

#[derive(Debug)]
pub struct Line {
    pub instruction: Instruction,
    pub span: Span,
    /// Its text, where `#DEBUG` has it traced.
    pub trace: Option<String>,
}

#[derive(Debug)]
pub enum Instruction {
    Label(Spanned<String>),
    Jump(Spanned<String>),
    End,
    EndIfHolds,
    /// `NEWIF`, which needs no open condition, or `ENDIF`.
    Close {
        is_optional: bool,
    },
    Or,
    Else,
    Nothing,
    Compare(Binary, Type, Operand, Operand),
    Raise(Spanned<String>, Operand),
    Compute(Operation, Type, Spanned<Register>, Operand, Operand),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operation {
    Move,
    Distance,
    Binary(Binary),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Type {
    Unsigned,
    Signed,
    Float,
}

#[derive(Clone, Debug)]
pub enum Operand {
    Constant(f64),
    Register(Spanned<Register>),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Register {
    None,
    Bank(Bank, u32),
    /// By its short name or its address, with the number after its dot.
    DataPoint(Result<String, u32>, u32),
    Configuration([u32; 3]),
    State([u32; 3]),
    Value(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Bank {
    Work,
    Counter,
    Timer,
    Alarm,
}

pub const TYPES: [(&str, Type); 3] =
    [("UINT", Type::Unsigned), ("INT", Type::Signed), ("FLOAT", Type::Float)];
pub const BANKS: [(&str, Bank); 4] =
    [("W", Bank::Work), ("CNT", Bank::Counter), ("CTC", Bank::Timer), ("ALR", Bank::Alarm)];
pub const COMPARISONS: [(&str, Binary); 6] = [
    ("EQ", Binary::Equal),
    ("NE", Binary::NotEqual),
    ("LT", Binary::Less),
    ("LE", Binary::LessOrEqual),
    ("GT", Binary::Greater),
    ("GE", Binary::GreaterOrEqual),
];
pub const ARITHMETIC: [(&str, Binary); 8] = [
    ("ADD", Binary::Add),
    ("SUB", Binary::Subtract),
    ("MUL", Binary::Multiply),
    ("DIV", Binary::Divide),
    ("MOD", Binary::Modulo),
    ("AND", Binary::BitAnd),
    ("IOR", Binary::BitOr),
    ("XOR", Binary::BitXor),
];

/// Words, separated by spaces, and what to say of them.
const WORDS: &[(&str, &str)] = &[
    ("#CONST", "Names a constant: `#CONST Period = 2 * 30`."),
    (
        "#ACTION #END",
        "An action: its name, its kind of event and its index, and then its instructions.",
    ),
    ("#DEBUG", "With ON, each instruction that runs writes a line in the log."),
    ("#RESULT", "The type of the instructions that name none."),
    ("#PARAM", "Settings of the device's log files. They change nothing here."),
    ("#INCLUDE", "Reads another file of the project, or `<system.spi>`."),
    ("#STRING #SHORTSTRING #LONGSTRING", "A numbered text. No instruction uses one."),
    ("#VALUE", "A setting that users can tune: `#VALUE 1, Limit = FLOAT 21.5`."),
    (
        "EQ NE LT LE GT GE TRUE",
        "A comparison. Those in a row must all hold for the instructions after them to run.",
    ),
    ("OR", "Starts another row of comparisons. It is enough that one row holds."),
    ("ELSE ENDIF NEWIF NEW", "Ends what runs when the condition holds."),
    ("END ENDC", "Ends the action; ENDC only where the condition holds."),
    ("NOP", "Does nothing."),
    ("EE", "Queues the named action, with a value."),
    ("JMP", "Goes on at a label of this action."),
    ("MOV", "Destination, source."),
    ("ADD SUB MUL DIV MOD", "Destination, then two sources."),
    ("AND IOR XOR", "Destination, then two sources, combined bit by bit."),
    ("DIF", "Destination, then two sources. Gives the distance between them."),
    (
        "MEQ MNE MLT MLE MGT MGE",
        "Destination, then two sources. Gives 1 where the comparison holds.",
    ),
    ("UINT INT FLOAT", "The 32-bit type that the instruction works in."),
    ("W CNT", "One of eight registers, which keep their values between actions."),
    ("CTC", "One of eight timers. Writing n raises its event n seconds later, and 0 cancels it."),
    ("ALR", "One of eight alarms. Its event comes at the time that is written to it."),
    ("DP", "A data point, by its short name or its address."),
    ("CFG STS", "A parameter or an input, by three numbers."),
    ("NO", "No operand; it reads as 0."),
    ("DT", "The seconds from 2000 to a time like \"2026-07-01 06:00:00\"."),
];

/// A directive is completed after its `#`.
pub fn keywords() -> impl Iterator<Item = &'static str> {
    all_words().map(|word| word.trim_start_matches('#'))
}

pub fn all_words() -> impl Iterator<Item = &'static str> {
    WORDS.iter().flat_map(|(words, _)| words.split(' '))
}

pub fn help(word: &str) -> Option<&'static str> {
    WORDS
        .iter()
        .find(|(words, _)| words.split(' ').any(|known| known.eq_ignore_ascii_case(word)))
        .map(|&(_, help)| help)
}

/// Case does not count in this language.
pub fn named<T: Copy>(table: &[(&str, T)], word: &str) -> Option<T> {
    table.iter().find(|(name, _)| name.eq_ignore_ascii_case(word)).map(|&(_, entry)| entry)
}

impl Type {
    pub fn conversion(self) -> Unary {
        match self {
            Self::Unsigned => Unary::Unsigned32,
            Self::Signed => Unary::Signed32,
            Self::Float => Unary::Float32,
        }
    }
}
