//! What the runtime tells its host, for the log.

use serde::{Deserialize, Serialize};

use super::Plant;
use crate::time::WallTime;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Event {
    pub time: WallTime,
    pub kind: EventKind,
    /// The program or value that it is about.
    pub name: String,
    pub text: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum EventKind {
    /// A program's `PRINT`.
    Print,
    /// A program's `LOGENTRY`.
    Entry,
    Raised,
    Cleared,
    Acknowledged,
    /// Something that a user did.
    Change,
    /// A device or a port has failed or recovered.
    Device,
    System,
}

impl EventKind {
    pub fn label(self) -> &'static str {
        match self {
            Self::Print => "print",
            Self::Entry => "entry",
            Self::Raised => "alarm",
            Self::Cleared => "cleared",
            Self::Acknowledged => "acknowledged",
            Self::Change => "change",
            Self::Device => "device",
            Self::System => "system",
        }
    }
}

/// Bounds the memory where the host takes events rarely. `PRINT` gets half, so it cannot crowd out alarms.
const MAX_WAITING: usize = 10_000;

impl Plant<'_> {
    pub(super) fn log(&mut self, kind: EventKind, name: &str, text: String) {
        let room = if kind == EventKind::Print { MAX_WAITING / 2 } else { MAX_WAITING };
        if self.events.len() < room {
            self.events.push(Event {
                time: self.state.wall_time(),
                kind,
                name: name.to_owned(),
                text,
            });
        }
    }
}
