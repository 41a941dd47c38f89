//! The machine that runs verified code, and what it needs of its host. It picks one of the two evaluators.

use std::sync::{Arc, Mutex, PoisonError};

use crate::code::{Code, FunctionId, Iteration, ServiceId, Slot};
use crate::fused::Fused;

/// What the code can ask of the runtime.
pub trait Services {
    /// A result that is not finite is mended before the code sees it.
    fn serve(&mut self, service: ServiceId, argument: f64, slots: &mut [f64]) -> f64;
}

/// Is shown each instruction, with the slots as they are just before it runs.
pub trait Observer: Send + std::fmt::Debug {
    fn before(&mut self, function: FunctionId, index: usize, slots: &[f64]);

    /// Whether it is to be shown a run that starts with this function. Any other run goes at full speed.
    fn wants(&self, _function: FunctionId) -> bool {
        true
    }

    /// A run that it was shown has ended, and has left these slots.
    fn after(&mut self, _slots: &[f64]) {}
}

/// Shared, so that the debugger can read what it has seen between runs.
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

/// Writes a latch; see [`crate::Instruction::Put`].
#[inline(always)]
pub fn put(slots: &mut [f64], latch: Slot, value: f64) {
    if let [visible, written, held] = &mut slots[latch.index()..latch.index() + 3] {
        *written = value;
        if *held == 0.0 {
            *visible = value;
        }
    }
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
    /// Runs a function to its end, on slots that began as [`Runnable::first_slots`].
    ///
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
                self.run_observed(&Arc::clone(observer), code, function, slots, services)
            }
        }
    }

    #[cold]
    fn run_observed(
        &mut self,
        observer: &SharedObserver,
        code: Runnable,
        function: FunctionId,
        slots: &mut [f64],
        services: &mut impl Services,
    ) {
        let mut observer = observer.lock().unwrap_or_else(PoisonError::into_inner);
        if !observer.wants(function) {
            self.run_fast(code, function, slots, services);
            return;
        }
        self.run_plain(code.code, function, slots, services, &mut *observer);
        observer.after(slots);
    }

    /// Calls `run` for the body of each selected member, in the order of their keys.
    pub(crate) fn iterate(
        &mut self,
        iteration: &Iteration,
        slots: &mut [f64],
        mut run: impl FnMut(&mut Self, FunctionId, &mut [f64]),
    ) {
        // Iterations nest, so each uses the end of the list and gives it back.
        let first = self.order.len();
        for (position, member) in iteration.members.iter().enumerate() {
            if slots[member.selected.index()] != 0.0 {
                // Adding 0 turns -0 into 0, which would otherwise sort apart.
                self.order.push((slots[member.key.index()] + 0.0, position));
            }
        }
        // The position breaks ties, which makes the sort stable without a second buffer.
        self.order[first..].sort_unstable_by(|(key, position), (other_key, other_position)| {
            key.total_cmp(other_key).then(position.cmp(other_position))
        });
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
