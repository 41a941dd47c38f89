//! State by name, which outlives the app that it came from: across a push, and across a restart.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{AlarmState, EventKind, Runtime};
use crate::app::{Point, Resource, Role, VerifiedApp};
use crate::number;
use crate::time::{Micros, WallTime};

/// One fact that a gateway stores, as JSON. Stored facts must stay readable.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Kept {
    /// A parameter or an input that a user set. It holds while the project still says `project_value`.
    Tuned {
        name: String,
        value: f64,
        project_value: f64,
    },
    /// A persistent channel.
    Value {
        name: String,
        value: f64,
    },
    Override {
        name: String,
        value: f64,
        until: Option<WallTime>,
    },
    Alarm {
        name: String,
        state: AlarmState,
    },
    Stopped {
        name: String,
    },
}

impl Kept {
    /// No two facts of one runtime have the same key.
    pub fn key(&self) -> String {
        match self {
            Self::Tuned { name, .. } | Self::Value { name, .. } => format!("value {name}"),
            Self::Override { name, .. } => format!("override {name}"),
            Self::Alarm { name, .. } => format!("alarm {name}"),
            Self::Stopped { name } => format!("program {name}"),
        }
    }
}

impl Runtime {
    /// What should survive a restart.
    pub fn kept(&self) -> Vec<Kept> {
        let resources = &self.state.resources;
        let mut kept = Vec::new();
        for point in self.app.points().all() {
            let (name, value) = (|| point.name.clone(), self.written(point));
            match (point.resource, self.project_value(point)) {
                (Resource::Channel(id), _) if self.app.channels[id.index()].settings.persistent => {
                    kept.push(Kept::Value { name: name(), value });
                }
                (_, Some(project_value)) if value != project_value => {
                    kept.push(Kept::Tuned { name: name(), value, project_value });
                }
                (Resource::Alarm(id), _) => {
                    let state = &resources.alarms[id.index()];
                    let state = AlarmState {
                        pending_since: None,
                        is_blocked_by_program: false,
                        ..state.clone()
                    };
                    kept.extend(
                        (state != AlarmState::default())
                            .then(|| Kept::Alarm { name: name(), state }),
                    );
                }
                _ => {}
            }
        }
        for id in &resources.overridden {
            let state = resources.overrides[id.index()];
            if let Some((end, value)) = state.by_user.zip(state.value) {
                let until = (end != Micros::NEVER).then(|| resources.epoch + end);
                kept.push(Kept::Override {
                    name: self.app.channels[id.index()].name.clone(),
                    value,
                    until,
                });
            }
        }
        let stopped =
            self.app.programs.iter().zip(&resources.programs).filter(|(_, state)| state.is_stopped);
        kept.extend(stopped.map(|(program, _)| Kept::Stopped { name: program.name.clone() }));
        kept
    }

    /// Takes up each fact that still fits this app.
    pub fn restore(&mut self, kept: &[Kept]) {
        for fact in kept {
            self.restore_one(fact);
        }
    }

    /// Goes on with another app between two ticks. Whatever keeps its name keeps its state.
    pub fn replace_app(&mut self, app: Arc<VerifiedApp>) {
        let old = std::mem::replace(self, Self::new(Arc::clone(&app), WallTime(0)));
        let (from, to) = (&old.state.resources, &mut self.state.resources);
        (to.now, to.epoch, to.next_second) = (from.now, from.epoch, from.next_second);
        to.random = from.random.clone();
        to.programs.iter_mut().for_each(|program| program.due = from.next_second);
        to.field.take_over(&app, &from.field, &old.app, from.now);
        self.events.clone_from(&old.events);
        self.transit = old.transit.for_next_app();

        let old_buffers: std::collections::BTreeMap<_, _> =
            old.app.buffers.iter().map(|b| &b.name).zip(&from.buffers).collect();
        for (buffer, values) in app.buffers.iter().zip(&mut to.buffers) {
            values.extend(
                old_buffers
                    .get(&buffer.name)
                    .into_iter()
                    .copied()
                    .flatten()
                    .take(buffer.capacity as usize),
            );
        }
        let pairs = || {
            app.points()
                .all()
                .iter()
                .filter_map(|new| Some((new, old.app.points().find(&new.name)?)))
        };
        for (new, before) in pairs() {
            let is_computed =
                !matches!(new.resource, Resource::Alarm(_)) && self.project_value(new).is_none();
            if is_computed
                && std::mem::discriminant(&new.resource) == std::mem::discriminant(&before.resource)
            {
                self.store(new, old.written(before));
            }
            if let (Resource::Channel(new), Resource::Channel(before)) =
                (new.resource, before.resource)
            {
                self.state.resources.field.take_over_value(new, &from.field, before);
            }
        }
        self.restore(&old.kept());
        for (new, before) in pairs() {
            if let (Resource::Alarm(new), Resource::Alarm(before)) = (new.resource, before.resource)
            {
                self.state.resources.alarms[new.index()].pending_since =
                    from.alarms[before.index()].pending_since;
            }
        }
    }

    /// What the project gives a value that only users write.
    fn project_value(&self, point: &Point) -> Option<f64> {
        match point.resource {
            Resource::Parameter(id) => Some(self.app.parameters[id.index()].settings.value),
            Resource::Channel(id) => {
                let channel = &self.app.channels[id.index()];
                (channel.role == Role::Input && channel.fed_by.is_none() && !channel.is_read)
                    .then_some(channel.settings.initial)
            }
            _ => None,
        }
    }

    fn restore_one(&mut self, fact: &Kept) -> Option<()> {
        let app = Arc::clone(&self.app);
        match *fact {
            Kept::Tuned { ref name, value, project_value } => {
                let point = app.points().find(name)?;
                let verdict = match self.project_value(point)? {
                    now if now == project_value || now == value => self.check_value(point, value),
                    now => Err(format!("the project now sets it to {}", number::exact(now))),
                };
                match verdict {
                    Ok(()) => self.write(point, value),
                    Err(reason) => {
                        let text = format!(
                            "the value {} that was set here is dropped: {reason}",
                            number::exact(value)
                        );
                        self.split().0.log(EventKind::Change, name, text);
                    }
                }
            }
            Kept::Value { ref name, value } => {
                let point = app
                    .points()
                    .find(name)
                    .filter(|point| matches!(point.resource, Resource::Channel(_)))?;
                self.store(point, value);
            }
            Kept::Override { ref name, value, until } => {
                let Resource::Channel(id) = app.points().find(name)?.resource else { return None };
                let (mut plant, slots) = self.split();
                let since_epoch =
                    |until: WallTime| until.0.saturating_sub(plant.state.epoch.0).max(0) as u64;
                let end = until.map_or(Micros::NEVER, |until| Micros::millis(since_epoch(until)));
                if app.channels[id.index()].settings.manual_override {
                    plant.change_override(id, slots, |state| {
                        (state.by_user, state.value) = (Some(end), Some(value))
                    });
                }
            }
            Kept::Alarm { ref name, ref state } => {
                let Resource::Alarm(id) = app.points().find(name)?.resource else { return None };
                let (mut plant, slots) = self.split();
                plant.state.alarms[id.index()] = state.clone();
                plant.settle_alarm(id, slots);
            }
            Kept::Stopped { ref name } => {
                let id = self.program(name).ok()?;
                self.state.resources.programs[id.index()].is_stopped = true;
            }
        }
        Some(())
    }
}
