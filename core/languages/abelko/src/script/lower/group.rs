//! Groups over collections or devices.
//!
//! A group has a `select` function that marks its members and computes their sort keys. Every use
//! of the group calls it first. An iterator's body is compiled once for each member.

use std::rc::Rc;

use plantroom_base::project::Span;
use plantroom_frontend::ir::{Body, Value};
use plantroom_model::app::Sample;
use plantroom_vm::{Binary, FunctionId, Instruction, Iteration, IterationId, Slot};

use super::function::FunctionLowering;
use super::instance::InstanceLowering;
use crate::script::library::Library;
use crate::script::scope::symbol::{MemberSet, Scope, Symbol, ValueSource};
use crate::script::syntax::{FieldKind, Group, Routine};

/// Why a member's private field is out of reach.
pub const PRIVATE_FIELD: &str = "a `PRIVATE` field can only be used inside an iterator";

const MAX_MEMBERS: u32 = 1024;

/// A group that has its names and slots, and waits for its code.
pub struct DeclaredGroup<'s, 'a> {
    syntax: &'s Group<'a>,
    population: Rc<MemberSet<'a>>,
    select: FunctionId,
    /// How many members are selected.
    count: Slot,
    /// One for each of the population.
    marks: Vec<Mark>,
    iterators: Vec<FunctionId>,
}

/// What `select` leaves for one member.
#[derive(Clone, Copy)]
struct Mark {
    selected: Slot,
    sort_key: Slot,
}

impl InstanceLowering<'_, '_> {
    /// Adds the group's name to `scope`. Its code comes later, when all that it may use has been declared.
    pub fn declare_group<'s, 'a>(
        &mut self,
        syntax: &'s Group<'a>,
        scope: &mut Scope<'a>,
        library: &mut Library<'a>,
    ) -> Option<DeclaredGroup<'s, 'a>> {
        let Some(group) = self.allocate_group(syntax, scope, library) else {
            self.declare(scope, syntax.name, Symbol::Broken);
            return None;
        };
        let members = self.group_members(&group);
        self.declare(scope, syntax.name, Symbol::Group(Rc::new(members)));
        Some(group)
    }

