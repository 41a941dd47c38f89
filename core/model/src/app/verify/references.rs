//! The small checks that the others are made of.

use plantroom_vm::{Flaw, FunctionId};

/// The entry that an id refers to.
pub fn entry<T>(table: &[T], index: usize) -> Result<&T, Flaw> {
    table.get(index).ok_or(Flaw::Dangling("resource"))
}

/// The most steps that so many runs of a function can take. `steps` has those of one run of each.
pub fn steps_of(steps: &[u64], function: FunctionId, runs: u64) -> Result<u64, Flaw> {
    let once = steps.get(function.index()).ok_or(Flaw::Dangling("function"))?;
    Ok(once.saturating_mul(runs))
}

/// `what` names the thing that is wrong unless the condition holds.
pub fn require(condition: bool, what: &'static str) -> Result<(), Flaw> {
    if condition { Ok(()) } else { Err(Flaw::Wrong(what)) }
}
