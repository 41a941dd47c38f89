//! Actions to IR. The VM jumps only forward, so a jump back ends the handler and asks to be resumed.

use std::collections::BTreeMap;

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::{File, Project, Span, Spanned};
use plantroom_base::time::Micros;
use plantroom_frontend::Compiled;
use plantroom_frontend::index::Meaning;
use plantroom_frontend::ir::{Builder, Label, Script, Term, qualify};
use plantroom_model::app::{HandlerId, Log, Piece, Service};
use plantroom_vm::{Binary, Slot, Unary};

use super::registers::Registers;
use super::syntax::*;
use super::{events, parser};

/// Names by their capitals, each as it was declared.
type Names<'p, T> = BTreeMap<String, (&'p Spanned<String>, T)>;

/// An open condition.
struct Level {
    state: State,
    /// Where its instructions start, where a row that fails goes on, and where it ends.
    then: Label,
    otherwise: Label,
    end: Label,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Comparing,
    Then,
    Else,
}

struct Lowering<'l, 'r> {
    registers: &'l mut Registers<'r>,
    actions: &'l Names<'l, HandlerId>,
    source: String,
    resume: Slot,
    /// Each with its place, and its number from 1.
    labels: Names<'l, (Label, f64)>,
    levels: Vec<Level>,
}

/// `path` is the program's name, if it has one.
pub fn compile<'a>(
    project: &'a Project,
    builder: &mut Builder,
    file: File<'a>,
    path: &str,
) -> Option<Compiled> {
    builder.index.iter_mut().for_each(|index| index.enter(path, Span::new(file.id, 0..0)));
    let program = parser::parse(project, file, builder);
    builder.charge(program.actions.len() * program.actions.len() / 16, Span::new(file.id, 0..0))?;
    let mut registers = Registers::new(builder, path, &program);
    let (mut names, mut handlers) = (Names::new(), Vec::new());
    for action in &program.actions {
        let (handler, _) = builder.handler(qualify(path, &action.name.value));
        declare(builder, &mut names, &action.name, handler, "an action");
        handlers.push((action, handler));
    }
    for &(action, id) in &handlers {
        let handler = builder.app.handlers[id.index()].clone();
        let mut lowering = Lowering {
            registers: &mut registers,
            actions: &names,
            source: handler.name,
            resume: handler.resume,
            labels: Names::new(),
            levels: Vec::new(),
        };
        let mut script = Script::new(builder);
        lowering.action(&mut script, action, handler.argument);
        script.finish(handler.function);
    }
    Some(Compiled {
        name: "Actions".to_owned(),
        main: events::compile(builder, path, &handlers, &mut registers),
        period: Micros::SECOND,
        has_alarms_last: false,
    })
}

fn declare<'p, T>(
    builder: &mut Builder,
    names: &mut Names<'p, T>,
    name: &'p Spanned<String>,
    meaning: T,
    what: &'static str,
) {
    builder.index.iter_mut().for_each(|index| {
        index.mention(name.span, Meaning { what, declaration: Some(name.span), slot: None })
    });
    if let Some((first, _)) =
        names.insert(name.value.to_uppercase(), (name, meaning)).filter(|_| !name.value.is_empty())
    {
        builder.report(
            Diagnostic::new(
                Code::DuplicateName,
                name.span,
                format!("`{}` is declared twice", name.value),
            )
            .related(first.span, "first declared here"),
        );
    }
}

fn find<T: Copy>(
    builder: &mut Builder,
    names: &Names<T>,
    name: &Spanned<String>,
    what: &'static str,
) -> Option<(Span, T)> {
    let (found, known) = (names.get(&name.value.to_uppercase()), || {
        names.values().map(|(name, _)| name.value.as_str())
    });
    match (found, &mut builder.index) {
        (Some((declared, _)), Some(index)) => {
            index.mention(name.span, Meaning { what, declaration: Some(declared.span), slot: None })
        }
        (None, Some(index)) if name.value == plantroom_frontend::index::CURSOR => {
            index.offer(known().map(|name| plantroom_frontend::index::Candidate::new(name, what)))
        }
        _ => {}
    }
    if found.is_none() {
        builder.report(
            Diagnostic::new(
                Code::UnknownName,
                name.span,
                format!("`{}` is not {what}", name.value),
            )
            .suggest(&name.value, known()),
        );
    }
    found.map(|(declared, meaning)| (declared.span, *meaning))
}

