//! What a target tells of its app at each moment.

use std::fmt;

use plantroom_base::time::WallTime;
use plantroom_model::app::{BadInputPlan, Misbehaviour, Quality, Status};
use plantroom_runtime::{CalendarStatus, PriorityCommand, Shelf, shortened_list};
use serde::{Deserialize, Serialize};

use super::simulation::SimulationStatus;
use super::site::NamedSetting;

/// The app at one moment. Numbers called `point` are positions in the catalog's `points`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Frame {
    pub time: WallTime,
    /// One for each point.
    pub values: Vec<f64>,
    /// The points that are overridden.
    pub overridden: Vec<usize>,
    /// Each override that is on, with who began it and when it ends.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub overrides: Vec<OverrideStatus>,
    /// The values that have a command in their priority array, in the order of the points.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub commanded: Vec<CommandedStatus>,
    /// The alarms that are active, blocked or shelved.
    pub alarms: Vec<AlarmStatus>,
    /// The programs that are stopped.
    pub stopped: Vec<String>,
    /// The programs that are not stopped, and yet do not run as usual.
    #[serde(default)]
    pub programs: Vec<ProgramStatus>,
    /// For each value that comes from a device, and for each that is worked out from one and is not good.
    pub readings: Vec<Reading>,
    /// For each value of which there is more to tell than its number and its quality.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<ValueNote>,
    /// One for each calendar of the catalog.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub calendars: Vec<CalendarStatus>,
    /// One for each curve of the catalog: where a program last looked it up, or null.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub curve_inputs: Vec<Option<f64>>,
    /// The calendars, curves and holidays that differ from the catalog's.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub changed_on_site: Vec<NamedSetting>,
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

/// Why a program does not run as usual.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ProgramStatus {
    pub name: String,
    pub state: ProgramState,
    /// The values and the programs that are the cause.
    pub causes: Vec<String>,
}

/// What a program does in place of running.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ProgramState {
    /// It waits for first readings.
    Waiting,
    /// An input is bad, and its plan is to hold its outputs.
    Holding,
    /// An input is bad, and its plan is to go to its safe values.
    Safe,
}

/// An override that is on.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct OverrideStatus {
    pub point: usize,
    /// Null where it is not known, as is `since`.
    pub by: Option<String>,
    pub since: Option<WallTime>,
    /// Null where it lasts until it is released.
    pub until: Option<WallTime>,
    /// Whether a program holds the channel at each of its runs, so that a user cannot release it.
    pub by_program: bool,
}

/// A value's priority array, without an override.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct CommandedStatus {
    pub point: usize,
    /// From the highest priority down. There is at least one.
    pub commands: Vec<PriorityCommand>,
    /// Whether the first of them decides the value. It does not while an override goes before it.
    pub governs: bool,
}

/// An alarm that is active, blocked or shelved.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct AlarmStatus {
    pub point: usize,
    pub active_since: Option<WallTime>,
    pub unacknowledged: bool,
    pub acknowledged_by: String,
    pub blocked: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shelf: Option<Shelf>,
    /// Whether further recipients have been told of it.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub escalated: bool,
}

/// How far a value from a device can be trusted.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Reading {
    pub point: usize,
    pub quality: Quality,
    /// Seconds since it was last read.
    pub age: Option<f64>,
    /// Whether it holds its wire's default, and counts as good for that reason.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub substituted: bool,
    /// For a program's channel that is not good or is substituted: the device's value that is the cause, by its
    /// position in the catalog. `age` is that value's.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub origin: Option<usize>,
}

/// What else there is to tell of a device's value.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct ValueNote {
    pub point: usize,
    /// Whether a user has set it, and its device has not taken it yet.
    pub pending: bool,
    /// Why it is not good although its device answers.
    pub reason: Option<String>,
    /// What a text register says.
    pub text: Option<String>,
}

/// How well a device answers.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct DeviceStatus {
    pub status: Status,
    /// What last went wrong, until it has gone right.
    pub trouble: Option<String>,
    /// Answers, timeouts, checksum errors, format errors and exceptions.
    pub counters: [u64; 5],
    /// What the simulator has been told to do wrong.
    pub fault: Misbehaviour,
    /// Whether another device answers at its address.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub has_stranger: bool,
}

impl ProgramStatus {
    /// What follows the program's name in a sentence, like "waits for Io.Temp".
    pub fn predicate(&self) -> String {
        let causes = shortened_list(&self.causes);
        match self.state {
            ProgramState::Waiting => format!("waits for {causes}"),
            ProgramState::Holding => {
                format!("{} for lack of {causes}", BadInputPlan::Hold.describe())
            }
            ProgramState::Safe => format!("{} for lack of {causes}", BadInputPlan::Safe.describe()),
        }
    }
}

impl fmt::Display for ProgramStatus {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{} {}", self.name, self.predicate())
    }
}

impl Reading {
    /// One word for a value that is not good, or is a substitute.
    pub fn mark(&self) -> Option<&'static str> {
        match self.quality {
            Quality::Good if self.substituted => Some("substituted"),
            Quality::Good => None,
            other => Some(other.word()),
        }
    }

    /// The same, with the age.
    pub fn doubt(&self) -> Option<String> {
        let state = self.mark()?;
        Some(match self.age {
            Some(age) => format!("{state}: last read {age:.0} s ago"),
            None => format!("{state}: never read"),
        })
    }
}
