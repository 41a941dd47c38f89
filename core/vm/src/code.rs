//! The instruction set: what front ends emit, the verifier checks and the evaluators run.
//!
//! It has no loop. Jumps go forward and calls never recur, so every function ends.

use plantroom_base::id;
use serde::{Deserialize, Serialize};

use crate::maths::{Binary, Unary};

id! {
    /// One `f64` of the machine's memory: a resource's value, a variable, a constant or a temporary.
    Slot
}
id!(FunctionId);
id!(IterationId);
id! {
    /// Something that the runtime does for the code. The VM only passes it on.
    ServiceId
}

/// All of an app's code, with the memory that it works on.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Code {
    /// Every slot's first value.
    pub slots: Vec<f64>,
    pub functions: Vec<Vec<Instruction>>,
    pub iterations: Vec<Iteration>,
}

/// A jump's `target` is an index into its own function, and always lies ahead.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Instruction {
    Move {
        to: Slot,
        from: Slot,
    },
    /// Writes a latch: three slots in a row that hold the visible value, the value last written,
    /// and a flag that holds the visible value still. This is how a channel is overridden.
    Put {
        latch: Slot,
        from: Slot,
    },
    Unary {
        operator: Unary,
        to: Slot,
        from: Slot,
    },
    Binary {
        operator: Binary,
        to: Slot,
        left: Slot,
        right: Slot,
    },
    Jump {
        target: u32,
    },
    JumpIfZero {
        value: Slot,
        target: u32,
    },
    /// Jumps where `left operator right` is zero.
    JumpUnless {
        operator: Binary,
        left: Slot,
        right: Slot,
        target: u32,
    },
    Call {
        function: FunctionId,
    },
    /// Runs an [`Iteration`].
    Iterate {
        iteration: IterationId,
    },
    /// Asks the runtime, and stores its answer.
    Serve {
        service: ServiceId,
        to: Slot,
        argument: Slot,
    },
}

/// Runs the body of each selected member, in the order of their keys.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Iteration {
    pub members: Vec<Member>,
    /// Receives the member's place in the order, from 1.
    pub position: Slot,
    /// Receives the number of selected members.
    pub count: Slot,
}

/// One member of an iteration.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Member {
    /// It takes part where this is not 0.
    pub selected: Slot,
    pub key: Slot,
    pub body: FunctionId,
}

impl Instruction {
    /// The slot that it writes, and those that it reads.
    pub fn slots(self) -> (Option<Slot>, [Option<Slot>; 2]) {
        match self {
            Self::Move { to, from }
            | Self::Put { latch: to, from }
            | Self::Unary { to, from, .. }
            | Self::Serve { to, argument: from, .. } => (Some(to), [Some(from), None]),
            Self::Binary { to, left, right, .. } => (Some(to), [Some(left), Some(right)]),
            Self::JumpIfZero { value, .. } => (None, [Some(value), None]),
            Self::JumpUnless { left, right, .. } => (None, [Some(left), Some(right)]),
            Self::Jump { .. } | Self::Call { .. } | Self::Iterate { .. } => (None, [None; 2]),
        }
    }

    /// The index of the instruction that it jumps to, if it is a jump.
    pub fn landing(mut self) -> Option<usize> {
        self.target().map(|target| *target as usize)
    }

    /// The slots that it reads, so that they can be changed.
    pub(crate) fn operands(&mut self) -> [Option<&mut Slot>; 2] {
        match self {
            Self::Move { from, .. }
            | Self::Put { from, .. }
            | Self::Unary { from, .. }
            | Self::Serve { argument: from, .. }
            | Self::JumpIfZero { value: from, .. } => [Some(from), None],
            Self::Binary { left, right, .. } | Self::JumpUnless { left, right, .. } => {
                [Some(left), Some(right)]
            }
            Self::Jump { .. } | Self::Call { .. } | Self::Iterate { .. } => [None, None],
        }
    }

    /// Where it jumps to, if it is a jump.
    pub fn target(&mut self) -> Option<&mut u32> {
        match self {
            Self::Jump { target }
            | Self::JumpIfZero { target, .. }
            | Self::JumpUnless { target, .. } => Some(target),
            _ => None,
        }
    }
}

impl Slot {
    /// Saturates, so that an offset from a damaged image is out of range and does not wrap round.
    pub fn plus(self, offset: u32) -> Self {
        Self(self.0.saturating_add(offset))
    }

    /// In a latch, the value last written.
    pub fn written(self) -> Self {
        self.plus(1)
    }

    /// In a latch, the flag that holds the visible value still.
    pub fn held(self) -> Self {
        self.plus(2)
    }
}

/// Writes a latch; see [`Instruction::Put`].
#[inline(always)]
pub fn put(slots: &mut [f64], latch: Slot, value: f64) {
    if let [visible, written, held] = &mut slots[latch.index()..latch.index() + 3] {
        *written = value;
        if *held == 0.0 {
            *visible = value;
        }
    }
}
