//! A WMPro's scripts as one program: its numbered objects, its devices and the order of its routines.

use std::collections::BTreeMap;
use std::rc::Rc;

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::{File, Span, Spanned};
use plantroom_base::time::Micros;
use plantroom_fieldbus::Framing;
use plantroom_frontend::Compiled;
use plantroom_frontend::devices::{add_device, program_bus};
use plantroom_frontend::ir::{Builder, Script, Term, qualify};
use plantroom_model::app::{Bus, BusId, OverrideAction, Patience, Role, TelegramAction};
use plantroom_model::manifest::ProgramSettings;
use plantroom_model::manifest::devices::{DeviceEntry, DriverEntry, ScriptEntry};

use super::Unit;
use super::builtin::Builtin;
use super::define::Defining;
use super::symbol::{Access, Scope, Symbol};
use crate::ultra::library::Library;
use crate::ultra::objects::{Class, Object};
use crate::ultra::syntax::{DeviceInitialisation, Name, Routine, RoutineKind, Stage, Wmpro};

/// Words that mean something else than in Ultra, or that it lacks.
const OWN_WORDS: [(&str, Builtin); 4] = [
    ("SETMANUALOVERRIDE", Builtin::Override(OverrideAction::Hold, 1.0)),
    ("CLRMANUALOVERRIDE", Builtin::Override(OverrideAction::Hold, 0.0)),
    ("SEND", Builtin::Schedule(TelegramAction::Send)),
    ("SILENCE", Builtin::Schedule(TelegramAction::Silence)),
];

/// `path` is the program's name, if it has one.
pub fn compile<'a>(
    library: &mut Library<'a>,
    builder: &mut Builder,
    files: &[File<'a>],
    path: &str,
    settings: &ProgramSettings,
) -> Option<Compiled> {
    let scripts: Vec<_> = files
        .iter()
        .map(|&file| library.open_wmpro(file, path, &mut builder.diagnostics))
        .collect();
    let scripts: Vec<&Wmpro<'a>> = scripts.iter().map(|script| &script.wmpro).collect();
    let (program, start) = (builder.owner, Span::new(files.first()?.id, 0..0));
    scripts
        .iter()
        .flat_map(|script| &script.devices)
        .for_each(|device| _ = device_of(device, library, builder, path, settings));
    builder.owner = program;
    for file in files {
        builder.index.iter_mut().for_each(|index| index.enter(path, Span::new(file.id, 0..0)));
    }

    let first_alarm = builder.app.alarms.len();
    let mut scope = objects(builder, path, &scripts, start);
    scope.extend(OWN_WORDS.map(|(word, builtin)| (word, (Symbol::Builtin(builtin), start))));
    let mut unit = Unit::new(builder, path, first_alarm);
    let mut defining = Defining::default();
    scripts
        .iter()
        .flat_map(|script| &script.definitions)
        .for_each(|definition| defining.apply(&mut unit, &mut scope, definition));
    defining.finish(&mut unit, &scope);

    let groups: Vec<_> = scripts
        .iter()
        .flat_map(|script| &script.groups)
        .map(|group| unit.declare_group(group, &mut scope, library))
        .collect();
    // Two scripts may use one name. Each then sees its own routine, and the others see the first.
    let (mut routines, mut own) =
        (Vec::<(Stage, &Routine, _)>::new(), BTreeMap::<Stage, Scope>::new());
    for (stage, routine) in scripts.iter().flat_map(|script| &script.routines) {
        let id = unit.builder.function();
        let is_taken = routines
            .iter()
            .any(|(other, known, _)| other != stage && known.name.text == routine.name.text);
        let home = if is_taken { own.entry(*stage).or_default() } else { &mut scope };
        unit.declare(home, routine.name, Symbol::Routine(id));
        routines.push((*stage, routine, id));
    }
    groups.iter().flatten().for_each(|group| unit.define_group(group, &scope));
    let as_variable = |(&name, (symbol, span)): (&&'a str, &(Symbol<'a>, Span))| {
        (
            name,
            (
                if let Symbol::Parameter(slot) = symbol {
                    Symbol::Variable(*slot)
                } else {
                    symbol.clone()
                },
                *span,
            ),
        )
    };
    let in_procedures: Scope = scope.iter().map(as_variable).collect();
    for &(stage, routine, id) in &routines {
        let scope = if routine.kind == RoutineKind::Procedure { &in_procedures } else { &scope };
        let (own, name) = (own.entry(stage).or_default(), routine.name.text);
        let owner = match stage {
            Stage::User(number) if own.contains_key(name) => format!("{name}_{number}"),
            _ if own.contains_key(name) => format!("{name}_"),
            _ => name.to_owned(),
        };
        let locals = unit.locals(routine, &owner, scope);
        unit.wmpro = Some(routine.kind);
        unit.define(id, id, &[&locals, own, scope], |function| function.statements(&routine.body));
    }
    unit.report_recursion();

    routines.sort_by_key(|&(stage, ..)| stage);
    let (main, has_booted) = (builder.function(), builder.variable(qualify(path, "BOOT.Done")));
    let mut script = Script::new(builder);
    script.when(!Term::from(has_booted), |script| {
        script.set(has_booted, 1.0);
        defining.at_boot.iter().for_each(|&(slot, value)| script.set(slot, value));
        routines
            .iter()
            .filter(|(stage, ..)| *stage == Stage::Boot)
            .for_each(|&(.., id)| script.body.call(id));
    });
    for (channel, alarms) in defining.actions {
        script.put(channel, alarms.into_iter().fold(Term::from(0.0), |count, alarm| count + alarm));
    }
    routines
        .iter()
        .filter(|(stage, ..)| *stage >= Stage::Application)
        .for_each(|&(.., id)| script.body.call(id));
    script.finish(main);
    Some(Compiled {
        name: "Script".to_owned(),
        main,
        period: Micros::SECOND,
        has_alarms_last: true,
    })
}

