//! What is left to do for the objects once all the code is lowered: their other names, roles, sensors and trends.

use std::collections::BTreeSet;

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_frontend::index::Meaning;
use plantroom_frontend::ir::{Builder, qualify};
use plantroom_model::app::{Channel, ChannelId, Presentation, Role};

use super::Database;
use crate::keywords::KeywordLanguage;
use crate::lower::home::Home;
use crate::objects::Class;
use crate::syntax::{Definition, Mention, Program, Sensor, StatementKind, Target};

/// By `AI_CONFIGURATION`'s number.
const SENSOR_UNITS: [&str; 14] =
    ["", "°C", "°C", "°C", "V", "mA", "°F", "°F", "°F", "%", "°C", "°C", "°C", "A"];

impl Database<'_> {
    /// Whatever the project file says of a channel goes before what is set here.
    pub fn finish(&mut self, builder: &mut Builder, program: &Program) {
        self.add_objects_of_project_file(builder, program);
        self.add_mentioned_objects(builder, program);
        self.add_aliases(builder, program);
        self.make_unwritten_channels_inputs(builder);
        for statement in &program.statements {
            match &statement.kind {
                StatementKind::Trend(target) => self.set_up_trend(builder, *target),
                StatementKind::Sensor(sensor) => self.set_up_sensor(builder, sensor),
                _ => {}
            }
        }
        self.add_alarms(builder, program);
    }

    /// The controller has all of its objects, so a wire or a setting may name one that the scripts do not.
    fn add_objects_of_project_file(&mut self, builder: &mut Builder, program: &Program) {
        let manifest = builder.manifest;
        for name in manifest.names() {
            if let Some(object) = self.object_named(&name.value, program) {
                self.home(builder, object);
            }
        }
    }

    /// Makes those that no code uses, and tells the editor of each mention.
    fn add_mentioned_objects(&mut self, builder: &mut Builder, program: &Program) {
        for &Mention { span, object, declaration } in &program.mentions {
            let slot = self.slot(builder, object);
            let Some(index) = &mut builder.index else { continue };
            let meaning = Meaning { what: object.class.describe(), declaration, slot: Some(slot) };
            index.mention(span, meaning);
            if declaration == Some(span)
                && let Some(own) = program.definitions.iter().find(|known| known.name.span == span)
            {
                index.publish(qualify(self.path, &own.name.value), meaning);
            }
        }
    }

    /// A user can ask for an object by any name that the script could use.
    fn add_aliases(&mut self, builder: &mut Builder, program: &Program) {
        let mut aliases = BTreeSet::new();
        for &object in self.homes.keys() {
            aliases.insert((object.spelt_in(KeywordLanguage::English), object));
            aliases.insert((object.spelt_in(program.language), object));
        }
        for Definition { name, object } in &program.definitions {
            aliases.insert((name.value.clone(), *object));
            aliases.insert((name.value.to_uppercase(), *object));
        }
        for (alias, object) in aliases {
            let name = match self.home(builder, object) {
                Home::Remote(id) => builder.app.channels[id.index()].name.clone(),
                _ => self.full_name(builder, object),
            };
            builder.app.aliases.push((qualify(self.path, &alias), name));
        }
    }

    /// What no statement writes comes from outside, so a wire may end at it. A timer is written by its own counting.
    fn make_unwritten_channels_inputs(&self, builder: &mut Builder) {
        for (object, home) in &self.homes {
            if self.written.contains(object) || object.class == Class::Timer {
                continue;
            }
            let Home::Channel(id) = home else { continue };
            let channel = &mut builder.app.channels[id.index()];
            if channel.role == Role::Internal {
                channel.role = Role::Input;
            }
        }
    }

    fn set_up_trend(&mut self, builder: &mut Builder, target: Target) {
        let Some(id) = self.channel_or_warning(builder, target) else { return };
        let Channel { name, settings, .. } = &mut builder.app.channels[id.index()];
        settings.history = true;
        if !builder.manifest.states(name, "trend") {
            settings.presentation.trend = true;
        }
    }

    /// The calibration is an offset for a temperature, and a factor for all else.
    fn set_up_sensor(&mut self, builder: &mut Builder, sensor: &Sensor) {
        let Some(id) = self.channel_or_warning(builder, sensor.input) else { return };
        let Channel { name, settings, .. } = &mut builder.app.channels[id.index()];
        let unit = SENSOR_UNITS[usize::from(sensor.kind)];
        let is_temperature = unit.starts_with('°');
        if is_temperature {
            if !builder.manifest.states(name, "offset") {
                settings.offset = sensor.calibration;
            }
        } else if sensor.calibration != 0.0 && !builder.manifest.states(name, "scale") {
            settings.scale = sensor.calibration;
        }
        // A signal that is scaled is no longer in volts or milliamperes.
        if is_temperature || settings.scale == 1.0 {
            settings.presentation.fill_from(Presentation {
                unit: unit.to_owned(),
                decimals: Some(1),
                ..Presentation::default()
            });
        }
    }

    fn channel_or_warning(&mut self, builder: &mut Builder, target: Target) -> Option<ChannelId> {
        let channel = self.home(builder, target.object).channel();
        if channel.is_none() {
            let warning =
                Diagnostic::new(Code::NoEffect, target.span, "a stored register is not recorded");
            builder.report(warning.help("the log has each change that a user makes to it"));
        }
        channel
    }
}
