//! What running code calls: the runtime's services, and a debugger's observer.

use std::sync::{Arc, Mutex};

use crate::code::{FunctionId, ServiceId};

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
