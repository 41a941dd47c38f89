//! The parts of the protocol that only the simulator has: its timeline, debugger and replays.

use plantroom_base::time::WallTime;
use plantroom_compiler::places::Place;
use serde::{Deserialize, Serialize};

/// Where the simulator stands on its timeline. It comes with each frame.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct SimulationStatus {
    /// How many seconds have run, and the range that `seek` takes.
    pub second: u64,
    pub first: u64,
    pub last: u64,
    /// It changes whenever what lay after `second` has been forgotten.
    pub branch: u64,
    /// The statement that is about to run, where the debugger has stopped.
    pub halt: Option<Place>,
    /// Why it has paused by itself.
    pub note: String,
    /// From 0 to 1, while it works towards an end.
    pub progress: Option<f64>,
    pub replay: Option<ReplayStatus>,
    /// Some of the moments since the last frame, for a chart. Null for a value that was not good.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub trail: Vec<(WallTime, Vec<Option<f64>>)>,
    /// Whether the app has been compiled to WebAssembly, which then runs it unless the debugger watches.
    #[serde(default)]
    pub is_generated: bool,
}

/// A line before which the debugger stops, whenever `condition` is empty or holds.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Breakpoint {
    pub path: String,
    pub line: u32,
    #[serde(default)]
    pub condition: String,
}

/// Just before an instruction of a second.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Moment {
    pub second: u64,
    pub step: u64,
}

/// The answer to `why`: how a value came to be.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Why {
    pub name: String,
    pub note: String,
    /// When it was written.
    pub time: WallTime,
    /// The statement that wrote it, and then the conditions that led there.
    pub causes: Vec<Cause>,
    /// What it depends on with no statement between.
    pub operands: Vec<Operand>,
    /// Where a standard block wrote it: that block as a whole, which can stand for the first of the causes.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub block: Option<BlockCause>,
}

/// A standard block, seen from outside.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct BlockCause {
    /// The full name of this one of its kind.
    pub name: String,
    /// The statement that ran it, or its line in a diagram. None for a block that is a whole program.
    pub place: Option<Place>,
    /// Its inputs and its parameters, as they were then.
    pub operands: Vec<Operand>,
    /// How many of the causes, from the first, lie inside it.
    pub causes_inside: usize,
}

/// A statement or a condition, with the values that it read.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Cause {
    pub place: Place,
    pub operands: Vec<Operand>,
    /// Whether its condition was true. None for a statement that has no condition.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub held: Option<bool>,
}

/// A value as a statement read it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Operand {
    pub name: String,
    pub value: f64,
    /// What to ask `why` with, to follow it back.
    pub before: Moment,
}

/// How a replay compares with what the gateway recorded.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct ReplayStatus {
    pub is_edited: bool,
    /// When the recorded app first failed to give the gateway's values. It never should.
    pub mismatch: Option<WallTime>,
    pub differences: Vec<Difference>,
}

/// An output that the edited app would have given another value.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Difference {
    pub name: String,
    /// When it first differed, and the two values then.
    pub time: WallTime,
    pub recorded: f64,
    pub edited: f64,
    pub largest: f64,
    pub seconds: u64,
    /// The first and last second of the earliest stretches in which it differed.
    pub stretches: Vec<[u64; 2]>,
}
