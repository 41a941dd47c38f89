//! A parsed script. Names are already the objects that they stand for, and keywords are in English.
//!
//! The parser has checked all that one statement can show by itself, such as a block's required settings and the
//! classes of its objects. The lowering and the ladder rely on that.

use std::collections::BTreeMap;

use plantroom_base::project::{Span, Spanned};
use plantroom_fieldbus::modbus::Table;
use plantroom_model::app::Letter;
use plantroom_vm::Binary;

use crate::keywords::KeywordLanguage;
use crate::objects::Object;

/// A schedule's letter for each day from Monday on, and then for a holiday.
pub const DAY_LETTERS: &str = "MTWTFSSH";

/// All the files of one program.
#[derive(Default)]
pub struct Program {
    pub language: KeywordLanguage,
    /// An object may have several.
    pub definitions: Vec<Definition>,
    pub mentions: Vec<Mention>,
    pub constants: Vec<Constant>,
    /// Only those that can run.
    pub statements: Vec<Statement>,
    /// By its span, the place of each statement that is an instruction. Each PLC counts from 1.
    pub instruction_numbers: BTreeMap<Span, usize>,
}

/// A name that a `DEFINE` or a `REMOTE` gives to an object.
pub struct Definition {
    pub name: Spanned<String>,
    pub object: Object,
}

/// A name that a `DEFINE` gives to a number like `KBYT_2`.
pub struct Constant {
    pub name: Spanned<String>,
    pub value: f64,
    /// The other places where the name stands.
    pub uses: Vec<Span>,
}

/// A place that means an object.
pub struct Mention {
    pub span: Span,
    pub object: Object,
    /// Where the name that it uses is defined, if it uses one.
    pub declaration: Option<Span>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Value {
    Number(f64),
    Object(Object),
    /// 1 while the object is good. Only `IS GOOD` gives it.
    IsGood(Object),
}

#[derive(Clone, Copy, Debug)]
pub struct Operand {
    pub value: Value,
    pub span: Span,
}

/// An operand where only an object will do.
#[derive(Clone, Copy, Debug)]
pub struct Target {
    pub object: Object,
    pub span: Span,
}

/// One operator and its operands, of which there is at least one. The language has no brackets, so nothing nests.
#[derive(Clone, Debug)]
pub struct Formula {
    /// None for one operand alone.
    pub operator: Option<Operator>,
    pub operands: Vec<Operand>,
    /// Whether it ends with `INVERT`.
    pub is_inverted: bool,
}

/// Each is read from its keyword. The four of arithmetic have a symbol too, which is what is shown of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::EnumString, strum::IntoStaticStr)]
#[strum(serialize_all = "SCREAMING_SNAKE_CASE")]
pub enum Operator {
    #[strum(to_string = "+", serialize = "ADD")]
    Add,
    #[strum(to_string = "-", serialize = "SUBSTRACT")]
    Subtract,
    #[strum(to_string = "*", serialize = "MULTIPLY")]
    Multiply,
    #[strum(to_string = "/", serialize = "DIVIDE")]
    Divide,
    Min,
    Max,
    #[strum(serialize = "AVG")]
    Average,
    And,
    Nand,
    Or,
    Nor,
    Xor,
    Nxor,
    Invert,
    AndOr,
    AndNor,
    /// A latch. Its operands are what sets it and what resets it.
    Set,
    /// The same, with an emergency stop as a third operand if it has one.
    Start,
    /// For this and the next two, the operands are the low limit, the high limit and the value.
    Inside,
    Outside,
    Hysteresis,
}

/// One test of an `IF`.
#[derive(Clone, Debug)]
pub struct Comparison {
    pub join: Join,
    pub left: Formula,
    pub operator: Binary,
    pub right: Formula,
}

/// How a comparison joins all that stands before it. Neither binds tighter, and the first comparison has `And`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Join {
    And,
    Or,
}

/// What can stand alone, or after a `THEN` or an `ELSE`.
#[derive(Clone, Debug)]
pub enum Action {
    /// With the operator of a `+=` and its kin.
    Assign(Target, Option<Binary>, Formula),
    /// Stops a timer, and fills it with its time.
    Load(Target),
    /// Lets a timer count down.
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
    If(Conditional),
    /// A lighting group: what switches it, and the outputs that follow that.
    Group(Target, Vec<Target>),
    Block(Block),
    Wave(Wave),
    Schedule(Schedule),
    /// A stored register's first value.
    Initialize(Target, Spanned<f64>),
    Timer(TimerSetup),
    Trend(Trend),
    Port(Port),
    /// The number of a wireless link.
    Link(u16),
    Remote(Remote),
    Sensor(Sensor),
    /// With what sends it.
    Mail(Target, Letter),
    Sms(Sms),
    /// `START_PLC`, where the main program goes on after an `END`.
    Plc,
    /// `SCRIPT_1` and its kin, which stand for the start of a file.
    ScriptStart,
    ScriptEnd,
    ControllerName(String),
}

