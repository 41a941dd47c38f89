//! A WMPro's scripts as one program: its numbered objects, its routines and the order in which they run.

use std::collections::BTreeMap;
use std::rc::Rc;

use plantroom_base::project::Span;
use plantroom_base::time::Micros;
use plantroom_frontend::ir::{Builder, ChannelUpdate, Script, Term, qualify};
use plantroom_frontend::{Compiled, ProgramSource};
use plantroom_model::app::{ChannelId, OverrideAction, Role, TelegramAction};
use plantroom_model::manifest::Manifest;
use plantroom_vm::FunctionId;

use super::define::{self, Chores};
use super::objects::{Class, Object};
use super::syntax::{Stage, WmproScript};
use super::{devices, porting};
use crate::dialect::Dialect;
use crate::script::library::Library;
use crate::script::lower::instance::{InstanceLowering, SettingAccess};
use crate::script::lower::notes;
use crate::script::scope::builtin::Builtin;
use crate::script::scope::symbol::{Access, Scope, Symbol};
use crate::script::syntax::{Name, Routine, RoutineKind};

/// Words that mean something else than in Ultra, or that it lacks.
const OWN_WORDS: [(&str, Builtin); 4] = [
    ("SETMANUALOVERRIDE", Builtin::Override(OverrideAction::Hold, 1.0)),
    ("CLRMANUALOVERRIDE", Builtin::Override(OverrideAction::Hold, 0.0)),
    ("SEND", Builtin::Schedule(TelegramAction::Send)),
    ("SILENCE", Builtin::Schedule(TelegramAction::Silence)),
];

/// Compiles `scripts`, which are those of the files of `source`.
pub fn compile<'a>(
    library: &mut Library<'a>,
    builder: &mut Builder,
    source: &ProgramSource,
    scripts: &[&WmproScript<'a>],
) -> Compiled {
    let path = source.path();
    let program = builder.owner;
    // A group takes its members in this order.
    let mut initialised: Vec<_> = scripts.iter().flat_map(|script| &script.devices).collect();
    initialised.sort_by_key(|device| device.object);
    for device in initialised {
        devices::add(device, source, library, builder);
    }
    builder.owner = program;
    for file in &source.files {
        notes::enter(builder, path, Span::new(file.id, 0..0));
    }

    // What no script declares is said to stand at the start of the first.
    let start = Span::new(source.file.id, 0..0);
    let first_alarm = builder.app.alarms.len();
    let mut scope = declare_objects(builder, path, scripts, start);
    for (word, builtin) in OWN_WORDS {
        scope.insert(word, (Symbol::Builtin(builtin), start));
    }

    let update = builder.function();
    builder
        .channel_updates
        .insert(program, ChannelUpdate { again: update, formulas: BTreeMap::new() });

    let mut instance = InstanceLowering::new(builder, path, first_alarm);
    instance.dialect = Dialect::Wmpro;
    let definitions = scripts.iter().flat_map(|script| &script.definitions);
    let chores = define::apply(definitions, &mut instance, &mut scope);

    let mut groups = Vec::new();
    for group in scripts.iter().flat_map(|script| &script.groups) {
        groups.extend(instance.declare_group(group, &mut scope, library));
    }
    let routines = Routines::declare(&mut instance, scripts, &mut scope);
    // It comes last, so that a script may have a name of its own that is spelt so.
    scope.entry("UPDATE").or_insert((Symbol::Builtin(Builtin::Update(update)), start));
    for group in &groups {
        instance.define_group(group, &scope);
    }
    routines.define(&mut instance, &scope);
    instance.report_recursion();

    porting::note_scripts(scripts, path, builder);

    let main = main_function(builder, path, routines.all, chores);
    Compiled { name: "Script".to_owned(), main, period: Micros::SECOND, has_alarms_last: true }
}

/// A program's routines, from when they have their names.
#[derive(Default)]
struct Routines<'s, 'a> {
    /// In the order of the text.
    all: Vec<DeclaredRoutine<'s, 'a>>,
    /// Two stages may use one name. The later then sees its own routine, from here, and the others see the first.
    own: BTreeMap<Stage, Scope<'a>>,
}

struct DeclaredRoutine<'s, 'a> {
    stage: Stage,
    syntax: &'s Routine<'a>,
    id: FunctionId,
}

