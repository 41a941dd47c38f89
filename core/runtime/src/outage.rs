//! For the simulator: the controller stops and starts again, while the plant's models go on.
//!
//! Models run in the same runtime as the controller's programs. So the start is a new runtime, as on a gateway, into
//! which the plant is then carried over.

use std::sync::Arc;

use plantroom_base::time::{Micros, WallTime};
use plantroom_model::app::{App, ChannelId, Owner, Resource, measured};
use plantroom_vm as vm;

use crate::event::EventKind;
use crate::kept::Kept;
use crate::runtime::Runtime;

/// What the log names as the subject of a stop and a start.
const CONTROLLER: &str = "controller";

impl Runtime {
    /// What a gateway would have stored by now, for [`Self::started_again`].
    pub fn kept_for_restart(&self) -> Vec<Kept> {
        let mut kept = self.kept();
        kept.extend(self.kept_programs());
        kept.retain(|fact| !self.is_about_the_plant(fact));
        kept
    }

    /// From here on only the models run, and all that the controller drives is at 0.
    pub fn lose_power(&mut self) {
        let app = Arc::clone(&self.app);
        for point in app.points().all() {
            let Resource::Channel(id) = point.resource else { continue };
            let channel = &app.channels[id.index()];
            let is_sensed = self.project_value(point).is_some() || measured(&app, point).is_some();
            if is_sensed || is_model(&app, channel.owner) || self.forced_value(id).is_some() {
                continue;
            }
            let (mut context, slots) = self.split();
            context.change_override(id, slots, |state| *state = Default::default());
            vm::put(slots, channel.latch, 0.0);
        }
        let resources = &mut self.state.resources;
        resources.is_shutting_down = true;
        for (index, program) in app.programs.iter().enumerate() {
            if !program.is_model {
                resources.programs[index].is_stopped = true;
                resources.programs[index].due = Micros::NEVER;
                resources.queues[index].waiting.clear();
            }
        }
        self.context().log(EventKind::System, CONTROLLER, "has lost its power".to_owned());
    }

    /// The controller about to run its second 0 at `start`, with what it had `stored`, and with this one's plant.
    pub fn started_again(&self, stored: &[Kept], start: WallTime) -> Self {
        let mut next = Self::new(Arc::clone(&self.app), start);
        next.machine.observer.clone_from(&self.machine.observer);
        next.events.clone_from(&self.events);
        next.context().log(EventKind::System, CONTROLLER, "starts".to_owned());
        // What users and scenarios set may have changed since the rest was stored.
        let is_tuned = |fact: &Kept| matches!(fact, Kept::Tuned { .. });
        let mut kept = self.kept();
        kept.retain(is_tuned);
        kept.extend(stored.iter().filter(|fact| !is_tuned(fact)).cloned());
        next.restore(&kept);
        next.take_over_models(self);
        next.take_over_forced_values(self);
        for marker in &self.app.markers {
            next.state.slots[marker.index()] = self.state.slots[marker.index()];
        }
        next
    }

    /// A model's state, and a value that a scenario holds, are none of the controller's business.
    fn is_about_the_plant(&self, fact: &Kept) -> bool {
        match fact {
            Kept::Program { name, .. } => {
                self.program_named(name).is_ok_and(|id| is_model(&self.app, Owner::Program(id)))
            }
            Kept::Override { name, .. } => {
                let resource = self.app.points().find(name).map(|point| point.resource);
                matches!(resource, Some(Resource::Channel(id)) if self.forced_value(id).is_some())
            }
            _ => false,
        }
    }

    fn take_over_models(&mut self, old: &Self) {
        let app = &old.app;
        let from = &old.state;
        let to = &mut self.state;
        for (index, channel) in app.channels.iter().enumerate() {
            if !is_model(app, channel.owner) {
                continue;
            }
            vm::put(&mut to.slots, channel.latch, from.slots[channel.latch.written().index()]);
            let id = ChannelId::at(index);
            if let Some(&tally) = from.resources.tallies.get(&id) {
                to.resources.tallies.insert(id, tally);
            }
        }
        let variables = app.variables.iter().map(|variable| (variable.owner, variable.slot));
        let hidden = app.memory.iter().map(|memory| (memory.owner, memory.slot));
        for (owner, slot) in variables.chain(hidden) {
            if is_model(app, owner) {
                to.slots[slot.index()] = from.slots[slot.index()];
            }
        }
        for (index, buffer) in app.buffers.iter().enumerate() {
            if is_model(app, buffer.owner) {
                to.resources.buffers[index].clone_from(&from.resources.buffers[index]);
            }
        }
    }

    fn take_over_forced_values(&mut self, old: &Self) {
        for &id in &old.state.resources.overridden {
            if let Some(value) = old.forced_value(id) {
                self.start_forcing(id, value);
            }
        }
    }
}

fn is_model(app: &App, owner: Owner) -> bool {
    matches!(owner, Owner::Program(id) if app.programs[id.index()].is_model)
}
