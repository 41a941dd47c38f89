//! What a target sends: answers to commands, and what it tells unasked.

use plantroom_fieldbus::bacnet::{FoundDevice, FoundObject};
use plantroom_model::app::Scan;
use plantroom_runtime::{Event, Traffic};
use serde::{Deserialize, Serialize};

use super::accounts::{Identity, TokenInfo};
use super::backup::Backup;
use super::bytes::Bytes;
use super::catalog::Catalog;
use super::changes::Changes;
use super::checklist::ChecklistSheet;
use super::connections::ConnectionStatus;
use super::frame::{Frame, Reading, ValueNote};
use super::gateway::{GatewayStatus, Version};
use super::scan::ScanResult;
use super::simulation::Why;
use crate::history::History;
use crate::report::Report;

/// A message from a target.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "type", rename_all = "snake_case")]
pub enum Notice {
    /// A gateway's first message.
    Welcome(Identity),
    /// Sent at the start, and again whenever the app changes. `app` is null where none is loaded.
    Catalog {
        app: Option<Catalog>,
    },
    Frame(Frame),
    /// What a run of the scenarios has found.
    Tests(Report),
    /// What has happened since the last notice of this kind.
    Events {
        events: Vec<Event>,
    },
    /// The request with this id was carried out.
    Done {
        id: u64,
        #[serde(flatten)]
        answer: Box<Answer>,
    },
    /// The request with this id was not carried out. `message` is for the user.
    Refused {
        id: u64,
        message: String,
    },
}

/// What a command gives back. Each fills in its own fields, and the others are not sent.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Answer {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub values: Option<Vec<f64>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub image: Option<Bytes>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
    /// For `get`: the readings of those that have one. `point` counts the names that were asked for.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub readings: Vec<Reading>,
    /// For `get`: the notes of those that have one, counted in the same way.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<ValueNote>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub traffic: Option<Vec<Traffic>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub changes: Option<Changes>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub status: Option<GatewayStatus>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub history: Option<History>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub events: Option<Vec<Event>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub versions: Option<Vec<Version>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub backup: Option<Backup>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub users: Option<Vec<Identity>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tokens: Option<Vec<TokenInfo>>,
    /// A new token's secret, which is told only this once.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub token: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub why: Option<Why>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub last_scan: Option<Scan>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub text: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub recording: Option<Bytes>,
    /// For `recording` and `browse`: what to ask with for the next chunk.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub next: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub connections: Option<Vec<ConnectionStatus>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub scan: Option<ScanResult>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub checklist: Option<ChecklistSheet>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub devices: Option<Vec<FoundDevice>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub objects: Option<Vec<FoundObject>>,
}

impl Notice {
    /// The notice that answers request `id`. An error travels as its words alone.
    pub fn answering(id: u64, result: Result<Answer, String>) -> Self {
        match result {
            Ok(answer) => Self::Done { id, answer: Box::new(answer) },
            Err(message) => Self::Refused { id, message },
        }
    }

    /// None for a message that this release does not know.
    pub fn from_json(text: &str) -> Option<Self> {
        serde_json::from_str(text).ok()
    }

    pub fn to_json(&self) -> String {
        serde_json::to_string(self).unwrap_or_default()
    }
}

/// The answer to a probe.
impl From<Vec<u16>> for Answer {
    fn from(registers: Vec<u16>) -> Self {
        Self { values: Some(registers.into_iter().map(f64::from).collect()), ..Self::default() }
    }
}
