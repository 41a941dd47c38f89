//! An app's programs, and the memory that is their own.

use plantroom_base::time::Micros;
use plantroom_vm::{FunctionId, Slot};
use serde::{Deserialize, Serialize};

use super::ids::{ChannelId, Owner, ProgramId};
use super::quality::BadInputPlan;

/// Code that the scheduler runs once in each period.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Program {
    pub name: String,
    pub period: Micros,
    /// Programs that are due together run by rising rank, which follows the wires.
    pub rank: u32,
    /// Copies the wires into the program's inputs.
    pub inputs: FunctionId,
    pub main: FunctionId,
    /// Whether its alarms are updated after its code, and not before.
    pub has_alarms_last: bool,
    /// Whether it stands for the plant, so that no gateway may run it.
    pub is_model: bool,
    /// The longest outage after which it goes on where it was. With none, it always starts afresh.
    #[serde(default)]
    pub resume_within: Option<Micros>,
    #[serde(default)]
    pub on_bad_input: BadInputPlan,
    /// The inputs and devices' values that bring that plan into force. There are none where it runs on.
    #[serde(default)]
    pub watched: Vec<ChannelId>,
}

/// The triggers that a gateway sets in each program that has them, when its modem begins to work and when it fails.
pub const MODEM_ON: &str = "SYS.MODEMON";
pub const MODEM_FAILURE: &str = "SYS.MODEMFAIL";

/// Code that runs when it is raised, after its program's `main` or as soon as a telegram has ended.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Handler {
    pub name: String,
    pub program: ProgramId,
    pub function: FunctionId,
    /// Receives the value that it was raised with.
    pub argument: Slot,
    /// 0 as it starts. Where the code leaves anything else there, it is run again.
    pub resume: Slot,
    /// The file in which a host keeps what is printed under the handler's name.
    #[serde(default)]
    pub debug_log: Option<DebugLog>,
}

/// One of a program's files of printed lines. Several handlers may share one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct DebugLog {
    pub number: u32,
    /// The most bytes that it holds.
    pub size: u32,
}

/// A named value of a program or a device script. It has no settings and cannot be overridden.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Variable {
    pub name: String,
    pub owner: Owner,
    pub slot: Slot,
    /// Whether setting it raises an event.
    pub is_trigger: bool,
}

/// A list of numbers with a fixed capacity, which code reaches through services.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Buffer {
    pub name: String,
    pub owner: Owner,
    pub capacity: u32,
}

/// A slot that a front end keeps something in between ticks, and that no user sees: a timer's count, an
/// edge's last value.
///
/// Stored state finds it again by its owner, its label and how many of that owner's slots had the same label before
/// it. So a label is part of what is stored, and stays as it is once it has been released.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Memory {
    pub owner: Owner,
    pub label: String,
    pub slot: Slot,
    /// Whether it is about work under way or about the time since the start, and so means nothing after a restart.
    #[serde(default)]
    pub ends_with_run: bool,
}

impl DebugLog {
    pub const MAX_SIZE: u32 = 1 << 20;
}

impl Handler {
    /// What one program's handlers may start in a second, each charged its longest way.
    pub const STEPS_PER_SECOND: u64 = 500_000;
}

impl Buffer {
    pub const CAPACITIES: std::ops::RangeInclusive<u32> = 2..=4000;
}
