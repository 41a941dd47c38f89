//! Why the gateway does not start, or does not do what a client asks. A client is shown these words as they stand.

use std::io;

use plantroom_core::bus::Outcome;
use plantroom_core::checklist::ChecklistError;
use plantroom_core::graphic::GraphicError;
use plantroom_core::image::ImageError;
use plantroom_core::protocol::{ConnectionError, ConnectionId, Role};
use tokio::task::JoinError;

use super::accounts::AccountError;
use super::connections_file::MAX_CONNECTIONS;
use crate::control_handle::ControlError;
use crate::outbox;
use crate::ports::PortError;
use crate::store::{CHECKLIST, CONNECTIONS, DatabaseError, LaterRelease, QueryError, SaveError};
use crate::worker::ShuttingDown;

#[derive(Debug, thiserror::Error)]
pub enum StartError {
    #[error(transparent)]
    LaterRelease(#[from] LaterRelease),
    #[error(transparent)]
    Accounts(#[from] AccountError),
    /// The system gives no more threads or file descriptors.
    #[error(transparent)]
    System(#[from] io::Error),
}

/// A variant that holds only a text has it from the part that checks, in words that the IDE uses too.
#[derive(Debug, thiserror::Error)]
pub enum GatewayError {
    #[error("you have been signed out")]
    SignedOut,
    #[error("that needs the role {}, and {user} has the role {}", .needed.name(), .role.name())]
    RoleTooLow { needed: Role, user: String, role: Role },
    #[error(transparent)]
    Account(#[from] AccountError),

    #[error(transparent)]
    Control(#[from] ControlError),
    #[error("{0}")]
    ProbeFailed(Outcome),
    #[error("a push interrupted the probe")]
    ProbeInterrupted,
    #[error("a push interrupted the scan")]
    ScanInterrupted,
    #[error(transparent)]
    Search(#[from] crate::links::SearchError),

    #[error(transparent)]
    Image(#[from] ImageError),
    #[error(transparent)]
    Graphic(#[from] GraphicError),
    #[error("this image holds the plant model `{0}`, so it is for the simulator alone")]
    HoldsPlantModel(String),
    #[error(
        "this is based on version {base}, but the gateway now runs {running}{}; pushing would overwrite that work",
        .pushed_by.as_ref().map(|user| format!(" from {user}")).unwrap_or_default()
    )]
    StaleBase { base: String, running: String, pushed_by: Option<String> },
    #[error("the app cannot be stored, so it was not started: {0}")]
    AppNotStored(DatabaseError),
    #[error("there is no earlier version")]
    NoEarlierVersion,
    #[error("the gateway has no version {0}")]
    NoSuchVersion(String),
    #[error("{0}")]
    UnknownBackupFormat(plantroom_core::protocol::BackupError),
    #[error("the backup holds no app")]
    BackupWithoutApp,

    #[error("there is no connection `{0}`")]
    NoSuchConnection(ConnectionId),
    #[error("there may be at most {MAX_CONNECTIONS} connections")]
    TooManyConnections,
    #[error(transparent)]
    InvalidConnection(#[from] ConnectionError),
    #[error(transparent)]
    InvalidPort(#[from] PortError),
    #[error("{CONNECTIONS} cannot be written, so nothing has changed: {0}")]
    ConnectionsNotStored(io::Error),
    #[error(transparent)]
    TestNotSent(outbox::TestError),

    #[error(transparent)]
    Checklist(#[from] ChecklistError),
    #[error("{CHECKLIST} cannot be written, so the checklist has not changed: {0}")]
    ChecklistNotStored(io::Error),

    #[error(transparent)]
    NotSaved(#[from] SaveError),
    #[error("the gateway's database cannot be read: {0}")]
    BankUnreadable(DatabaseError),
    #[error(transparent)]
    History(#[from] QueryError),
    #[error("this agent was started with --record off")]
    NotRecording,
    #[error("the recording cannot be read: {0}")]
    RecordingUnreadable(io::Error),

    #[error(transparent)]
    ShuttingDown(#[from] ShuttingDown),
    #[error(transparent)]
    TaskEnded(#[from] JoinError),
}
