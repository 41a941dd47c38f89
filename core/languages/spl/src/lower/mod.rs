//! A program to IR: a handler for each action, and a main function that raises them.

mod action;
mod arithmetic;
mod conditions;
mod data_points;
mod events;
mod idle_actions;
mod jumps;
mod names;
mod registers;
mod texts;
mod trace;
mod unconnected;

use names::Names;
use plantroom_base::project::Span;
use plantroom_base::time::Micros;
use plantroom_frontend::ir::{Builder, qualify};
use plantroom_frontend::{Compiled, ProgramSource};
use registers::Registers;

use crate::parser;

/// None where the project has grown too large.
pub fn compile(source: &ProgramSource, builder: &mut Builder) -> Option<Compiled> {
    let path = source.path();
    let start = Span::new(source.file.id, 0..0);
    if let Some(index) = &mut builder.index {
        index.enter(path, start);
    }
    let program = parser::parse(source.project, source.file, builder);
    // Each source of events looks through all the actions.
    builder.charge(program.actions.len() * program.actions.len() / 16, start)?;
    let mut registers = Registers::new(builder, path, &program);

    // All are declared first, since an action may raise one that stands below it.
    let mut action_names = Names::new("an action");
    let mut handlers = Vec::new();
    for action in &program.actions {
        let (handler, _) = builder.handler(qualify(path, &action.name.value));
        action_names.declare(&action.name, handler, builder);
        handlers.push((action, handler));
    }
    for &(action, handler) in &handlers {
        action::compile(action, handler, &action_names, &mut registers, builder);
    }
    idle_actions::report(&program.actions, &registers.points.configured, path, builder);
    Some(Compiled {
        name: "Actions".to_owned(),
        main: events::compile(builder, path, &handlers, &program.texts, &mut registers),
        period: Micros::SECOND,
        has_alarms_last: false,
    })
}
