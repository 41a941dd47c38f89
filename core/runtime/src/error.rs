//! Why the runtime refuses what a user asks. A refusal changes nothing.

use plantroom_base::number;
use plantroom_base::time::Micros;
use plantroom_model::app::{Range, UnfitEntries, UnknownPoint, UnknownSiteSetting, Unsettable};

/// A refused command on a value, an alarm or a program.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum CommandError {
    #[error(transparent)]
    UnknownPoint(#[from] UnknownPoint),
    #[error(transparent)]
    Unsettable(#[from] Unsettable),
    /// The hint suggests the nearest name, or is empty.
    #[error("there is no program named `{name}`{hint}")]
    UnknownProgram { name: String, hint: String },
    #[error("`{name}` is not a channel")]
    NotAChannel { name: String },
    #[error("`{name}` is not an alarm")]
    NotAnAlarm { name: String },
    #[error("`{name}` needs a finite number")]
    NotFinite { name: String },
    #[error("{} is outside the range of `{name}`, {range}", number::exact(*value))]
    OutOfRange { name: String, value: f64, range: Range },
    #[error(
        "{} is outside the range of `{name}`, as its register's type and scale set it",
        number::exact(*value)
    )]
    BeyondRegister { name: String, value: f64 },
    #[error(
        "`{name}` may not be overridden; allow it with `manual_override = true` under \
         `[channels.\"{name}\"]`"
    )]
    OverrideNotAllowed { name: String },
    #[error("`{name}` cannot be overridden now: its program blocks that")]
    OverrideBlocked { name: String },
    #[error(transparent)]
    UnknownSiteSetting(#[from] UnknownSiteSetting),
    #[error("the curve `{name}` needs at least one point")]
    EmptyCurve { name: String },
    #[error("no project file could give `{name}` that")]
    UnsoundSiteSetting { name: String },
    #[error("a calendar can be kept on for 1s to {longest} more")]
    ExtensionOutOfRange { longest: Micros },
    #[error("`{name}` stays on as it is")]
    NeverOff { name: String },
    #[error("the calendar `{name}` gives values and is never on or off, so it has no extra time")]
    NeverOn { name: String },
    #[error("the calendar `{name}` {reason}")]
    UnfitCalendar { name: String, reason: UnfitEntries },
    #[error("an alarm can be shelved for 1 second to 31 days")]
    ShelfDuration,
    #[error("the comment is empty")]
    EmptyComment,
    #[error("a comment or a reason may have at most {most} characters")]
    RemarkTooLong { most: usize },
    #[error("a priority is a whole number from 1 to 16")]
    NoSuchPriority,
    #[error("`{name}` is not served as writable on a BACnet bus")]
    NotCommandable { name: String },
    #[error("`{name}` is held at priority {priority} by {by}, which goes before an operator")]
    Outranked { name: String, priority: u8, by: String },
    #[error("there is no room for that setting of the bus")]
    NoRoomForBusSetting,
    #[error("`{name}` has no maths function that remembers a number there")]
    NoMathsState { name: String },
}

/// Why a probe was not queued.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum ProbeError {
    /// The hint suggests the nearest name, or is empty.
    #[error("there is no bus named `{name}`{hint}")]
    UnknownBus { name: String, hint: String },
    #[error("the gateway is not a Modbus master on `{bus}`")]
    NotMaster { bus: String },
    #[error("read 1 to {most} addresses, up to 65535")]
    UnreadableBlock { most: u16 },
    #[error("too many probes are waiting")]
    TooManyWaiting,
    #[error(
        "`{bus}` is a Modbus TCP bus, which has no speed or parity; those are set in the device at its far end"
    )]
    NoSerialLine { bus: String },
    #[error("the unit ids of a serial line are 1 to 247")]
    NoSerialUnit,
    #[error("a scan's speed must be from {least} to {most}")]
    SpeedOutOfRange { least: u32, most: u32 },
    #[error("a scan's timeout must be from {least} to {most} on this bus")]
    TimeoutOutOfRange { least: Micros, most: Micros },
}

impl From<CommandError> for String {
    fn from(error: CommandError) -> Self {
        error.to_string()
    }
}

impl From<ProbeError> for String {
    fn from(error: ProbeError) -> Self {
        error.to_string()
    }
}