impl<'l> Lowering<'l, '_> {
    fn action(&mut self, script: &mut Script, action: &'l Action, argument: Slot) {
        script.body.span = action.name.span;
        for line in &action.lines {
            if let Instruction::Label(name) = &line.instruction {
                let (label, number) = (script.body.label(), self.labels.len() as f64 + 1.0);
                declare(
                    script.builder,
                    &mut self.labels,
                    name,
                    (label, number),
                    "a label of this action",
                );
                script.when(Term::from(self.resume).equals(number), |script| {
                    script.set(self.resume, 0.0);
                    script.body.jump(label);
                });
            }
        }
        if action.lines.iter().any(|line| line.trace.is_some()) {
            self.trace(
                script,
                &format!("event {}, index {}, value", action.event.0, action.event.1),
                Some(argument),
            );
        }
        for line in &action.lines {
            script.body.span = line.span;
            self.line(script, line);
        }
        while self.close(script).is_some() {}
    }

    fn line(&mut self, script: &mut Script, line: &Line) {
        let state = self.levels.last().map(|level| level.state);
        let stray = |word: &str| {
            Diagnostic::new(
                Code::Unexpected,
                line.span,
                format!("this `{word}` belongs to no condition"),
            )
            .help("a condition starts with a comparison like `EQ`")
        };
        match &line.instruction {
            Instruction::Compare(comparison, kind, left, right) => {
                if state != Some(State::Comparing) {
                    self.levels.push(Level {
                        state: State::Comparing,
                        then: script.body.label(),
                        otherwise: script.body.label(),
                        end: script.body.label(),
                    });
                }
                let [left, right] = [left, right]
                    .map(|operand| self.operand(script.builder, operand).map(kind.conversion()));
                let holds = self.traced(script, line, left.with(*comparison, right));
                let holds = script.value(holds);
                self.levels.last().into_iter().for_each(|level| {
                    script.body.jump_unless(script.builder, holds, level.otherwise)
                });
            }
            Instruction::Or => {
                match self.levels.last_mut().filter(|level| level.state == State::Comparing) {
                    Some(level) => {
                        script.body.jump(level.then);
                        script.body.place(level.otherwise);
                        level.otherwise = script.body.label();
                    }
                    None => script.builder.report(stray("OR")),
                }
            }
            Instruction::Else => {
                self.begin_instructions(script);
                match self.levels.last_mut().filter(|level| level.state == State::Then) {
                    Some(level) => {
                        script.body.jump(level.end);
                        script.body.place(level.otherwise);
                        level.state = State::Else;
                    }
                    None => script.builder.report(stray("ELSE")),
                }
            }
            Instruction::Close { is_optional } => {
                if self.close(script).is_none() && !is_optional {
                    script.builder.report(stray("ENDIF"));
                }
            }
            _ => {
                self.begin_instructions(script);
                self.instruction(script, line);
            }
        }
    }

    fn instruction(&mut self, script: &mut Script, line: &Line) -> Option<()> {
        if let (Some(text), false) =
            (&line.trace, matches!(line.instruction, Instruction::Compute(..)))
        {
            self.trace(script, text, None);
        }
        match &line.instruction {
            Instruction::Label(name) => {
                let (declared, (label, _)) = self.labels.get(&name.value.to_uppercase())?;
                (declared.span == name.span).then(|| script.body.place(*label))?;
            }
            Instruction::Jump(name) => {
                match find(script.builder, &self.labels, name, "a label of this action")? {
                    (place, (label, _)) if place > name.span => script.body.jump(label),
                    (_, (_, number)) => {
                        script.set(self.resume, number);
                        script.leave();
                    }
                }
            }
            Instruction::End => script.leave(),
            Instruction::EndIfHolds
                if self.levels.last().is_none_or(|level| level.state == State::Then) =>
            {
                script.leave()
            }
            Instruction::Raise(name, value) => {
                let (value, (_, handler)) = (
                    self.operand(script.builder, value),
                    find(script.builder, self.actions, name, "an action")?,
                );
                script.perform(Service::Raise(handler), value);
            }
            Instruction::Compute(operation, kind, target, left, right) => {
                // A float has too few digits for a time.
                let is_time = matches!(target.value, Register::Bank(Bank::Timer | Bank::Alarm, _));
                let kind = if is_time && *kind == Type::Float { None } else { Some(*kind) };
                let [left, right] =
                    [left, right].map(|operand| self.operand(script.builder, operand));
                let result = self.traced(script, line, compute(*operation, kind, left, right));
                self.registers.write(script, target, result);
            }
            _ => {}
        }
        Some(())
    }

    /// Ends the comparisons of the condition in hand, if it is still at them.
    fn begin_instructions(&mut self, script: &mut Script) {
        if let Some(level) = self.levels.last_mut().filter(|level| level.state == State::Comparing)
        {
            script.body.place(level.then);
            level.state = State::Then;
        }
    }

    fn close(&mut self, script: &mut Script) -> Option<()> {
        self.begin_instructions(script);
        let level = self.levels.pop()?;
        if level.state == State::Then {
            script.body.place(level.otherwise);
        }
        script.body.place(level.end);
        Some(())
    }

    fn operand(&mut self, builder: &mut Builder, operand: &Operand) -> Term {
        match operand {
            Operand::Constant(number) => (*number).into(),
            Operand::Register(register) => self.registers.read(builder, register),
        }
    }

    fn traced(&self, script: &mut Script, line: &Line, result: Term) -> Term {
        let Some(text) = &line.trace else { return result };
        let slot = script.keep(result);
        self.trace(script, &format!("{text} →"), Some(slot));
        slot.into()
    }

    fn trace(&self, script: &mut Script, text: &str, value: Option<Slot>) {
        let pieces = std::iter::once(Piece::Text(format!("{text} ")))
            .chain(value.map(Piece::Value))
            .collect();
        script
            .perform(Service::Write { log: Log::Print, source: self.source.clone(), pieces }, 0.0);
    }
}

/// With no type, it is worked out exactly and rounded to whole seconds.
fn compute(operation: Operation, kind: Option<Type>, left: Term, right: Term) -> Term {
    let is_whole = kind.is_some_and(|kind| kind != Type::Float);
    let is_bitwise =
        matches!(operation, Operation::Binary(Binary::BitAnd | Binary::BitOr | Binary::BitXor));
    let taken = if is_bitwise { Some(Type::Unsigned) } else { kind };
    let [left, right] = [left, right].map(|operand| {
        taken.into_iter().fold(operand, |operand, kind| operand.map(kind.conversion()))
    });
    let result = match operation {
        Operation::Move => left,
        Operation::Distance => (left - right).map(Unary::Abs),
        Operation::Binary(Binary::Multiply) if is_whole => left.with(Binary::Multiply32, right),
        Operation::Binary(Binary::Divide) if is_whole => {
            left / right.clone() * right.with(Binary::NotEqual, 0.0)
        }
        Operation::Binary(operator) => left.with(operator, right),
    };
    result.map(kind.map_or(Unary::Round, Type::conversion))
}
