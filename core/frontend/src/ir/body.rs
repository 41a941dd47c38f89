//! Turns one function's operations into VM instructions, folding constants and reusing temporaries.

use plantroom_base::project::Span;
use plantroom_model::app::{ChannelId, Service};
use plantroom_vm::{Binary, FunctionId, Instruction, Slot, Unary};

use super::builder::Builder;

/// An operand, or the result of an operation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Value {
    Constant(f64),
    Stored(Slot),
    /// An intermediate result. It may be used once.
    Temporary(Slot),
}

/// A place further on in the function; its end, unless it is placed.
#[derive(Clone, Copy, Debug)]
pub struct Label(usize);

/// The instructions of one function, while they are being written.
#[derive(Default)]
pub struct Body {
    /// The statement that further instructions belong to.
    pub span: Span,
    instructions: Vec<Instruction>,
    spans: Vec<Span>,
    /// The indexes of the jumps that [`Self::test`] has written.
    conditions: Vec<u32>,
    /// Where each label stands. Until [`Self::finish`], a jump's target is an index into this.
    labels: Vec<u32>,
    /// Where the latest label stands. An instruction before it must not be merged with one after.
    barrier: usize,
    /// Functions never re-enter, so each can own its temporaries outright.
    spare: Vec<Slot>,
}

impl Body {
    pub fn unary(&mut self, builder: &mut Builder, operator: Unary, value: Value) -> Value {
        if let Value::Constant(number) = value {
            return Value::Constant(operator.apply(number));
        }
        let from = self.operand(builder, value);
        self.produce(builder, |to| Instruction::Unary { operator, to, from })
    }

    pub fn binary(
        &mut self,
        builder: &mut Builder,
        operator: Binary,
        left: Value,
        right: Value,
    ) -> Value {
        if let (Value::Constant(left), Value::Constant(right)) = (left, right) {
            return Value::Constant(operator.apply(left, right));
        }
        let left = self.operand(builder, left);
        let right = self.operand(builder, right);
        self.produce(builder, |to| Instruction::Binary { operator, to, left, right })
    }

    /// Asks a service that takes no argument for a value.
    pub fn ask(&mut self, builder: &mut Builder, service: Service) -> Value {
        self.serve(builder, service, Value::Constant(0.0))
    }

    /// Asks a service for a value.
    pub fn serve(&mut self, builder: &mut Builder, service: Service, argument: Value) -> Value {
        let service = builder.service(service);
        let argument = self.operand(builder, argument);
        self.produce(builder, |to| Instruction::Serve { service, to, argument })
    }

    /// Calls a service for its effect.
    pub fn perform(&mut self, builder: &mut Builder, service: Service, argument: Value) {
        let result = self.serve(builder, service, argument);
        self.operand(builder, result);
    }

    /// Where the last instruction has just worked `value` out, it is made to write to `slot` itself.
    pub fn assign(&mut self, builder: &mut Builder, slot: Slot, value: Value) {
        if let Some(
            Instruction::Unary { to, .. }
            | Instruction::Binary { to, .. }
            | Instruction::Serve { to, .. },
        ) = self.mergeable()
            && value == Value::Temporary(*to)
        {
            *to = slot;
            self.operand(builder, value);
            return;
        }
        let from = self.operand(builder, value);
        self.emit(Instruction::Move { to: slot, from });
    }

    /// Writes a channel. One with `maths` is written by the runtime, which keeps its tally.
    pub fn put(&mut self, builder: &mut Builder, channel: ChannelId, value: Value) {
        if builder.app.channels[channel.index()].settings.maths.is_some() {
            self.perform(builder, Service::Feed(channel), value);
            return;
        }
        let from = self.operand(builder, value);
        self.emit(Instruction::Put { latch: builder.latch(channel), from });
    }

    pub fn call(&mut self, function: FunctionId) {
        self.emit(Instruction::Call { function });
    }

    pub fn label(&mut self) -> Label {
        self.labels.push(u32::MAX);
        Label(self.labels.len() - 1)
    }

    /// Puts the label at the next instruction. The VM jumps only forward, so every jump to it has been written.
    pub fn place(&mut self, label: Label) {
        self.barrier = self.instructions.len();
        self.labels[label.0] = self.barrier as u32;
    }

    pub fn jump(&mut self, label: Label) {
        self.emit(Instruction::Jump { target: label.0 as u32 });
    }

    /// Where the last instruction has just worked `condition` out, the two become one.
    pub fn jump_unless(&mut self, builder: &mut Builder, condition: Value, label: Label) {
        let value = self.operand(builder, condition);
        let target = label.0 as u32;
        if let Some(last) = self.mergeable()
            && let Instruction::Binary { operator, to, left, right } = *last
            && condition == Value::Temporary(to)
        {
            *last = Instruction::JumpUnless { operator, left, right, target };
            return;
        }
        self.emit(Instruction::JumpIfZero { value, target });
    }

    /// Like [`Self::jump_unless`], for a condition that the source states. The debugger tells whether it was true.
    pub fn test(&mut self, builder: &mut Builder, condition: Value, label: Label) {
        self.jump_unless(builder, condition, label);
        self.conditions.push(self.instructions.len() as u32 - 1);
    }

    /// Ends the function unless `condition` holds.
    pub fn leave_unless(&mut self, builder: &mut Builder, condition: Value) {
        let end = self.label();
        self.jump_unless(builder, condition, end);
    }

    pub fn emit(&mut self, instruction: Instruction) {
        self.instructions.push(instruction);
        self.spans.push(self.span);
    }

    /// The slot that holds `value`, for the next service to read. A temporary is free for reuse from here on.
    pub fn consume(&mut self, builder: &mut Builder, value: Value) -> Slot {
        // The runtime looks for it in memory, where generated code puts no temporary. The list is sorted.
        let temporaries = &mut builder.app.slot_roles.temporaries;
        if let Value::Temporary(slot) = value
            && let Ok(place) = temporaries.binary_search(&slot)
        {
            temporaries.remove(place);
        }
        self.operand(builder, value)
    }

    /// Makes what has been written the code of `function`.
    pub fn finish(mut self, builder: &mut Builder, function: FunctionId) {
        let end = self.instructions.len() as u32;
        for target in self.instructions.iter_mut().filter_map(Instruction::target) {
            *target = self.labels[*target as usize].min(end);
        }
        builder.app.code.functions[function.index()] = self.instructions;
        builder.app.source_map[function.index()] = self.spans;
        builder.app.conditions.extend(self.conditions.iter().map(|&index| (function, index)));
    }

    /// The same as [`Self::consume`], for an instruction's operand.
    fn operand(&mut self, builder: &mut Builder, value: Value) -> Slot {
        match value {
            Value::Constant(number) => builder.constant(number),
            Value::Stored(slot) => slot,
            Value::Temporary(slot) => {
                self.spare.push(slot);
                slot
            }
        }
    }

    /// Emits an instruction that writes a temporary.
    fn produce(&mut self, builder: &mut Builder, make: impl FnOnce(Slot) -> Instruction) -> Value {
        let to = self.spare.pop().unwrap_or_else(|| builder.temporary());
        self.emit(make(to));
        Value::Temporary(to)
    }

    /// The last instruction, unless a jump can land just after it.
    fn mergeable(&mut self) -> Option<&mut Instruction> {
        self.instructions[self.barrier..].last_mut()
    }
}
