//! What a gateway tells of itself: how it runs, and the apps that it has had.

use plantroom_base::time::WallTime;
use serde::{Deserialize, Serialize};

use super::frame::ProgramStatus;

/// An app that was pushed, with when and by whom.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Version {
    pub fingerprint: String,
    pub name: String,
    pub time: WallTime,
    pub user: String,
}

/// The answer to `status`.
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
    /// The programs that are not stopped, and yet do not run as usual.
    #[serde(default)]
    pub programs: Vec<ProgramStatus>,
    /// For each BACnet bus, after its name: the malformed frames that it has dropped since it was last opened anew.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub malformed_frames: Vec<(String, u64)>,
}
