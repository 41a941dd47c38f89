//! The machine that runs verified code, and what it needs of its host. It picks the way to run it.

use std::sync::{Arc, Mutex, PoisonError};

use crate::code::{Code, FunctionId, ServiceId, Slot};
use crate::fused::Fused;
use crate::generated::{Generated, RunHost};
use crate::order::Orders;
use crate::plain;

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
    pub(crate) orders: Orders,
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
    /// Every way of running leaves the slots the same, bit for bit, except that generated code writes no temporary.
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
            None => self.run_unobserved(code, function, slots, services),
            Some(observer) => {
                self.run_observed(&Arc::clone(observer), code, function, slots, services)
            }
        }
    }

    pub(crate) fn run_generated(
        &mut self,
        generated: &dyn Generated,
        code: &Code,
        function: FunctionId,
        slots: &mut [f64],
        services: &mut impl Services,
    ) {
        generated.run(function, &mut RunHost { code, orders: &mut self.orders, slots, services });
    }

    #[inline]
    fn run_unobserved(
        &mut self,
        code: Runnable,
        function: FunctionId,
        slots: &mut [f64],
        services: &mut impl Services,
    ) {
        match code.fused.generated_for(function) {
            Some(generated) => self.run_generated(generated, code.code, function, slots, services),
            None => self.run_fast(code, function, slots, services),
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
            self.run_unobserved(code, function, slots, services);
            return;
        }
        plain::run(code.code, function, slots, services, &mut *observer);
        observer.after(slots);
    }
}
