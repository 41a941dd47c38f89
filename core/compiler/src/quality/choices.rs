//! Finds the branches that choose between values, so that only the chosen value's quality counts.
//!
//! That is sound only where both sides write the same things. Elsewhere a value that the other side has left behind
//! would pass for good.

use std::collections::BTreeSet;
use std::ops::Range;

use plantroom_model::app::App;
use plantroom_vm::{Instruction, Slot};

use super::slots::{Slots, written_by};

/// The most instructions that a choice may span. It keeps the search linear in the size of the code.
const MAX_LENGTH: usize = 400;

/// The instructions that run where a condition holds, and those that run where it does not.
pub struct Sides {
    pub then: Range<usize>,
    pub otherwise: Range<usize>,
}

/// The sides of the conditional jump at `index`, if it is an `IF` with an `ELSE` and nothing else jumps into it.
///
/// `landings` are the targets of the jumps before it.
pub fn sides(code: &[Instruction], index: usize, landings: &BTreeSet<usize>) -> Option<Sides> {
    let middle = target_of(code[index])?;
    let Instruction::Jump { target: end } = *code.get(middle.checked_sub(1)?)? else { return None };
    let end = end as usize;
    if end <= index || end - index > MAX_LENGTH || landings.range(index + 1..end).next().is_some() {
        return None;
    }
    let sides = Sides { then: index + 1..middle - 1, otherwise: middle..end };
    let is_closed = |side: &Range<usize>| {
        code[side.clone()].iter().all(|&instruction| stays_within(instruction, side.end))
    };
    if is_closed(&sides.then) && is_closed(&sides.otherwise) { Some(sides) } else { None }
}

/// Whether both sides write the same channels and variables.
pub fn write_the_same(sides: &Sides, code: &[Instruction], app: &App, slots: &Slots) -> bool {
    let written = |side: &Range<usize>| -> BTreeSet<Slot> {
        let all = code[side.clone()].iter().filter_map(|&instruction| written_by(instruction, app));
        all.filter(|&slot| slots.facts(slot).is_lasting).collect()
    };
    written(&sides.then) == written(&sides.otherwise)
}

pub fn target_of(mut instruction: Instruction) -> Option<usize> {
    instruction.target().map(|target| *target as usize)
}

fn stays_within(instruction: Instruction, end: usize) -> bool {
    match instruction {
        Instruction::Call { .. } | Instruction::Iterate { .. } => false,
        _ => target_of(instruction).is_none_or(|target| target <= end),
    }
}
