//! Collections, and groups over them or over devices.
//!
//! A group has a `select` function that marks its members and computes their sort keys. Every use
//! of the group calls it first. An iterator's body is compiled once for each member.

use std::rc::Rc;

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::Span;
use plantroom_base::suggest;
use plantroom_frontend::ir::Value;
use plantroom_model::app::Sample;
use plantroom_vm::{Binary, FunctionId, Instruction, Iteration, IterationId, Member, Slot};

use super::symbol::{self, Access, Scope, Source, Symbol};
use super::{Frame, Unit, notes};
use crate::ultra::library::Library;
use crate::ultra::syntax::*;

const MAX_MEMBERS: u32 = 1024;
const PRIVATE: &str = "a `PRIVATE` field can only be used inside an iterator";

/// A group that has its names and slots, and waits for its code.
pub struct Declared<'s, 'a> {
    syntax: &'s Group<'a>,
    collection: Rc<symbol::Collection<'a>>,
    select: FunctionId,
    count: Slot,
    /// Each member's mark and sort key.
    marks: Vec<(Slot, Slot)>,
    iterators: Vec<FunctionId>,
}

impl Unit<'_, '_> {
    pub(super) fn collection<'a>(
        &mut self,
        syntax: &Collection<'a>,
        scope: &Scope<'a>,
    ) -> Symbol<'a> {
        let mut collection = symbol::Collection {
            fields: syntax.fields.clone(),
            members: Vec::new(),
            instances: Scope::new(),
        };
        for instance in &syntax.instances {
            if self.builder.charge(syntax.fields.len(), instance.name.span).is_none() {
                break;
            }
            let member = self.instance(syntax, instance, scope);
            let outside = member
                .iter()
                .map(|(&name, (symbol, span))| (name, (seen_from_routine(symbol), *span)));
            self.declare(
                &mut collection.instances,
                instance.name,
                Symbol::Instance(Rc::new(outside.collect())),
            );
            collection.members.push(Rc::new(member));
        }
        Symbol::Collection(Rc::new(collection))
    }

    fn instance<'a>(
        &mut self,
        collection: &Collection<'a>,
        instance: &Instance<'a>,
        scope: &Scope<'a>,
    ) -> Scope<'a> {
        let connectable =
            || collection.fields.iter().filter(|(_, kind)| *kind != FieldKind::Private);
        let mut bound = Scope::new();
        for (name, target) in &instance.bindings {
            let field = connectable().find(|(field, _)| field.text == name.text);
            let symbol = match field {
                Some(&(_, kind)) => self.binding(kind, target, scope),
                None => {
                    let names = || connectable().map(|(field, _)| field.text);
                    let message = format!(
                        "`{}` has no input or output `{}`",
                        collection.name.text, name.text
                    );
                    let help = format!("an instance connects {}", suggest::list(names()));
                    self.report(
                        Diagnostic::new(Code::WrongBinding, name.span, message)
                            .help(help)
                            .suggest(name.text, names()),
                    )
                }
            };
            // The name is a use of the field, so it is declared only to find one that is given twice.
            let index = self.builder.index.take();
            self.declare(&mut bound, *name, symbol.unwrap_or(Symbol::Broken));
            self.builder.index = index;
            field
                .into_iter()
                .for_each(|(field, _)| notes::note(self.builder, *name, "a field", field.span));
        }
        let mut member = Scope::new();
        for &(field, kind) in &collection.fields {
            let symbol = if kind == FieldKind::Private {
                let name = self.qualify(&[collection.name.text, instance.name.text, field.text]);
                Symbol::Variable(self.builder.variable(name))
            } else if let Some((symbol, _)) = bound.get(field.text) {
                symbol.clone()
            } else {
                if suggest::nearest(field.text, bound.keys().copied()).is_none()
                    || bound.len() < connectable().count()
                {
                    let message =
                        format!("`{}` does not connect `{}`", instance.name.text, field.text);
                    let open = Diagnostic::new(Code::WrongBinding, instance.name.span, message);
                    self.builder.report(open.help(format!("add `{} = SomeChannel;`", field.text)));
                }
                Symbol::Broken
            };
            self.declare(&mut member, field, symbol);
        }
        member
    }

    fn binding<'a>(
        &mut self,
        kind: FieldKind,
        target: &Path,
        scope: &Scope<'a>,
    ) -> Option<Symbol<'a>> {
        let mut function = super::Function {
            unit: self,
            scopes: &[scope],
            caller: FunctionId(0),
            frame: Frame::None,
            body: Default::default(),
        };
        let symbol = function.resolve(target)?;
        match (kind, symbol) {
            (
                FieldKind::Output,
                Symbol::Channel { id, access: Access::Own | Access::ChildInput, alarms },
            ) => Some(Symbol::Channel { id, access: Access::Field, alarms }),
            (FieldKind::Input, Symbol::Channel { id, alarms, .. }) => {
                Some(Symbol::Channel { id, access: Access::InputField, alarms })
            }
            (FieldKind::Input, symbol) if symbol.slot(&self.builder.app).is_some() => Some(symbol),
            (_, symbol) => {
                let help = match kind {
                    FieldKind::Input => "an input field connects to a channel or a parameter",
                    _ => {
                        "an output field connects to something declared under `OUTPUTS` or `CHANNELS`"
                    }
                };
                let message =
                    format!("`{target}` is {} and cannot be connected here", symbol.describe());
                self.report(Diagnostic::new(Code::WrongBinding, target.span(), message).help(help))
            }
        }
    }

    pub(super) fn declare_group<'s, 'a>(
        &mut self,
        syntax: &'s Group<'a>,
        scope: &mut Scope<'a>,
        library: &mut Library<'a>,
    ) -> Option<Declared<'s, 'a>> {
        let collection = self.population(syntax, scope, library);
        let size = collection.as_ref().map_or(0, |c| c.members.len() * c.fields.len());
        let Some(collection) =
            collection.filter(|_| self.builder.charge(size, syntax.name.span).is_some())
        else {
            self.declare(scope, syntax.name, Symbol::Broken);
            return None;
        };
        let marks = collection
            .members
            .iter()
            .map(|_| {
                (self.builder.memory("UNLABELLED", 0.0), self.builder.memory("UNLABELLED", 0.0))
            })
            .collect();
        let iterators = syntax.iterators.iter().map(|_| self.builder.function()).collect();
        let (select, count) = (self.builder.function(), self.builder.memory("UNLABELLED", 0.0));
        let group = Declared { syntax, collection, select, count, marks, iterators };

        let count =
            Symbol::Reading { prepare: Some(select), source: Source::Value(Value::Stored(count)) };
        let mut members = Scope::from([("COUNT", (count, syntax.name.span))]);
        for &(field, kind) in &group.collection.fields {
            let column = match kind {
                FieldKind::Private => Symbol::Private(PRIVATE),
                _ => Symbol::Column { select, samples: self.samples(&group, field.text) },
            };
            members.insert(field.text, (column, field.span));
        }
        for (iterator, &id) in syntax.iterators.iter().zip(&group.iterators) {
            self.declare(&mut members, iterator.name, Symbol::Routine(id));
        }
        self.declare(scope, syntax.name, Symbol::Group(Rc::new(members)));
        Some(group)
    }

    fn population<'a>(
        &mut self,
        group: &Group<'a>,
        scope: &Scope<'a>,
        library: &mut Library<'a>,
    ) -> Option<Rc<symbol::Collection<'a>>> {
        let name = match group.over.as_ref()? {
            Population::Collection(name) => name,
            Population::Devices(name) => {
                return self.devices(*name, group.prefix, library).map(Rc::new);
            }
        };
        if let Some((Symbol::Collection(collection), span)) = scope.get(name.text) {
            notes::note(self.builder, *name, "a collection", *span);
            return Some(Rc::clone(collection));
        }
        let collections =
            scope.iter().filter(|(_, (symbol, _))| matches!(symbol, Symbol::Collection(_)));
        let unknown = Diagnostic::new(
            Code::UnknownName,
            name.span,
            format!("there is no collection `{}`", name.text),
        );
        let unknown =
            unknown.help("declare it in this application with `COLLECTION Name IS … END;`");
        self.report(unknown.suggest(name.text, collections.map(|(&name, _)| name)))
    }

    /// All devices of the type, in the order of the project file.
    fn devices<'a>(
        &mut self,
        name: Name<'a>,
        prefix: Option<&str>,
        library: &mut Library<'a>,
    ) -> Option<symbol::Collection<'a>> {
        let types = library.device_types();
        let models = || types.iter().map(|(key, script)| (*key, &script.device_types[key.1]));
        let called = || models().filter(|(_, model)| model.is_called(name.text));
        let in_use =
            called().find(|(key, _)| library.devices.iter().any(|member| member.of == *key));
        let Some((key, model)) = in_use.or(called().next()) else {
            let unknown = Diagnostic::new(
                Code::UnknownName,
                name.span,
                format!("there is no device type `{}`", name.text),
            );
            let unknown = unknown.help("add the file with its `DEVICETYPE` to the project");
            return self
                .report(unknown.suggest(name.text, models().map(|(_, model)| model.name.text)));
        };
        notes::note(self.builder, name, "a device type", model.name.span);
        library.open(library.project.file(key.0)?, "", &mut self.builder.diagnostics);
        let values = model.values.iter().map(|value| (value.name, value.kind));
        let automatic = [
            ("Status", FieldKind::Input),
            ("DevIndex", FieldKind::Private),
            ("ONLINE", FieldKind::Private),
        ];
        let telegrams = model
            .telegrams
            .iter()
            .filter(|_| prefix.is_some())
            .map(|telegram| (telegram.name, FieldKind::Private));
        let fields = telegrams
            .chain(values)
            .chain(automatic.map(|(text, kind)| (Name { text, span: name.span }, kind)))
            .collect();
        let members = library
            .devices
            .iter()
            .filter(|member| {
                member.of == key && member.title.starts_with(prefix.unwrap_or_default())
            })
            .map(|member| match prefix {
                Some(_) => Rc::new(
                    member
                        .telegrams
                        .iter()
                        .chain(&*member.scope)
                        .map(|(&name, entry)| (name, entry.clone()))
                        .collect(),
                ),
                None => Rc::clone(&member.scope),
            });
        Some(symbol::Collection { fields, members: members.collect(), instances: Scope::new() })
    }

    fn samples(&self, group: &Declared, field: &str) -> Rc<[Sample]> {
        let members = group.collection.members.iter().zip(&group.marks);
        let sample = |(member, &(selected, _)): (&Rc<Scope>, _)| {
            Some(Sample { selected, value: member.get(field)?.0.slot(&self.builder.app)? })
        };
        members.filter_map(sample).collect()
    }

    pub(super) fn define_group<'a>(&mut self, group: &Declared<'_, 'a>, scope: &Scope<'a>) {
        self.define_selection(group, scope);
        for (iterator, &id) in group.syntax.iterators.iter().zip(&group.iterators) {
            self.define_iterator(group, iterator, id, scope);
        }
    }

    fn define_selection<'a>(&mut self, group: &Declared<'_, 'a>, scope: &Scope<'a>) {
        let syntax = group.syntax;
        let most = syntax
            .most
            .as_ref()
            .and_then(|most| self.whole_number(most, "a group's size", 1..=MAX_MEMBERS));
        let most = Value::Constant(most.unwrap_or(MAX_MEMBERS).into());
        let count = Value::Stored(group.count);
        let members = self.members_or_stand_in(group);
        let mut body = plantroom_frontend::ir::Body::default();
        body.span = syntax.name.span;
        body.assign(self.builder, group.count, Value::Constant(0.0));
        for (index, member) in members.iter().enumerate() {
            let scopes = [&**member, scope];
            let mut function = super::Function {
                unit: self,
                scopes: &scopes,
                caller: group.select,
                frame: Frame::None,
                body,
            };
            let wanted = syntax
                .select
                .as_ref()
                .map_or(Value::Constant(1.0), |select| function.value(select));
            let key = syntax.sort.as_ref().map(|sort| function.value(sort));
            body = function.body;
            let Some(&(mark, key_slot)) = group.marks.get(index) else { break };
            if let Some(key) = key {
                body.assign(self.builder, key_slot, key);
            }
            let has_room = body.binary(self.builder, Binary::Less, count, most);
            let selected = body.binary(self.builder, Binary::And, wanted, has_room);
            body.assign(self.builder, mark, selected);
            let counted = body.binary(self.builder, Binary::Add, count, Value::Stored(mark));
            body.assign(self.builder, group.count, counted);
        }
        body.finish(self.builder, group.select);
    }

    fn define_iterator<'a>(
        &mut self,
        group: &Declared<'_, 'a>,
        iterator: &Routine<'a>,
        id: FunctionId,
        scope: &Scope<'a>,
    ) {
        let span = iterator.name.span;
        let locals = self.locals(
            iterator,
            &format!("{}.{}", group.syntax.name.text, iterator.name.text),
            scope,
        );
        let (position, count) =
            (self.builder.memory("UNLABELLED", 0.0), self.builder.memory("UNLABELLED", 0.0));
        let automatic = automatic_variables(position, count, span);
        let mut members = Vec::new();
        for (index, member) in self.members_or_stand_in(group).iter().enumerate() {
            if self.builder.charge(1, span).is_none() {
                return;
            }
            let body = self.builder.function();
            let scopes = [&locals, &automatic, member, scope];
            self.define(body, id, &scopes, |function| function.statements(&iterator.body));
            members.extend(group.marks.get(index).map(|&(selected, key)| Member {
                selected,
                key,
                body,
            }));
        }
        let iteration = IterationId::push(
            &mut self.builder.app.code.iterations,
            Iteration { members, position, count },
        );
        self.define(id, id, &[], |function| {
            function.body.span = span;
            function.call(group.select, span);
            function.body.emit(Instruction::Iterate { iteration });
        });
    }

    /// With no members, the group's code is still checked, against one that never runs.
    fn members_or_stand_in<'a>(&mut self, group: &Declared<'_, 'a>) -> Vec<Rc<Scope<'a>>> {
        if !group.collection.members.is_empty() {
            return group.collection.members.clone();
        }
        let fields = group.collection.fields.iter();
        vec![Rc::new(fields.map(|(field, _)| (field.text, (Symbol::Broken, field.span))).collect())]
    }
}

fn automatic_variables<'a>(position: Slot, count: Slot, span: Span) -> Scope<'a> {
    let (position, count) = (Value::Stored(position), Value::Stored(count));
    let is_at = |place| Symbol::Reading {
        prepare: None,
        source: Source::Operation(Binary::Equal, position, place),
    };
    let symbols = [
        ("Index", Symbol::reading(position)),
        ("Count", Symbol::reading(count)),
        ("First", is_at(Value::Constant(1.0))),
        ("Last", is_at(count)),
    ];
    symbols.into_iter().map(|(name, symbol)| (name, (symbol, span))).collect()
}

fn seen_from_routine<'a>(field: &Symbol<'a>) -> Symbol<'a> {
    match field {
        Symbol::Variable(_) => Symbol::Private(PRIVATE),
        other => other.clone(),
    }
}
