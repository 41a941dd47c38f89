//! One action to its handler's code.

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_frontend::ir::{Builder, Script, Term};
use plantroom_model::app::{HandlerId, Service};

use super::arithmetic;
use super::conditions::Conditions;
use super::jumps::Jumps;
use super::names::Names;
use super::registers::Registers;
use super::trace::{self, Tracer};
use crate::syntax::{
    Action, Bank, Comparison, Computation, Instruction, Line, Operand, Operation, Register, Type,
};

/// `actions` are those that it can raise.
pub fn compile(
    action: &Action,
    id: HandlerId,
    actions: &Names<HandlerId>,
    registers: &mut Registers,
    builder: &mut Builder,
) {
    builder.app.handlers[id.index()].debug_log = trace::debug_log(action);
    let handler = builder.app.handlers[id.index()].clone();
    if !action.has_named_event {
        builder.note_topic("numbers", action.name.span);
    }
    let tracer = Tracer { source: handler.name };
    let mut script = Script::new(builder);
    script.body.span = action.name.span;
    let jumps = Jumps::begin(&mut script, action, handler.resume, &tracer);
    tracer.heading(&mut script, action, handler.argument);
    let mut lowering = ActionLowering {
        registers,
        actions,
        tracer,
        jumps,
        conditions: Conditions::default(),
        position: 0,
    };
    for line in &action.lines {
        script.body.span = line.span;
        lowering.line(&mut script, line);
    }
    lowering.conditions.close_all(&mut script);
    script.finish(handler.function);
}

struct ActionLowering<'l, 'r> {
    registers: &'l mut Registers<'r>,
    actions: &'l Names<'l, HandlerId>,
    tracer: Tracer,
    jumps: Jumps<'l>,
    conditions: Conditions,
    /// The number of the instruction in hand, which is what `STS[0]` reads. Labels are not counted.
    position: usize,
}

impl ActionLowering<'_, '_> {
    fn line(&mut self, script: &mut Script, line: &Line) {
        if let Instruction::Label(name) = &line.instruction {
            self.conditions.begin_instructions(script);
            self.jumps.place_label(script, name);
            return;
        }
        self.jumps.place_position(script, self.position);
        match &line.instruction {
            Instruction::Compare(comparison) => self.compare(script, comparison, line),
            Instruction::Or | Instruction::Else | Instruction::EndIf | Instruction::NewIf => {
                self.divide_condition(script, line);
            }
            Instruction::Compute(computation) => self.compute(script, computation, line),
            _ => self.instruction_without_result(script, line),
        }
        self.position += 1;
    }

    fn compare(&mut self, script: &mut Script, comparison: &Comparison, line: &Line) {
        self.tracer.break_before(script, line);
        let left = self.operand(script.builder, &comparison.left);
        let right = self.operand(script.builder, &comparison.right);
        let holds =
            arithmetic::comparison(comparison.operator, comparison.operand_type, left, right);
        let holds = self.tracer.result(script, line, holds);
        self.conditions.require(script, holds);
    }

    /// Such a line is traced where the part that it opens begins to run.
    fn divide_condition(&mut self, script: &mut Script, line: &Line) {
        match line.instruction {
            Instruction::Or => self.conditions.begin_row(script),
            Instruction::Else => self.conditions.begin_else(script),
            Instruction::EndIf => self.conditions.close(script),
            _ => self.conditions.close_if_open(script),
        }
        self.tracer.break_before(script, line);
        self.tracer.instruction(script, line);
    }

    fn compute(&mut self, script: &mut Script, computation: &Computation, line: &Line) {
        self.conditions.begin_instructions(script);
        self.tracer.break_before(script, line);
        let Computation { operation, result_type, ref target, .. } = *computation;
        if result_type.is_none() && !matches!(operation, Operation::Compare(..)) {
            script.builder.note_topic("default_type", line.span);
        }
        let result_type = result_type.unwrap_or(Type::Float);
        let left = self.operand(script.builder, &computation.left);
        let right = self.operand(script.builder, &computation.right);
        let is_time = matches!(target.value, Register::Bank(Bank::Timer | Bank::Alarm, _));
        let result = if is_time && result_type == Type::Float {
            arithmetic::in_whole_seconds(operation, left, right)
        } else {
            arithmetic::result(script, operation, result_type, left, right)
        };
        let result = self.tracer.result(script, line, result);
        if target.value == Register::Position {
            script.builder.note_topic("position", target.span);
            self.jumps.go_to_position(script, result);
        } else {
            self.registers.write(script, target, result);
        }
    }

    fn instruction_without_result(&mut self, script: &mut Script, line: &Line) {
        self.conditions.begin_instructions(script);
        self.tracer.break_before(script, line);
        self.tracer.instruction(script, line);
        match &line.instruction {
            Instruction::Jump(name) => self.jumps.go_to_label(script, name),
            Instruction::End => self.end(script),
            Instruction::EndIfHolds => self.end_if_holds(script),
            Instruction::Raise { action, value } => {
                let value = self.operand(script.builder, value);
                if let Some(declared) = self.actions.resolve(action, script.builder) {
                    script.perform(Service::Raise(declared.meaning), value);
                }
            }
            _ => {}
        }
    }

    fn end(&self, script: &mut Script) {
        if self.conditions.is_open() {
            let span = script.body.span;
            let message = "this `END` is conditional here, but the device may always obey it";
            let help = "write `ENDC` to end where a condition holds, or put `END` after `ENDIF` to end always";
            script.builder.report(Diagnostic::new(Code::Doubtful, span, message).help(help));
            script.builder.note_topic("ending", span);
        }
        script.leave();
    }

    fn end_if_holds(&self, script: &mut Script) {
        if !self.conditions.is_in_else() {
            script.leave();
            return;
        }
        let message = "this `ENDC` ends nothing, since its condition has failed where `ELSE` runs";
        let idle = Diagnostic::new(Code::NoEffect, script.body.span, message);
        script.builder.report(idle.help("jump to a label at the end of the action"));
    }

    fn operand(&mut self, builder: &mut Builder, operand: &Operand) -> Term {
        match operand {
            Operand::Constant(number) => (*number).into(),
            Operand::Register(register) if register.value == Register::Position => {
                builder.note_topic("position", register.span);
                (self.position as f64).into()
            }
            Operand::Register(register) => self.registers.read(builder, register),
        }
    }
}
