//! Lowers an application: its resources, then each sub-application in the same way, and then its own code.

use std::rc::Rc;

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::{File, Span};
use plantroom_base::time::Micros;
use plantroom_frontend::ir::{Body, Builder};
use plantroom_frontend::{Compiled, source_file};
use plantroom_model::app::Role;
use plantroom_vm::FunctionId;

use super::{collection, lookup, passages, standard_blocks};
use crate::script::library::{FoundApplication, ItemKey, Library};
use crate::script::lower::instance::InstanceLowering;
use crate::script::lower::notes;
use crate::script::scope::symbol::{Access, Scope, Symbol};
use crate::script::syntax::{Application, Child, Declaration, Name, ResourceKind, RoutineKind};

/// How deep sub-applications may stand inside each other.
const MAX_NESTING: usize = 16;

/// Compiles the application in `file` as the program `path`, which is empty for a lone file.
pub fn compile<'a>(
    library: &mut Library<'a>,
    builder: &mut Builder,
    file: File<'a>,
    path: &str,
) -> Option<Compiled> {
    let found = lookup::top_application(library, builder, file, path)?;
    let mut expansion = Expansion { library, builder, ancestors: Vec::new() };
    let (main, _) = expansion.instance(&found, path);
    Some(Compiled {
        name: found.name().to_owned(),
        main,
        period: Micros::SECOND,
        has_alarms_last: false,
    })
}

/// Writes out one program's tree of instances.
struct Expansion<'e, 'a, 'm> {
    library: &'e mut Library<'a>,
    builder: &'e mut Builder<'m>,
    /// The applications that the one in hand is a part of.
    ancestors: Vec<ItemKey>,
}

impl<'a> Expansion<'_, 'a, '_> {
    /// Returns the instance's main function and all its names.
    fn instance(&mut self, found: &FoundApplication<'a>, path: &str) -> (FunctionId, Scope<'a>) {
        let application = found.syntax();
        let first_alarm = self.builder.app.alarms.len();
        notes::enter(self.builder, path, application.name.span);
        notes::note(self.builder, application.name, "an application", application.name.span);

        let mut scope = Scope::new();
        let mut instance = InstanceLowering::new(self.builder, path, first_alarm);
        for declaration in &application.declarations {
            let symbol = resource(&mut instance, declaration);
            instance.declare(&mut scope, declaration.name, symbol);
        }

        self.ancestors.push(found.key());
        for child in &application.children {
            let child_path = plantroom_frontend::ir::qualify(path, child.name.text);
            let symbol = self.child(child, found.file, &child_path);
            if symbol.is_none() {
                self.library.unresolved.insert(child_path);
            }
            if let Some(index) = &mut self.builder.index {
                index.resume(path);
            }
            let mut instance = InstanceLowering::new(self.builder, path, first_alarm);
            instance.declare(&mut scope, child.name, symbol.unwrap_or(Symbol::Broken));
        }
        self.ancestors.pop();

        if self.library.is_drawn(found.file.id) {
            allow_overrides(self.builder, &scope);
            passages::add_wires(self.builder, application, &scope);
        } else if standard_blocks::holds(found.file.id) {
            keep_channels(self.builder, &scope);
        }

        // It is made only now, so that it counts the children's alarms as its own.
        let mut instance = InstanceLowering::new(self.builder, path, first_alarm);
        let main = code(&mut instance, application, &mut scope, self.library);
        (main, scope)
    }

    /// Writes out a sub-application as the instance `path`, and returns it as its parent sees it.
    fn child(&mut self, child: &Child<'a>, beside: File<'a>, path: &str) -> Option<Symbol<'a>> {
        let span = child.application.span;
        self.builder.charge(10, span)?;
        self.library.instances.insert(path.to_owned());
        let found = match self.builder.manifest.subapplications.get(path) {
            Some(entry) => {
                let file = source_file(self.library.project, &entry.value, self.builder)?;
                lookup::top_application(self.library, self.builder, file, path)?
            }
            None => {
                lookup::named_application(self.library, self.builder, child.application, beside)?
            }
        };
        notes::note(self.builder, child.application, "an application", found.syntax().name.span);
        self.library.open(found.file, path, &mut self.builder.diagnostics);
        self.check_nesting(&found, span)?;

