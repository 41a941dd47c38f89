//! What is left to do for the objects once all the code is lowered: their other names, roles, sensors and trends.

use std::collections::{BTreeMap, BTreeSet};

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_frontend::index::Meaning;
use plantroom_frontend::ir::{Builder, qualify};
use plantroom_model::app::Role;

use super::Database;
use crate::keywords::KeywordLanguage;
use crate::lower::home::Home;
use crate::objects::Class;
use crate::syntax::{Definition, Mention, Program, StatementKind, Trend};

impl Database<'_> {
    /// Whatever the project file says of a channel goes before what is set here.
    pub fn finish(&mut self, builder: &mut Builder, program: &Program) {
        self.add_objects_of_project_file(builder, program);
        self.add_mentioned_objects(builder, program);
        self.add_aliases(builder, program);
        self.make_unwritten_channels_inputs(builder);
        // Of two statements for one input, the later one counts.
        let mut sensors = BTreeMap::new();
        for statement in &program.statements {
            match &statement.kind {
                StatementKind::Trend(trend) => self.set_up_trend(builder, trend),
                StatementKind::Sensor(sensor) => _ = sensors.insert(sensor.input.object, sensor),
                _ => {}
            }
        }
        for sensor in sensors.into_values() {
            self.set_up_sensor(builder, sensor);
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

    fn set_up_trend(&mut self, builder: &mut Builder, trend: &Trend) {
        let Some(id) = self.home(builder, trend.target.object).channel() else {
            let message = "a stored register is not recorded";
            let warning = Diagnostic::new(Code::NoEffect, trend.target.span, message);
            builder.report(warning.help("the log has each change that a user makes to it"));
            return;
        };
        let channel = &mut builder.app.channels[id.index()];
        channel.settings.history = true;
        if let Some(minutes) = trend.minutes {
            channel.trend_minutes = Some(minutes);
        }
        if !builder.manifest.states(&channel.name, "trend") {
            channel.settings.presentation.trend = true;
        }
    }
}
