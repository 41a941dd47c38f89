//! The parts of the protocol that only a gateway has: accounts, versions, status and backups.

use plantroom_base::time::WallTime;
use plantroom_runtime::Kept;
use serde::{Deserialize, Serialize};

use super::{Bytes, Command};

/// Each role may do all that those before it may.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Role {
    #[default]
    Viewer,
    Operator,
    Engineer,
}

/// Whom a token stands for.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Identity {
    pub name: String,
    pub role: Role,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TokenInfo {
    /// What `revoke` takes. It is no secret.
    pub id: String,
    #[serde(flatten)]
    pub identity: Identity,
    pub created: WallTime,
    /// Whether it came from a user's sign-in, and so ends with that user's password.
    pub is_session: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Version {
    pub fingerprint: String,
    pub name: String,
    pub time: WallTime,
    pub user: String,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct GatewayStatus {
    /// The agent's own version.
    pub agent: String,
    /// The running app's fingerprint.
    pub running: Option<String>,
    pub uptime_seconds: u64,
    /// The gateway's own alarms.
    pub troubles: Vec<String>,
    /// How late the last hour's ticks began, in milliseconds: the median, the 99th percentile and the worst.
    pub lateness: [f64; 3],
}

/// All that a replacement gateway needs, as one JSON file.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Backup {
    pub format: u32,
    pub image: Option<Bytes>,
    pub kept: Vec<Kept>,
    pub users: Vec<User>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct User {
    #[serde(flatten)]
    pub identity: Identity,
    /// Argon2, in the PHC string format.
    pub password_hash: String,
}

impl Role {
    pub const NAMES: [(&str, Self); 3] =
        [("viewer", Self::Viewer), ("operator", Self::Operator), ("engineer", Self::Engineer)];

    pub fn name(self) -> &'static str {
        plantroom_base::suggest::name_of(&Self::NAMES, self)
    }
}

impl Backup {
    pub const FORMAT: u32 = 1;

    pub fn from_file(bytes: &[u8]) -> Result<Self, String> {
        #[derive(Deserialize)]
        struct Versioned {
            format: u32,
        }
        let unreadable = |error| format!("this is not a whole Plantroom backup: {error}");
        let text = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
        let Versioned { format } = serde_json::from_slice(text).map_err(unreadable)?;
        Self::check_format(format)?;
        serde_json::from_slice(text).map_err(unreadable)
    }

    pub fn check_format(format: u32) -> Result<(), String> {
        (format == Self::FORMAT).then_some(()).ok_or_else(|| {
            format!("the backup has format {format}, and this Plantroom reads {}", Self::FORMAT)
        })
    }

    pub fn to_file(&self) -> Vec<u8> {
        serde_json::to_vec_pretty(self).unwrap_or_default()
    }
}

impl Command {
    /// The least role that may send it. There is no catch-all, so a new command must be given one.
    pub fn role(&self) -> Role {
        match self {
            Self::Get { .. }
            | Self::History { .. }
            | Self::Events { .. }
            | Self::Traffic { .. }
            | Self::Status
            | Self::SignOut => Role::Viewer,
            Self::Set { .. }
            | Self::Override { .. }
            | Self::Release { .. }
            | Self::Acknowledge { .. }
            | Self::Block { .. }
            | Self::Unblock { .. } => Role::Operator,
            Self::Push { .. }
            | Self::Preview { .. }
            | Self::Pull
            | Self::Versions
            | Self::Rollback { .. }
            | Self::Start { .. }
            | Self::Stop { .. }
            | Self::Probe { .. }
            | Self::Backup
            | Self::Restore { .. }
            | Self::Connections
            | Self::SaveConnection { .. }
            | Self::RemoveConnection { .. }
            | Self::TestConnection { .. }
            | Self::Accounts
            | Self::SaveUser { .. }
            | Self::RemoveUser { .. }
            | Self::CreateToken { .. }
            | Self::Revoke { .. }
            | Self::Run { .. }
            | Self::Pause
            | Self::Step
            | Self::Reset
            | Self::Recording { .. }
            | Self::RunUntil { .. }
            | Self::StepStatement
            | Self::Seek { .. }
            | Self::Breakpoints { .. }
            | Self::Why { .. }
            | Self::Test
            | Self::Play { .. }
            | Self::Record
            | Self::Replay { .. }
            | Self::Fault { .. } => Role::Engineer,
        }
    }
}
