//! An app's named values, which users read, set, wire and plot.

use std::collections::BTreeMap;
use std::mem::discriminant;

use plantroom_base::suggest;
use plantroom_vm::Slot;

use super::channels::Role;
use super::devices::Device;
use super::ids::{AlarmId, CalendarId, ChannelId, DeviceId, ParameterId, PointId};
use super::tables::App;

/// One named value, of whatever kind.
#[derive(Clone, Debug, PartialEq)]
pub struct Point {
    pub id: PointId,
    pub name: String,
    /// Where its value is. For a channel, this is the latch.
    pub slot: Slot,
    pub resource: Resource,
}

/// What stands behind a point.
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

/// All of an app's points, by id and by name. It is made from the app, and never stored.
#[derive(Clone, Debug, Default)]
pub struct Points {
    list: Vec<Point>,
    by_name: BTreeMap<String, PointId>,
    optional_prefix: Option<String>,
}

/// A name that no value of the app has.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("there is no value named `{name}`{hint}")]
pub struct UnknownPoint {
    pub name: String,
    /// Suggests the nearest name, or is empty.
    pub hint: String,
}

/// Why users cannot set a value.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Unsettable {
    #[error(
        "`{name}` is written by `{writer}` on every tick; change that, or override the channel"
    )]
    Wired { name: String, writer: String },
    #[error("`{name}` is read from its device and cannot be set")]
    ReadFromDevice { name: String },
    #[error("`{name}` is an alarm; it follows its channel and cannot be set")]
    Alarm { name: String },
    #[error("`{name}` is a calendar; it follows the clock and cannot be set")]
    Calendar { name: String },
    #[error("`{name}` follows its device and cannot be set")]
    Figure { name: String },
}

/// The value of the same name and kind in another app.
pub fn counterpart<'p>(point: &Point, others: &'p Points) -> Option<&'p Point> {
    let namesake = others.find(&point.name);
    namesake.filter(|other| discriminant(&other.resource) == discriminant(&point.resource))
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
            if calendar.script.is_none() {
                let resource = Resource::Calendar(CalendarId::at(index));
                points.add(&calendar.name, calendar.slot, resource);
            }
        }
        for variable in &app.variables {
            points.add(&variable.name, variable.slot, Resource::Variable);
        }
        for (index, device) in app.devices.iter().enumerate() {
            points.add_figures(DeviceId::at(index), device);
        }
        // An alias never hides a value's own name.
        for (alias, name) in &app.aliases {
            if let Some(&id) = points.by_name.get(name) {
                points.by_name.entry(alias.clone()).or_insert(id);
            }
        }
        points
    }

    /// In the order of their ids.
    pub fn all(&self) -> &[Point] {
        &self.list
    }

    /// Their own names, without aliases.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.list.iter().map(|point| point.name.as_str())
    }

    /// Finds a point by its name or an alias, with or without the app's optional prefix.
    pub fn find(&self, name: &str) -> Option<&Point> {
        let id = match self.by_name.get(name) {
            Some(id) => id,
            None => self.by_name.get(self.without_prefix(name)?)?,
        };
        Some(&self.list[id.index()])
    }

    /// Like [`Self::find`], with an error for the user where there is no such value.
    pub fn lookup(&self, name: &str) -> Result<&Point, UnknownPoint> {
        self.find(name).ok_or_else(|| UnknownPoint {
            name: name.to_owned(),
            hint: suggest::hint(name, self.names()),
        })
    }

    fn without_prefix<'n>(&self, name: &'n str) -> Option<&'n str> {
        name.strip_prefix(self.optional_prefix.as_ref()?)?.strip_prefix('.')
    }

    fn add_figures(&mut self, id: DeviceId, device: &Device) {
        for (offset, figure) in (0..).zip(Device::FIGURES) {
            let name = format!("{}.{figure}", device.name);
            // A device's own value of the same name goes first.
            if self.find(&name).is_none() {
                self.add(&name, device.figures.plus(offset), Resource::Figure(id));
            }
        }
    }

    fn add(&mut self, name: &str, slot: Slot, resource: Resource) {
        let id = PointId::at(self.list.len());
        self.list.push(Point { id, name: name.to_owned(), slot, resource });
        self.by_name.insert(name.to_owned(), id);
    }
}

impl App {
    /// Says why users cannot set `point`, if they cannot.
    pub fn check_settable(&self, point: &Point) -> Result<(), Unsettable> {
        let name = || point.name.clone();
        match point.resource {
            Resource::Channel(id) => {
                let channel = &self.channels[id.index()];
                if let Some(writer) = &channel.fed_by {
                    return Err(Unsettable::Wired { name: name(), writer: writer.clone() });
                }
                if channel.is_read && channel.role != Role::Input {
                    return Err(Unsettable::ReadFromDevice { name: name() });
                }
                Ok(())
            }
            Resource::Parameter(_) | Resource::Variable => Ok(()),
            Resource::Alarm(_) => Err(Unsettable::Alarm { name: name() }),
            Resource::Calendar(_) => Err(Unsettable::Calendar { name: name() }),
            Resource::Figure(_) => Err(Unsettable::Figure { name: name() }),
        }
    }
}

impl From<UnknownPoint> for String {
    fn from(error: UnknownPoint) -> Self {
        error.to_string()
    }
}
