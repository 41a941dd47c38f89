//! Splits a long function, since a browser's optimiser takes far more than twice as long over twice the code.
//!
//! Each part is told at which instruction the function goes on, and returns the same. It returns at once where a jump
//! has passed over it. So a function can be cut anywhere, even in the middle of a branch.

use std::ops::Range;

use plantroom_vm::{Annotations, Instruction};
use wasm_encoder::Function;

/// In instructions. A part ends with the first statement that takes it past this.
const USUAL_LENGTH: usize = 200;
/// It ends here even in the middle of a statement.
const GREATEST_LENGTH: usize = 400;

/// There is always at least one.
pub fn split(instructions: &[Instruction], annotations: &Annotations) -> Vec<Range<usize>> {
    let mut ranges = Vec::new();
    let mut start = 0;
    for (at, instruction) in instructions.iter().enumerate() {
        let length = at + 1 - start;
        let (result, _) = instruction.slots();
        let ends_statement = !result.is_some_and(|slot| annotations.is_temporary(slot));
        if length >= GREATEST_LENGTH || (length >= USUAL_LENGTH && ends_statement) {
            ranges.push(start..at + 1);
            start = at + 1;
        }
    }
    if start < instructions.len() || ranges.is_empty() {
        ranges.push(start..instructions.len());
    }
    ranges
}

/// The function that runs the parts with these indexes, one after the other.
pub fn chain(parts: &[u32]) -> Function {
    let mut function = Function::new([]);
    let mut sink = function.instructions();
    for &part in parts {
        sink.local_get(0).local_get(1).call(part).local_set(1);
    }
    sink.local_get(1).end();
    function
}
