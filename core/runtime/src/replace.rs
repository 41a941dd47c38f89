//! A push: the runtime goes on with another app, and whatever keeps its name keeps its state.

use std::collections::BTreeMap;
use std::mem::discriminant;
use std::sync::Arc;

use plantroom_base::time::WallTime;
use plantroom_model::app::{
    AlarmId, Channel, ChannelId, OverrideAction, Point, Resource, Role, Service, VerifiedApp,
    counterpart,
};

use crate::runtime::Runtime;
use crate::state::State;
use crate::state::fieldbus::{DeviceState, Tuning, ValueState};

/// The runtime that is to follow a running one, made as far as it can be without that one's state.
///
/// For a large app this is most of a push's work, so a gateway does it away from the thread that ticks.
#[derive(Debug)]
pub struct Successor {
    runtime: Runtime,
    /// The app that it was made to follow.
    predecessor: Arc<VerifiedApp>,
    /// Each point that keeps its name, by its place in the new app and in the old one.
    counterparts: Vec<(usize, usize)>,
}

impl Successor {
    pub fn new(app: Arc<VerifiedApp>, predecessor: Arc<VerifiedApp>) -> Self {
        let mut counterparts = Vec::new();
        for point in app.points().all() {
            if let Some(old_point) = counterpart(point, predecessor.points()) {
                counterparts.push((point.id.index(), old_point.id.index()));
            }
        }
        // Its waits begin only once it has its predecessor's time and readings.
        let state = State::new(&app, WallTime(0));
        Self { runtime: Runtime::with_state(app, state), predecessor, counterparts }
    }
}

impl Runtime {
    /// Goes on with another app between two ticks. Whatever keeps its name keeps its state.
    pub fn replace_app(&mut self, app: Arc<VerifiedApp>) {
        self.give_way_to(Successor::new(app, Arc::clone(&self.app)));
    }

    /// The rest of [`Self::replace_app`], for a successor that has been made beforehand.
    pub fn give_way_to(&mut self, mut successor: Successor) {
        let app = Arc::clone(&successor.runtime.app);
        if !Arc::ptr_eq(&successor.predecessor, &self.app) {
            successor = Successor::new(Arc::clone(&app), Arc::clone(&self.app));
        }
        let old = std::mem::replace(self, successor.runtime);
        self.events.clone_from(&old.events);
        self.machine.observer.clone_from(&old.machine.observer);
        self.bus_buffers = old.bus_buffers.for_next_app();
        self.take_over_time(&old);
        self.take_over_buses(&old);
        self.take_over_buffers(&old);
        self.take_over_curve_inputs(&old);

        let points = app.points().all();
        let old_points = old.app.points().all();
        for &(place, old_place) in &successor.counterparts {
            self.take_over_value(&points[place], &old, &old_points[old_place]);
        }
        self.restore(&old.kept());
        let (mut context, slots) = self.split();
        context.follow_calendars(slots);

        // These come last, since they add to what a restart keeps, and restoring would undo them.
        for &(place, old_place) in &successor.counterparts {
            match (points[place].resource, old_points[old_place].resource) {
                (Resource::Alarm(id), Resource::Alarm(old_id)) => {
                    self.take_over_alarm(id, &old, old_id);
                }
                (Resource::Channel(id), Resource::Channel(old_id)) => {
                    self.take_over_channel(id, &old, old_id);
                }
                _ => {}
            }
        }
        self.take_over_waits(&old);
    }

    /// A program that keeps its name and its period keeps its rhythm. Any other first runs at the next second.
    fn take_over_time(&mut self, old: &Self) {
        let from = &old.state.resources;
        let to = &mut self.state.resources;
        to.now = from.now;
        to.epoch = from.epoch;
        to.next_second = from.next_second;
        to.random = from.random.clone();
        for (program, state) in self.app.programs.iter().zip(&mut to.programs) {
            let same = old.app.programs.iter().position(|old_program| {
                old_program.name == program.name && old_program.period == program.period
            });
            state.due = same.map_or(from.next_second, |index| from.programs[index].due);
            // Its next tick judges its inputs anew. Until then, its outputs must not leave their safe values.
            state.is_paused = !program.watched.is_empty()
                && same.is_some_and(|index| from.programs[index].is_paused);
        }
    }

    /// A program that was waiting goes on waiting, and one that now rests on a new value begins to.
    fn take_over_waits(&mut self, old: &Self) {
        for (program, old_state) in old.app.programs.iter().zip(&old.state.resources.programs) {
            if old_state.is_waiting()
                && let Ok(id) = self.program_named(&program.name)
            {
                self.state.resources.programs[id.index()].wait = old_state.wait;
            }
        }
        self.begin_waits();
    }

