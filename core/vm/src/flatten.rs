//! Writes called functions out in place of their calls, where that costs little room.

use crate::code::{Code, FunctionId, Instruction};

/// A function this short is written out however often it is called.
const SHORT: usize = 6;
/// A longer one is written out where all its copies together have at most this many instructions.
const ROOM_FOR_COPIES: usize = 1000;

/// Knows which of the code's functions are worth writing out.
#[derive(Debug)]
pub struct Flattener {
    /// By function: how many instructions call it.
    calls: Vec<u32>,
}

impl Flattener {
    pub fn new(code: &Code) -> Self {
        let mut calls = vec![0; code.functions.len()];
        for instruction in code.functions.iter().flatten() {
            if let Instruction::Call { function } = instruction {
                calls[function.index()] += 1;
            }
        }
        Self { calls }
    }

    /// Instructions that do just what the function does, with fewer calls and fewer jumps.
    pub fn flatten(&self, code: &Code, function: FunctionId) -> Vec<Instruction> {
        let mut instructions = Vec::new();
        self.write_out(code, function, &mut instructions);
        shorten_jumps(&mut instructions);
        instructions
    }

    /// Each of `roots` flattened, and each function that they still call or iterate over. The others are none.
    pub fn flatten_from(&self, code: &Code, roots: &[FunctionId]) -> Vec<Option<Vec<Instruction>>> {
        let mut functions = vec![None; code.functions.len()];
        let mut to_visit = roots.to_vec();
        while let Some(id) = to_visit.pop() {
            if functions[id.index()].is_some() {
                continue;
            }
            let instructions = self.flatten(code, id);
            for &instruction in &instructions {
                if let Instruction::Call { function } = instruction {
                    to_visit.push(function);
                } else if let Instruction::Iterate { iteration } = instruction {
                    let members = &code.iterations[iteration.index()].members;
                    to_visit.extend(members.iter().map(|member| member.body));
                }
            }
            functions[id.index()] = Some(instructions);
        }
        functions
    }

    pub fn is_called(&self, function: FunctionId) -> bool {
        self.calls[function.index()] > 0
    }

    /// Appends the function to `output`. The verifier has bounded the depth of calls, and so of this recursion.
    fn write_out(&self, code: &Code, function: FunctionId, output: &mut Vec<Instruction>) {
        // For each of its instructions, and for its end, the place in the output.
        let mut places = Vec::new();
        // The places of its own instructions. The jumps of a function written out are already right.
        let mut own_places = Vec::new();
        for &instruction in &code.functions[function.index()] {
            places.push(output.len() as u32);
            if let Instruction::Call { function: callee } = instruction
                && self.is_worth_writing_out(code, callee)
            {
                self.write_out(code, callee, output);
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

    /// One that calls others is never copied, since copies of copies would multiply.
    fn is_worth_writing_out(&self, code: &Code, function: FunctionId) -> bool {
        let calls = self.calls[function.index()] as usize;
        if calls == 1 {
            return true;
        }
        let instructions = &code.functions[function.index()];
        let is_small = instructions.len() <= SHORT
            || calls.saturating_mul(instructions.len()) <= ROOM_FOR_COPIES;
        let is_call = |instruction: &Instruction| matches!(instruction, Instruction::Call { .. });
        is_small && !instructions.iter().any(is_call)
    }
}

/// For each instruction, and for the end: the first of the jumps that land there.
pub fn first_jumps(instructions: &[Instruction]) -> Vec<Option<usize>> {
    let mut first_jumps = vec![None; instructions.len() + 1];
    for (at, instruction) in instructions.iter().enumerate() {
        if let Some(landing) = instruction.landing() {
            first_jumps[landing].get_or_insert(at);
        }
    }
    first_jumps
}

/// A jump to a jump goes straight on. Going backwards shortens whole chains, since jumps only go forward.
fn shorten_jumps(instructions: &mut [Instruction]) {
    for at in (0..instructions.len()).rev() {
        let mut instruction = instructions[at];
        if let Some(target) = instruction.target()
            && let Some(&Instruction::Jump { target: onward }) = instructions.get(*target as usize)
        {
            *target = onward;
            instructions[at] = instruction;
        }
    }
}
