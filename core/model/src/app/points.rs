//! An app's named values, which users read, set, wire and plot.

use std::collections::BTreeMap;

use plantroom_base::{id, suggest};
use plantroom_vm::Slot;

use super::{AlarmId, App, CalendarId, ChannelId, Device, DeviceId, ParameterId, Role};

id!(PointId);

#[derive(Clone, Debug, PartialEq)]
pub struct Point {
    pub id: PointId,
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
    /// A device's status or one of its counters.
    Figure(DeviceId),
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
        for (index, device) in app.devices.iter().enumerate() {
            for (offset, figure) in (0..).zip(Device::FIGURES) {
                // A device's own value of the same name goes first.
                let name = format!("{}.{figure}", device.name);
                if points.find(&name).is_none() {
                    points.add(
                        &name,
                        device.figures.plus(offset),
                        Resource::Figure(DeviceId::at(index)),
                    );
                }
            }
        }
        for (alias, name) in &app.aliases {
            if let Some(&id) = points.by_name.get(name) {
                points.by_name.entry(alias.clone()).or_insert(id);
            }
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
        let id = PointId::at(self.list.len());
        self.list.push(Point { id, name: name.to_owned(), slot, resource });
        self.by_name.insert(name.to_owned(), id);
    }
}

impl App {
    /// Why users cannot set `point`, if they cannot.
    pub fn why_unsettable(&self, point: &Point) -> Option<String> {
        let reason = match point.resource {
            Resource::Channel(id) => match &self.channels[id.index()] {
                super::Channel { fed_by: Some(source), .. } => format!(
                    "is written by `{source}` on every tick; change that, or override the channel"
                ),
                channel if channel.is_read && channel.role != Role::Input => {
                    "is read from its device and cannot be set".to_owned()
                }
                _ => return None,
            },
            Resource::Parameter(_) | Resource::Variable => return None,
            Resource::Alarm(_) => {
                "is an alarm; it follows its channel and cannot be set".to_owned()
            }
            Resource::Calendar(_) => {
                "is a calendar; it follows the clock and cannot be set".to_owned()
            }
            Resource::Figure(_) => "follows its device and cannot be set".to_owned(),
        };
        Some(format!("`{}` {reason}", point.name))
    }
}

/// The value of the same name and kind in another app.
pub fn counterpart<'p>(point: &Point, others: &'p Points) -> Option<&'p Point> {
    others.find(&point.name).filter(|other| {
        std::mem::discriminant(&other.resource) == std::mem::discriminant(&point.resource)
    })
}