    /// Ports stay open and devices keep their status, but every telegram that the clock sends is due at once.
    fn take_over_buses(&mut self, old: &Self) {
        let now = old.now();
        let from = &old.state.resources.fieldbus;
        let to = &mut self.state.resources.fieldbus;
        for (bus, line) in self.app.buses.iter().zip(&mut to.lines) {
            let same = old.app.buses.iter().position(|old_bus| old_bus.name == bus.name);
            let Some(index) = same else { continue };
            let old_line = &from.lines[index];
            line.trouble = old_line.trouble.clone();
            line.receiver = old_line.receiver.clone();
            line.master = old_line.master.clone();
            line.master.abandon();
            // A scan ends here, and the port that it has changed must still be changed back.
            if old_line.tuning == Tuning::Changed {
                line.tuning = Tuning::Changed;
            }
        }
        for (device, state) in self.app.devices.iter().zip(&mut to.devices) {
            let same = old.app.devices.iter().position(|old_device| old_device.name == device.name);
            let Some(index) = same else { continue };
            *state = DeviceState {
                ready_at: now,
                trouble: None,
                fresh_words: None,
                ..from.devices[index].clone()
            };
        }
        for state in &mut to.telegrams {
            state.due = now;
            state.idle_since = now;
        }
        for carrier in old.unsent_carriers() {
            let telegram = &old.app.telegrams[carrier.telegram.index()];
            self.take_over_unsent(&old.app.name_of_telegram(telegram));
        }
    }

    /// A buffer that has shrunk keeps its first values.
    fn take_over_buffers(&mut self, old: &Self) {
        let old_names = old.app.buffers.iter().map(|buffer| &buffer.name);
        let by_name: BTreeMap<_, _> = old_names.zip(&old.state.resources.buffers).collect();
        for (buffer, values) in self.app.buffers.iter().zip(&mut self.state.resources.buffers) {
            if let Some(old_values) = by_name.get(&buffer.name) {
                values.extend(old_values.iter().take(buffer.capacity as usize));
            }
        }
    }

    fn take_over_curve_inputs(&mut self, old: &Self) {
        let old_names = old.app.curves.iter().map(|curve| &curve.name);
        let by_name: BTreeMap<_, _> = old_names.zip(old.curve_inputs()).collect();
        for (curve, input) in self.app.curves.iter().zip(&mut self.state.resources.curve_inputs) {
            *input = by_name.get(&curve.name).and_then(|old_input| **old_input);
        }
    }

    fn take_over_value(&mut self, point: &Point, old: &Self, old_point: &Point) {
        // It must come from the project in both apps: an input whose wire has just been taken away must not jump.
        let is_from_project =
            self.project_value(point).is_some() && old.project_value(old_point).is_some();
        if !is_from_project && !matches!(point.resource, Resource::Alarm(_)) {
            self.store(point, old.stored(old_point));
        }
        if let Resource::Channel(id) = point.resource
            && let Resource::Channel(old_id) = old_point.resource
        {
            // The register may have moved, so it is written anew. What a user has set comes along as a kept fact.
            let mut state = ValueState {
                telegram: None,
                is_commanded: false,
                in_device: None,
                ..old.state.resources.fieldbus.values[old_id.index()].clone()
            };
            // Readings that wires have brought say nothing of the device itself, nor the other way round.
            if self.app.is_delivered_by_wires(id) != old.app.is_delivered_by_wires(old_id) {
                state = ValueState::default();
            }
            let channel = &self.app.channels[id.index()];
            if channel.plausibility != old.app.channels[old_id.index()].plausibility {
                state.findings = None;
            }
            if channel.role != Role::Input {
                state.delivery = None;
            }
            if let Some(delivery) = &mut state.delivery {
                delivery.try_again();
                delivery.is_pending = false;
            }
            self.state.resources.fieldbus.values[id.index()] = state;
        }
    }

    fn take_over_alarm(&mut self, id: AlarmId, old: &Self, old_id: AlarmId) {
        let old_state = &old.state.resources.alarms[old_id.index()];
        let state = &mut self.state.resources.alarms[id.index()];
        state.pending_since = old_state.pending_since;
        // Only a program that can still unblock the alarm keeps it blocked.
        state.is_blocked_by_program =
            old_state.is_blocked_by_program && self.app.services.contains(&Service::BlockAlarm(id));
    }

    fn take_over_channel(&mut self, id: ChannelId, old: &Self, old_id: ChannelId) {
        let from = &old.state.resources;
        let to = &mut self.state.resources;
        if let Some(tally) = to.tallies.get_mut(&id) {
            let channel = &self.app.channels[id.index()];
            let is_alike = has_same_kind_of_maths(channel, &old.app.channels[old_id.index()]);
            *tally = match from.tallies.get(&old_id) {
                Some(&old_tally) if is_alike => old_tally,
                _ => channel.fresh_tally(),
            };
        }
        if let Some(doubt) = from.doubt(old_id) {
            let origin = &old.app.channels[doubt.origin.index()].name;
            to.restore_doubt(&self.app, id, doubt.quality, origin);
        }
        // Only a program that can still lift the block keeps it.
        to.overrides[id.index()].is_blocked = from.overrides[old_id.index()].is_blocked
            && self.app.services.contains(&Service::Override(id, OverrideAction::Block));
    }
}

/// The settings may differ: a counter whose limit has changed counts on.
fn has_same_kind_of_maths(channel: &Channel, other: &Channel) -> bool {
    let kind =
        |channel: &Channel| channel.settings.maths.map(|maths| discriminant(&maths.function));
    kind(channel) == kind(other)
}
