//! The names that every program has. A program's own name hides one of these.

use plantroom_model::app::{AlarmId, BrokerPart, ClockPart, Log, OverrideAction, TelegramAction};
use plantroom_vm::{FunctionId, Unary};

/// A function, a statement or a value that the language itself provides.
#[derive(Clone, Copy)]
pub enum Builtin {
    Constant(f64),
    Random,
    RandomNormal,
    Clock(ClockPart),
    CountOverrides,
    Function(Unary),
    TimeLeft,
    IsOverridden,
    IsGood,
    SystemStatus,
    PortalStatus,
    Broker(BrokerPart),
    Call,
    Reset,
    Write(Log),
    /// One alarm, or those that the arguments name.
    Acknowledge(Option<AlarmId>),
    /// With what it writes: 1 blocks the alarm, and 0 frees it.
    BlockAlarm(f64),
    /// With what it writes: 1 for on, and 0 for off.
    Override(OverrideAction, f64),
    /// Only in a `SCHEDULER`.
    Schedule(TelegramAction),
    /// A WMPro's `UPDATE`, with the function that updates the program's inputs.
    Update(FunctionId),
}

/// Each by its name. Completion offers them in this order.
pub const BUILTINS: &[(&str, Builtin)] = &[
    ("ABS", Builtin::Function(Unary::Abs)),
    ("SIGN", Builtin::Function(Unary::Sign)),
    ("SQRT", Builtin::Function(Unary::Sqrt)),
    ("SIN", Builtin::Function(Unary::Sin)),
    ("COS", Builtin::Function(Unary::Cos)),
    ("TAN", Builtin::Function(Unary::Tan)),
    ("ASIN", Builtin::Function(Unary::Asin)),
    ("ACOS", Builtin::Function(Unary::Acos)),
    ("ATAN", Builtin::Function(Unary::Atan)),
    ("EXP", Builtin::Function(Unary::Exp)),
    ("LN", Builtin::Function(Unary::Ln)),
    ("LOG10", Builtin::Function(Unary::Log10)),
    ("FLOOR", Builtin::Function(Unary::Floor)),
    ("CEIL", Builtin::Function(Unary::Ceil)),
    ("ROUND", Builtin::Function(Unary::Round)),
    ("PI", Builtin::Constant(std::f64::consts::PI)),
    ("RAND", Builtin::Random),
    ("RANDN", Builtin::RandomNormal),
    ("TIME", Builtin::Clock(ClockPart::SecondsSince2000)),
    ("TIME_YEAR", Builtin::Clock(ClockPart::Year)),
    ("TIME_MONTH", Builtin::Clock(ClockPart::Month)),
    ("TIME_DAY", Builtin::Clock(ClockPart::Day)),
    ("TIME_HOUR", Builtin::Clock(ClockPart::Hour)),
    ("TIME_MINUTE", Builtin::Clock(ClockPart::Minute)),
    ("TIME_SEC", Builtin::Clock(ClockPart::Second)),
    ("TIMELEFT", Builtin::TimeLeft),
    ("MO_CountActiveTotal", Builtin::CountOverrides),
    ("ISMANUALOVERRIDE", Builtin::IsOverridden),
    ("ISGOOD", Builtin::IsGood),
    ("SYSSTAT", Builtin::SystemStatus),
    ("PORTAL_STATUS_NOTUPDATED", Builtin::Constant(0.0)),
    ("PORTAL_STATUS_DISABLED", Builtin::Constant(1.0)),
    ("PORTAL_STATUS_UPDATED", Builtin::Constant(2.0)),
    ("PORTAL_STATUS_UPDATEERROR", Builtin::Constant(3.0)),
    ("PORTAL_STATUS_DENIED", Builtin::Constant(4.0)),
    ("PORTAL_STATUS_INTERNALERROR", Builtin::Constant(5.0)),
    ("CALL", Builtin::Call),
    ("RESET", Builtin::Reset),
    ("PRINT", Builtin::Write(Log::Print)),
    ("LOGENTRY", Builtin::Write(Log::Alarm)),
    ("ACKNOWLEDGE", Builtin::Acknowledge(None)),
    ("DISABLEALARM", Builtin::BlockAlarm(1.0)),
    ("ENABLEALARM", Builtin::BlockAlarm(0.0)),
    ("SETMANUALOVERRIDE", Builtin::Override(OverrideAction::Switch, 1.0)),
    ("CLRMANUALOVERRIDE", Builtin::Override(OverrideAction::Switch, 0.0)),
    // The vendor's manual spells it this way.
    ("CLRMANUALOVVERIDE", Builtin::Override(OverrideAction::Switch, 0.0)),
    ("BLOCKMANUALOVERRIDE", Builtin::Override(OverrideAction::Block, 1.0)),
    ("UNBLOCKMANUALOVERRIDE", Builtin::Override(OverrideAction::Block, 0.0)),
];

impl Builtin {
    pub fn named(name: &str) -> Option<Self> {
        let &(_, builtin) = BUILTINS.iter().find(|&&(known, _)| known == name)?;
        Some(builtin)
    }

    /// Whether it does something, and gives no value.
    pub fn is_statement(self) -> bool {
        matches!(
            self,
            Self::Call
                | Self::Reset
                | Self::Write(_)
                | Self::Acknowledge(_)
                | Self::BlockAlarm(_)
                | Self::Override(..)
                | Self::Schedule(_)
                | Self::Update(_)
        )
    }
}
