//! Applications: finding their scripts, declaring their resources and compiling their routines.

use std::rc::Rc;

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::{File, FileId};
use plantroom_base::suggest;
use plantroom_frontend::ir::Builder;
use plantroom_frontend::source_file;
use plantroom_model::app::Role;
use plantroom_vm::FunctionId;

use super::symbol::{Access, Scope, Symbol};
use super::{Unit, notes};
use crate::diagram;
use crate::ultra::library;
use crate::ultra::library::{Definition, Library};
use crate::ultra::syntax::*;

const MAX_NESTING: usize = 16;

/// Compiles the application in `file` as the program `name`, or as a lone file's with none.
/// Returns the application's own name and its main function.
pub fn compile<'a>(
    library: &mut Library<'a>,
    builder: &mut Builder,
    file: File<'a>,
    name: Option<&str>,
) -> Option<(String, FunctionId)> {
    let mut expansion = Expansion { library, builder, ancestors: Vec::new() };
    let definition = expansion.top_application(file, name.unwrap_or_default())?;
    let (main, _) = expansion.instance(&definition, name.unwrap_or_default());
    Some((definition.name().to_owned(), main))
}

struct Expansion<'e, 'a, 'm> {
    library: &'e mut Library<'a>,
    builder: &'e mut Builder<'m>,
    ancestors: Vec<(FileId, usize)>,
}

impl<'a> Expansion<'_, 'a, '_> {
    /// The application that has the instance's name, or else the one that no other one uses.
    fn top_application(&mut self, file: File<'a>, path: &str) -> Option<Definition<'a>> {
        let script = self.library.open(file, path, &mut self.builder.diagnostics);
        let all = self.library.applications_in(file);
        let own_name = path.rsplit('.').next().unwrap_or(path);
        if let Some(named) = all.iter().find(|definition| definition.name() == own_name) {
            return Some(named.clone());
        }
        let tops = library::unused(&all);
        if let [_, second, ..] = tops[..] {
            let names = suggest::list(tops.iter().map(|definition| definition.name()));
            let message = format!("it is unclear which application of this file to run: {names}");
            let unclear =
                Diagnostic::new(Code::UnknownApplication, second.application().name.span, message);
            self.builder.report(
                unclear.help(
                    "name the program after one in plantroom.toml, or give each its own file",
                ),
            );
        }
        if let Some(model) =
            script.device_types.first().filter(|_| all.is_empty() && !path.is_empty())
        {
            let message = format!(
                "`{}` holds a device type, and no application for `{path}` to run",
                file.path
            );
            let wrong = Diagnostic::new(Code::UnknownApplication, model.name.span, message);
            self.builder
                .report(wrong.help(format!("put it under `[devices.{path}]` in plantroom.toml")));
        }
        tops.first().copied().or(all.first()).cloned()
    }

    /// Returns the instance's main function and all its names.
    fn instance(&mut self, definition: &Definition<'a>, path: &str) -> (FunctionId, Scope<'a>) {
        let application = definition.application();
        let first_alarm = self.builder.app.alarms.len();
        self.builder.index.iter_mut().for_each(|index| index.enter(path, application.name.span));
        notes::note(self.builder, application.name, "an application", application.name.span);
        let mut scope = Scope::new();
        let mut unit = Unit::new(self.builder, path, first_alarm);
        for declaration in &application.declarations {
            let symbol = unit.resource(declaration);
            unit.declare(&mut scope, declaration.name, symbol);
        }

        self.ancestors.push((definition.file.id, definition.index));
        for child in &application.children {
            let child_path = Unit::new(self.builder, path, first_alarm).qualify(&[child.name.text]);
            let symbol = self.child(child, definition.file, &child_path).unwrap_or_else(|| {
                self.library.unresolved.insert(child_path);
                Symbol::Broken
            });
            self.builder.index.iter_mut().for_each(|index| index.resume(path));
            Unit::new(self.builder, path, first_alarm).declare(&mut scope, child.name, symbol);
        }
        self.ancestors.pop();
        self.give_defaults(definition.file, &scope);

        let main =
            Unit::new(self.builder, path, first_alarm).code(application, &mut scope, self.library);
        (main, scope)
    }

    /// A standard block keeps its `CHANNELS` over a restart. A diagram's pins may be overridden.
    fn give_defaults(&mut self, file: File, scope: &Scope) {
        let (is_standard, is_drawn) =
            (diagram::library::holds(file.id), self.library.translations.get(file.id).is_some());
        for (symbol, _) in scope.values() {
            match symbol {
                Symbol::Channel { id, .. } if is_drawn => self.builder.allow_override(*id),
                Symbol::Channel { id, .. } if is_standard => {
                    let channel = &mut self.builder.app.channels[id.index()];
                    channel.settings.persistent |= channel.role == Role::Internal;
                }
                Symbol::Application { members, .. } if is_drawn => {
                    for (member, _) in members.values() {
                        if let Symbol::Channel { id, access: Access::ChildInput, .. } = member {
                            self.builder.allow_override(*id);
                        }
                    }
                }
                _ => {}
            }
        }
    }

    fn child(&mut self, child: &Child<'a>, beside: File<'a>, path: &str) -> Option<Symbol<'a>> {
        let span = child.application.span;
        self.builder.charge(10, span)?;
        self.library.instances.insert(path.to_owned());
        let definition = match self.builder.manifest.subapplications.get(path) {
            Some(entry) => {
                let file = source_file(self.library.project, &entry.value, self.builder)?;
                self.top_application(file, path)?
            }
            None => self.named_application(child.application, beside)?,
        };
        notes::note(
            self.builder,
            child.application,
            "an application",
            definition.application().name.span,
        );
        self.library.open(definition.file, path, &mut self.builder.diagnostics);
        if self.ancestors.contains(&(definition.file.id, definition.index)) {
            let message = format!("`{}` would contain itself", definition.name());
            let endless = Diagnostic::new(Code::Recursion, span, message);
            self.builder.report(endless.help("an application cannot be its own sub-application"));
            return None;
        }
        if self.ancestors.len() > MAX_NESTING {
            let message = format!("sub-applications nest more than {MAX_NESTING} deep");
            self.builder.report(Diagnostic::new(Code::TooDeep, span, message));
            return None;
        }
        let (main, scope) = self.instance(&definition, path);
        let members = scope
            .into_iter()
            .map(|(name, (symbol, span))| (name, (seen_from_parent(symbol, self.builder), span)));
        Some(Symbol::Application { main, members: Rc::new(members.collect()) })
    }

