//! Follows copies and constants forwards through a function. An instruction then reads a value where it first was,
//! one whose operands are constants becomes a move, and a move that would change nothing goes.

use std::collections::BTreeMap;

use super::pruning::close_gaps;
use crate::annotations::{Annotations, Reach};
use crate::code::{Instruction, Slot};
use crate::flatten::first_jumps;

/// It adds a slot to the code for each constant that it works out.
pub struct Propagation<'a> {
    slots: &'a mut Vec<f64>,
    annotations: &'a mut Annotations,
    /// By the number's bits.
    constants: BTreeMap<u64, Slot>,
}

/// What holds at one place in a function, whichever way has led there.
#[derive(Default)]
struct Copies {
    /// Each slot that has been given another's value: that other, and where the move stands.
    sources: BTreeMap<Slot, (Slot, usize)>,
    /// The same moves in their order, so that the latest can be forgotten without a search.
    moves: Vec<(Slot, usize)>,
    /// Where each slot was last written.
    writes: BTreeMap<Slot, usize>,
}

impl<'a> Propagation<'a> {
    pub fn new(slots: &'a mut Vec<f64>, annotations: &'a mut Annotations) -> Self {
        let mut constants = BTreeMap::new();
        for slot in (0..slots.len()).map(Slot::at) {
            if let Some(value) = annotations.constant(slot) {
                constants.insert(value.to_bits(), slot);
            }
        }
        Self { slots, annotations, constants }
    }

    pub fn annotations(&self) -> &Annotations {
        self.annotations
    }

    pub fn improve(&mut self, instructions: &[Instruction]) -> Vec<Instruction> {
        let first_jumps = first_jumps(instructions);
        let mut copies = Copies::default();
        let mut kept = Vec::with_capacity(instructions.len());
        for (at, mut instruction) in instructions.iter().copied().enumerate() {
            if let Some(jump) = first_jumps[at] {
                copies.forget_moves_after(jump);
            }
            for operand in instruction.operands().into_iter().flatten() {
                *operand = copies.origin_of(*operand);
            }
            let improved = match self.fold(instruction) {
                Some(Instruction::Move { to, from }) if copies.origin_of(to) == from => None,
                other => other,
            };
            if let Some(instruction) = improved {
                self.note(instruction, at, &mut copies);
            }
            kept.push(improved);
        }
        close_gaps(&kept)
    }

    /// What is left to do once constant operands have been used. None for a jump that is never taken.
    fn fold(&mut self, instruction: Instruction) -> Option<Instruction> {
        let Some(value) = self.constant_outcome(instruction) else { return Some(instruction) };
        match instruction {
            Instruction::Unary { to, .. } | Instruction::Binary { to, .. } => {
                Some(Instruction::Move { to, from: self.slot_holding(value) })
            }
            Instruction::JumpIfZero { target, .. } | Instruction::JumpUnless { target, .. }
                if value == 0.0 =>
            {
                Some(Instruction::Jump { target })
            }
            _ => None,
        }
    }

    /// The result of an operation, or the value that a jump tests, where its operands are constants.
    fn constant_outcome(&self, instruction: Instruction) -> Option<f64> {
        let constant = |slot| self.annotations.constant(slot);
        match instruction {
            Instruction::Unary { operator, from, .. } => Some(operator.apply(constant(from)?)),
            Instruction::Binary { operator, left, right, .. }
            | Instruction::JumpUnless { operator, left, right, .. } => {
                Some(operator.apply(constant(left)?, constant(right)?))
            }
            Instruction::JumpIfZero { value, .. } => constant(value),
            _ => None,
        }
    }

    fn slot_holding(&mut self, value: f64) -> Slot {
        *self.constants.entry(value.to_bits()).or_insert_with(|| {
            self.annotations.add_constant(value);
            Slot::push(self.slots, value)
        })
    }

    fn note(&self, instruction: Instruction, at: usize, copies: &mut Copies) {
        match instruction {
            // A temporary is soon used again, so its copies do not last.
            Instruction::Move { to, from } if !self.annotations.is_temporary(from) => {
                copies.note_move(to, from, at);
            }
            Instruction::Move { to, .. }
            | Instruction::Unary { to, .. }
            | Instruction::Binary { to, .. } => copies.note_write(to, at),
            Instruction::Put { latch, .. } => {
                copies.note_write(latch, at);
                copies.note_write(latch.written(), at);
            }
            Instruction::Serve { service, to, .. } => {
                copies.note_write(to, at);
                match &self.annotations.effect(service).writes {
                    Reach::Only(slots) => {
                        for &slot in slots {
                            copies.note_write(slot, at);
                        }
                    }
                    Reach::Any => *copies = Copies::default(),
                }
            }
            Instruction::Call { .. } | Instruction::Iterate { .. } => *copies = Copies::default(),
            Instruction::Jump { .. }
            | Instruction::JumpIfZero { .. }
            | Instruction::JumpUnless { .. } => {}
        }
    }
}

impl Copies {
    /// The slot that it was copied from, if both still hold that value. Otherwise the slot itself.
    fn origin_of(&self, slot: Slot) -> Slot {
        let Some(&(source, moved_at)) = self.sources.get(&slot) else { return slot };
        let has_changed = self.writes.get(&source).is_some_and(|&written_at| written_at > moved_at);
        if has_changed { slot } else { source }
    }

    fn note_write(&mut self, slot: Slot, at: usize) {
        self.sources.remove(&slot);
        self.writes.insert(slot, at);
    }

    fn note_move(&mut self, to: Slot, from: Slot, at: usize) {
        self.note_write(to, at);
        self.sources.insert(to, (from, at));
        self.moves.push((to, at));
    }

    /// For a place where the jump at `jump` lands: the moves that it skips may not have been made.
    fn forget_moves_after(&mut self, jump: usize) {
        while let Some((slot, _)) = self.moves.pop_if(|(_, at)| *at > jump) {
            self.sources.remove(&slot);
        }
    }
}
