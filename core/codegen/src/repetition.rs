//! Writes the loop of a batch, and the checks that let its function leave out most tests for overflow.
//!
//! Where a check fails, the loop returns before the turn, and the VM's own evaluator runs the rest of the batch.

use std::collections::BTreeSet;

use plantroom_vm::{Batch, Instruction, Reach, Repetition, Slot};
use wasm_encoder::{BlockType, Function, InstructionSink};

use crate::bounds::ORDINARY_SIZE;
use crate::locals::{SLOTS, place_of};

const SLOTS_IN_A_CHECK: usize = 256;
/// The entry's second parameter.
const ENTRY_SLOTS: u32 = 1;

/// Functions that each return 1 where some of the slots are of an ordinary size.
pub struct Checks {
    /// For the slots that nothing in the batch writes.
    pub steady: Vec<Function>,
    pub changing: Vec<Function>,
}

impl Checks {
    pub fn of(batch: &Batch, slots: &BTreeSet<Slot>) -> Self {
        let written = written_slots(batch);
        let may_change = |slot: &Slot| written.as_ref().is_none_or(|all| all.contains(slot));
        let (changing, steady): (Vec<_>, Vec<_>) = slots.iter().copied().partition(may_change);
        Self {
            steady: steady.chunks(SLOTS_IN_A_CHECK).map(check).collect(),
            changing: changing.chunks(SLOTS_IN_A_CHECK).map(check).collect(),
        }
    }
}

/// The module's entry. The other arguments are the indexes of functions.
pub fn write(
    repetition: Repetition,
    before_first_turn: &[u32],
    before_each_turn: &[u32],
    turn: u32,
) -> Function {
    let clock = place_of(repetition.clock);
    let mut function = Function::new([]);
    let mut sink = function.instructions();
    return_unless_all(&mut sink, before_first_turn);
    sink.loop_(BlockType::Empty);
    sink.local_get(ENTRY_SLOTS).f64_load(clock);
    sink.local_get(ENTRY_SLOTS).f64_load(place_of(repetition.end));
    sink.f64_ge().if_(BlockType::Empty).return_().end();
    return_unless_all(&mut sink, before_each_turn);
    sink.local_get(ENTRY_SLOTS).i32_const(0).call(turn).drop();
    sink.local_get(ENTRY_SLOTS).local_get(ENTRY_SLOTS).f64_load(clock);
    sink.f64_const(repetition.step.into()).f64_add().f64_store(clock);
    sink.br(0).end().end();
    function
}

/// None where any slot may be written.
fn written_slots(batch: &Batch) -> Option<BTreeSet<Slot>> {
    let mut written = BTreeSet::from([batch.repetition.clock]);
    for iteration in &batch.code.iterations {
        written.extend([iteration.position, iteration.count]);
    }
    for &instruction in batch.code.functions.iter().flatten() {
        let (result, _) = instruction.slots();
        written.extend(result);
        if let Instruction::Put { latch, .. } = instruction {
            written.insert(latch.written());
        } else if let Instruction::Serve { service, .. } = instruction {
            let Reach::Only(slots) = &batch.annotations.effect(service).writes else { return None };
            written.extend(slots);
        }
    }
    Some(written)
}

/// One test of the sum of their sizes does for all.
fn check(slots: &[Slot]) -> Function {
    let mut function = Function::new([]);
    let mut sink = function.instructions();
    push_sum_of_sizes(&mut sink, slots);
    sink.f64_const(ORDINARY_SIZE.into()).f64_le().end();
    function
}

/// It adds in pairs, so that the processor can do many of the additions at once. `slots` is not empty.
fn push_sum_of_sizes(sink: &mut InstructionSink, slots: &[Slot]) {
    if let [slot] = *slots {
        sink.local_get(SLOTS).f64_load(place_of(slot)).f64_abs();
        return;
    }
    let (first, second) = slots.split_at(slots.len() / 2);
    push_sum_of_sizes(sink, first);
    push_sum_of_sizes(sink, second);
    sink.f64_add();
}

fn return_unless_all(sink: &mut InstructionSink, checks: &[u32]) {
    for &check in checks {
        sink.local_get(ENTRY_SLOTS).call(check).i32_eqz();
        sink.if_(BlockType::Empty).return_().end();
    }
}