    /// Compiles a group's selection and its iterators.
    pub fn define_group<'a>(&mut self, group: &DeclaredGroup<'_, 'a>, scope: &Scope<'a>) {
        self.define_selection(group, scope);
        for (iterator, &id) in group.syntax.iterators.iter().zip(&group.iterators) {
            self.define_iterator(group, iterator, id, scope);
        }
    }

    fn allocate_group<'s, 'a>(
        &mut self,
        syntax: &'s Group<'a>,
        scope: &Scope<'a>,
        library: &mut Library<'a>,
    ) -> Option<DeclaredGroup<'s, 'a>> {
        let population = self.population(syntax, scope, library)?;
        self.builder
            .charge(population.members.len() * population.fields.len(), syntax.name.span)?;
        let name = syntax.name.text;
        let mut marks = Vec::new();
        for member in &population.members {
            let selected = self.memory(&format!("{name} {} selected", member.name));
            let sort_key = self.memory(&format!("{name} {} sort key", member.name));
            marks.push(Mark { selected, sort_key });
        }
        let iterators = syntax.iterators.iter().map(|_| self.builder.function()).collect();
        let select = self.builder.function();
        let count = self.memory(&format!("{name} count"));
        Some(DeclaredGroup { syntax, population, select, count, marks, iterators })
    }

    /// What may follow the group's name: `COUNT`, each field, and each iterator.
    fn group_members<'a>(&mut self, group: &DeclaredGroup<'_, 'a>) -> Scope<'a> {
        let source = ValueSource::Value(Value::Stored(group.count));
        let count = Symbol::Reading { prepare: Some(group.select), source };
        let mut members = Scope::from([("COUNT", (count, group.syntax.name.span))]);
        for &(field, kind) in &group.population.fields {
            let column = match kind {
                FieldKind::Private => Symbol::Private(PRIVATE_FIELD),
                _ => Symbol::Column {
                    select: group.select,
                    samples: self.samples(group, field.text),
                },
            };
            members.insert(field.text, (column, field.span));
        }
        for (iterator, &id) in group.syntax.iterators.iter().zip(&group.iterators) {
            self.declare(&mut members, iterator.name, Symbol::Routine(id));
        }
        members
    }

    /// Where each member has `field`, for a statistic over the whole group.
    fn samples(&self, group: &DeclaredGroup, field: &str) -> Rc<[Sample]> {
        let mut samples = Vec::new();
        for (member, mark) in group.population.members.iter().zip(&group.marks) {
            if let Some((symbol, _)) = member.fields.get(field)
                && let Some(value) = symbol.slot(&self.builder.app)
            {
                samples.push(Sample { selected: mark.selected, value });
            }
        }
        samples.into()
    }

    /// Members are selected in their order, for as long as `MAX` leaves room.
    fn define_selection<'a>(&mut self, group: &DeclaredGroup<'_, 'a>, scope: &Scope<'a>) {
        let syntax = group.syntax;
        let most = syntax
            .most
            .as_ref()
            .and_then(|most| self.whole_number(most, "a group's size", 1..=MAX_MEMBERS));
        let most = Value::Constant(most.unwrap_or(MAX_MEMBERS).into());
        let count = Value::Stored(group.count);
        let mut body = Body::default();
        body.span = syntax.name.span;
        body.assign(self.builder, group.count, Value::Constant(0.0));
        for (fields, mark) in group.members_or_stand_in() {
            let scopes = [&*fields, scope];
            let mut function = FunctionLowering::new(self, &scopes, group.select);
            function.body = body;
            let is_wanted = match &syntax.select {
                Some(condition) => function.value(condition),
                None => Value::Constant(1.0),
            };
            let sort_key = syntax.sort.as_ref().map(|sort| function.value(sort));
            body = function.body;

            let Some(mark) = mark else { break };
            if let Some(sort_key) = sort_key {
                body.assign(self.builder, mark.sort_key, sort_key);
            }
            let has_room = body.binary(self.builder, Binary::Less, count, most);
            let is_selected = body.binary(self.builder, Binary::And, is_wanted, has_room);
            body.assign(self.builder, mark.selected, is_selected);
            let counted =
                body.binary(self.builder, Binary::Add, count, Value::Stored(mark.selected));
            body.assign(self.builder, group.count, counted);
        }
        body.finish(self.builder, group.select);
    }

    /// The function `id` selects, and then has the VM run each selected member's copy of the body.
    fn define_iterator<'a>(
        &mut self,
        group: &DeclaredGroup<'_, 'a>,
        iterator: &Routine<'a>,
        id: FunctionId,
        scope: &Scope<'a>,
    ) {
        let span = iterator.name.span;
        let name = format!("{}.{}", group.syntax.name.text, iterator.name.text);
        let locals = self.locals(iterator, &name, scope);
        let position = self.memory(&format!("{name} position"));
        let count = self.memory(&format!("{name} count"));
        let automatic = automatic_variables(position, count, span);

        let mut members = Vec::new();
        for (fields, mark) in group.members_or_stand_in() {
            if self.builder.charge(1, span).is_none() {
                return;
            }
            let body = self.builder.function();
            let scopes = [&locals, &automatic, &fields, scope];
            let mut function = FunctionLowering::new(self, &scopes, id);
            function.statements(&iterator.body);
            function.finish(body);
            if let Some(mark) = mark {
                members.push(plantroom_vm::Member {
                    selected: mark.selected,
                    key: mark.sort_key,
                    body,
                });
            }
        }

        let iteration = Iteration { members, position, count };
        let iteration = IterationId::push(&mut self.builder.app.code.iterations, iteration);
        let mut function = FunctionLowering::new(self, &[], id);
        function.body.span = span;
        function.call(group.select, span);
        function.body.emit(Instruction::Iterate { iteration });
        function.finish(id);
    }
}

impl<'a> DeclaredGroup<'_, 'a> {
    /// Each member's fields and mark. With no members, the group's code is still checked, against one with no mark.
    fn members_or_stand_in(&self) -> Vec<(Rc<Scope<'a>>, Option<Mark>)> {
        let MemberSet { members, fields, .. } = &*self.population;
        if members.is_empty() {
            let broken = fields.iter().map(|(field, _)| (field.text, (Symbol::Broken, field.span)));
            return vec![(Rc::new(broken.collect()), None)];
        }
        let marked = members.iter().zip(&self.marks);
        marked.map(|(member, &mark)| (Rc::clone(&member.fields), Some(mark))).collect()
    }
}

/// The names that tell an iterator how far it has come. The first member's position is 1.
fn automatic_variables<'a>(position: Slot, count: Slot, span: Span) -> Scope<'a> {
    let position = Value::Stored(position);
    let count = Value::Stored(count);
    Scope::from([
        ("Index", (Symbol::reading(position), span)),
        ("Count", (Symbol::reading(count), span)),
        ("First", (Symbol::equality(position, Value::Constant(1.0)), span)),
        ("Last", (Symbol::equality(position, count), span)),
    ])
}
