//! The reference evaluator: one instruction at a time, each shown to an observer. The debugger uses it.

use crate::code::{Code, FunctionId, Instruction};
use crate::machine::{Machine, Observer, Services, put};
use crate::maths::finite;

impl Machine {
    pub(super) fn run_plain(
        &mut self,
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
                Instruction::Call { function } => {
                    self.run_plain(code, function, slots, services, observer)
                }
                Instruction::Iterate { iteration } => self.iterate(
                    &code.iterations[iteration.index()],
                    slots,
                    |machine, body, slots| machine.run_plain(code, body, slots, services, observer),
                ),
                Instruction::Serve { service, to, argument } => {
                    let result = services.serve(service, slots[argument.index()], slots);
                    slots[to.index()] = finite(result);
                }
            }
        }
    }
}
