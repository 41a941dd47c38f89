//! What each object is in the app. Only those that the scripts or the project file name exist.

use std::collections::{BTreeMap, BTreeSet};

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::{File, Spanned};
use plantroom_frontend::index::Meaning;
use plantroom_frontend::ir::{Builder, Script, Term, qualify};
use plantroom_model::app::{ChannelId, Presentation, Range, Role, Service};
use plantroom_vm::{Binary, Slot, Unary};

use crate::objects::{Class, Named, Object};
use crate::syntax::{Program, StatementKind, Target};
use crate::{KeywordLanguage, comment_on, objects, wrong};

/// By `AI_CONFIGURATION`'s number. For a temperature, the calibration is an offset.
const SENSOR_UNITS: [&str; 14] =
    ["", "°C", "°C", "°C", "V", "mA", "°F", "°F", "°F", "%", "°C", "°C", "°C", "A"];

#[derive(Clone, Copy)]
pub enum Home {
    Channel(ChannelId),
    Parameter(Slot),
    /// A device's value.
    Remote(ChannelId),
}

pub struct Database<'p> {
    pub path: &'p str,
    /// Each object's first name, and what the script says of it.
    labels: BTreeMap<Object, (&'p str, String)>,
    pub homes: BTreeMap<Object, Home>,
    /// The first value of each stored register that has been given one.
    first_values: BTreeMap<Object, Spanned<f64>>,
    written: BTreeSet<Object>,
}

