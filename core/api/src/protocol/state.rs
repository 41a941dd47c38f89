//! What a target tells of its app: the catalog, and each moment's frame.

use plantroom_base::time::WallTime;
use plantroom_model::app::{Misbehaviour, Presentation, Priority, Quality, Range, Status, Summary};
use serde::{Deserialize, Serialize};

use super::SimulationStatus;

/// What an app consists of.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Catalog {
    pub name: String,
    pub fingerprint: String,
    pub timezone: String,
    pub programs: Vec<String>,
    pub points: Vec<PointInfo>,
    pub buses: Vec<BusInfo>,
    pub devices: Vec<DeviceInfo>,
    pub summaries: Vec<Summary>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct BusInfo {
    pub name: String,
    /// As in the project file.
    pub kind: String,
    /// Like `9600 8N1`.
    pub line: String,
    /// The names of the slaves that the gateway is on it.
    pub slaves: Vec<String>,
    /// What the gateway serves on a link: each key, with its point.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub served: Vec<(String, usize)>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct DeviceInfo {
    pub name: String,
    pub model: String,
    pub bus: String,
    pub line: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PointInfo {
    pub name: String,
    pub kind: PointKind,
    #[serde(flatten, with = "SparsePresentation")]
    pub presentation: Presentation,
    #[serde(default, skip_serializing_if = "is_default")]
    pub range: Range,
    #[serde(default, skip_serializing_if = "is_default")]
    pub fed_by: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub can_override: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    pub is_recorded: bool,
    /// For an alarm.
    #[serde(default, skip_serializing_if = "is_default")]
    pub priority: Option<Priority>,
}

/// Leaves out what is empty, which keeps a large catalog small.
#[derive(Serialize, Deserialize)]
#[serde(remote = "Presentation")]
struct SparsePresentation {
    #[serde(default, skip_serializing_if = "is_default")]
    unit: String,
    #[serde(default, skip_serializing_if = "is_default")]
    decimals: Option<u8>,
    #[serde(default, skip_serializing_if = "is_default")]
    description: String,
    #[serde(default, skip_serializing_if = "is_default")]
    trend: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    translations: Vec<(String, String)>,
    #[serde(default, skip_serializing_if = "is_default")]
    labels: Vec<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    node: String,
    #[serde(default, skip_serializing_if = "is_default")]
    menu: bool,
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum PointKind {
    Input,
    Output,
    Channel,
    Parameter,
    Alarm,
    Calendar,
    Variable,
    /// A device's status or one of its counters.
    Figure,
    /// Setting it raises an event of its program.
    Event,
}

/// The app at one moment. Numbers called `point` are positions in the catalog's `points`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Frame {
    pub time: WallTime,
    /// One for each point.
    pub values: Vec<f64>,
    /// The points that are overridden.
    pub overridden: Vec<usize>,
    /// The alarms that are active or blocked.
    pub alarms: Vec<AlarmStatus>,
    /// The programs that are stopped.
    pub stopped: Vec<String>,
    /// For each value that comes from a device.
    pub readings: Vec<Reading>,
    /// One for each device of the catalog.
    pub devices: Vec<DeviceStatus>,
    /// One for each bus of the catalog: why its port does not work, or null.
    pub ports: Vec<Option<String>>,
    /// The gateway's own alarms, like a full disk.
    pub troubles: Vec<String>,
    /// Simulated seconds per real second, 0 while paused. Null from a gateway.
    pub speed: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub simulation: Option<Box<SimulationStatus>>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct AlarmStatus {
    pub point: usize,
    pub active_since: Option<WallTime>,
    pub unacknowledged: bool,
    pub acknowledged_by: String,
    pub blocked: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Reading {
    pub point: usize,
    pub quality: Quality,
    /// Seconds since it was last read.
    pub age: Option<f64>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct DeviceStatus {
    pub status: Status,
    /// What last went wrong, until it has gone right.
    pub trouble: Option<String>,
    /// Answers, timeouts, checksum errors, format errors and exceptions.
    pub counters: [u64; 5],
    /// What the simulator has been told to do wrong.
    pub fault: Misbehaviour,
}

impl Reading {
    /// What to say of a value that is not good.
    pub fn doubt(&self) -> Option<String> {
        let state = match self.quality {
            Quality::Good => return None,
            Quality::Stale => "stale",
            Quality::Unknown => "unknown",
            Quality::Failed => "failed",
        };
        Some(match self.age {
            Some(age) => format!("{state}: last read {age:.0} s ago"),
            None => format!("{state}: never read"),
        })
    }
}