impl<'s, 'a> Routines<'s, 'a> {
    fn declare(
        instance: &mut InstanceLowering,
        scripts: &[&'s WmproScript<'a>],
        scope: &mut Scope<'a>,
    ) -> Self {
        let mut routines = Self::default();
        for &(stage, ref syntax) in scripts.iter().flat_map(|script| &script.routines) {
            let id = instance.builder.function();
            let is_taken = routines
                .all
                .iter()
                .any(|other| other.stage != stage && other.syntax.name.text == syntax.name.text);
            let home = if is_taken { routines.own.entry(stage).or_default() } else { &mut *scope };
            instance.declare(home, syntax.name, Symbol::Routine(id));
            routines.all.push(DeclaredRoutine { stage, syntax, id });
        }
        routines
    }

    fn define(&self, instance: &mut InstanceLowering, scope: &Scope<'a>) {
        let in_procedures = seen_from_procedure(scope);
        let none = Scope::new();
        for &DeclaredRoutine { stage, syntax, id } in &self.all {
            let (outer, settings) = match syntax.kind {
                RoutineKind::Procedure => (&in_procedures, SettingAccess::Assign),
                _ => (scope, SettingAccess::Read),
            };
            let own = self.own.get(&stage).unwrap_or(&none);
            // Its variables need full names that the other routine's do not have.
            let name = syntax.name.text;
            let owner = match stage {
                _ if !own.contains_key(name) => name.to_owned(),
                Stage::User(number) => format!("{name}_{number}"),
                _ => format!("{name}_"),
            };
            let locals = instance.locals(syntax, &owner, outer);
            instance.settings = settings;
            instance.define(id, &[&locals, own, outer], &syntax.body);
        }
    }
}

/// A procedure may assign parameters as it does variables.
fn seen_from_procedure<'a>(scope: &Scope<'a>) -> Scope<'a> {
    let mut scope = scope.clone();
    for (symbol, _) in scope.values_mut() {
        if let Symbol::Parameter(slot) = *symbol {
            *symbol = Symbol::Variable(slot);
        }
    }
    scope
}

/// What runs each second: the boot on the first, then the action channels, each stage's routines and the LEDs.
fn main_function(
    builder: &mut Builder,
    path: &str,
    mut routines: Vec<DeclaredRoutine>,
    chores: Chores,
) -> FunctionId {
    routines.sort_by_key(|routine| routine.stage);
    let main = builder.function();
    let has_booted = builder.variable(qualify(path, "BOOT.Done"));
    let mut script = Script::new(builder);
    script.when(!Term::from(has_booted), |script| {
        script.set(has_booted, 1.0);
        for &(slot, value) in &chores.at_boot {
            script.set(slot, value);
        }
        for routine in routines.iter().filter(|routine| routine.stage == Stage::Boot) {
            script.body.call(routine.id);
        }
    });
    for (channel, alarms) in chores.actions {
        let active = alarms.into_iter().fold(Term::from(0.0), |count, alarm| count + alarm);
        script.put(channel, active);
    }
    for routine in routines.iter().filter(|routine| routine.stage >= Stage::Application) {
        script.body.call(routine.id);
    }
    chores.leds.light(path, &mut script);
    script.finish(main);
    main
}

/// Makes the objects that the scripts or the project file name. A channel is an input until something assigns it.
fn declare_objects<'a>(
    builder: &mut Builder,
    path: &str,
    scripts: &[&WmproScript],
    start: Span,
) -> Scope<'a> {
    let mut objects = BTreeMap::new();
    for name in builder.manifest.names() {
        if let Some(object) = object_of(&name.value, path) {
            objects.insert(object, start);
        }
    }
    for script in scripts {
        objects.extend(&script.objects);
    }

    let mut scope = Scope::new();
    for (object, span) in objects {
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
                let channel = watched_channel(builder.manifest, &name, path, &scope);
                Symbol::Alarm(builder.bare_alarm(name, channel))
            }
            Class::Device | Class::Database | Class::LogEntry => continue,
        };
        let name = Name { text: object.name(), span };
        InstanceLowering::new(builder, path, 0).declare(&mut scope, name, symbol);
    }
    scope
}

/// The channel that the project file gives an alarm. Channels sort first, so it is in `scope` by now.
fn watched_channel(
    manifest: &Manifest,
    alarm: &str,
    path: &str,
    scope: &Scope,
) -> Option<ChannelId> {
    let channel = manifest.alarms.get(alarm)?.value.channel.as_ref()?;
    let object = object_of(&channel.value, path)?;
    match scope.get(object.name())? {
        (Symbol::Channel { id, .. }, _) => Some(*id),
        _ => None,
    }
}

/// The object that a full name stands for, if it is one of the program `path`.
fn object_of(full_name: &str, path: &str) -> Option<Object> {
    Object::named(full_name.strip_prefix(path)?.strip_prefix('.')?)
}
