//! Turns a function into steps for the fast evaluator, when it is first run.
//!
//! Calls are written out where that costs little room. Each common operator has a step of its own, and
//! common pairs of instructions share one. A step still writes every slot that its instructions would.

mod inline;
mod patterns;
pub(crate) mod step;

use std::sync::OnceLock;

use self::step::Step;
use crate::code::{Code, FunctionId, Instruction};

/// The steps of each function that has run. Making them late keeps the compiler, which never runs them, quick.
#[derive(Debug)]
pub struct Fused {
    steps: Vec<OnceLock<Box<[Step]>>>,
    /// How many instructions call each function.
    calls: OnceLock<Vec<u32>>,
}

impl Fused {
    pub fn new(code: &Code) -> Self {
        let steps = code.functions.iter().map(|_| OnceLock::new()).collect();
        Self { steps, calls: OnceLock::new() }
    }

    #[inline]
    pub(crate) fn steps(&self, code: &Code, function: FunctionId) -> &[Step] {
        self.steps[function.index()].get_or_init(|| {
            let calls = self.calls.get_or_init(|| inline::count_calls(code));
            let mut instructions = Vec::new();
            inline::write_out(code, calls, function, &mut instructions);
            shorten_jumps(&mut instructions);
            fuse(&instructions)
        })
    }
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

fn fuse(instructions: &[Instruction]) -> Box<[Step]> {
    let is_landing = landings(instructions);
    let mut steps = Vec::new();
    // For each instruction, and for the end, the step that it has become part of.
    let mut places = Vec::new();
    let mut at = 0;
    while at < instructions.len() {
        // No jump can land in the middle of a step.
        let limit = instructions.len().min(at + patterns::LONGEST);
        let end = (at + 1..limit).find(|&next| is_landing[next]).unwrap_or(limit);
        let (step, length) = patterns::first_step(&instructions[at..end], at);
        at += length;
        places.resize(at, steps.len() as u32);
        steps.push(step);
    }
    places.push(steps.len() as u32);
    for step in &mut steps {
        if step.kind.jumps() {
            step.e = places[step.e as usize];
        }
    }
    steps.into()
}

/// For each instruction, and for the end, whether a jump lands there.
fn landings(instructions: &[Instruction]) -> Vec<bool> {
    let mut is_landing = vec![false; instructions.len() + 1];
    for mut instruction in instructions.iter().copied() {
        if let Some(target) = instruction.target() {
            is_landing[*target as usize] = true;
        }
    }
    is_landing
}