pub struct Conditional {
    pub tests: Vec<Comparison>,
    pub then: Vec<Action>,
    pub otherwise: Vec<Action>,
    /// Where each of those is written. The ladder's editor keeps their wording.
    pub test_spans: Vec<Span>,
    pub then_spans: Vec<Span>,
    pub otherwise_spans: Vec<Span>,
}

/// A control block, like `AO_1 = PROP_CTRL …`.
pub struct Block {
    pub kind: BlockKind,
    pub target: Target,
    pub settings: Settings,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::EnumString, strum::IntoStaticStr)]
pub enum BlockKind {
    #[strum(serialize = "TOTALIZE")]
    Totalizer,
    #[strum(serialize = "HOUR_COUNTER")]
    HourCounter,
    #[strum(serialize = "PROP_CTRL")]
    Proportional,
    #[strum(serialize = "HVAC_STAGE")]
    Stage,
    #[strum(serialize = "ALTERNATE")]
    Alternator,
}

/// By English keyword, in the script's order. One that takes no operand has 1.
#[derive(Default)]
pub struct Settings(pub Vec<(&'static str, Operand)>);

/// A square wave.
pub struct Wave {
    pub kind: WaveKind,
    pub output: Target,
    pub timer: Target,
    pub rate: Operand,
}

/// What a wave's rate is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::EnumString, strum::IntoStaticStr)]
pub enum WaveKind {
    /// In seconds.
    #[strum(serialize = "OSCILATOR")]
    Period,
    /// In hertz.
    #[strum(serialize = "FREQUENCY")]
    Frequency,
}

/// Sets a timer up to count down.
pub struct TimerSetup {
    pub timer: Target,
    /// The stored word that holds its time.
    pub time: Target,
    pub first_time: Spanned<f64>,
    pub counts_tenths: bool,
}

/// Its times are minutes of the day.
pub struct Schedule {
    pub target: Target,
    pub days: Days,
    pub on: Option<u16>,
    pub off: Option<u16>,
    /// A value to set in place of on or off, and its time.
    pub value: Option<(f64, u16)>,
    /// With `PERIOD`, the target is switched on again at every scan from `on` to `off`.
    pub is_held: bool,
}

#[derive(Clone, Copy)]
pub enum Days {
    /// A bit for each of [`DAY_LETTERS`], from bit 0 up.
    Week(u8),
    /// The month times 100, plus the day.
    Date(u16),
}

pub struct Trend {
    pub target: Target,
    /// Between its samples.
    pub minutes: Option<u8>,
}

/// A `COMM` statement.
pub struct Port {
    pub number: u16,
    pub protocol: Protocol,
    pub settings: Settings,
}

/// Each is spelt as the vendor does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr, strum::VariantArray)]
pub enum Protocol {
    #[strum(serialize = "PROTOCOL_MODBUS_MASTER")]
    ModbusMaster,
    #[strum(serialize = "PROTOCOL_OPTO22_MASTER")]
    OptomuxMaster,
    #[strum(serialize = "PROTOCOL_ASCII_TERMINAL")]
    Terminal,
    #[strum(serialize = "PROTOCOL_MODBUS_SLAVE")]
    ModbusSlave,
    #[strum(serialize = "PROTOCOL_OPTO_22_SLAVE")]
    OptomuxSlave,
    #[strum(serialize = "PROTOCOL_N2_OPEN_SLAVE")]
    N2Slave,
    #[strum(serialize = "PROTOCOL_BANCET_MSTP")]
    BacnetMstp,
}

/// A value of another device, which the script knows as an `RMT` object.
pub struct Remote {
    pub object: Object,
    pub port: u16,
    pub point: RemotePoint,
    /// The device's address, or the wireless link.
    pub device: Spanned<u16>,
}

/// Where a remote value is in its device.
#[derive(Clone, Copy)]
pub enum RemotePoint {
    Modbus(Table, u16),
    /// The type of a BACnet object, as the project file names it, and its instance.
    Bacnet(&'static str, u16),
    /// An object of another controller, over Optomux.
    Object(Object),
    /// An `NX_SLAVE`.
    Expansion,
    /// With its keyword, like `WLS_TEMP_C`.
    Wireless(&'static str),
}

/// An `AI_CONFIGURATION`.
pub struct Sensor {
    pub input: Target,
    /// The vendor's number for the type of sensor, from 0 to 13.
    pub kind: u16,
    pub calibration: f64,
}

/// A text message, which is sent when its trigger goes on and repeated while that stays on.
pub struct Sms {
    pub trigger: Target,
    pub number: String,
    pub repeats: u16,
    pub minutes_between: u16,
    pub text: String,
}

impl Settings {
    pub fn get(&self, key: &str) -> Option<Operand> {
        self.0.iter().find(|(known, _)| *known == key).map(|&(_, operand)| operand)
    }

    pub fn has(&self, key: &str) -> bool {
        self.get(key).is_some()
    }

    /// None where the setting is left out, or is an object.
    pub fn number(&self, key: &str) -> Option<f64> {
        self.get(key)?.number()
    }

    /// None where the setting is left out, or is a number.
    pub fn target(&self, key: &str) -> Option<Target> {
        self.get(key)?.target()
    }
}

impl Operand {
    pub fn number(self) -> Option<f64> {
        match self.value {
            Value::Number(number) => Some(number),
            Value::Object(_) | Value::IsGood(_) => None,
        }
    }

    pub fn target(self) -> Option<Target> {
        match self.value {
            Value::Object(object) => Some(Target { object, span: self.span }),
            Value::Number(_) | Value::IsGood(_) => None,
        }
    }

    /// Whether it is an object that is only ever on or off.
    pub fn is_binary(self) -> bool {
        self.target().is_some_and(|target| target.object.class.is_binary())
    }
}

impl From<Target> for Operand {
    fn from(Target { object, span }: Target) -> Self {
        Self { value: Value::Object(object), span }
    }
}

impl Formula {
    pub fn new(operator: Operator, operands: Vec<Operand>) -> Self {
        Self { operator: Some(operator), operands, is_inverted: false }
    }

    /// The operand, where it is all that the formula is.
    pub fn lone_operand(&self) -> Option<Operand> {
        match self.operands[..] {
            [operand] if self.operator.is_none() => Some(operand),
            _ => None,
        }
    }
}

impl From<Operand> for Formula {
    fn from(operand: Operand) -> Self {
        Self { operator: None, operands: vec![operand], is_inverted: false }
    }
}

impl Block {
    /// What it puts its result in. An alternator has one for each stage.
    pub fn outputs(&self) -> Vec<Target> {
        let Some(stages) = self.settings.number("ALT_STAGES") else { return vec![self.target] };
        let first = self.settings.target("ALT_OUTPUT").unwrap_or(self.target);
        let objects = (0..stages as u16).filter_map(|place| first.object.plus(place));
        objects.map(|object| Target { object, span: first.span }).collect()
    }
}

impl Schedule {
    /// Whether it has both an `ON` and an `OFF`.
    pub fn is_period(&self) -> bool {
        self.on.is_some() && self.off.is_some()
    }

    /// What it gives its object at its first time.
    pub fn first_value(&self) -> f64 {
        match (self.value, self.on) {
            (Some((value, _)), _) => value,
            (None, Some(_)) => 1.0,
            (None, None) => 0.0,
        }
    }
}

impl Operator {
    /// Whether it may also stand between its operands.
    pub fn is_arithmetic(self) -> bool {
        matches!(self, Self::Add | Self::Subtract | Self::Multiply | Self::Divide)
    }
}

impl StatementKind {
    /// Those of both branches, for an `IF`.
    pub fn actions(&self) -> Vec<&Action> {
        match self {
            Self::Act(action) => vec![action],
            Self::If(conditional) => {
                conditional.then.iter().chain(&conditional.otherwise).collect()
            }
            _ => Vec::new(),
        }
    }

    /// The objects that it gives a value.
    pub fn outputs(&self) -> Vec<Target> {
        match self {
            Self::Group(_, outputs) => outputs.clone(),
            Self::Block(block) => block.outputs(),
            Self::Wave(wave) => vec![wave.output],
            Self::Schedule(schedule) => vec![schedule.target],
            _ => {
                let target_of = |action: &Action| match action {
                    Action::Assign(target, ..) => Some(*target),
                    _ => None,
                };
                self.actions().into_iter().filter_map(target_of).collect()
            }
        }
    }

    /// Whether it only sets something up, which other statements may rely on.
    pub fn is_setup(&self) -> bool {
        matches!(
            self,
            Self::Initialize(..)
                | Self::Timer(_)
                | Self::Trend(_)
                | Self::Port(_)
                | Self::Link(_)
                | Self::Remote(_)
                | Self::Sensor(_)
                | Self::ControllerName(_)
        )
    }

    /// Whether it takes a place among the controller's instructions. The others go into its database.
    pub fn is_instruction(&self) -> bool {
        matches!(
            self,
            Self::Label(_)
                | Self::Subroutine(_)
                | Self::SubroutineEnd
                | Self::Act(_)
                | Self::If(_)
                | Self::Group(..)
                | Self::Block(_)
                | Self::Wave(_)
                | Self::Timer(_)
        )
    }
}

impl Program {
    /// The ports that it sets up, each with its statement's span.
    pub fn ports(&self) -> impl Iterator<Item = (&Port, Span)> {
        self.statements.iter().filter_map(|statement| match &statement.kind {
            StatementKind::Port(port) => Some((port, statement.span)),
            _ => None,
        })
    }
}
