//! Turns a function into steps for the fast evaluator, when it is first run.
//!
//! Calls are written out where that costs little room. Each common operator has a step of its own, and
//! common pairs of instructions share one. A step still writes every slot that its instructions would.

mod chains;
mod patterns;
pub(crate) mod step;

use std::sync::OnceLock;

use self::step::{Kind, Step};
use crate::code::{Code, FunctionId, Instruction};
use crate::flatten::{Flattener, first_jumps};
use crate::generated::{Generated, GeneratedCode};

/// The steps of each function that has run. Making them late keeps the compiler, which never runs them, quick.
#[derive(Debug)]
pub struct Fused {
    steps: Vec<OnceLock<Box<[Step]>>>,
    flattener: OnceLock<Flattener>,
    /// It holds none where the host has tried, and could not make any.
    generated: OnceLock<Option<GeneratedCode>>,
}

impl Fused {
    pub fn new(code: &Code) -> Self {
        let steps = code.functions.iter().map(|_| OnceLock::new()).collect();
        Self { steps, flattener: OnceLock::new(), generated: OnceLock::new() }
    }

    /// From now on, what `generate` gives runs in place of the steps. Only the first call has any effect.
    pub fn generate_once(&self, generate: impl FnOnce() -> Option<GeneratedCode>) {
        self.generated.get_or_init(generate);
    }

    pub fn has_generated_code(&self) -> bool {
        self.generated.get().is_some_and(Option::is_some)
    }

    /// The generated code, if it can run the function.
    #[inline]
    pub(crate) fn generated_for(&self, function: FunctionId) -> Option<&dyn Generated> {
        let generated = self.generated.get()?.as_ref()?;
        if generated.is_entry[function.index()] { Some(&*generated.module) } else { None }
    }

    #[inline]
    pub(crate) fn steps(&self, code: &Code, function: FunctionId) -> &[Step] {
        self.steps[function.index()].get_or_init(|| {
            let flattener = self.flattener.get_or_init(|| Flattener::new(code));
            fuse(&flattener.flatten(code, function))
        })
    }
}

fn fuse(instructions: &[Instruction]) -> Box<[Step]> {
    let first_jumps = first_jumps(instructions);
    let mut steps = Vec::new();
    // For each instruction, and for the end, the step that it has become part of.
    let mut places = Vec::new();
    let mut at = 0;
    while at < instructions.len() {
        // No jump can land in the middle of a step.
        let limit = instructions.len().min(at + patterns::LONGEST);
        let end = (at + 1..limit).find(|&next| first_jumps[next].is_some()).unwrap_or(limit);
        let (mut step, length) = patterns::first_step(&instructions[at..end], at);
        if let Some(before) = steps.last()
            && first_jumps[at].is_none()
        {
            step = chains::chained(before, step);
        }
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
    steps.resize((steps.len() + 1).next_power_of_two(), Step::new(Kind::Return, &[], 0));
    steps.into()
}