        let (main, scope) = self.instance(&found, path);
        if standard_blocks::holds(found.file.id) {
            passages::add_block(self.builder, found.name(), &scope, child.name.span);
        }
        let members = scope
            .into_iter()
            .map(|(name, (symbol, span))| (name, (seen_from_parent(symbol, self.builder), span)));
        Some(Symbol::Application { main, members: Rc::new(members.collect()) })
    }

    fn check_nesting(&mut self, found: &FoundApplication, span: Span) -> Option<()> {
        if self.ancestors.contains(&found.key()) {
            let message = format!("`{}` would contain itself", found.name());
            let endless = Diagnostic::new(Code::Recursion, span, message);
            self.builder.report(endless.help("an application cannot be its own sub-application"));
            return None;
        }
        if self.ancestors.len() > MAX_NESTING {
            let message = format!("sub-applications nest more than {MAX_NESTING} deep");
            self.builder.report(Diagnostic::new(Code::TooDeep, span, message));
            return None;
        }
        Some(())
    }
}

/// Adds a declared resource to the app, with its alarms.
fn resource<'a>(instance: &mut InstanceLowering, declaration: &Declaration<'a>) -> Symbol<'a> {
    let Name { text, span } = declaration.name;
    let name = instance.qualify(&[text]);
    let builder = &mut *instance.builder;
    let (role, access) = match declaration.kind {
        ResourceKind::Parameter => return Symbol::Parameter(builder.parameter(name)),
        ResourceKind::Curve => return Symbol::Curve(builder.curve(name, span)),
        ResourceKind::Calendar => return Symbol::Calendar(builder.calendar(name, span)),
        ResourceKind::Input => (Role::Input, Access::OwnInput),
        ResourceKind::Output => (Role::Output, Access::Own),
        ResourceKind::Channel => (Role::Internal, Access::Own),
    };
    let id = builder.channel(name, role);
    let mut alarms = Scope::new();
    for &alarm in &declaration.alarms {
        let alarm_name = instance.qualify(&[text, alarm.text]);
        let alarm_id = instance.builder.alarm(alarm_name, id, alarm.span);
        instance.declare(&mut alarms, alarm, Symbol::Alarm(alarm_id));
    }
    Symbol::Channel { id, access, alarms: Rc::new(alarms) }
}

/// A diagram's own channels, and the inputs of its blocks, may be overridden.
fn allow_overrides(builder: &mut Builder, scope: &Scope) {
    for (symbol, _) in scope.values() {
        match symbol {
            Symbol::Channel { id, .. } => builder.allow_override(*id),
            Symbol::Application { members, .. } => {
                for (member, _) in members.values() {
                    if let Symbol::Channel { id, access: Access::ChildInput, .. } = member {
                        builder.allow_override(*id);
                    }
                }
            }
            _ => {}
        }
    }
}

/// A standard block keeps its `CHANNELS` over a restart.
fn keep_channels(builder: &mut Builder, scope: &Scope) {
    for (symbol, _) in scope.values() {
        let Symbol::Channel { id, .. } = symbol else { continue };
        let channel = &mut builder.app.channels[id.index()];
        if channel.role == Role::Internal {
            channel.settings.persistent = true;
        }
    }
}

/// Compiles an application's collections, groups and routines, and returns the function that runs each tick.
///
/// Everything is declared before anything is compiled, so the order in the text is free.
fn code<'a>(
    instance: &mut InstanceLowering,
    application: &Application<'a>,
    scope: &mut Scope<'a>,
    library: &mut Library<'a>,
) -> FunctionId {
    for syntax in &application.collections {
        let symbol = collection::lower(instance, syntax, scope);
        instance.declare(scope, syntax.name, symbol);
    }
    let mut groups = Vec::new();
    for group in &application.groups {
        groups.extend(instance.declare_group(group, scope, library));
    }
    let mut routines = Vec::new();
    for routine in &application.routines {
        let id = instance.builder.function();
        instance.declare(scope, routine.name, Symbol::Routine(id));
        routines.push((routine, id));
    }

    for group in &groups {
        instance.define_group(group, scope);
    }
    for &(routine, id) in &routines {
        let locals = instance.locals(routine, routine.name.text, scope);
        instance.define(id, &[&locals, scope], &routine.body);
    }

    let main = instance.builder.function();
    let mut body = Body::default();
    for &(routine, id) in &routines {
        if routine.kind == RoutineKind::EveryTick {
            body.span = routine.name.span;
            body.call(id);
        }
    }
    body.finish(instance.builder, main);
    instance.report_recursion();
    main
}

fn seen_from_parent<'a>(symbol: Symbol<'a>, builder: &Builder) -> Symbol<'a> {
    const HIDDEN: &str =
        "a parent reaches only the inputs, outputs and routines of a sub-application";
    match symbol {
        Symbol::Channel { id, alarms, .. } => match builder.app.channels[id.index()].role {
            Role::Input => Symbol::Channel { id, access: Access::ChildInput, alarms },
            Role::Output => Symbol::Channel { id, access: Access::ChildOutput, alarms },
            Role::Internal => Symbol::Private(HIDDEN),
        },
        Symbol::Routine(_) | Symbol::Broken => symbol,
        _ => Symbol::Private(HIDDEN),
    }
}
