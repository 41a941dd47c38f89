//! Takes out instructions whose work nothing sees.

use std::collections::BTreeSet;

use crate::annotations::{Annotations, Reach};
use crate::code::{Instruction, Slot};

/// Where a result is only moved on, the instruction that works it out writes it to its place at once.
pub fn merge_moves(instructions: &[Instruction], annotations: &Annotations) -> Vec<Instruction> {
    let is_passing = annotations.passing_results(instructions, |_| false);
    let mut kept: Vec<_> = instructions.iter().copied().map(Some).collect();
    for at in 1..instructions.len() {
        // A temporary's value is used once, so nothing reads it after the move.
        if let Instruction::Move { to: place, from } = instructions[at]
            && is_passing[at - 1]
            && let Some(
                Instruction::Unary { to, .. }
                | Instruction::Binary { to, .. }
                | Instruction::Serve { to, .. },
            ) = &mut kept[at - 1]
            && *to == from
        {
            *to = place;
            kept[at] = None;
        }
    }
    close_gaps(&kept)
}

/// Drops each write of a temporary that nothing reads, and of a slot that is written again before anything reads it.
pub fn drop_unread_writes(
    instructions: &[Instruction],
    annotations: &Annotations,
) -> Vec<Instruction> {
    let is_passing = annotations.passing_results(instructions, |_| false);
    let mut kept = vec![None; instructions.len()];
    // These two tell of the instructions after the one in hand.
    let mut overwritten = BTreeSet::<Slot>::new();
    let mut awaited_temporaries = BTreeSet::new();
    for (at, &instruction) in instructions.iter().enumerate().rev() {
        let (result, operands) = instruction.slots();
        let mut is_unread = false;
        if let Some(slot) = result
            && !matches!(instruction, Instruction::Put { .. })
        {
            let is_awaited = awaited_temporaries.remove(&slot);
            let is_overwritten = !overwritten.insert(slot);
            is_unread = is_overwritten || (is_passing[at] && !is_awaited);
        }
        match instruction {
            Instruction::Move { .. } | Instruction::Unary { .. } | Instruction::Binary { .. } => {
                if is_unread {
                    continue;
                }
            }
            Instruction::Put { latch, .. } => _ = overwritten.remove(&latch.held()),
            Instruction::Serve { service, .. } => match &annotations.effect(service).reads {
                Reach::Only(slots) => {
                    for slot in slots {
                        overwritten.remove(slot);
                    }
                }
                Reach::Any => overwritten.clear(),
            },
            // The way may lead to code that reads any slot.
            _ => overwritten.clear(),
        }
        for slot in operands.into_iter().flatten() {
            overwritten.remove(&slot);
            if annotations.is_temporary(slot) {
                awaited_temporaries.insert(slot);
            }
        }
        kept[at] = Some(instruction);
    }
    close_gaps(&kept)
}

/// The instructions that are left. A jump to one that has gone lands on the next.
pub fn close_gaps(kept: &[Option<Instruction>]) -> Vec<Instruction> {
    let mut places = Vec::with_capacity(kept.len() + 1);
    let mut instructions = Vec::new();
    for &instruction in kept {
        places.push(instructions.len() as u32);
        instructions.extend(instruction);
    }
    places.push(instructions.len() as u32);
    for target in instructions.iter_mut().filter_map(Instruction::target) {
        *target = places[*target as usize];
    }
    instructions
}
