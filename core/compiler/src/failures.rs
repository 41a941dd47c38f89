//! Gives every device, bus and program the alarm that tells of its failure.
//!
//! They are declared after all that the project declares. So no script's range of alarms takes them in, and a name
//! that the project uses stays the project's.

use std::collections::BTreeSet;

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_frontend::ir::Builder;
use plantroom_model::app::{App, BusId, Content, DeviceId, Failure, ProgramId, TelegramId};

/// It comes before anything looks up a name, so that these alarms can be wired, served and notified.
pub fn add_alarms(builder: &mut Builder) {
    let mut taken = names_in_the_way(&builder.app);
    for (subject, failure) in possible_failures(&builder.app) {
        let mut name = format!("{subject}.{}", failure.word());
        while taken.contains(&name) {
            name.push('_');
        }
        taken.insert(name.clone());
        add_alarm(name, failure, builder);
    }
    report_missing_conditions(builder);
}

/// Each with the name of what can fail.
fn possible_failures(app: &App) -> Vec<(String, Failure)> {
    let mut failures = Vec::new();
    for (index, bus) in app.buses.iter().enumerate() {
        failures.push((bus.name.clone(), Failure::Bus(BusId::at(index))));
    }
    let written_by_code = devices_written_by_code(app);
    for (index, device) in app.devices.iter().enumerate() {
        failures.push((device.name.clone(), Failure::Device(DeviceId::at(index))));
        let has_writable_values = device.written_channels().next().is_some();
        if has_writable_values || written_by_code.contains(&DeviceId::at(index)) {
            failures.push((device.name.clone(), Failure::Write(DeviceId::at(index))));
        }
    }
    for (index, program) in app.programs.iter().enumerate() {
        if !program.is_model {
            failures.push((program.name.clone(), Failure::Program(ProgramId::at(index))));
        }
    }
    failures
}

/// Those to which a script's telegram or a program's own request takes a value.
fn devices_written_by_code(app: &App) -> BTreeSet<DeviceId> {
    let mut devices = BTreeSet::new();
    for (index, telegram) in app.telegrams.iter().enumerate() {
        let writes = match telegram.content {
            // A broadcast has no registers, since nothing can tell whether it has arrived.
            Content::Send { .. } => !app.devices[telegram.device.index()].registers().is_empty(),
            _ => {
                let carrier = app.scripts.carrier(TelegramId::at(index));
                carrier.is_some_and(|carrier| !carrier.parameters.is_empty())
            }
        };
        if writes {
            devices.insert(telegram.device);
        }
    }
    devices
}

/// The project's own names that an automatic alarm could have too.
fn names_in_the_way(app: &App) -> BTreeSet<String> {
    let names = (app.channels.iter().map(|channel| &channel.name))
        .chain(app.parameters.iter().map(|parameter| &parameter.name))
        .chain(app.alarms.iter().map(|alarm| &alarm.name))
        .chain(app.curves.iter().map(|curve| &curve.name))
        .chain(app.calendars.iter().map(|calendar| &calendar.name))
        .chain(app.variables.iter().map(|variable| &variable.name))
        .chain(app.aliases.iter().map(|(alias, _)| alias));
    let mut taken = BTreeSet::new();
    for name in names.filter(|name| Failure::could_be_named(name)) {
        taken.insert(name.clone());
        if let Some(prefix) = &app.optional_prefix {
            taken.insert(format!("{prefix}.{name}"));
        }
    }
    taken
}

fn add_alarm(name: String, failure: Failure, builder: &mut Builder) {
    let manifest = builder.manifest;
    if let Some(entry) = manifest.alarms.get(&name)
        && entry.value.settings.condition.is_some()
    {
        let message = format!("`{name}` is active while {}", failure.describe());
        let wrong = Diagnostic::new(Code::WrongValue, entry.span, message);
        builder.report(wrong.help("take `condition` and `limit` away"));
    }
    let has_own_delay = manifest.states(&name, "on_delay");
    let id = builder.bare_alarm(name, None);
    let alarm = &mut builder.app.alarms[id.index()];
    alarm.failure = Some(failure);
    if !has_own_delay {
        alarm.settings.on_delay = failure.usual_delay();
    }
}

/// The project file's reader asks for no condition where the name could be an automatic alarm's.
fn report_missing_conditions(builder: &mut Builder) {
    let manifest = builder.manifest;
    for alarm in &builder.app.alarms {
        if alarm.failure.is_none()
            && let Some(entry) = manifest.alarms.get(&alarm.name)
            && entry.value.is_for_failure
        {
            let message = format!("`{}` is a program's alarm, so it needs a condition", alarm.name);
            let missing = Diagnostic::new(Code::MissingKey, entry.span, message);
            builder.diagnostics.push(missing.help("add `condition = \"over\"` and `limit = 80`"));
        }
    }
}
