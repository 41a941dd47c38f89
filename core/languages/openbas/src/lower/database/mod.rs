//! What each object is in the app. Only those that the scripts or the project file name exist.

mod alarms;
mod finish;
mod sensors;

use std::collections::{BTreeMap, BTreeSet};

use plantroom_base::diagnostic::Code;
use plantroom_base::project::{File, Spanned};
use plantroom_frontend::ir::{Builder, Script, Term, qualify};
use plantroom_model::app::{Presentation, Role, Service};
use plantroom_vm::{Binary, Slot, Unary};

use super::home::Home;
use crate::comments;
use crate::objects::{Class, Object, ObjectWord};
use crate::syntax::{Definition, Program};
use crate::vendor_error::VendorError;

/// The objects of one program. Each is made when it is first asked for.
pub struct Database<'p> {
    /// The program's name; empty for a lone script.
    pub path: &'p str,
    pub homes: BTreeMap<Object, Home>,
    labels: BTreeMap<Object, Label<'p>>,
    /// The first value of each stored register that has been given one.
    first_values: BTreeMap<Object, Spanned<f64>>,
    /// The objects that the code so far assigns.
    written: BTreeSet<Object>,
}

/// An object's first name, and the comment after it.
struct Label<'p> {
    name: &'p str,
    description: String,
}

impl<'p> Database<'p> {
    pub fn new(path: &'p str, program: &'p Program, files: &[File]) -> Self {
        let mut labels = BTreeMap::new();
        for Definition { name, object } in &program.definitions {
            let file = files.iter().find(|file| file.id == name.span.file);
            let after_name = file.map_or("", |file| &file.text[name.span.range().end..]);
            labels.entry(*object).or_insert_with(|| Label {
                name: &name.value,
                description: comments::at_end_of_line(after_name).unwrap_or_default(),
            });
        }
        Self {
            path,
            homes: BTreeMap::new(),
            labels,
            first_values: BTreeMap::new(),
            written: BTreeSet::new(),
        }
    }

    /// What the script calls it, or else its own name.
    pub fn label(&self, object: Object) -> String {
        match self.labels.get(&object) {
            Some(label) => label.name.to_owned(),
            None => object.to_string(),
        }
    }

    /// How it is shown, as far as the script and its class say.
    pub fn presentation(&self, object: Object) -> Presentation {
        let mut presentation = Presentation::default();
        if let Some(label) = self.labels.get(&object) {
            presentation.description = label.description.clone();
        }
        if object.class == Class::AnalogOutput {
            presentation.unit = "%".to_owned();
        }
        if object.class.is_binary() || object.class.greatest_value().is_some() {
            presentation.decimals = Some(0);
        }
        presentation
    }

    /// The slot that it is read from.
    pub fn slot(&mut self, builder: &mut Builder, object: Object) -> Slot {
        match self.home(builder, object) {
            Home::Channel(id) | Home::Remote(id) => builder.latch(id),
            Home::Parameter(slot) => slot,
        }
    }

    /// A stored register is always good.
    pub fn is_good(&mut self, builder: &mut Builder, object: Object) -> Term {
        match self.home(builder, object).channel() {
            Some(id) => Service::IsUsable(id).into(),
            None => 1.0.into(),
        }
    }

    /// A bit takes 0 or 1, and a whole register the whole part, within its range.
    pub fn write(&mut self, script: &mut Script, object: Object, value: impl Into<Term>) {
        let mut value = value.into();
        if let Some(greatest) = object.class.greatest_value() {
            // The controller has 32-bit numbers, in which 2.3 × 100 is not just below 230.
            value = value.map(Unary::Float32).map(Unary::Floor).clamp(0.0, greatest);
        } else if object.class.is_binary() && !value.is_truth() {
            value = value.with(Binary::NotEqual, 0.0);
        }
        self.written.insert(object);
        match self.home(script.builder, object) {
            Home::Channel(id) => script.put(id, value),
            Home::Parameter(slot) => script.set(slot, value),
            Home::Remote(id) => {
                script.put(id, value);
                script.perform(Service::Command(id), 0.0);
            }
        }
    }

