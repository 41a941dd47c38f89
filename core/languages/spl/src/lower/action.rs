//! One action to its handler's code.
//!
//! The VM jumps only forward. So a jump back puts its label's number in the handler's `resume` slot and ends the
//! handler. The runtime then runs it again, and its first instructions jump to that label.

use plantroom_base::project::Spanned;
use plantroom_frontend::ir::{Builder, Label, Script, Term};
use plantroom_model::app::{Handler, HandlerId, Log, Piece, Service};
use plantroom_vm::{Binary, Slot, Unary};

use super::conditions::Conditions;
use super::names::Names;
use super::registers::Registers;
use crate::syntax::{
    Action, Bank, Comparison, Computation, Instruction, Line, Operand, Operation, Register, Type,
};

/// `actions` are those that it can raise.
pub fn compile(
    action: &Action,
    handler: HandlerId,
    actions: &Names<HandlerId>,
    registers: &mut Registers,
    builder: &mut Builder,
) {
    let mut lowering = ActionLowering {
        registers,
        actions,
        handler: builder.app.handlers[handler.index()].clone(),
        labels: Names::new("a label of this action"),
        conditions: Conditions::default(),
    };
    let mut script = Script::new(builder);
    script.body.span = action.name.span;
    lowering.declare_labels(&mut script, action);
    if action.lines.iter().any(|line| line.trace.is_some()) {
        let heading = format!("event {}, index {}, value", action.event.kind, action.event.index);
        lowering.trace(&mut script, &heading, Some(lowering.handler.argument));
    }
    for line in &action.lines {
        script.body.span = line.span;
        lowering.line(&mut script, line);
    }
    lowering.conditions.close_all(&mut script);
    script.finish(lowering.handler.function);
}

struct ActionLowering<'l, 'r> {
    registers: &'l mut Registers<'r>,
    actions: &'l Names<'l, HandlerId>,
    handler: Handler,
    labels: Names<'l, JumpTarget>,
    conditions: Conditions,
}

#[derive(Clone, Copy)]
struct JumpTarget {
    label: Label,
    /// What a jump back to it puts in `resume`. It is never 0, which stands for the start.
    number: f64,
}

