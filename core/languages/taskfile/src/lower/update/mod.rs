//! One file's update: its reads go out, and once they have ended its lines are worked out in order.
//!
//! That takes two functions, since the answers come later. `start` sends the reads. The handler runs whenever one
//! of them ends, and goes on only when all have.

mod actions;
mod doubtful;
mod readings;
mod requests;
mod steps;

use std::collections::BTreeMap;

use doubtful::Cell;
use plantroom_base::time::Micros;
use plantroom_frontend::ProgramSource;
use plantroom_frontend::index::Meaning;
use plantroom_frontend::ir::{Builder, Script, Term, qualify};
use plantroom_model::app::{ChannelId, Content, Demand, HandlerId, Service, Telegram, TelegramId};
use plantroom_vm::{FunctionId, Slot};

use super::controller::Controller;
use super::files::SoundFile;
use crate::syntax::{Mention, Section, Source};

/// What the program's main function needs of a file.
pub struct Update {
    pub start: FunctionId,
    /// Whether it has started and still waits for answers.
    pub is_busy: Slot,
}

pub fn compile(
    file: &SoundFile,
    source: &ProgramSource,
    controller: &Controller,
    builder: &mut Builder,
) -> Update {
    let path = qualify(source.path(), &file.name);
    let (handler, handler_function) = builder.handler(path.clone());
    let mut lowering = FileLowering {
        file,
        controller,
        path,
        main_phone: &source.settings.phone,
        handler,
        readings: BTreeMap::new(),
        variables: Vec::new(),
        conditions: Vec::new(),
        logs: BTreeMap::new(),
    };
    let start = builder.function();
    let is_busy = lowering.progress("update busy", builder);
    let read_parameters = lowering.read_parameters();
    let requests = lowering.requests(&read_parameters, builder);

    let mut script = Script::new(builder);
    for request in &requests {
        request.send_unless_fresh(&mut script, controller, file.task.settings.max_age);
    }
    script.set(is_busy, 1.0);
    // With nothing sent, no answer would run the handler.
    script.perform(Service::Raise(handler), 0.0);
    script.finish(start);

    let mut script = Script::new(builder);
    // The end of a write runs the handler too.
    script.when(!Term::from(is_busy), Script::leave);
    for request in &requests {
        request.wait_or_retry(&mut script, file.task.settings.retries);
    }
    script.set(is_busy, 0.0);
    for parameter in read_parameters {
        lowering.reading(&mut script, parameter, &requests);
    }
    for step in &file.task.steps {
        lowering.step(&mut script, step);
    }
    for reaction in &file.task.reactions {
        lowering.reaction(&mut script, reaction);
    }
    script.finish(handler_function);

    lowering.note_names(builder);
    Update { start, is_busy }
}

/// One file on its way to IR, with the slots that its lines have been given so far.
struct FileLowering<'a> {
    file: &'a SoundFile<'a>,
    controller: &'a Controller<'a>,
    /// What the file's full names start with.
    path: String,
    /// What `*M0*` stands for.
    main_phone: &'a str,
    handler: HandlerId,
    /// By parameter. One that is never read has none.
    readings: BTreeMap<usize, Reading>,
    variables: Vec<Cell>,
    conditions: Vec<Condition>,
    /// By parameter.
    logs: BTreeMap<usize, ParameterLog>,
}

/// What a parameter's latest read has given.
#[derive(Clone, Copy)]
struct Reading {
    cell: Cell,
    error_code: Slot,
    /// How many updates in a row it has failed in.
    error_count: Slot,
}

#[derive(Clone, Copy)]
struct Condition {
    cell: Cell,
    /// What it was before this update.
    before: Slot,
}

/// A parameter's channel in the history.
#[derive(Clone, Copy)]
struct ParameterLog {
    channel: ChannelId,
    has_logged: Slot,
}

impl FileLowering<'_> {
    /// A hidden slot. Its label starts with the file's name, since a program's files share one owner.
    fn memory(&self, label: &str, builder: &mut Builder) -> Slot {
        builder.memory(&qualify(&self.file.name, label), 0.0)
    }

    /// For how far an update has come. A restart abandons the update that is under way.
    fn progress(&self, label: &str, builder: &mut Builder) -> Slot {
        builder.memory_of_this_run(&qualify(&self.file.name, label))
    }

    /// `name` is like `V3`. Users can watch the value under it.
    fn cell(&self, name: &str, builder: &mut Builder) -> Cell {
        let value = builder.variable(qualify(&self.path, name));
        let is_known = self.memory(&format!("{name} known"), builder);
        Cell { value, is_known }
    }

    /// A telegram that is sent only when the code asks, and that runs the handler when it ends.
    fn telegram(
        &self,
        unit: u8,
        name: String,
        content: Content,
        builder: &mut Builder,
    ) -> TelegramId {
        let settings = &self.file.task.settings;
        let telegram = Telegram {
            name,
            device: self.controller.devices[&unit],
            interval: Some(settings.period() + Micros::seconds(settings.max_age.into())),
            timeout: settings.timeout,
            content,
            demand: Some(Demand {
                handler: self.handler,
                load_percent: settings.load_percent,
                is_supervised: self.looks_at_errors(unit, content),
            }),
        };
        TelegramId::push(&mut builder.app.telegrams, telegram)
    }

    /// Whether the telegram is a write, and the file asks for the errors of a parameter that it covers.
    fn looks_at_errors(&self, unit: u8, content: Content) -> bool {
        let Content::Send { block, .. } = content else { return false };
        let task = &self.file.task;
        task.steps.iter().any(|step| {
            let (Source::ErrorCode(number) | Source::ErrorCount(number)) = step.source else {
                return false;
            };
            let parameter = &task.parameters[number];
            parameter.unit == unit && parameter.block.locate(block).is_some()
        })
    }

    /// Tells the editor of each line's number and each reference.
    fn note_names(&self, builder: &mut Builder) {
        let mentions = &self.file.task.mentions;
        let Some(index) = &mut builder.index else { return };
        let Some(first) = mentions.first() else { return };
        index.enter(&self.path, first.span);
        let mut declarations = BTreeMap::new();
        for &Mention { span, section, number } in mentions {
            let cell = match section {
                Section::Params => self.readings.get(&number).map(|reading| reading.cell),
                Section::Vars => self.variables.get(number).copied(),
                Section::Conds => self.conditions.get(number).map(|condition| condition.cell),
                _ => None,
            };
            // A line's own number comes before any reference to it.
            let declaration = *declarations.entry((section, number)).or_insert(span);
            let meaning = Meaning {
                what: section.numbering().unwrap_or_default().what,
                declaration: Some(declaration),
                slot: cell.map(|cell| cell.value),
            };
            index.mention(span, meaning);
        }
    }
}
