//! What is known of code beyond its instructions. With it, a faster form of the code can leave work out.

use serde::{Deserialize, Serialize};

use crate::code::{Instruction, ServiceId, Slot};
use crate::flatten::first_jumps;

/// What the compiler knows of some slots. Any other slot may be read and written by the runtime at any time.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct SlotRoles {
    /// Each carries a part of an expression to a later instruction of the same function, and nothing else reads it.
    /// Batches and generated code leave these unwritten.
    pub temporaries: Vec<Slot>,
    /// Each keeps its first value.
    pub constants: Vec<Slot>,
}

/// The slots that a service reads, or those that it writes.
#[derive(Clone, Debug, PartialEq)]
pub enum Reach {
    Only(Vec<Slot>),
    Any,
}

/// What a service does with slots, apart from its argument and its result.
#[derive(Clone, Debug, PartialEq)]
pub struct Effect {
    pub reads: Reach,
    pub writes: Reach,
}

#[derive(Clone, Debug)]
pub struct Annotations {
    /// By slot.
    roles: Vec<Role>,
    /// By service.
    effects: Vec<Effect>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Role {
    Lasting,
    Temporary,
    Constant(f64),
}

impl Reach {
    pub const NOTHING: Self = Self::Only(Vec::new());
}

impl Effect {
    /// What is safe to assume of any service.
    pub const UNKNOWN: Self = Self { reads: Reach::Any, writes: Reach::Any };
}

impl Annotations {
    /// `slots` are the code's first values, and `effects` those of all its services.
    pub fn new(slots: &[f64], known: &SlotRoles, effects: Vec<Effect>) -> Self {
        let mut roles = vec![Role::Lasting; slots.len()];
        for slot in &known.temporaries {
            roles[slot.index()] = Role::Temporary;
        }
        for slot in &known.constants {
            roles[slot.index()] = Role::Constant(slots[slot.index()]);
        }
        Self { roles, effects }
    }

    pub fn constant(&self, slot: Slot) -> Option<f64> {
        match self.roles[slot.index()] {
            Role::Constant(value) => Some(value),
            Role::Lasting | Role::Temporary => None,
        }
    }

    pub fn effect(&self, service: ServiceId) -> &Effect {
        &self.effects[service.index()]
    }

    /// By instruction: whether its result is a temporary that only the instructions straight after it read, so that
    /// it need never reach memory. `is_cut` names the places, besides those where jumps land, that end such a row.
    pub fn passing_results(
        &self,
        instructions: &[Instruction],
        is_cut: impl Fn(usize) -> bool,
    ) -> Vec<bool> {
        let first_jumps = first_jumps(instructions);
        // The temporaries that are read in another row than the one that writes them.
        let mut carried = Vec::new();
        let mut written_in_row = Vec::new();
        for (at, instruction) in instructions.iter().enumerate() {
            if first_jumps[at].is_some() || is_cut(at) {
                written_in_row.clear();
            }
            let (result, operands) = instruction.slots();
            for slot in operands.into_iter().flatten() {
                if self.is_temporary(slot) && !written_in_row.contains(&slot) {
                    carried.push(slot);
                }
            }
            if let Some(slot) = result
                && self.is_temporary(slot)
                && !written_in_row.contains(&slot)
            {
                written_in_row.push(slot);
            }
        }
        carried.sort_unstable();
        let passes = |slot: Slot| self.is_temporary(slot) && carried.binary_search(&slot).is_err();
        let results = instructions.iter().map(|instruction| instruction.slots().0);
        results.map(|result| result.is_some_and(passes)).collect()
    }

    pub fn is_temporary(&self, slot: Slot) -> bool {
        self.roles[slot.index()] == Role::Temporary
    }

    /// For a slot that has just been added to the code.
    pub(crate) fn add_constant(&mut self, value: f64) {
        self.roles.push(Role::Constant(value));
    }
}
