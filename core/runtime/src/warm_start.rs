//! A restart is not felt: a program that asks for it goes on with its integrals, timers and latches.
//!
//! The outage itself is not counted. A timer that had ten seconds to go has ten seconds to go.

use std::collections::BTreeMap;
use std::sync::Arc;

use plantroom_base::time::Micros;
use plantroom_model::app::{App, Owner, Point, ProgramId, Resource};
use plantroom_vm::Slot;

use crate::event::EventKind;
use crate::kept::Kept;
use crate::program_memory::ProgramMemory;
use crate::runtime::Runtime;

/// A clock that is further behind the last save than this has lost its time, so the outage may have had any length.
const CLOCK_TOLERANCE: Micros = Micros::seconds(60);

impl Runtime {
    /// Where each program that resumes now is. A host stores these with [`Self::kept`], and restores both at a start.
    ///
    /// A stopped program has none, since it starts afresh.
    pub fn kept_programs(&self) -> Vec<Kept> {
        let app = &self.app;
        let mut memories = BTreeMap::new();
        for (index, program) in app.programs.iter().enumerate() {
            let id = ProgramId::at(index);
            if program.resume_within.is_some() && !self.is_stopped(id) {
                memories.insert(
                    Owner::Program(id),
                    ProgramMemory { saved: self.wall_time(), ..Default::default() },
                );
            }
        }
        if memories.is_empty() {
            return Vec::new();
        }
        self.add_values(&mut memories);
        for (buffer, values) in app.buffers.iter().zip(&self.state.resources.buffers) {
            if let Some(memory) = memories.get_mut(&buffer.owner) {
                memory.buffers.insert(buffer.name.clone(), values.iter().copied().collect());
            }
        }
        for hidden in app.memory.iter().filter(|hidden| !hidden.ends_with_run) {
            if let Some(memory) = memories.get_mut(&hidden.owner) {
                memory.hidden.entry(hidden.label.clone()).or_default().push(self.slot(hidden.slot));
            }
        }
        let mut kept = Vec::new();
        for (index, program) in app.programs.iter().enumerate() {
            if let Some(state) = memories.remove(&Owner::Program(ProgramId::at(index))) {
                kept.push(Kept::Program { name: program.name.clone(), state });
            }
        }
        kept
    }

    /// Does nothing for a program that is gone, is stopped or no longer resumes. The log says what became of any other.
    pub(crate) fn resume_program(&mut self, name: &str, memory: &ProgramMemory) {
        let Ok(id) = self.program_named(name) else { return };
        let Some(longest) = self.app.programs[id.index()].resume_within else { return };
        if self.is_stopped(id) {
            return;
        }
        let now = self.wall_time();
        let age = Micros::seconds(now.0.saturating_sub(memory.saved.0).max(0) as u64 / 1000);
        let text = if now + CLOCK_TOLERANCE < memory.saved {
            "starts afresh: the clock is behind the time at which its state was stored".to_owned()
        } else if age >= longest {
            format!("starts afresh: its state is {age} old, and it resumes only within {longest}")
        } else {
            self.take_up_values(Owner::Program(id), memory);
            self.take_up_hidden_state(Owner::Program(id), memory);
            format!("goes on from its state of {age} ago")
        };
        self.context().log(EventKind::System, name, text);
    }

    fn add_values(&self, memories: &mut BTreeMap<Owner, ProgramMemory>) {
        let app = &self.app;
        let mut add = |owner, name: &str, slot: Slot| {
            let value = self.slot(slot);
            if let Some(memory) = memories.get_mut(&owner)
                && value != app.code.slots[slot.index()]
            {
                memory.values.insert(name.to_owned(), value);
            }
        };
        for variable in app.variables.iter().filter(|variable| !variable.is_trigger) {
            add(variable.owner, &variable.name, variable.slot);
        }
        for point in app.points().all() {
            if let Some(owner) = self.resumed_channels_owner(point) {
                add(owner, &point.name, point.slot.written());
            }
        }
        for (id, tally) in &self.state.resources.tallies {
            let channel = &app.channels[id.index()];
            if let Some(memory) = memories.get_mut(&channel.owner)
                && !channel.settings.persistent
            {
                memory.tallies.insert(channel.name.clone(), *tally);
            }
        }
    }

    /// None for what is no channel, and for a channel that is kept in any case: a persistent one, or a free input.
    fn resumed_channels_owner(&self, point: &Point) -> Option<Owner> {
        let Resource::Channel(id) = point.resource else { return None };
        let channel = &self.app.channels[id.index()];
        let is_kept = channel.settings.persistent || self.project_value(point).is_some();
        if is_kept { None } else { Some(channel.owner) }
    }

    fn take_up_values(&mut self, owner: Owner, memory: &ProgramMemory) {
        let app = Arc::clone(&self.app);
        for (name, &value) in &memory.values {
            if let Some(point) = app.points().find(name)
                && (point.resource == Resource::Variable
                    || self.resumed_channels_owner(point) == Some(owner))
            {
                self.store(point, value);
            }
        }
        for (id, tally) in &mut self.state.resources.tallies {
            if let Some(stored) = memory.tallies.get(&app.channels[id.index()].name) {
                *tally = *stored;
            }
        }
    }

    fn take_up_hidden_state(&mut self, owner: Owner, memory: &ProgramMemory) {
        for (buffer, values) in self.app.buffers.iter().zip(&mut self.state.resources.buffers) {
            if let Some(stored) = memory.buffers.get(&buffer.name) {
                values.clear();
                values.extend(stored.iter().take(buffer.capacity as usize));
            }
        }
        for (label, slots) in hidden_slots(&self.app, owner) {
            // With another number of them, nobody can say which is which.
            if let Some(values) = memory.hidden.get(label)
                && values.len() == slots.len()
            {
                for (slot, &value) in slots.iter().zip(values) {
                    self.state.slots[slot.index()] = value;
                }
            }
        }
    }
}

fn hidden_slots(app: &App, owner: Owner) -> BTreeMap<&str, Vec<Slot>> {
    let mut slots = BTreeMap::<_, Vec<_>>::new();
    for hidden in &app.memory {
        if hidden.owner == owner && !hidden.ends_with_run {
            slots.entry(hidden.label.as_str()).or_default().push(hidden.slot);
        }
    }
    slots
}
