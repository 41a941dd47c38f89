//! A function that is run over and over, on memory of its own, with nothing else in between.
//!
//! Since nobody looks on, the code can be improved in ways that an ordinary run does not allow. `latches` spares most
//! channels their test for an override, `logic` shortens conditions, `propagation` works out what is constant, and
//! `pruning` drops writes that nothing reads. After each turn, every slot but the temporaries is as the plain evaluator
//! would have left it.

mod latches;
mod logic;
mod propagation;
mod pruning;

use std::collections::BTreeSet;

use self::propagation::Propagation;
use crate::annotations::Annotations;
use crate::callbacks::Services;
use crate::code::{Code, FunctionId, Slot};
use crate::flatten::Flattener;
use crate::fused::Fused;
use crate::machine::{Machine, Runnable};

/// The loop around a batch's function: while `clock` is below `end`, it runs the function and adds `step` to `clock`.
///
/// A service may lower `end`. No instruction may use it, or write `clock`.
#[derive(Clone, Copy, Debug)]
pub struct Repetition {
    pub function: FunctionId,
    pub clock: Slot,
    pub end: Slot,
    pub step: f64,
}

#[derive(Debug)]
pub struct Batch {
    /// The functions that the repetition does not reach are empty.
    pub code: Code,
    pub annotations: Annotations,
    pub repetition: Repetition,
    /// Where its entry is the repetition's function, generated code runs the whole loop, or as much of it as it can.
    pub fused: Fused,
    /// The latches that it takes for not held. It writes only their visible value.
    plain_latches: Vec<Slot>,
}

impl Batch {
    /// `code` must pass the verifier. `holdable` are the latches that are likely to be held at times.
    pub fn new(
        mut code: Code,
        mut annotations: Annotations,
        repetition: Repetition,
        holdable: &BTreeSet<Slot>,
    ) -> Self {
        let reached = Flattener::new(&code).flatten_from(&code, &[repetition.function]);
        let mut functions: Vec<_> = reached.into_iter().map(Option::unwrap_or_default).collect();
        let plain_latches = latches::make_plain(&mut functions, &annotations, holdable);
        let mut propagation = Propagation::new(&mut code.slots, &mut annotations);
        for function in &mut functions {
            *function = pruning::merge_moves(function, propagation.annotations());
            *function = logic::simplify(function, propagation.annotations());
            *function = propagation.improve(function);
            *function = pruning::drop_unread_writes(function, propagation.annotations());
        }
        code.functions = functions;
        Self { fused: Fused::new(&code), code, annotations, repetition, plain_latches }
    }

    /// Whether it can run from these slots. It cannot where a latch is held that it has taken for plain.
    pub fn suits(&self, slots: &[f64]) -> bool {
        self.plain_latches.iter().all(|latch| {
            let is_held = slots[latch.held().index()] != 0.0;
            let visible = slots[latch.index()];
            !is_held && visible.to_bits() == slots[latch.written().index()].to_bits()
        })
    }

    /// Memory for [`Self::run`], which starts with a copy of `slots`. The batch's own slots follow those.
    pub fn memory_with(&self, slots: &[f64]) -> Vec<f64> {
        let size = self.code.slots.len().next_power_of_two();
        let mut memory = Vec::with_capacity(size);
        memory.extend_from_slice(slots);
        memory.extend_from_slice(&self.code.slots[slots.len()..]);
        memory.resize(size, 0.0);
        memory
    }

    pub fn run(&self, machine: &mut Machine, memory: &mut [f64], services: &mut impl Services) {
        let Repetition { function, clock, end, step } = self.repetition;
        if let Some(generated) = self.fused.generated_for(function) {
            machine.run_generated(generated, &self.code, function, memory, services);
        }
        let code = Runnable { code: &self.code, fused: &self.fused };
        while memory[clock.index()] < memory[end.index()] {
            machine.run_fast(code, function, memory, services);
            memory[clock.index()] += step;
        }
        for latch in &self.plain_latches {
            memory[latch.written().index()] = memory[latch.index()];
        }
    }
}
