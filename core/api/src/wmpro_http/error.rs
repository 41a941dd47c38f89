//! Why a request is refused.

use plantroom_assist::edit::SyntaxError;
use plantroom_model::manifest::InvalidKeys;
use plantroom_runtime::CommandError;

use super::address::Address;
use super::numbers::{CONDITIONS, FUNCTIONS, SEPARATORS};

/// A WMPro's own words for any refusal. Clients look for them.
const INVALID: &str = "Invalid arguments or data";

/// Why a whole request is refused.
#[derive(Debug, thiserror::Error)]
pub enum ParameterError {
    #[error("the app has no WMPro program")]
    NoProgram,
    #[error("ask for at most {most} parameters at once")]
    TooManyAddresses { most: usize },
    #[error("{0} {INVALID}")]
    NotAnAddress(String),
    #[error("{0} {INVALID}")]
    NotServed(Address),
    #[error("line {0} is not like `p902x1y0z0=21`")]
    MalformedLine(usize),
    #[error("{address} {INVALID}: {reason}")]
    Write { address: Address, reason: WriteError },
    /// A setting does not go with the object's others.
    #[error("p{number}x{object} {INVALID}: {reason}")]
    Setting { number: u16, object: u16, reason: WriteError },
    #[error("settings are kept in a project file, and the app is a lone script")]
    NoProjectFile,
    #[error(transparent)]
    ProjectFile(#[from] SyntaxError),
    /// The edited project has this error.
    #[error("{INVALID}: {message}")]
    DoesNotCompile { message: String },
}

/// Why one value cannot be written.
#[derive(Debug, thiserror::Error)]
pub enum WriteError {
    #[error("`{0}` is not a number")]
    NotANumber(String),
    #[error("there is no such object")]
    NoSuchObject,
    #[error("the device has no such parameter")]
    NoSuchDeviceInput,
    #[error("it cannot be written")]
    ReadOnly,
    #[error("a value cannot hold any of {SEPARATORS}")]
    HoldsSeparator,
    #[error("the array is not so long")]
    PastEndOfArray,
    #[error(
        "only ACKALARM and ACKEVENT are carried out; nothing is erased, initialised or restarted from here"
    )]
    UnsupportedCommand,
    #[error("events have no numbers here; use z255, or ACKALARM")]
    NumberedEvent,
    #[error("there is no such alarm")]
    NoSuchAlarm,
    #[error("only the backup flag can be written; the others follow the project")]
    ReadOnlyFlag,
    #[error("the function is 0 to {}", FUNCTIONS.len())]
    UnknownFunction,
    #[error("the condition is 0 to {}", CONDITIONS.len() - 1)]
    UnknownCondition,
    #[error("give the alarm a channel first")]
    AlarmWithoutChannel,
    #[error("a curve needs as many x as y")]
    UnevenCurve,
    #[error("a period's arrays must be equally long; write them in one request")]
    UnevenPeriods,
    #[error(transparent)]
    Keys(#[from] InvalidKeys),
    #[error(transparent)]
    Refused(#[from] CommandError),
}
