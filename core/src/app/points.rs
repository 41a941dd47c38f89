//! An app's named values, which users read, set, wire and plot.

use std::collections::BTreeMap;

use super::{AlarmId, App, CalendarId, ChannelId, ParameterId};
use crate::suggest;
use crate::vm::Slot;

id!(PointId);

#[derive(Clone, Debug, PartialEq)]
pub struct Point {
    pub name: String,
    pub slot: Slot,
    pub resource: Resource,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Resource {
    Channel(ChannelId),
    Parameter(ParameterId),
    Alarm(AlarmId),
    Calendar(CalendarId),
    Variable,
}

#[derive(Clone, Debug, Default)]
pub struct Points {
    list: Vec<Point>,
    by_name: BTreeMap<String, PointId>,
    optional_prefix: Option<String>,
}

impl Points {
    pub fn of(app: &App) -> Self {
        let mut points = Self { optional_prefix: app.optional_prefix.clone(), ..Self::default() };
        for (index, channel) in app.channels.iter().enumerate() {
            points.add(&channel.name, channel.latch, Resource::Channel(ChannelId::at(index)));
        }
        for (index, parameter) in app.parameters.iter().enumerate() {
            let resource = Resource::Parameter(ParameterId::at(index));
            points.add(&parameter.name, parameter.slot, resource);
        }
        for (index, alarm) in app.alarms.iter().enumerate() {
            points.add(&alarm.name, alarm.slot, Resource::Alarm(AlarmId::at(index)));
        }
        for (index, calendar) in app.calendars.iter().enumerate() {
            points.add(&calendar.name, calendar.slot, Resource::Calendar(CalendarId::at(index)));
        }
        for variable in &app.variables {
            points.add(&variable.name, variable.slot, Resource::Variable);
        }
        points
    }

    pub fn all(&self) -> &[Point] {
        &self.list
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.list.iter().map(|point| point.name.as_str())
    }

    pub fn find(&self, name: &str) -> Option<&Point> {
        let unprefixed = || name.strip_prefix(self.optional_prefix.as_ref()?)?.strip_prefix('.');
        let id = self.by_name.get(name).or_else(|| self.by_name.get(unprefixed()?))?;
        Some(&self.list[id.index()])
    }

    /// Like [`Self::find`], with a message for the user where there is no such value.
    pub fn require(&self, name: &str) -> Result<&Point, String> {
        self.find(name).ok_or_else(|| {
            format!("there is no value named `{name}`{}", suggest::hint(name, self.names()))
        })
    }

    fn add(&mut self, name: &str, slot: Slot, resource: Resource) {
        let id = PointId::push(&mut self.list, Point { name: name.to_owned(), slot, resource });
        self.by_name.insert(name.to_owned(), id);
    }
}
