//! The machine that runs verified code. It picks the way to run it.

use std::sync::{Arc, PoisonError};

use crate::callbacks::{Services, SharedObserver};
use crate::code::{Code, FunctionId};
use crate::fused::Fused;
use crate::generated::{Generated, RunHost};
use crate::order::Orders;
use crate::plain;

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
