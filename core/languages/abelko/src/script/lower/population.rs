//! Finds what a group selects from: a collection, or the devices of a type.

use std::rc::Rc;

use plantroom_base::diagnostic::{Code, Diagnostic};

use super::instance::InstanceLowering;
use super::notes;
use crate::script::library::{CompiledDevice, FoundDeviceType, Library};
use crate::script::scope::symbol::{Member, MemberSet, Scope, Symbol};
use crate::script::syntax::{FieldKind, Group, Name, Population};

impl InstanceLowering<'_, '_> {
    /// All that could be members of the group.
    pub fn population<'a>(
        &mut self,
        group: &Group<'a>,
        scope: &Scope<'a>,
        library: &mut Library<'a>,
    ) -> Option<Rc<MemberSet<'a>>> {
        match *group.over.as_ref()? {
            Population::Collection(name) => self.named_collection(name, scope),
            Population::Devices(name) => self.devices(name, group.prefix, library).map(Rc::new),
        }
    }

    fn named_collection<'a>(&mut self, name: Name, scope: &Scope<'a>) -> Option<Rc<MemberSet<'a>>> {
        if let Some((Symbol::Collection(collection), span)) = scope.get(name.text) {
            notes::note(self.builder, name, "a collection", *span);
            return Some(Rc::clone(collection));
        }
        let collections =
            scope.iter().filter(|(_, (symbol, _))| matches!(symbol, Symbol::Collection(_)));
        let message = format!("there is no collection `{}`", name.text);
        let help = "declare it in this application with `COLLECTION Name IS … END;`";
        let unknown = Diagnostic::new(Code::UnknownName, name.span, message).help(help);
        self.report(unknown.suggest(name.text, collections.map(|(&name, _)| name)))
    }

    /// All devices of the type, in the order of the project file. See [`Group::prefix`].
    fn devices<'a>(
        &mut self,
        name: Name<'a>,
        prefix: Option<&str>,
        library: &mut Library<'a>,
    ) -> Option<MemberSet<'a>> {
        let types = library.device_types();
        let found = self.named_device_type(name, &types, library)?;
        let model = found.syntax();
        notes::note(self.builder, name, "a device type", model.name.span);
        library.open(found.file, "", &mut self.builder.diagnostics);

        let mut fields = Vec::new();
        if prefix.is_some() {
            fields
                .extend(model.telegrams.iter().map(|telegram| (telegram.name, FieldKind::Private)));
        }
        fields.extend(model.values.iter().map(|value| (value.name, value.kind)));
        for (text, kind) in AUTOMATIC_FIELDS {
            fields.push((Name { text, span: name.span }, kind));
        }

        let mut members = Vec::new();
        for device in library.devices.iter().filter(|device| device.of == found.key()) {
            match prefix {
                None => members.push(device.member.clone()),
                Some(prefix) if device.title.starts_with(prefix) => {
                    members.push(with_telegrams(device))
                }
                Some(_) => {}
            }
        }
        Some(MemberSet { fields, members, instances: Scope::new() })
    }

    /// Where several types go by the name, one that has devices is preferred.
    fn named_device_type<'t, 'a>(
        &mut self,
        name: Name,
        types: &'t [FoundDeviceType<'a>],
        library: &Library,
    ) -> Option<&'t FoundDeviceType<'a>> {
        let called: Vec<_> =
            types.iter().filter(|found| found.syntax().is_called(name.text)).collect();
        let in_use = called.iter().find(|found| library.has_device_of(found.key()));
        if let Some(found) = in_use.or(called.first()) {
            return Some(found);
        }
        let message = format!("there is no device type `{}`", name.text);
        let help = "add the file with its `DEVICETYPE` to the project";
        let unknown = Diagnostic::new(Code::UnknownName, name.span, message).help(help);
        self.report(unknown.suggest(name.text, types.iter().map(|found| found.syntax().name.text)))
    }
}

/// What every device has, beside its type's values.
const AUTOMATIC_FIELDS: [(&str, FieldKind); 3] = [
    ("Status", FieldKind::Input),
    ("DevIndex", FieldKind::Private),
    ("ONLINE", FieldKind::Private),
];

/// A value hides a telegram of the same name.
fn with_telegrams<'a>(device: &CompiledDevice<'a>) -> Member<'a> {
    let mut fields = device.telegrams.clone();
    fields.extend(Scope::clone(&device.member.fields));
    Member { name: device.member.name.clone(), fields: Rc::new(fields) }
}
