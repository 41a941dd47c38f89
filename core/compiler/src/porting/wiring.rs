//! What a project has wired to each of its values.

use std::collections::BTreeMap;

use plantroom_model::app::{App, ConnectionKind, Points, Resource, Role};

use super::report::ValueToWire;

pub struct Wiring<'a> {
    app: &'a App,
    points: Points,
    /// By the name of what feeds them.
    sinks: BTreeMap<&'a str, Vec<String>>,
}

impl<'a> Wiring<'a> {
    pub fn of(app: &'a App) -> Self {
        let mut sinks = BTreeMap::<&str, Vec<String>>::new();
        for channel in &app.channels {
            // A copy within a program does not wire its source to anything in the plant.
            let is_copy = channel.connection.is_some_and(|own| own.kind == ConnectionKind::Channel);
            if !is_copy && let Some(source) = &channel.fed_by {
                sinks.entry(source).or_default().push(channel.name.clone());
            }
        }
        Self { app, points: Points::of(app), sinks }
    }

    /// A value that an error has kept out of the app counts as not wired.
    pub fn value(&self, name: &str) -> ValueToWire {
        let mut value = ValueToWire { name: name.to_owned(), from: None, to: Vec::new() };
        let Some(point) = self.points.find(name) else { return value };
        if let Resource::Channel(id) = point.resource {
            let channel = &self.app.channels[id.index()];
            value.from.clone_from(&channel.fed_by);
            // A device's reading needs a source, whatever it is wired on to.
            if channel.is_read && channel.role != Role::Input {
                return value;
            }
        }
        if let Some(sinks) = self.sinks.get(point.name.as_str()) {
            value.to.clone_from(sinks);
        }
        value
    }
}
