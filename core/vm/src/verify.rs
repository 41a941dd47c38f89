//! Proves that code stays inside its tables and ends, and finds how long it can take.

use crate::code::{Code, FunctionId, Instruction, Slot};

/// The VM calls on the host's stack, which this keeps small.
pub const MAX_CALL_DEPTH: u32 = 100;

/// Why code, or the app around it, may not run.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Flaw {
    #[error("it refers to a {0} that does not exist")]
    Dangling(&'static str),
    #[error("it holds a wrong {0}")]
    Wrong(&'static str),
    #[error("calls nest more than {MAX_CALL_DEPTH} deep")]
    CallsTooDeep,
    #[error("one second of it can take {0} steps")]
    TooSlow(u64),
}

/// Returns the most steps that each function can take. `service_costs` gives each service's.
pub fn verify(code: &Code, service_costs: &[u64]) -> Result<Vec<u64>, Flaw> {
    if !code.slots.iter().all(|value| value.is_finite()) {
        return Err(Flaw::Wrong("number"));
    }
    let mut verifier = Verifier { code, service_costs, known: vec![None; code.functions.len()] };
    let mut steps = Vec::with_capacity(code.functions.len());
    for index in 0..code.functions.len() {
        steps.push(verifier.function(FunctionId::at(index), 1)?.steps);
    }
    Ok(steps)
}

/// The steps that sorting `count` values is charged.
pub fn sorting_cost(count: usize) -> u64 {
    count as u64 * u64::from(count.max(2).ilog2())
}

impl Code {
    /// Refuses a slot that the code's memory does not have.
    pub fn check_slots(&self, slots: impl IntoIterator<Item = Slot>) -> Result<(), Flaw> {
        let all_exist = slots.into_iter().all(|slot| slot.index() < self.slots.len());
        if all_exist { Ok(()) } else { Err(Flaw::Dangling("slot")) }
    }
}

/// The most that some code can take: in steps, and in nested calls.
#[derive(Clone, Copy, Default)]
struct Bound {
    steps: u64,
    depth: u32,
}

struct Verifier<'a> {
    code: &'a Code,
    service_costs: &'a [u64],
    /// By function, once it has been verified.
    known: Vec<Option<Bound>>,
}

impl Verifier<'_> {
    /// `level` counts the calls that led here. A cycle of calls shows as unbounded depth.
    fn function(&mut self, id: FunctionId, level: u32) -> Result<Bound, Flaw> {
        let instructions = self.code.functions.get(id.index()).ok_or(Flaw::Dangling("function"))?;
        if let Some(bound) = self.known[id.index()] {
            return Ok(bound);
        }
        if level > MAX_CALL_DEPTH {
            return Err(Flaw::CallsTooDeep);
        }
        // Jumps go forward, so one backward pass finds the longest way from each instruction.
        let mut longest = vec![0u64; instructions.len() + 1];
        let mut depth = 1;
        for (at, instruction) in instructions.iter().enumerate().rev() {
            let own = self.instruction(instruction, level)?;
            depth = depth.max(own.depth + 1);
            let after_jump = |target: u32| match longest.get(target as usize) {
                Some(&steps) if target as usize > at => Ok(steps),
                _ => Err(Flaw::Wrong("jump")),
            };
            let rest = match *instruction {
                Instruction::Jump { target } => after_jump(target)?,
                Instruction::JumpIfZero { target, .. } | Instruction::JumpUnless { target, .. } => {
                    after_jump(target)?.max(longest[at + 1])
                }
                _ => longest[at + 1],
            };
            longest[at] = rest.saturating_add(own.steps).saturating_add(1);
        }
        if depth > MAX_CALL_DEPTH {
            return Err(Flaw::CallsTooDeep);
        }
        let bound = Bound { steps: longest[0], depth };
        self.known[id.index()] = Some(bound);
        Ok(bound)
    }

    /// What the instruction costs beyond its own step.
    fn instruction(&mut self, instruction: &Instruction, level: u32) -> Result<Bound, Flaw> {
        let code = self.code;
        let mut bound = Bound::default();
        match *instruction {
            Instruction::Move { to, from } | Instruction::Unary { to, from, .. } => {
                code.check_slots([to, from])?;
            }
            Instruction::Put { latch, from } => code.check_slots([latch.held(), from])?,
            Instruction::Binary { to, left, right, .. } => code.check_slots([to, left, right])?,
            Instruction::Jump { .. } => {}
            Instruction::JumpIfZero { value, .. } => code.check_slots([value])?,
            Instruction::JumpUnless { left, right, .. } => code.check_slots([left, right])?,
            Instruction::Call { function } => bound = self.function(function, level + 1)?,
            Instruction::Iterate { iteration } => {
                let iteration = code.iterations.get(iteration.index());
                let iteration = iteration.ok_or(Flaw::Dangling("group"))?;
                code.check_slots([iteration.position, iteration.count])?;
                bound.steps = sorting_cost(iteration.members.len());
                for member in &iteration.members {
                    code.check_slots([member.selected, member.key])?;
                    let body = self.function(member.body, level + 1)?;
                    bound.steps = bound.steps.saturating_add(body.steps);
                    bound.depth = bound.depth.max(body.depth);
                }
            }
            Instruction::Serve { service, to, argument } => {
                code.check_slots([to, argument])?;
                let cost = self.service_costs.get(service.index());
                bound.steps = *cost.ok_or(Flaw::Dangling("service"))?;
            }
        }
        Ok(bound)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::code::ServiceId;

    fn check(instructions: &[Instruction]) -> Result<Vec<u64>, Flaw> {
        let functions = vec![instructions.to_vec()];
        verify(&Code { slots: vec![0.0; 3], functions, iterations: Vec::new() }, &[10])
    }

    #[test]
    fn the_longer_branch_sets_the_bound() {
        let slot = Slot(0);
        let branches = [
            Instruction::JumpIfZero { value: slot, target: 3 },
            Instruction::Move { to: slot, from: slot },
            Instruction::Jump { target: 4 },
            Instruction::Serve { service: ServiceId(0), to: slot, argument: slot },
        ];
        assert_eq!(check(&branches), Ok(vec![12]));
    }

    #[test]
    fn code_that_could_run_for_ever_is_refused() {
        assert_eq!(check(&[Instruction::Jump { target: 0 }]), Err(Flaw::Wrong("jump")));
        let recursion = Instruction::Call { function: FunctionId(0) };
        assert_eq!(check(&[recursion]), Err(Flaw::CallsTooDeep));
    }

    #[test]
    fn a_latch_that_overhangs_the_memory_is_refused() {
        let put = Instruction::Put { latch: Slot(1), from: Slot(0) };
        assert_eq!(check(&[put]), Err(Flaw::Dangling("slot")));
    }
}