    /// For a count that a restart should not lose. The project file can say otherwise.
    pub fn make_persistent(&mut self, builder: &mut Builder, object: Object) {
        let Home::Channel(id) = self.home(builder, object) else { return };
        let channel = &mut builder.app.channels[id.index()];
        if !builder.manifest.states(&channel.name, "persistent") {
            channel.settings.persistent = true;
        }
    }

    /// Gives a stored register its first value, and `description` if it has none. This comes before any use of it.
    pub fn initialize(
        &mut self,
        builder: &mut Builder,
        object: Object,
        first: Spanned<f64>,
        description: String,
    ) {
        if let Some(greatest) = object.class.greatest_value()
            && (first.value.fract() != 0.0 || !(0.0..=greatest).contains(&first.value))
        {
            let message = format!("`{object}` holds whole numbers from 0 to {greatest}");
            builder.report(VendorError(79).diagnostic(Code::OutOfRange, first.span, message));
            return;
        }
        let known = self.first_values.entry(object).or_insert(first.clone());
        if known.value != first.value {
            let message = format!("`{object}` already starts at {}", known.value);
            let help =
                "a block keeps its settings in a row of registers from its `EEPROM` on; move one";
            let twice = VendorError(91).diagnostic(Code::DuplicateName, first.span, message);
            builder.report(twice.related(known.span, "here").help(help));
        }
        if let Home::Parameter(slot) = self.home(builder, object)
            && let Some(parameter) = builder.app.parameters.last_mut()
            && parameter.slot == slot
            && parameter.settings.presentation.description.is_empty()
        {
            parameter.settings.presentation.description = description;
        }
    }

    /// Makes the object, unless it is there.
    pub fn home(&mut self, builder: &mut Builder, object: Object) -> Home {
        if let Some(&home) = self.homes.get(&object) {
            return home;
        }
        let home = if object.class.is_stored() {
            self.add_parameter(builder, object)
        } else {
            self.add_channel(builder, object)
        };
        self.homes.insert(object, home);
        home
    }

    fn add_parameter(&self, builder: &mut Builder, object: Object) -> Home {
        let first_value = self.first_values.get(&object).map_or(0.0, |first| first.value);
        let slot = builder.parameter_from(self.full_name(builder, object), first_value);
        if let Some(parameter) = builder.app.parameters.last_mut() {
            parameter.settings.presentation.fill_from(self.presentation(object));
            if let Some(greatest) = object.class.greatest_value() {
                parameter.settings.range.min.get_or_insert(0.0);
                parameter.settings.range.max.get_or_insert(greatest);
            }
        }
        Home::Parameter(slot)
    }

    fn add_channel(&self, builder: &mut Builder, object: Object) -> Home {
        let role = match object.class {
            Class::AnalogInput | Class::BinaryInput => Role::Input,
            Class::AnalogOutput | Class::BinaryOutput => Role::Output,
            _ => Role::Internal,
        };
        let id = builder.channel(self.full_name(builder, object), role);
        builder.app.channels[id.index()].settings.presentation.fill_from(self.presentation(object));
        if role != Role::Internal {
            builder.allow_override(id);
        }
        Home::Channel(id)
    }

    /// It goes by its label, unless the project file uses the object's own name.
    pub fn full_name(&self, builder: &Builder, object: Object) -> String {
        let own = qualify(self.path, &object.to_string());
        let manifest = builder.manifest;
        if manifest.channels.contains_key(&own) || manifest.parameters.contains_key(&own) {
            return own;
        }
        qualify(self.path, &self.label(object))
    }

    /// What follows the program's name in `full_name`; none for a name of another program.
    fn own_part<'n>(&self, full_name: &'n str) -> Option<&'n str> {
        full_name.strip_prefix(self.path)?.strip_prefix('.')
    }

    /// The object that a full name in the project file means.
    fn object_named(&self, full_name: &str, program: &Program) -> Option<Object> {
        let name = self.own_part(full_name)?;
        if let Some(ObjectWord::Object(object)) = ObjectWord::read(name, program.language) {
            return Some(object);
        }
        let definition = program.definitions.iter().find(|known| known.name.value == name)?;
        Some(definition.object)
    }
}
