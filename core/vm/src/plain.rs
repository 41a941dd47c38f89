//! The reference evaluator: one instruction at a time, each shown to an observer. The debugger uses it.

use crate::callbacks::{Observer, Services};
use crate::code::{Code, FunctionId, Instruction, Iteration, Slot, put};
use crate::maths::finite;

pub fn run(
    code: &Code,
    function: FunctionId,
    slots: &mut [f64],
    services: &mut impl Services,
    observer: &mut dyn Observer,
) {
    let instructions = &code.functions[function.index()];
    let mut next = 0;
    while let Some(&instruction) = instructions.get(next) {
        observer.before(function, next, slots);
        next += 1;
        match instruction {
            Instruction::Move { to, from } => slots[to.index()] = slots[from.index()],
            Instruction::Put { latch, from } => put(slots, latch, slots[from.index()]),
            Instruction::Unary { operator, to, from } => {
                slots[to.index()] = operator.apply(slots[from.index()])
            }
            Instruction::Binary { operator, to, left, right } => {
                slots[to.index()] = operator.apply(slots[left.index()], slots[right.index()])
            }
            Instruction::Jump { target } => next = target as usize,
            Instruction::JumpIfZero { value, target } => {
                if slots[value.index()] == 0.0 {
                    next = target as usize;
                }
            }
            Instruction::JumpUnless { operator, left, right, target } => {
                if operator.apply(slots[left.index()], slots[right.index()]) == 0.0 {
                    next = target as usize;
                }
            }
            Instruction::Call { function } => run(code, function, slots, services, observer),
            Instruction::Iterate { iteration } => {
                let iteration = &code.iterations[iteration.index()];
                let bodies = selected_bodies(iteration, slots);
                slots[iteration.count.index()] = bodies.len() as f64;
                for (turn, body) in bodies.into_iter().enumerate() {
                    slots[iteration.position.index()] = (turn + 1) as f64;
                    run(code, body, slots, services, observer);
                }
            }
            Instruction::Serve { service, to, argument } => {
                let result = services.serve(service, slots[argument.index()], slots);
                slots[to.index()] = finite(result);
            }
        }
    }
}

/// By rising key. The sort is stable, so members with equal keys keep their order.
fn selected_bodies(iteration: &Iteration, slots: &[f64]) -> Vec<FunctionId> {
    let mut members = iteration.members.clone();
    members.retain(|member| slots[member.selected.index()] != 0.0);
    // Adding 0 turns -0 into 0, which would otherwise sort apart.
    let key_in = |slot: Slot| slots[slot.index()] + 0.0;
    members.sort_by(|one, other| key_in(one.key).total_cmp(&key_in(other.key)));
    members.iter().map(|member| member.body).collect()
}
