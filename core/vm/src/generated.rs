//! Code that a host has generated from the instructions, and what that asks of the machine while it runs.

use std::fmt::Debug;

use crate::callbacks::Services;
use crate::code::{Code, FunctionId, IterationId, ServiceId};
use crate::maths::finite;
use crate::order::Orders;

/// A compiled module. It must leave every slot but the temporaries as the plain evaluator would.
pub trait Generated: Send + Sync + Debug {
    /// Runs one of its entries on the host's slots.
    fn run(&self, function: FunctionId, host: &mut dyn Host);
}

/// What generated code cannot do by itself.
pub trait Host {
    fn slots(&mut self) -> &mut [f64];

    /// The result is finite.
    fn serve(&mut self, service: ServiceId, argument: f64) -> f64;

    /// Writes the iteration's count, and gives the numbers of the functions to run, in their order. They stay where
    /// they are until the same iteration is ordered again.
    fn order(&mut self, iteration: IterationId) -> &[u32];
}

/// A module, and the functions that it can be asked to run.
#[derive(Debug)]
pub struct GeneratedCode {
    pub module: Box<dyn Generated>,
    /// By function.
    pub is_entry: Vec<bool>,
}

/// The host of one run.
pub(crate) struct RunHost<'a, S> {
    pub code: &'a Code,
    pub orders: &'a mut Orders,
    pub slots: &'a mut [f64],
    pub services: &'a mut S,
}

impl<S: Services> Host for RunHost<'_, S> {
    fn slots(&mut self) -> &mut [f64] {
        self.slots
    }

    fn serve(&mut self, service: ServiceId, argument: f64) -> f64 {
        finite(self.services.serve(service, argument, self.slots))
    }

    fn order(&mut self, iteration: IterationId) -> &[u32] {
        self.orders.arrange(self.code, iteration, self.slots)
    }
}
