//! One register machine for every language. It knows slots and functions, and nothing of plants.
//!
//! Only verified code may run: [`verify`] proves that every index is in range and that every
//! function ends within a known number of steps.

mod code;
mod maths;
mod verify;

pub use code::*;
pub use maths::{Binary, HUGE, Unary, finite, truth};
pub use verify::{Flaw, MAX_CALL_DEPTH, sorting_cost, verify};

/// What the code can ask of the runtime.
pub trait Services {
    fn serve(&mut self, service: ServiceId, argument: f64, slots: &mut [f64]) -> f64;
}

/// Working memory, kept between runs so that a steady tick allocates nothing.
#[derive(Clone, Debug, Default)]
pub struct Machine {
    /// The members of the iterations under way, as sort key and position.
    order: Vec<(f64, usize)>,
}

impl Machine {
    pub fn run(
        &mut self,
        code: &Code,
        function: FunctionId,
        slots: &mut [f64],
        services: &mut impl Services,
    ) {
        let instructions = &code.functions[function.index()][..];
        let mut next = 0;
        while let Some(instruction) = instructions.get(next) {
            next += 1;
            match *instruction {
                Instruction::Move { to, from } => slots[to.index()] = slots[from.index()],
                Instruction::Put { latch, from } => put(slots, latch, slots[from.index()]),
                Instruction::Unary { operator, to, from } => {
                    slots[to.index()] = operator.apply(slots[from.index()]);
                }
                Instruction::Binary { operator, to, left, right } => {
                    slots[to.index()] = operator.apply(slots[left.index()], slots[right.index()]);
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
                Instruction::Call { function } => self.run(code, function, slots, services),
                Instruction::Iterate { iteration } => {
                    self.iterate(code, &code.iterations[iteration.index()], slots, services);
                }
                Instruction::Serve { service, to, argument } => {
                    let result = services.serve(service, slots[argument.index()], slots);
                    slots[to.index()] = finite(result);
                }
            }
        }
    }

    fn iterate(
        &mut self,
        code: &Code,
        iteration: &Iteration,
        slots: &mut [f64],
        services: &mut impl Services,
    ) {
        let first = self.order.len();
        for (position, member) in iteration.members.iter().enumerate() {
            if slots[member.selected.index()] != 0.0 {
                self.order.push((slots[member.key.index()] + 0.0, position));
            }
        }
        // The position breaks ties, which makes the sort stable without a second buffer.
        self.order[first..].sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        let count = self.order.len() - first;
        slots[iteration.count.index()] = count as f64;
        for turn in 0..count {
            slots[iteration.position.index()] = (turn + 1) as f64;
            let (_, position) = self.order[first + turn];
            self.run(code, iteration.members[position].body, slots, services);
        }
        self.order.truncate(first);
    }
}

/// Writes a latch; see [`Instruction::Put`].
#[inline(always)]
pub fn put(slots: &mut [f64], latch: Slot, value: f64) {
    if let [visible, written, held] = &mut slots[latch.index()..latch.index() + 3] {
        *written = value;
        if *held == 0.0 {
            *visible = value;
        }
    }
}
