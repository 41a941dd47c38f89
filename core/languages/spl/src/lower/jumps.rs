//! `JMP`, its labels, and the jumps that an action makes by writing `STS[0]`.
//!
//! The VM jumps only forward. So any other jump puts a number in the handler's `resume` slot and ends the handler.
//! The runtime then runs it again, and its first instructions go to the place that has this number. Labels count
//! up from 1 and instructions down from -1, since 0 stands for the start.

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::Spanned;
use plantroom_frontend::ir::{Label, Script, Term};
use plantroom_model::app::Log;
use plantroom_vm::{Slot, Unary};

use super::names::Names;
use super::trace::Tracer;
use crate::syntax::{Action, Instruction, Register};

pub struct Jumps<'a> {
    resume: Slot,
    labels: Names<'a, JumpTarget>,
    /// One for each instruction, where the action writes `STS[0]`. Otherwise there are none.
    positions: Vec<Label>,
}

#[derive(Clone, Copy)]
struct JumpTarget {
    label: Label,
    /// What a jump back to it puts in `resume`.
    number: f64,
}

impl<'a> Jumps<'a> {
    /// Writes the instructions that the action starts with.
    pub fn begin(script: &mut Script, action: &'a Action, resume: Slot, tracer: &Tracer) -> Self {
        let labels = Names::new("a label of this action");
        let mut jumps = Self { resume, labels, positions: Vec::new() };
        for line in &action.lines {
            let Instruction::Label(name) = &line.instruction else { continue };
            let number = jumps.labels.count() as f64 + 1.0;
            let label = jumps.entrance(script, number);
            jumps.labels.declare(name, JumpTarget { label, number }, script.builder);
        }
        let mut targets = action.lines.iter().filter_map(|line| line.instruction.target());
        if targets.any(|target| *target == Register::Position) {
            jumps.declare_positions(script, action, tracer);
        }
        jumps
    }

    /// Of two labels of one name, only the one that holds is placed.
    pub fn place_label(&self, script: &mut Script, name: &Spanned<String>) {
        if let Some(declared) = self.labels.get(&name.value)
            && declared.name.span == name.span
        {
            script.body.place(declared.meaning.label);
        }
    }

    /// Call it before the code of the instruction with this number.
    pub fn place_position(&self, script: &mut Script, position: usize) {
        if let Some(&label) = self.positions.get(position) {
            script.body.place(label);
        }
    }

    pub fn go_to_label(&self, script: &mut Script, name: &Spanned<String>) {
        let Some(declared) = self.labels.resolve(name, script.builder) else { return };
        let is_forward = declared.name.span > name.span;
        if is_forward {
            script.body.jump(declared.meaning.label);
            return;
        }
        script.builder.note_topic("loops", script.body.span);
        script.set(self.resume, declared.meaning.number);
        script.leave();
    }

    pub fn go_to_position(&self, script: &mut Script, position: Term) {
        let message =
            "`STS[0]` counts this action's instructions from 0, and the device may count otherwise";
        let doubtful = Diagnostic::new(Code::Doubtful, script.body.span, message);
        script.builder.report(doubtful.help("check where it leads, or use `JMP` and a label"));
        script.set(self.resume, Term::from(-1.0) - position.map(Unary::Unsigned32));
        script.leave();
    }

    fn declare_positions(&mut self, script: &mut Script, action: &Action, tracer: &Tracer) {
        let count = action.lines.iter().filter(|line| !line.instruction.is_label()).count();
        for position in 0..count {
            let label = self.entrance(script, -1.0 - position as f64);
            self.positions.push(label);
        }
        script.when(self.resume, |script| {
            let position = script.keep(Term::from(-1.0) - self.resume);
            // Just past the last instruction is the action's end, and no mistake.
            script.when(Term::from(position).above(count as f64), |script| {
                let text = "the action ends, since it has no instruction";
                tracer.write(script, Log::Alarm, text, Some(position));
            });
            script.set(self.resume, 0.0);
            script.leave();
        });
    }

    /// A place at which the action goes on where `resume` holds `number`.
    fn entrance(&self, script: &mut Script, number: f64) -> Label {
        let label = script.body.label();
        script.when(Term::from(self.resume).equals(number), |script| {
            script.set(self.resume, 0.0);
            script.body.jump(label);
        });
        label
    }
}
