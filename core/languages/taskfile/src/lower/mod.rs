//! A file, or a folder of them, as one program: its main function starts each file's update when that is due.

mod controller;
mod data_types;
mod files;
mod register;
mod remarks;
mod update;

use controller::Controller;
use files::SoundFile;
use plantroom_base::time::Micros;
use plantroom_frontend::ir::{Builder, Script, Term, qualify};
use plantroom_frontend::{Compiled, ProgramSource};
use plantroom_model::app::{FrameAction, Service};
use plantroom_vm::{Binary, FunctionId, Unary};
use update::Update;

/// In seconds. Fractions of a second are not exact, so an update that is this nearly due is due.
const SLACK: f64 = 0.001;

/// None where no file is sound.
pub fn compile(source: &ProgramSource, builder: &mut Builder) -> Option<Compiled> {
    let files = files::read(source, builder)?;
    let controller = Controller::declare(source, &files, builder);
    let mut updates = Vec::new();
    for file in &files {
        remarks::add(file, &controller, builder);
        updates.push(update::compile(file, source, &controller, builder));
    }
    Some(Compiled {
        name: "Tasks".to_owned(),
        main: start_due_updates(&files, &updates, builder),
        period: common_period(&files),
        has_alarms_last: false,
    })
}

fn start_due_updates(files: &[SoundFile], updates: &[Update], builder: &mut Builder) -> FunctionId {
    let main = builder.function();
    let mut script = Script::new(builder);
    let now = Term::from(script.keep(Service::Frame(FrameAction::Timestamp))) + SLACK;
    for (file, update) in files.iter().zip(updates) {
        let due = script.builder.memory_of_this_run(&qualify(&file.name, "update due"));
        let period = file.task.settings.period().as_seconds();
        let is_due = now.clone().with(Binary::GreaterOrEqual, due);
        script.when(is_due & !Term::from(update.is_busy), |script| {
            // Updates that were missed are not made up for.
            let periods_passed = (now.clone() / period).map(Unary::Floor);
            script.set(due, (periods_passed + 1.0) * period);
            script.body.call(update.start);
        });
    }
    script.finish(main);
    main
}

/// The longest period that meets every whole second and every file's update.
fn common_period(files: &[SoundFile]) -> Micros {
    let periods = files.iter().map(|file| file.task.settings.period().0);
    Micros(periods.fold(Micros::SECOND.0, greatest_common_divisor))
}

fn greatest_common_divisor(first: u64, second: u64) -> u64 {
    if second == 0 { first } else { greatest_common_divisor(second, first % second) }
}
