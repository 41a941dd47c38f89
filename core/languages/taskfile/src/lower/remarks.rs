//! What the user is told of a file's lines: warnings, and notes for the porting report.

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::Span;
use plantroom_frontend::ir::Builder;

use super::controller::Controller;
use super::files::SoundFile;
use super::register::{Derived, Register};
use crate::lexer;
use crate::syntax::{Action, BROADCAST_UNIT, DataType, Parameter, Part, Task};

pub fn add(file: &SoundFile, controller: &Controller, builder: &mut Builder) {
    let task = &file.task;
    for (number, parameter) in task.parameters.iter().enumerate() {
        if parameter.unit == controller.unit {
            note_own_registers(parameter, controller, builder);
            check_own_registers(task, number, controller, builder);
        } else {
            let topic = if parameter.unit == BROADCAST_UNIT { "broadcasts" } else { "unknown" };
            builder.note_topic(topic, parameter.span);
        }
        note_type(parameter, builder);
    }
    for action in &task.actions {
        match action.value {
            Action::Switch { lamp, .. } => {
                let name = builder.app.channels[controller.lamps[lamp].index()].name.clone();
                builder.note_wire("outputs", action.span, &name);
            }
            Action::Write { parameter, .. }
                if task.parameters[parameter].unit != controller.unit =>
            {
                builder.note_topic("writes", action.span);
            }
            _ => note_words(file, action.span, builder),
        }
    }
    let steps = task.steps.iter().map(|step| step.span);
    for line in steps.chain(task.reactions.iter().map(|reaction| reaction.span)) {
        note_words(file, line, builder);
    }
    for part in task.phones.iter().chain(&task.texts).flatten() {
        if let Part::MainPhone(span) = *part {
            builder.note_topic("subscriber", span);
        }
    }
}

fn note_words(file: &SoundFile, line: Span, builder: &mut Builder) {
    let words = lexer::words(&file.text[line.range()]).map(|(_, word)| word);
    for word in words.take_while(|word| !lexer::is_comment(word)) {
        // The table also has registers, which a line's number or its operand must not be taken for.
        if word.parse::<i64>().is_err() {
            builder.note_word(word, line);
        }
    }
}

/// A file may give a type by its number, so its keywords alone do not tell.
fn note_type(parameter: &Parameter, builder: &mut Builder) {
    if let DataType::Float(..) = parameter.data_type {
        builder.note_topic("floats", parameter.span);
    }
    if parameter.data_type.is_reversed() {
        builder.note_topic("orders", parameter.span);
    }
}

fn note_own_registers(parameter: &Parameter, controller: &Controller, builder: &mut Builder) {
    let span = parameter.span;
    for register in own_registers(parameter) {
        match register.derived() {
            Some(Derived::Relay(_)) => builder.note_topic("relay_states", span),
            Some(Derived::TimeOfDay { .. }) => builder.note_topic("clock", span),
            Some(Derived::Uptime { .. }) => builder.note_topic("uptime", span),
            None if register.is_input() => {
                builder.note_wire("inputs", span, controller.full_name(register))
            }
            None if register.is_known() => builder.note_topic("settings", span),
            None => builder.note_wire("other_registers", span, controller.full_name(register)),
        }
    }
}

/// A register that Plantroom does not know is a bare channel, which does nothing until the project gives it a use.
fn check_own_registers(task: &Task, number: usize, controller: &Controller, builder: &mut Builder) {
    let parameter = &task.parameters[number];
    let mut unknown = own_registers(parameter).filter(|register| !register.is_known());
    let Some(register) =
        unknown.find(|&register| !builder.manifest.mentions(&controller.full_name(register)))
    else {
        return;
    };
    let name = controller.full_name(register);
    let is_written = task.actions.iter().any(
        |action| matches!(action.value, Action::Write { parameter, .. } if parameter == number),
    );
    let (code, consequence, remedy) = if is_written {
        (Code::NoEffect, "writing it changes nothing in the gateway", "to what it should change")
    } else {
        (
            Code::Unconfigured,
            "it reads 0 until something sets it",
            "from the value that it stands for",
        )
    };
    let message =
        format!("Plantroom does not know the controller's own register `{name}`, so {consequence}");
    let help = format!("in plantroom.toml, wire it {remedy}");
    builder.report(Diagnostic::new(code, parameter.span, message).help(help));
}

fn own_registers(parameter: &Parameter) -> impl Iterator<Item = Register> {
    let unit = parameter.unit;
    Register::all_of(unit, parameter.block).map(move |register| register.original(unit))
}
