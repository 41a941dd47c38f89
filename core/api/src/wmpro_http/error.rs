//! Why a request is refused.

use plantroom_assist::edit::SyntaxError;
use plantroom_model::manifest::InvalidKeys;
use plantroom_runtime::CommandError;

use super::address::Address;
use super::numbers::{CONDITIONS, MANUAL_OVERRIDE, SEPARATORS};
use crate::target::TargetError;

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
    #[error("{0} is for a higher role")]
    Hidden(Address),
    #[error("a file may have at most {most} lines")]
    TooManyLines { most: usize },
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
#[derive(Clone, Debug, thiserror::Error)]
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
    #[error(
        "only the backup flag, the show flags and those that switch an object on can be written"
    )]
    ReadOnlyFlag,
    #[error("the function is 0 to {MANUAL_OVERRIDE}")]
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
    #[error("it is not like `RW p902x1y0z0=21`")]
    Malformed,
    #[error("a gateway has no such parameter")]
    NotServed,
    #[error(
        "it belongs to the controller's own network, modem or panel, which a gateway sets up elsewhere"
    )]
    OfHardware,
    #[error("the manual does not say what a page's rows and fields hold; fill the page in the IDE")]
    OfPage,
    #[error("the object is not in use")]
    NotInUse,
    #[error("it is a reading, and no setting")]
    Reading,
    #[error("a file carries out no commands")]
    CommandInFile,
    #[error("it must be {0}")]
    MustBe(&'static str),
    #[error("a list for all objects needs a value for each, with `;` between them")]
    UnevenList,
    #[error("a script sets it with `:=`, which goes first; write `<-` there to let it be changed")]
    SetByScript,
    #[error("a script declares it, so change it there")]
    DeclaredByScript,
    #[error("it would have no effect with the object's other settings, and would read `{reads}`")]
    NoEffect { reads: String },
    #[error("it cannot be written, since a gateway has no terminals; wire the channel to a device")]
    NoTerminals,
    #[error("there is no device type {0} in the scripts")]
    NoSuchType(u16),
    #[error("there is no such device, or it has no such value")]
    NoSuchDeviceValue,
    #[error("the database has no such item")]
    NoSuchDatabaseItem,
    #[error(
        "a mail with history is sent by the clock only; tell of the alarm under `[notifications]`"
    )]
    MailOnAlarm,
    #[error("it cannot be in use without {0}")]
    Incomplete(&'static str),
    #[error(
        "a calendar follows the weekday catalogue in all its periods or in none; make bit 7 alike"
    )]
    MixedHolidays,
    #[error("a wire already ends there")]
    AlreadyWired,
    #[error("another one is called `{0}`")]
    NameTaken(String),
    #[error("settings are kept in a project file, and the app is a lone script")]
    NoProjectFile,
    /// The edited project has this error.
    #[error("{0}")]
    DoesNotCompile(String),
    #[error("too many other settings of this request were wrong, so it was not tried")]
    TooManyFaults,
    #[error(transparent)]
    Target(#[from] TargetError),
}

/// Why no project is made of a backup.
#[derive(Debug, thiserror::Error)]
pub enum ImportError {
    #[error("it has no line like `RW p902x1y0z0=21`, so it is not a WMPro's backup")]
    NoParameters,
    #[error("there is no time zone `{0}`; give one like `Europe/Stockholm`")]
    UnknownZone(String),
    #[error("two scripts are called {0}")]
    SameName(String),
    #[error("the project cannot be made: {0}")]
    DoesNotCompile(String),
    #[error(transparent)]
    Parameter(#[from] ParameterError),
}