    /// Looks in the same file first, then in the whole project, then among the standard blocks.
    fn named_application(&mut self, name: Name, beside: File<'a>) -> Option<Definition<'a>> {
        let mut known = self.library.applications_in(beside);
        if !known.iter().any(|definition| definition.name() == name.text) {
            known = self.library.all_applications();
        }
        if !known.iter().any(|definition| definition.name() == name.text) {
            known.extend(self.library.standard_applications());
        }
        notes::offer(
            self.builder,
            name,
            known.iter().map(|definition| (definition.name(), "an application")),
        );
        self.builder.charge(known.len() / 8, name.span)?;
        let found: Vec<_> =
            known.iter().filter(|definition| definition.name() == name.text).collect();
        let unknown =
            |message: String| Diagnostic::new(Code::UnknownApplication, name.span, message);
        self.builder.report(match found[..] {
            [one] => return Some(one.clone()),
            [] => unknown(format!("there is no `APPLICATION {}`", name.text))
                .help("write it in this file, or in another `.upg` file of a project folder")
                .suggest(name.text, known.iter().map(Definition::name)),
            [first, second, ..] => {
                unknown(format!("there is more than one `APPLICATION {}`", name.text)).help(
                    format!(
                        "rename the one in `{}` or the one in `{}`",
                        first.file.path, second.file.path
                    ),
                )
            }
        });
        None
    }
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

impl Unit<'_, '_> {
    fn resource<'a>(&mut self, declaration: &Declaration<'a>) -> Symbol<'a> {
        let Name { text, span } = declaration.name;
        let name = self.qualify(&[text]);
        let (role, access) = match declaration.kind {
            ResourceKind::Parameter => return Symbol::Parameter(self.builder.parameter(name)),
            ResourceKind::Curve => return Symbol::Curve(self.builder.curve(name, span)),
            ResourceKind::Calendar => return Symbol::Calendar(self.builder.calendar(name, span)),
            ResourceKind::Input => (Role::Input, Access::OwnInput),
            ResourceKind::Output => (Role::Output, Access::Own),
            ResourceKind::Channel => (Role::Internal, Access::Own),
        };
        let id = self.builder.channel(name, role);
        let mut alarms = Scope::new();
        for &alarm in &declaration.alarms {
            let alarm_id = self.builder.alarm(self.qualify(&[text, alarm.text]), id, alarm.span);
            self.declare(&mut alarms, alarm, Symbol::Alarm(alarm_id));
        }
        Symbol::Channel { id, access, alarms: Rc::new(alarms) }
    }

    /// Everything is declared before anything is compiled, so the order in the text is free.
    fn code<'a>(
        mut self,
        application: &Application<'a>,
        scope: &mut Scope<'a>,
        library: &mut Library<'a>,
    ) -> FunctionId {
        for collection in &application.collections {
            let symbol = self.collection(collection, scope);
            self.declare(scope, collection.name, symbol);
        }
        let groups: Vec<_> = application
            .groups
            .iter()
            .map(|group| self.declare_group(group, scope, library))
            .collect();
        let mut routines = Vec::new();
        for routine in &application.routines {
            let id = self.builder.function();
            self.declare(scope, routine.name, Symbol::Routine(id));
            routines.push((routine, id));
        }

        for group in groups.iter().flatten() {
            self.define_group(group, scope);
        }
        for &(routine, id) in &routines {
            let locals = self.locals(routine, routine.name.text, scope);
            self.define(id, id, &[&locals, scope], |function| function.statements(&routine.body));
        }
        let main = self.builder.function();
        self.define(main, main, &[], |function| {
            for (routine, id) in
                routines.iter().filter(|(routine, _)| routine.kind == RoutineKind::EveryTick)
            {
                function.body.span = routine.name.span;
                function.body.call(*id);
            }
        });
        self.report_recursion();
        main
    }

    pub(super) fn report_recursion(&mut self) {
        for span in self.calls.recursive() {
            let endless = Diagnostic::new(
                Code::Recursion,
                span,
                "this leads back to itself, so the tick would never end",
            );
            self.builder
                .report(endless.help(
                    "recursion is not allowed; keep state in a variable and go on next tick",
                ));
        }
    }
}
