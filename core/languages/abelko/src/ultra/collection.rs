//! Lowers a collection. It has no code: each instance only gives other names to channels, and has its private fields.

use std::rc::Rc;

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::suggest;

use crate::script::lower::group::PRIVATE_FIELD;
use crate::script::lower::instance::InstanceLowering;
use crate::script::lower::notes;
use crate::script::scope::symbol::{Access, Member, MemberSet, Scope, Symbol};
use crate::script::syntax::{Collection, FieldKind, Instance, Name, Path};

pub fn lower<'a>(
    lowering: &mut InstanceLowering,
    collection: &Collection<'a>,
    scope: &Scope<'a>,
) -> Symbol<'a> {
    let mut members = Vec::new();
    let mut instances = Scope::new();
    for instance in &collection.instances {
        if lowering.builder.charge(collection.fields.len(), instance.name.span).is_none() {
            break;
        }
        let bound = bindings(lowering, collection, instance, scope);
        let fields = fields(lowering, collection, instance, &bound);
        let outside = Symbol::Instance(Rc::new(seen_from_routine(&fields)));
        lowering.declare(&mut instances, instance.name, outside);
        members.push(Member { name: instance.name.text.to_owned(), fields: Rc::new(fields) });
    }
    Symbol::Collection(Rc::new(MemberSet { fields: collection.fields.clone(), members, instances }))
}

/// What an instance connects, by the names that it writes, whether or not those are fields.
fn bindings<'a>(
    lowering: &mut InstanceLowering,
    collection: &Collection<'a>,
    instance: &Instance<'a>,
    scope: &Scope<'a>,
) -> Scope<'a> {
    let mut bound = Scope::new();
    for (name, target) in &instance.bindings {
        let field = connectable(collection).find(|(field, _)| field.text == name.text);
        let symbol = match field {
            Some((_, kind)) => binding(lowering, kind, target, scope),
            None => lowering.report(no_such_field(collection, *name)),
        };
        // The name is a use of the field, so it is declared only to find one that is given twice.
        let index = lowering.builder.index.take();
        lowering.declare(&mut bound, *name, symbol.unwrap_or(Symbol::Broken));
        lowering.builder.index = index;
        if let Some((field, _)) = field {
            notes::note(lowering.builder, *name, "a field", field.span);
        }
    }
    bound
}

/// What a field of this kind stands for when it is connected to `target`.
fn binding<'a>(
    lowering: &mut InstanceLowering,
    kind: FieldKind,
    target: &Path,
    scope: &Scope<'a>,
) -> Option<Symbol<'a>> {
    match (kind, lowering.resolve_in(scope, target)?) {
        (
            FieldKind::Output,
            Symbol::Channel { id, access: Access::Own | Access::ChildInput, alarms },
        ) => Some(Symbol::Channel { id, access: Access::Field, alarms }),
        (FieldKind::Input, Symbol::Channel { id, alarms, .. }) => {
            Some(Symbol::Channel { id, access: Access::InputField, alarms })
        }
        (FieldKind::Input, symbol) if symbol.slot(&lowering.builder.app).is_some() => Some(symbol),
        (_, symbol) => {
            let help = match kind {
                FieldKind::Input => "an input field connects to a channel or a parameter",
                _ => "an output field connects to something declared under `OUTPUTS` or `CHANNELS`",
            };
            let message =
                format!("`{target}` is {} and cannot be connected here", symbol.describe());
            lowering.report(Diagnostic::new(Code::WrongBinding, target.span(), message).help(help))
        }
    }
}

/// All of an instance's fields, as an iterator sees them.
fn fields<'a>(
    lowering: &mut InstanceLowering,
    collection: &Collection<'a>,
    instance: &Instance,
    bound: &Scope<'a>,
) -> Scope<'a> {
    let mut fields = Scope::new();
    for &(field, kind) in &collection.fields {
        let symbol = if kind == FieldKind::Private {
            let name = lowering.qualify(&[collection.name.text, instance.name.text, field.text]);
            Symbol::Variable(lowering.builder.variable(name))
        } else if let Some((symbol, _)) = bound.get(field.text) {
            symbol.clone()
        } else {
            // A misspelt field has been reported, and is not missing as well.
            let is_misspelt = suggest::nearest(field.text, bound.keys().copied()).is_some()
                && bound.len() >= connectable(collection).count();
            if !is_misspelt {
                lowering.builder.report(unconnected(instance, field));
            }
            Symbol::Broken
        };
        lowering.declare(&mut fields, field, symbol);
    }
    fields
}

/// The fields that an instance must connect.
fn connectable<'a>(collection: &Collection<'a>) -> impl Iterator<Item = (Name<'a>, FieldKind)> {
    collection.fields.iter().copied().filter(|(_, kind)| *kind != FieldKind::Private)
}

fn no_such_field(collection: &Collection, name: Name) -> Diagnostic {
    let names = || connectable(collection).map(|(field, _)| field.text);
    let message = format!("`{}` has no input or output `{}`", collection.name.text, name.text);
    let help = format!("an instance connects {}", suggest::list(names()));
    Diagnostic::new(Code::WrongBinding, name.span, message).help(help).suggest(name.text, names())
}

fn unconnected(instance: &Instance, field: Name) -> Diagnostic {
    let message = format!("`{}` does not connect `{}`", instance.name.text, field.text);
    let help = format!("add `{} = SomeChannel;`", field.text);
    Diagnostic::new(Code::WrongBinding, instance.name.span, message).help(help)
}

/// Outside an iterator, the private fields are out of reach.
fn seen_from_routine<'a>(fields: &Scope<'a>) -> Scope<'a> {
    let mut fields = fields.clone();
    for (symbol, _) in fields.values_mut() {
        if let Symbol::Variable(_) = symbol {
            *symbol = Symbol::Private(PRIVATE_FIELD);
        }
    }
    fields
}
