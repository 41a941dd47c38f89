//! Writes a called function out in place of its call, where that costs little room.

use crate::code::{Code, FunctionId, Instruction};

/// A function this short is written out wherever it is called.
const SHORT: usize = 6;

/// How many instructions call each function.
pub fn count_calls(code: &Code) -> Vec<u32> {
    let mut calls = vec![0; code.functions.len()];
    for instruction in code.functions.iter().flatten() {
        if let Instruction::Call { function } = instruction {
            calls[function.index()] += 1;
        }
    }
    calls
}

/// Appends the function to `output`. The verifier has bounded the depth of calls, and so of this recursion.
pub fn write_out(code: &Code, calls: &[u32], function: FunctionId, output: &mut Vec<Instruction>) {
    // For each of its instructions, and for its end, the place in the output.
    let mut places = Vec::new();
    // The places of its own instructions. The jumps of a function written out are already right.
    let mut own_places = Vec::new();
    for &instruction in &code.functions[function.index()] {
        places.push(output.len() as u32);
        if let Instruction::Call { function: callee } = instruction
            && (calls[callee.index()] == 1 || is_short_leaf(&code.functions[callee.index()]))
        {
            write_out(code, calls, callee, output);
        } else {
            own_places.push(output.len());
            output.push(instruction);
        }
    }
    places.push(output.len() as u32);
    for place in own_places {
        if let Some(target) = output[place].target() {
            *target = places[*target as usize];
        }
    }
}

fn is_short_leaf(function: &[Instruction]) -> bool {
    let is_call = |instruction: &Instruction| matches!(instruction, Instruction::Call { .. });
    function.len() <= SHORT && !function.iter().any(is_call)
}
