//! The messages between a client and a target, as JSON. The simulator and the agent both speak it.
//!
//! Clients are written against these names: add fields and messages, but change none.
//! `docs/protocol.md` describes them.

mod connections;
mod gateway;
mod simulation;
mod state;

use std::collections::BTreeMap;

use base64::prelude::*;
pub use connections::*;
pub use gateway::*;
use plantroom_fieldbus::modbus::Block;
use plantroom_model::app::Misbehaviour;
use plantroom_runtime::{Event, Traffic};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
pub use simulation::*;
pub use state::*;

use crate::changes::Changes;
use crate::history::{History, Query};

/// The WebSocket subprotocol.
pub const NAME: &str = "plantroom.v1";
/// A browser cannot set headers on a WebSocket, so it offers this, with the token, as a subprotocol.
pub const TOKEN_PREFIX: &str = "plantroom.token.";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Request {
    /// Comes back in the answer.
    #[serde(default)]
    pub id: u64,
    #[serde(flatten)]
    pub command: Command,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "type", rename_all = "snake_case")]
pub enum Command {
    Push {
        image: Bytes,
        /// Refuses the push unless this is the fingerprint of the running app.
        base: Option<String>,
        /// Gives values that were tuned on site the project's values again.
        #[serde(default)]
        reset_values: bool,
    },
    /// Says what pushing the image would change.
    Preview {
        image: Bytes,
    },
    Pull,
    Get {
        names: Vec<String>,
    },
    Set {
        values: BTreeMap<String, f64>,
    },
    Override {
        name: String,
        value: f64,
        seconds: Option<f64>,
    },
    Release {
        name: String,
    },
    /// With no name, all alarms.
    Acknowledge {
        name: Option<String>,
        /// A person's name, where several share an account.
        signature: Option<String>,
    },
    Block {
        name: String,
    },
    Unblock {
        name: String,
    },
    Start {
        program: String,
    },
    Stop {
        program: String,
    },
    /// The bus monitor's lines that have greater numbers than `after`.
    Traffic {
        #[serde(default)]
        after: u64,
    },
    /// Reads any unit's registers once.
    Probe {
        bus: String,
        unit: u8,
        #[serde(flatten)]
        block: Block,
    },
    /// From here on for a gateway alone.
    Status,
    History {
        #[serde(flatten)]
        query: Query,
    },
    /// The stored events, newest first, after skipping as many as are given.
    Events {
        #[serde(default)]
        skip: u32,
        limit: Option<u32>,
    },
    /// Chunks of the recording of the last `seconds`, from the stretch `from` on. The answer's `next` asks for more.
    Recording {
        seconds: u64,
        #[serde(default)]
        from: u64,
    },
    Versions,
    /// With no fingerprint, to the version before the running one.
    Rollback {
        fingerprint: Option<String>,
    },
    Backup,
    Restore {
        backup: Box<Backup>,
    },
    Accounts,
    /// Adds a user, or changes one. A new user needs a password.
    SaveUser {
        name: String,
        role: Role,
        password: Option<String>,
    },
    RemoveUser {
        name: String,
    },
    CreateToken {
        name: String,
        role: Role,
    },
    Revoke {
        token: String,
    },
    SignOut,
    Connections,
    SaveConnection {
        connection: Connection,
    },
    RemoveConnection {
        connection: ConnectionId,
    },
    /// Puts a message in the outbox. `to` is an address or a phone number.
    TestConnection {
        connection: ConnectionId,
        #[serde(default)]
        to: String,
    },
    /// The rest are for the simulator alone. `speed` is simulated seconds per real second.
    Run {
        speed: f64,
    },
    Pause,
    Step,
    Reset,
    Fault {
        device: String,
        fault: Misbehaviour,
    },
    /// Runs at full speed until any of the three that is given.
    RunUntil {
        seconds: Option<u64>,
        #[serde(default)]
        condition: String,
        #[serde(default)]
        alarm: bool,
    },
    StepStatement,
    /// Goes to the moment when this many seconds had run.
    Seek {
        second: u64,
    },
    Breakpoints {
        breakpoints: Vec<Breakpoint>,
    },
    /// With no moment, of the present value.
    Why {
        name: String,
        before: Option<Moment>,
    },
    /// Runs the scenarios. The report follows as a notice.
    Test,
    /// Plays the scenario with this place in the report, up to its end or its failure.
    Play {
        scenario: usize,
    },
    /// Gives the run so far as a scenario.
    Record,
    Replay {
        recording: Bytes,
    },
}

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
    Tests(crate::report::Report),
    Events {
        events: Vec<Event>,
    },
    Done {
        id: u64,
        #[serde(flatten)]
        answer: Box<Answer>,
    },
    Refused {
        id: u64,
        message: String,
    },
}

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
    #[serde(skip_serializing_if = "Option::is_none")]
    pub token: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub why: Option<Why>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub text: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub recording: Option<Bytes>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub next: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub connections: Option<Vec<ConnectionStatus>>,
}

/// Binary data, written in base64.
#[derive(Clone, Debug, PartialEq)]
pub struct Bytes(pub Vec<u8>);

impl Command {
    /// A push that keeps tuned values, whatever runs now.
    pub fn push(image: &[u8]) -> Self {
        Self::Push { image: Bytes(image.to_vec()), base: None, reset_values: false }
    }
}

impl Request {
    /// A message that cannot be read comes back as its refusal.
    pub fn from_json(text: &str) -> Result<Self, Box<Notice>> {
        #[derive(Deserialize)]
        struct Numbered {
            id: u64,
        }
        serde_json::from_str(text).map_err(|error| {
            let id = serde_json::from_str(text).map_or(0, |Numbered { id }| id);
            Box::new(Notice::Refused {
                id,
                message: format!("the request cannot be read: {error}"),
            })
        })
    }

    pub fn to_json(&self) -> String {
        serde_json::to_string(self).unwrap_or_default()
    }
}

impl Notice {
    pub fn answering(id: u64, result: Result<Answer, String>) -> Self {
        match result {
            Ok(answer) => Self::Done { id, answer: Box::new(answer) },
            Err(message) => Self::Refused { id, message },
        }
    }

    pub fn from_json(text: &str) -> Option<Self> {
        serde_json::from_str(text).ok()
    }

    pub fn to_json(&self) -> String {
        serde_json::to_string(self).unwrap_or_default()
    }
}

impl Serialize for Bytes {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&BASE64_STANDARD.encode(&self.0))
    }
}

impl<'de> Deserialize<'de> for Bytes {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        BASE64_STANDARD
            .decode(String::deserialize(deserializer)?)
            .map(Self)
            .map_err(serde::de::Error::custom)
    }
}
