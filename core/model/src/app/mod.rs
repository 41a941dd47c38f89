//! A compiled project: code, resources and names. The runtime runs it; an image stores it.

mod devices;
mod links;
mod maths;
mod messages;
mod points;
mod quality;
mod released;
mod resources;
mod service;
mod simulated;
mod verify;

pub use devices::*;
pub use links::*;
pub use maths::*;
pub use messages::*;
use plantroom_base::id;
use plantroom_base::project::Span;
use plantroom_base::time::{Micros, ZoneRules};
use plantroom_vm::{Code, FunctionId, Slot};
pub use points::*;
pub use quality::Quality;
pub use resources::*;
use serde::{Deserialize, Serialize};
pub use service::*;
pub use simulated::*;
pub use verify::{MAX_STEPS_PER_SECOND, VerifiedApp};

/// How many values an app may record.
pub const MAX_RECORDED: usize = 1000;

id!(ProgramId);
id!(HandlerId);

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct App {
    pub name: String,
    /// What a lone file's names may, but need not, start with.
    pub optional_prefix: Option<String>,
    /// Other names that values go by, each with the value's own.
    pub aliases: Vec<(String, String)>,
    pub zone: ZoneRules,
    /// Where a simulation starts, in seconds since 2000 on the local clock.
    pub start: Option<i64>,
    pub code: Code,
    /// The statement that each instruction of each function came from.
    pub source_map: Vec<Vec<Span>>,
    pub services: Vec<Service>,
    pub programs: Vec<Program>,
    pub handlers: Vec<Handler>,
    pub channels: Vec<Channel>,
    pub parameters: Vec<Parameter>,
    pub alarms: Vec<Alarm>,
    pub curves: Vec<Curve>,
    pub calendars: Vec<Calendar>,
    pub holidays: Holidays,
    pub summaries: Vec<Summary>,
    pub variables: Vec<Variable>,
    pub buffers: Vec<Buffer>,
    pub buses: Vec<Bus>,
    pub devices: Vec<Device>,
    pub telegrams: Vec<Telegram>,
    pub notifications: Vec<Notification>,
    pub reports: Vec<Report>,
    pub memory: Vec<Memory>,
}

/// A slot that a front end keeps something in between ticks, and that no user sees: a timer's count, an edge's last value.
///
/// Stored state finds it again by its owner, its label and how many of that owner's slots had the same label before
/// it. So a label is part of what is stored, and stays as it is once it has been released.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Memory {
    pub owner: Owner,
    pub label: String,
    pub slot: Slot,
}

/// What declares a channel or a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Owner {
    Program(ProgramId),
    Device(DeviceId),
}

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
}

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
}

impl Handler {
    /// What one program's handlers may start in a second, each charged its longest way.
    pub const STEPS_PER_SECOND: u64 = 500_000;
}
