//! Turns a write to a latch into a plain move, where the latch is not held and nothing looks behind it.

use std::collections::BTreeSet;

use crate::annotations::{Annotations, Reach};
use crate::code::{Instruction, Slot};

/// Returns the latches whose writes it has changed.
pub fn make_plain(
    functions: &mut [Vec<Instruction>],
    annotations: &Annotations,
    holdable: &BTreeSet<Slot>,
) -> Vec<Slot> {
    let mut latches = BTreeSet::new();
    let mut written_directly = BTreeSet::new();
    let mut read = BTreeSet::new();
    for &instruction in functions.iter().flatten() {
        let (result, operands) = instruction.slots();
        read.extend(operands.into_iter().flatten());
        match instruction {
            Instruction::Put { latch, .. } => _ = latches.insert(latch),
            _ => written_directly.extend(result),
        }
        if let Instruction::Serve { service, .. } = instruction
            && let Reach::Only(slots) = &annotations.effect(service).reads
        {
            read.extend(slots);
        }
    }
    latches.retain(|latch| {
        let own_slots = [*latch, latch.written(), latch.held()];
        !holdable.contains(latch)
            && !read.contains(&latch.written())
            && !own_slots.iter().any(|slot| written_directly.contains(slot))
    });
    for instruction in functions.iter_mut().flatten() {
        if let Instruction::Put { latch, from } = *instruction
            && latches.contains(&latch)
        {
            *instruction = Instruction::Move { to: latch, from };
        }
    }
    latches.into_iter().collect()
}
