//! One register machine for every language. It knows slots and functions, and nothing of plants.
//!
//! Only verified code may run: [`verify`] proves that every index is in range and that every
//! function ends within a known number of steps.

mod code;
mod fast;
mod fuse;
mod maths;
mod plain;
mod verify;

use std::sync::{Arc, Mutex, PoisonError};

pub use code::*;
pub use fuse::Fused;
pub use maths::{Binary, HUGE, Unary, finite, truth};
pub use verify::{Flaw, MAX_CALL_DEPTH, sorting_cost, verify};

/// What the code can ask of the runtime.
pub trait Services {
    fn serve(&mut self, service: ServiceId, argument: f64, slots: &mut [f64]) -> f64;
}

/// Is shown each instruction, with the slots as they are just before it runs.
pub trait Observer: Send + std::fmt::Debug {
    fn before(&mut self, function: FunctionId, index: usize, slots: &[f64]);
}

pub type SharedObserver = Arc<Mutex<dyn Observer>>;

/// Verified code, with its faster form.
#[derive(Clone, Copy)]
pub struct Runnable<'c> {
    pub code: &'c Code,
    pub fused: &'c Fused,
}

/// Working memory, kept between runs so that a steady tick allocates nothing.
#[derive(Clone, Debug, Default)]
pub struct Machine {
    /// The members of the iterations under way, as sort key and position.
    order: Vec<(f64, usize)>,
    pub observer: Option<SharedObserver>,
}

impl Runnable<'_> {
    /// As many as a power of two, so that a mask can stand in for each check of an index.
    pub fn first_slots(self) -> Vec<f64> {
        let mut slots = self.code.slots.clone();
        slots.resize(slots.len().next_power_of_two(), 0.0);
        slots
    }
}

impl Machine {
    /// Both ways of running leave every slot the same, bit for bit.
    #[inline]
    pub fn run(
        &mut self,
        code: Runnable,
        function: FunctionId,
        slots: &mut [f64],
        services: &mut impl Services,
    ) {
        if code.code.functions[function.index()].is_empty() {
            return;
        }
        match &self.observer {
            None => self.run_fast(code, function, slots, services),
            Some(observer) => {
                self.run_observed(&Arc::clone(observer), code.code, function, slots, services)
            }
        }
    }

    #[cold]
    fn run_observed(
        &mut self,
        observer: &SharedObserver,
        code: &Code,
        function: FunctionId,
        slots: &mut [f64],
        services: &mut impl Services,
    ) {
        self.run_plain(
            code,
            function,
            slots,
            services,
            &mut *observer.lock().unwrap_or_else(PoisonError::into_inner),
        );
    }

    fn iterate(
        &mut self,
        iteration: &Iteration,
        slots: &mut [f64],
        mut run: impl FnMut(&mut Self, FunctionId, &mut [f64]),
    ) {
        let first = self.order.len();
        for (position, member) in iteration.members.iter().enumerate() {
            if slots[member.selected.index()] != 0.0 {
                self.order.push((slots[member.key.index()] + 0.0, position));
            }
        }
        // The position breaks ties, which makes the sort stable without a second buffer.
        self.order[first..].sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        let count = self.order.len() - first;
        slots[iteration.count.index()] = count as f64;
        for turn in 0..count {
            slots[iteration.position.index()] = (turn + 1) as f64;
            let (_, position) = self.order[first + turn];
            run(self, iteration.members[position].body, slots);
        }
        self.order.truncate(first);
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
