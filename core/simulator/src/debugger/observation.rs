//! Runs a second one instruction at a time.

use std::sync::{Arc, Mutex, PoisonError};

use plantroom_vm::Observer;

use crate::simulation::Simulation;

/// Runs the next second, shows `observer` each instruction of it, and returns what `findings` takes from the observer.
pub fn observe_second<O: Observer + 'static, T>(
    simulation: &mut Simulation,
    observer: O,
    findings: impl FnOnce(&mut O) -> T,
) -> T {
    let shared = Arc::new(Mutex::new(observer));
    simulation.target.runtime.observe(Some(shared.clone()));
    simulation.step();
    simulation.target.runtime.observe(None);
    findings(&mut shared.lock().unwrap_or_else(PoisonError::into_inner))
}
