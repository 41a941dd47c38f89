//! State by name, which outlives the app that it came from: across a push, and across a restart.

use std::sync::Arc;

use plantroom_base::number;
use plantroom_base::time::{Micros, WallTime};
use plantroom_model::app::{
    Channel, OverrideAction, Point, Resource, Role, Service, Tally, VerifiedApp, counterpart,
};
use serde::{Deserialize, Serialize};

use super::{AlarmState, EventKind, Runtime};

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
        #[serde(default, skip_serializing_if = "Option::is_none")]
        tally: Option<Tally>,
    },
    Override {
        name: String,
        value: f64,
        until: Option<WallTime>,
        /// Bounds it where the gateway starts with its clock far behind.
        seconds_left: Option<u64>,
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
                    kept.push(Kept::Value {
                        name: name(),
                        value: self.stored(point),
                        tally: resources.tallies.get(&id).copied(),
                    });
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
                    seconds_left: until.map(|_| (end - resources.now).0.div_ceil(Micros::SECOND.0)),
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
        // Stopping ends overrides, so it goes first: one made on a stopped program stays.
        let (stopped, others): (Vec<_>, Vec<_>) =
            kept.iter().partition(|fact| matches!(fact, Kept::Stopped { .. }));
        for fact in stopped.into_iter().chain(others) {
            self.restore_one(fact);
        }
    }

    /// Makes `kept` the whole truth: what it does not name goes back to how the project has it.
    pub fn adopt(&mut self, kept: &[Kept]) {
        const BY: &str = "the restore";
        let wanted: std::collections::BTreeSet<_> = kept.iter().map(Kept::key).collect();
        for fact in self.kept().iter().filter(|fact| !wanted.contains(&fact.key())) {
            // Each fact is this runtime's own, so undoing it cannot be refused.
            let _ = match fact {
                Kept::Tuned { name, project_value, .. } => {
                    self.set([(&**name, *project_value)], BY)
                }
                Kept::Override { name, .. } => self.release(name, BY),
                Kept::Stopped { name } => self.start(name, BY),
                Kept::Alarm { name, state } if state.is_blocked_by_user => {
                    self.unblock_alarm(name, BY)
                }
                Kept::Alarm { .. } | Kept::Value { .. } => Ok(()),
            };
        }
        self.restore(kept);
    }

    /// Goes on with another app between two ticks. Whatever keeps its name keeps its state.
    pub fn replace_app(&mut self, app: Arc<VerifiedApp>) {
        let old = std::mem::replace(self, Self::new(Arc::clone(&app), WallTime(0)));
        let (from, to) = (&old.state.resources, &mut self.state.resources);
        (to.now, to.epoch, to.next_second) = (from.now, from.epoch, from.next_second);
        to.random = from.random.clone();
        for (program, state) in app.programs.iter().zip(&mut to.programs) {
            let before =
                old.app.programs.iter().zip(&from.programs).find(|(other, _)| {
                    (&other.name, other.period) == (&program.name, program.period)
                });
            state.due = before.map_or(from.next_second, |(_, before)| before.due);
        }
        to.field.take_over(&app, &from.field, &old.app, from.now);
        self.events.clone_from(&old.events);
        self.machine.observer.clone_from(&old.machine.observer);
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
                .filter_map(|new| Some((new, counterpart(new, old.app.points())?)))
        };
        for (new, before) in pairs() {
            // An input whose wire has just been taken away must not jump.
            let is_from_project =
                self.project_value(new).is_some() && old.project_value(before).is_some();
            if !is_from_project && !matches!(new.resource, Resource::Alarm(_)) {
                self.store(new, old.stored(before));
            }
            if let (Resource::Channel(new), Resource::Channel(before)) =
                (new.resource, before.resource)
            {
                self.state.resources.field.take_over_value(new, &from.field, before);
            }
        }
        self.restore(&old.kept());
        let (mut plant, slots) = self.split();
        plant.follow_calendars(slots);
        for (new, before) in pairs() {
            let (from, to) = (&old.state.resources, &mut self.state.resources);
            match (new.resource, before.resource) {
                (Resource::Alarm(new), Resource::Alarm(before)) => {
                    let (state, was) = (&mut to.alarms[new.index()], &from.alarms[before.index()]);
                    state.pending_since = was.pending_since;
                    // Only a program that can still unblock the alarm keeps it blocked.
                    state.is_blocked_by_program = was.is_blocked_by_program
                        && app.services.contains(&Service::BlockAlarm(new));
                }
                (Resource::Channel(new), Resource::Channel(before)) => {
                    let kind = |channel: &Channel| {
                        channel.settings.maths.map(|maths| std::mem::discriminant(&maths.function))
                    };
                    let is_alike =
                        kind(&app.channels[new.index()]) == kind(&old.app.channels[before.index()]);
                    if let Some(tally) = to.tallies.get_mut(&new) {
                        *tally = from
                            .tallies
                            .get(&before)
                            .copied()
                            .filter(|_| is_alike)
                            .unwrap_or_else(|| app.channels[new.index()].fresh_tally());
                    }
                    let can_unblock =
                        || app.services.contains(&Service::Override(new, OverrideAction::Block));
                    to.overrides[new.index()].is_blocked =
                        from.overrides[before.index()].is_blocked && can_unblock();
                }
                _ => {}
            }
        }
    }

    /// Gives every value that was tuned on site the project's value again.
    pub fn reset_tuned(&mut self, by: &str) {
        let app = Arc::clone(&self.app);
        let tuned =
            app.points().all().iter().filter_map(|point| Some((point, self.project_value(point)?)));
        let values: Vec<_> = tuned
            .filter(|&(point, value)| self.written(point) != value)
            .map(|(point, value)| (point.name.as_str(), value))
            .collect();
        // The project's own values are always in range.
        values.into_iter().for_each(|value| drop(self.set([value], by)));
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
            Kept::Value { ref name, value, tally } => {
                let point = app.points().find(name)?;
                let Resource::Channel(id) = point.resource else { return None };
                self.store(point, value);
                self.state
                    .resources
                    .tallies
                    .get_mut(&id)
                    .zip(tally)
                    .into_iter()
                    .for_each(|(own, kept)| *own = kept);
            }
            Kept::Override { ref name, value, until, seconds_left } => {
                let Resource::Channel(id) = app.points().find(name)?.resource else { return None };
                let (mut plant, slots) = self.split();
                let since_epoch =
                    |until: WallTime| until.0.saturating_sub(plant.state.epoch.0).max(0) as u64;
                let end = until.map_or(Micros::NEVER, |until| Micros::millis(since_epoch(until)));
                let end =
                    end.min(plant.state.now + seconds_left.map_or(Micros::NEVER, Micros::seconds));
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
                let (mut plant, slots) = self.split();
                plant.halt(id, slots);
            }
        }
        Some(())
    }
}