impl<'p> Database<'p> {
    pub fn new(path: &'p str, program: &'p Program, files: &[File]) -> Self {
        let label = |(name, object): &'p (Spanned<String>, Object)| {
            let line = files
                .iter()
                .find(|file| file.id == name.span.file)
                .and_then(|file| file.text[name.span.range().end..].lines().next());
            (*object, (name.value.as_str(), comment_on(line.unwrap_or_default(), 0)))
        };
        Self {
            path,
            labels: program.names.iter().rev().map(label).collect(),
            homes: BTreeMap::new(),
            first_values: BTreeMap::new(),
            written: BTreeSet::new(),
        }
    }

    pub fn label(&self, object: Object) -> String {
        self.labels
            .get(&object)
            .map_or_else(|| object.to_string(), |(label, _)| (*label).to_owned())
    }

    pub fn presentation(&self, object: Object) -> Presentation {
        let is_whole = object.class.is_binary() || object.class.most().is_some();
        Presentation {
            description: self
                .labels
                .get(&object)
                .map(|(_, comment)| comment.clone())
                .unwrap_or_default(),
            unit: if object.class == Class::AnalogOutput { "%" } else { "" }.to_owned(),
            decimals: is_whole.then_some(0),
            ..Presentation::default()
        }
    }

    /// It goes by its label, unless the project file uses the object's own name.
    pub fn name(&self, builder: &Builder, object: Object) -> String {
        let (own, manifest) = (qualify(self.path, &object.to_string()), builder.manifest);
        if manifest.channels.contains_key(&own) || manifest.parameters.contains_key(&own) {
            own
        } else {
            qualify(self.path, &self.label(object))
        }
    }

    pub fn slot(&mut self, builder: &mut Builder, object: Object) -> Slot {
        match self.home(builder, object) {
            Home::Channel(id) | Home::Remote(id) => builder.latch(id),
            Home::Parameter(slot) => slot,
        }
    }

    /// A bit takes 0 or 1, and a whole register the whole part, within its range.
    pub fn write(&mut self, script: &mut Script, object: Object, value: Term) {
        let value = match object.class.most() {
            Some(most) => value.map(Unary::Floor).clamp(0.0, most),
            None if object.class.is_binary() && !value.is_truth() => {
                value.with(Binary::NotEqual, 0.0)
            }
            None => value,
        };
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

    /// For a count that a restart should not lose.
    pub fn keep(&mut self, builder: &mut Builder, object: Object) {
        if let Home::Channel(id) = self.home(builder, object) {
            let channel = &mut builder.app.channels[id.index()];
            channel.settings.persistent |= !builder.manifest.states(&channel.name, "persistent");
        }
    }

    /// Comes before any use of the register.
    pub fn initialize(
        &mut self,
        builder: &mut Builder,
        object: Object,
        first: Spanned<f64>,
        description: Option<String>,
    ) {
        if let Some(most) = object
            .class
            .most()
            .filter(|&most| first.value.fract() != 0.0 || !(0.0..=most).contains(&first.value))
        {
            return builder.report(wrong(
                Code::OutOfRange,
                first.span,
                format!("`{object}` holds whole numbers from 0 to {most}"),
                79,
            ));
        }
        let known = self.first_values.entry(object).or_insert(first.clone());
        if known.value != first.value {
            let twice = wrong(
                Code::DuplicateName,
                first.span,
                format!("`{object}` already starts at {}", known.value),
                91,
            );
            builder.report(twice.related(known.span, "here").help(
                "a block keeps its settings in a row of registers from its `EEPROM` on; move one",
            ));
        }
        let home = self.home(builder, object);
        if let Some(parameter) = builder.app.parameters.last_mut().filter(|last| {
            matches!(home, Home::Parameter(slot) if slot == last.slot)
                && last.settings.presentation.description.is_empty()
        }) {
            parameter.settings.presentation.description = description.unwrap_or_default();
        }
    }

    fn home(&mut self, builder: &mut Builder, object: Object) -> Home {
        if let Some(&home) = self.homes.get(&object) {
            return home;
        }
        let (name, described) = (self.name(builder, object), self.presentation(object));
        let home = if object.class.is_stored() {
            let slot = builder.parameter_from(
                name,
                self.first_values.get(&object).map_or(0.0, |first| first.value),
            );
            if let Some(settings) = builder.app.parameters.last_mut().map(|last| &mut last.settings)
            {
                settings.presentation.fill_from(described);
                settings.range = Range {
                    min: settings.range.min.or(object.class.most().map(|_| 0.0)),
                    max: settings.range.max.or(object.class.most()),
                };
            }
            Home::Parameter(slot)
        } else {
            let role = match object.class {
                Class::AnalogInput | Class::BinaryInput => Role::Input,
                Class::AnalogOutput | Class::BinaryOutput => Role::Output,
                _ => Role::Internal,
            };
            let id = builder.channel(name, role);
            builder.app.channels[id.index()].settings.presentation.fill_from(described);
            if role != Role::Internal {
                builder.allow_override(id);
            }
            Home::Channel(id)
        };
        self.homes.insert(object, home);
        home
    }

    /// Gives the objects their other names, their sensors and their alarms.
    pub fn finish(&mut self, builder: &mut Builder, program: &Program) {
        let manifest = builder.manifest;
        let configured = manifest.names().filter_map(|name| self.named(&name.value, program));
        for object in configured.collect::<Vec<_>>() {
            self.home(builder, object);
        }
        for &(span, object, declaration) in &program.mentions {
            let meaning = Meaning {
                what: object.class.describe(),
                declaration,
                slot: Some(self.slot(builder, object)),
            };
            if let Some(index) = &mut builder.index {
                index.mention(span, meaning);
                let own = program
                    .names
                    .iter()
                    .filter(|(name, _)| declaration == Some(span) && name.span == span);
                own.for_each(|(name, _)| index.publish(qualify(self.path, &name.value), meaning));
            }
        }
        let spelt = self.homes.keys().flat_map(|&object| {
            [KeywordLanguage::English, program.tongue].map(|tongue| {
                (format!("{}_{}", object.class.prefix(tongue), object.number), object)
            })
        });
        let labelled = program.names.iter().flat_map(|(name, object)| {
            [name.value.clone(), name.value.to_uppercase()].map(|name| (name, *object))
        });
        for (alias, object) in spelt.chain(labelled).collect::<BTreeSet<_>>() {
            let name = match self.home(builder, object) {
                Home::Remote(id) => builder.app.channels[id.index()].name.clone(),
                _ => self.name(builder, object),
            };
            builder.app.aliases.push((qualify(self.path, &alias), name));
        }
        // What no statement writes comes from outside, so a wire may end at it.
        for (_, home) in self
            .homes
            .iter()
            .filter(|(object, _)| !self.written.contains(object) && object.class != Class::Timer)
        {
            if let Home::Channel(id) = home
                && let role @ Role::Internal = &mut builder.app.channels[id.index()].role
            {
                *role = Role::Input;
            }
        }
        program.statements.iter().for_each(|statement| self.configure(builder, &statement.kind));
        self.add_alarms(builder, program);
    }

    fn configure(&mut self, builder: &mut Builder, statement: &StatementKind) {
        let (&StatementKind::Trend(Target { object, span })
        | &StatementKind::Sensor { input: Target { object, span }, .. }) = statement
        else {
            return;
        };
        let (Home::Channel(id) | Home::Remote(id)) = self.home(builder, object) else {
            return builder.report(
                Diagnostic::new(Code::NoEffect, span, "a stored register is not recorded")
                    .help("the log has each change that a user makes to it"),
            );
        };
        let plantroom_model::app::Channel { name, settings, .. } =
            &mut builder.app.channels[id.index()];
        let is_free = |key| !builder.manifest.states(name, key);
        let &StatementKind::Sensor { kind, calibration, .. } = statement else {
            settings.history = true;
            settings.presentation.trend |= is_free("trend");
            return;
        };
        let unit = SENSOR_UNITS[usize::from(kind)];
        let is_temperature = unit.starts_with('°');
        match is_temperature {
            true if is_free("offset") => settings.offset = calibration,
            false if is_free("scale") && calibration != 0.0 => settings.scale = calibration,
            _ => {}
        }
        if is_temperature || settings.scale == 1.0 {
            settings.presentation.fill_from(Presentation {
                unit: unit.to_owned(),
                decimals: Some(1),
                ..Presentation::default()
            });
        }
    }

    /// The language has no alarms, so the project file's name the channel that they watch.
    fn add_alarms(&mut self, builder: &mut Builder, program: &Program) {
        let (manifest, path) = (builder.manifest, self.path);
        for (name, entry) in manifest
            .alarms
            .iter()
            .filter(|(name, _)| name.strip_prefix(path).is_some_and(|rest| rest.starts_with('.')))
        {
            let watched = entry
                .value
                .channel
                .as_ref()
                .and_then(|channel| self.named(&channel.value, program));
            let channel = match watched.map(|object| self.home(builder, object)) {
                Some(Home::Channel(id) | Home::Remote(id)) => Some(id),
                _ => entry
                    .value
                    .channel
                    .as_ref()
                    .and_then(|channel| {
                        builder.app.channels.iter().position(|known| known.name == channel.value)
                    })
                    .map(ChannelId::at),
            };
            if channel.is_none() {
                let span = entry.value.channel.as_ref().map_or(entry.span, |channel| channel.span);
                let lacking = Diagnostic::new(
                    Code::MissingKey,
                    span,
                    "this alarm watches no channel of its program",
                );
                builder.report(lacking.help(format!(
                    "give it one like `channel = \"{}\"`",
                    qualify(self.path, "AI_1")
                )));
            }
            if self.named(name, program).is_some() {
                builder.report(
                    Diagnostic::new(
                        Code::DuplicateName,
                        entry.span,
                        format!("`{name}` is already the name of an object"),
                    )
                    .help("call the alarm something else"),
                );
            }
            builder.bare_alarm(name.clone(), channel);
        }
    }

    /// The object that a full name in the project file means.
    fn named(&self, name: &str, program: &Program) -> Option<Object> {
        let own = name.strip_prefix(self.path)?.strip_prefix('.')?;
        match objects::named(own, program.tongue) {
            Some(Named::Object(object)) => Some(object),
            _ => program
                .names
                .iter()
                .find(|(label, _)| label.value == own)
                .map(|&(_, object)| object),
        }
    }
}
