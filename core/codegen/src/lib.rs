//! Generates WebAssembly from verified code. An [`Engine`] compiles that, and the VM runs the result in place of its
//! own evaluator.
//!
//! A module works on the slots where they lie, in its host's memory. Every slot that is not a temporary is written
//! as soon as its instruction has run, so a service may read it, and the evaluator may take over after any run. Within
//! a function, a value that has been read or written is also kept in a local.
//!
//! `module` lays a module out, and `parts` splits long functions. `part` writes the code of one part, with its jumps
//! from `blocks`, its values from `locals` and its arithmetic from `operators`. `bounds` finds the operations that
//! cannot overflow, and `repetition` writes the loop of a batch.

mod blocks;
mod bounds;
mod interface;
mod locals;
mod module;
mod operators;
mod part;
mod parts;
mod repetition;

use plantroom_vm::{Annotations, Batch, Code, Flattener, FunctionId, GeneratedCode, Instruction};

pub use interface::{ENTRY, Engine, HOST, MEMORY, apply_binary, apply_unary, import};

/// Entering a module costs about as much as evaluating this many instructions.
const SHORTEST_ENTRY: usize = 8;

/// For the functions that the runtime starts. None where there is none worth it, or the engine has refused.
pub fn for_functions(
    code: &Code,
    annotations: &Annotations,
    engine: &dyn Engine,
) -> Option<GeneratedCode> {
    let flattener = Flattener::new(code);
    let mut is_entry = Vec::new();
    for (index, instructions) in code.functions.iter().enumerate() {
        let is_long =
            instructions.len() >= SHORTEST_ENTRY || instructions.iter().any(leads_further);
        is_entry.push(is_long && !flattener.is_called(FunctionId::at(index)));
    }
    for member in code.iterations.iter().flat_map(|iteration| &iteration.members) {
        is_entry[member.body.index()] = false;
    }
    let entries: Vec<_> =
        (0..is_entry.len()).filter(|&index| is_entry[index]).map(FunctionId::at).collect();
    if entries.is_empty() {
        return None;
    }
    let functions = flattener.flatten_from(code, &entries);
    let bytes = module::of_functions(code, annotations, &functions);
    Some(GeneratedCode { module: engine.compile(&bytes)?, is_entry })
}

/// For a batch's whole loop. None where the engine has refused.
pub fn for_batch(batch: &Batch, engine: &dyn Engine) -> Option<GeneratedCode> {
    let mut is_entry = vec![false; batch.code.functions.len()];
    is_entry[batch.repetition.function.index()] = true;
    Some(GeneratedCode { module: engine.compile(&module::of_batch(batch))?, is_entry })
}

fn leads_further(instruction: &Instruction) -> bool {
    matches!(instruction, Instruction::Call { .. } | Instruction::Iterate { .. })
}