impl<'l> ActionLowering<'l, '_> {
    /// Also writes the jumps that resume at them.
    fn declare_labels(&mut self, script: &mut Script, action: &'l Action) {
        let resume = self.handler.resume;
        for line in &action.lines {
            let Instruction::Label(name) = &line.instruction else { continue };
            let target =
                JumpTarget { label: script.body.label(), number: self.labels.count() as f64 + 1.0 };
            self.labels.declare(name, target, script.builder);
            script.when(Term::from(resume).equals(target.number), |script| {
                script.set(resume, 0.0);
                script.body.jump(target.label);
            });
        }
    }

    fn line(&mut self, script: &mut Script, line: &Line) {
        match &line.instruction {
            Instruction::Compare(comparison) => self.compare(script, comparison, line),
            Instruction::Or => self.conditions.begin_row(script),
            Instruction::Else => self.conditions.begin_else(script),
            Instruction::EndIf => self.conditions.close(script),
            Instruction::NewIf => self.conditions.close_if_open(script),
            Instruction::Compute(computation) => {
                self.conditions.begin_instructions(script);
                self.compute(script, computation, line);
            }
            _ => {
                self.conditions.begin_instructions(script);
                self.instruction_without_result(script, line);
            }
        }
    }

    fn compare(&mut self, script: &mut Script, comparison: &Comparison, line: &Line) {
        let conversion = comparison.value_type.conversion();
        let left = self.operand(script.builder, &comparison.left).map(conversion);
        let right = self.operand(script.builder, &comparison.right).map(conversion);
        let holds = self.traced(script, line, left.with(comparison.operator, right));
        self.conditions.require(script, holds);
    }

    fn compute(&mut self, script: &mut Script, computation: &Computation, line: &Line) {
        let Computation { operation, value_type, ref target, .. } = *computation;
        let left = self.operand(script.builder, &computation.left);
        let right = self.operand(script.builder, &computation.right);
        let is_time = matches!(target.value, Register::Bank(Bank::Timer | Bank::Alarm, _));
        let result = if is_time && value_type == Type::Float {
            // A float has too few digits for a time.
            in_whole_seconds(operation, left, right)
        } else {
            in_type(operation, value_type, left, right)
        };
        let result = self.traced(script, line, result);
        self.registers.write(script, target, result);
    }

    fn instruction_without_result(&mut self, script: &mut Script, line: &Line) {
        if let Some(text) = &line.trace {
            self.trace(script, text, None);
        }
        match &line.instruction {
            Instruction::Label(name) => {
                // Of two labels of one name, only the one that holds is placed.
                if let Some(declared) = self.labels.get(&name.value)
                    && declared.name.span == name.span
                {
                    script.body.place(declared.meaning.label);
                }
            }
            Instruction::Jump(name) => self.jump(script, name),
            Instruction::End => script.leave(),
            Instruction::EndIfHolds if !self.conditions.is_in_else() => script.leave(),
            Instruction::Raise { action, value } => {
                let value = self.operand(script.builder, value);
                if let Some(declared) = self.actions.resolve(action, script.builder) {
                    script.perform(Service::Raise(declared.meaning), value);
                }
            }
            _ => {}
        }
    }

    fn jump(&self, script: &mut Script, name: &Spanned<String>) {
        let Some(declared) = self.labels.resolve(name, script.builder) else { return };
        let is_forward = declared.name.span > name.span;
        if is_forward {
            script.body.jump(declared.meaning.label);
        } else {
            script.set(self.handler.resume, declared.meaning.number);
            script.leave();
        }
    }

    fn operand(&mut self, builder: &mut Builder, operand: &Operand) -> Term {
        match operand {
            Operand::Constant(number) => (*number).into(),
            Operand::Register(register) => self.registers.read(builder, register),
        }
    }

    /// Gives `result` back. Where the line is traced, it is written in the log on the way.
    fn traced(&self, script: &mut Script, line: &Line, result: Term) -> Term {
        let Some(text) = &line.trace else { return result };
        let slot = script.keep(result);
        self.trace(script, &format!("{text} →"), Some(slot));
        slot.into()
    }

    fn trace(&self, script: &mut Script, text: &str, value: Option<Slot>) {
        let mut pieces = vec![Piece::Text(format!("{text} "))];
        pieces.extend(value.map(Piece::Value));
        let source = self.handler.name.clone();
        script.perform(Service::Write { log: Log::Print, source, pieces }, 0.0);
    }
}

/// The operands and the result are all made to fit `value_type`.
fn in_type(operation: Operation, value_type: Type, left: Term, right: Term) -> Term {
    let operand_type = if operation.is_bitwise() { Type::Unsigned } else { value_type };
    let left = left.map(operand_type.conversion());
    let right = right.map(operand_type.conversion());
    let is_whole = value_type != Type::Float;
    let result = match operation {
        // The exact product may have more digits than a slot holds.
        Operation::Binary(Binary::Multiply) if is_whole => left.with(Binary::Multiply32, right),
        // Dividing by 0 gives 0.
        Operation::Binary(Binary::Divide) if is_whole => {
            left / right.clone() * right.with(Binary::NotEqual, 0.0)
        }
        _ => exact(operation, left, right),
    };
    result.map(value_type.conversion())
}

fn in_whole_seconds(operation: Operation, mut left: Term, mut right: Term) -> Term {
    if operation.is_bitwise() {
        left = left.map(Unary::Unsigned32);
        right = right.map(Unary::Unsigned32);
    }
    exact(operation, left, right).map(Unary::Round)
}

fn exact(operation: Operation, left: Term, right: Term) -> Term {
    match operation {
        Operation::Move => left,
        Operation::Distance => (left - right).map(Unary::Abs),
        Operation::Binary(operator) => left.with(operator, right),
    }
}
