//! A file, or a folder of them, as one program: which files run, and when each is updated.

use std::collections::BTreeMap;

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::{File, Span};
use plantroom_base::time::Micros;
use plantroom_frontend::Compiled;
use plantroom_frontend::devices::program_bus;
use plantroom_frontend::ir::{Builder, Script, Term, qualify};
use plantroom_model::app::{FrameAction, Service};
use plantroom_model::manifest::ProgramSettings;
use plantroom_vm::{Binary, Unary};

use super::registers::Controller;
use super::syntax::Task;
use super::{parser, update};

/// `files` lie in `folder`, or are one file where that is none. `path` is the program's name, if it has one.
pub fn compile(
    builder: &mut Builder,
    files: &[File],
    folder: Option<&str>,
    path: &str,
    settings: &ProgramSettings,
) -> Option<Compiled> {
    let tasks = read(builder, files, folder, settings.unit)?;
    let bus = |builder: &mut Builder| program_bus(settings, builder);
    let controller = Controller::new(
        builder,
        path,
        settings.unit,
        &tasks.iter().map(|read| &read.task).collect::<Vec<_>>(),
        bus,
    );
    if let Some(bus) =
        controller.devices.values().next().map(|id| builder.app.devices[id.index()].bus)
    {
        plantroom_frontend::devices::check_modbus_master(
            bus,
            settings.bus.as_ref().map_or(Span::new(files[0].id, 0..0), |name| name.span),
            builder,
        );
    }
    let updates: Vec<_> = tasks
        .iter()
        .map(|read| {
            update::compile(
                builder,
                &controller,
                &read.task,
                &qualify(path, &read.label),
                read.unit,
                &settings.phone,
            )
        })
        .collect();

    let (main, mut script) = (builder.function(), Script::new(builder));
    let now = script.keep(Service::Frame(FrameAction::Timestamp));
    for (read, update) in tasks.iter().zip(updates) {
        let (due, period) =
            (script.builder.memory("UNLABELLED", 0.0), read.task.period.as_seconds());
        // A millisecond of slack, since seconds as fractions are not exact. Updates that were missed are not made up for.
        let now = Term::from(now) + 0.001;
        script.when(
            now.clone().with(Binary::GreaterOrEqual, due) & !Term::from(update.is_busy),
            |script| {
                script.set(due, ((now / period).map(Unary::Floor) + 1.0) * period);
                script.body.call(update.start);
            },
        );
    }
    script.finish(main);
    let period = tasks
        .iter()
        .fold(Micros::SECOND.0, |common, read| greatest_common_divisor(common, read.task.period.0));
    Some(Compiled {
        name: "Tasks".to_owned(),
        main,
        period: Micros(period),
        has_alarms_last: false,
    })
}

struct Read<'a> {
    task: Task<'a>,
    /// What `*` stands for in it.
    unit: u8,
    /// What its variables' names start with.
    label: String,
}

/// As on the device, a folder's sound files run even though others are wrong. None where no file is sound.
fn read<'a>(
    builder: &mut Builder,
    files: &[File<'a>],
    folder: Option<&str>,
    own_unit: u8,
) -> Option<Vec<Read<'a>>> {
    let (mut tasks, mut errors, mut abilities) = (Vec::<Read>::new(), Vec::new(), BTreeMap::new());
    for &file in files {
        builder.charge(file.text.len() / 2, Span::new(file.id, 0..0))?;
        let within = folder.map_or("", |folder| &file.path[folder.len() + 1..]);
        let unit = within
            .split_once('/')
            .and_then(|(first, _)| first.parse().ok())
            .filter(|unit| (1..=247).contains(unit))
            .unwrap_or(own_unit);
        let (task, mut faults) = parser::parse(file, unit);
        let mut all_abilities = abilities.clone();
        for &(unit, own, span) in &task.devices {
            let (first, first_span) = *all_abilities.entry(unit).or_insert((own, span));
            let twice = || {
                Diagnostic::new(
                    Code::DuplicateName,
                    span,
                    format!("unit {unit} is already described otherwise"),
                )
                .related(first_span, "here")
                .help("make the lines equal, or remove one")
            };
            faults.extend((first != own).then(twice));
        }
        let (wrong, warnings): (Vec<_>, Vec<_>) =
            faults.into_iter().partition(Diagnostic::is_error);
        warnings.into_iter().for_each(|warning| builder.report(warning));
        if wrong.is_empty() {
            let stem = within
                .rsplit_once('.')
                .map_or(within, |(stem, _)| stem)
                .replace(|c: char| !c.is_alphanumeric(), "_");
            let is_free = |label: &String| tasks.iter().all(|other| other.label != *label);
            let label = (0..)
                .map(|count| stem.clone() + &"_".repeat(count))
                .find(is_free)
                .unwrap_or_default();
            abilities = all_abilities;
            tasks.push(Read { task, unit, label });
        }
        errors.extend(wrong);
    }
    for error in errors {
        builder.report(match tasks.is_empty() {
            true => error,
            false => Diagnostic {
                code: Code::SkippedFile,
                message: format!("this file does not run: {}", error.message),
                ..error
            },
        });
    }
    (!tasks.is_empty()).then_some(tasks)
}

fn greatest_common_divisor(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}
