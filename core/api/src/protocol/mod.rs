//! The messages between a client and a target, as JSON. The simulator and the agent both speak it.
//!
//! Clients are written against these names: add fields and messages, but change none.
//! `docs/protocol.md` describes them.

mod accounts;
mod backup;
mod bytes;
mod catalog;
mod changes;
mod checklist;
mod command;
mod connections;
mod frame;
mod gateway;
mod notice;
mod scan;
mod simulation;
mod site;

pub use accounts::{Identity, Role, TokenInfo, User};
pub use backup::{Backup, BackupError};
pub use bytes::Bytes;
pub use catalog::{BusInfo, Catalog, DeviceInfo, PointInfo, PointKind};
pub use changes::{Changes, SiteChange, ValueChange};
pub use checklist::{
    Checklist, ChecklistRow, ChecklistSheet, PointSetup, Signature, Standing, Verdict, Verification,
};
pub use command::{Command, Request};
pub use connections::*;
pub use frame::{
    AlarmStatus, CommandedStatus, DeviceStatus, Frame, OverrideStatus, ProgramState, ProgramStatus,
    Reading, ValueNote,
};
pub use gateway::{GatewayStatus, Version};
pub use notice::{Answer, Notice};
pub use scan::{ScanReply, ScanResult, ScanStep};
pub use simulation::{
    BlockCause, Breakpoint, Cause, Difference, Moment, Operand, ReplayStatus, SimulationStatus, Why,
};
pub use site::NamedSetting;

/// The WebSocket subprotocol.
pub const NAME: &str = "plantroom.v1";
/// A browser cannot set headers on a WebSocket, so it offers this, with the token, as a subprotocol.
pub const TOKEN_PREFIX: &str = "plantroom.token.";