/// Those that the scripts or the project file name. A channel is an input until something assigns it.
fn objects<'a>(builder: &mut Builder, path: &str, scripts: &[&Wmpro], start: Span) -> Scope<'a> {
    let manifest = builder.manifest;
    let configured = manifest.names().filter_map(|name| {
        Some((Object::named(name.value.strip_prefix(path)?.strip_prefix('.')?)?, start))
    });
    let mut all: BTreeMap<_, _> = configured.collect();
    all.extend(scripts.iter().flat_map(|script| script.objects.clone()));
    let mut scope = Scope::new();
    for (object, span) in all {
        let name = qualify(path, object.name());
        let symbol = match object.class {
            Class::Channel => Symbol::Channel {
                id: builder.channel(name, Role::Input),
                access: Access::Own,
                alarms: Rc::default(),
            },
            Class::Parameter => Symbol::Parameter(builder.parameter(name)),
            Class::Calendar => Symbol::Calendar(builder.calendar(name, span)),
            Class::Curve => Symbol::Curve(builder.bare_curve(name)),
            Class::Alarm => {
                let watched = manifest
                    .alarms
                    .get(&name)
                    .and_then(|alarm| alarm.value.channel.as_ref())
                    .and_then(|channel| {
                        Object::named(channel.value.strip_prefix(path)?.strip_prefix('.')?)
                    });
                let channel = match watched.and_then(|watched| scope.get(watched.name())) {
                    Some(&(Symbol::Channel { id, .. }, _)) => Some(id),
                    _ => None,
                };
                Symbol::Alarm(builder.bare_alarm(name, channel))
            }
            Class::Device | Class::Database | Class::LogEntry => continue,
        };
        Unit::new(builder, path, 0).declare(&mut scope, Name { text: object.name(), span }, symbol);
    }
    scope
}

fn device_of<'a>(
    device: &DeviceInitialisation,
    library: &mut Library<'a>,
    builder: &mut Builder,
    path: &str,
    settings: &ProgramSettings,
) -> Option<()> {
    let spanned = |name: Name| Spanned { value: name.text.to_owned(), span: name.span };
    let (types, type_id, span) = (library.device_types(), device.type_id, device.span);
    let found = types
        .iter()
        .find(|((_, index), script)| script.device_types[*index].type_id == Some(type_id.text));
    let is_shared = found.is_some_and(|((_, index), script)| {
        script.device_types[*index].framing == Framing::Wmshare
    });
    let Some(file) = found.and_then(|((file, _), _)| library.project.file(*file)) else {
        let unknown = Diagnostic::new(
            Code::UnknownName,
            type_id.span,
            format!("there is no device type with `TYPEID {}`", type_id.text),
        );
        builder.report(unknown.help("add the file with its `DEVICETYPE` to the project"));
        return None;
    };
    let script = ScriptEntry {
        source: Spanned { value: file.path.to_owned(), span },
        model: Some(spanned(type_id)),
        parameters: device.parameters.iter().map(|&(name, value)| (spanned(name), value)).collect(),
        telegrams: device
            .codes
            .iter()
            .filter(|_| !is_shared)
            .map(|&(name, code)| (spanned(name), interval(code)))
            .collect(),
    };
    let (name, bus) = (
        qualify(path, device.object.name()),
        if is_shared { sharing_bus(builder) } else { program_bus(settings, builder) },
    );
    if builder.app.devices.iter().any(|other| other.name == name) {
        builder.report(Diagnostic::new(
            Code::DuplicateName,
            span,
            format!("`{}` is initialised twice", device.object.name()),
        ));
    }
    let bus = Spanned { value: builder.app.buses[bus.index()].name.clone(), span };
    let entry = DeviceEntry {
        name: Spanned { value: name, span },
        bus,
        interval: is_shared
            .then(|| {
                device.codes.first().map_or(Some(Micros::seconds(10)), |&(_, code)| interval(code))
            })
            .flatten(),
        timeout: None,
        line: Default::default(),
        patience: Patience::default(),
        driver: DriverEntry::Script(script),
        simulation: None,
    };
    add_device(&entry, builder, |script, device, builder| {
        super::compile_device(library, builder, &entry, script, device)
    })?;
    library.devices.last_mut().map(|member| device.title.clone_into(&mut member.title))
}

/// The project's first WMShare bus, or a new one.
fn sharing_bus(builder: &mut Builder) -> BusId {
    let buses = &mut builder.app.buses;
    let found = buses.iter().position(|bus| bus.framing == Framing::Wmshare).map(BusId::at);
    found.unwrap_or_else(|| {
        BusId::push(
            buses,
            Bus { name: "wmshare".to_owned(), framing: Framing::Wmshare, ..Bus::default() },
        )
    })
}

/// The interval that a telegram's code stands for. 0 switches it off.
fn interval(code: u32) -> Option<Micros> {
    let seconds = match code {
        0 => return None,
        1..10 => code,
        10..20 => (code - 9) * 10,
        20..29 => (code - 18) * 60,
        _ => (code - 26) * 300,
    };
    Some(Micros::seconds(seconds.into()))
}
