//! A restart is not felt: a program that asks for it goes on with its integrals, timers and latches.
//!
//! The outage itself is not counted. A timer that had ten seconds to go has ten seconds to go.

use std::collections::BTreeMap;
use std::sync::Arc;

use plantroom_base::time::Micros;
use plantroom_model::app::{App, Memory, Owner, Point, ProgramId, Resource};
use plantroom_vm::Slot;

use crate::event::EventKind;
use crate::hidden_slots;
use crate::kept::Kept;
use crate::program_memory::ProgramMemory;
use crate::runtime::Runtime;

/// A clock that is further behind the last save than this has lost its time, so the outage may have had any length.
const CLOCK_TOLERANCE: Micros = Micros::seconds(60);

type Memories<'kept> = BTreeMap<Owner, &'kept ProgramMemory>;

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
                let state = self.state.resources.programs[index];
                let memory = ProgramMemory {
                    saved: self.wall_time(),
                    has_outputs: state.has_earlier_outputs || !state.is_waiting(),
                    ..Default::default()
                };
                memories.insert(Owner::Program(id), memory);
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
        for hidden in lasting_memory(app) {
            if let Some(memory) = memories.get_mut(&hidden.owner) {
                hidden_slots::store(hidden, self.slots(), &mut memory.hidden);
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

    /// Lets the programs go on from their states among `kept`.
    pub(crate) fn resume_programs(&mut self, kept: &[Kept]) {
        let mut memories = Memories::new();
        for fact in kept {
            if let Kept::Program { name, state } = fact
                && let Ok(id) = self.program_named(name)
                && self.decide_on_resuming(id, state)
            {
                self.take_up_values(Owner::Program(id), state);
                self.state.resources.programs[id.index()].has_earlier_outputs = state.has_outputs;
                memories.insert(Owner::Program(id), state);
            }
        }
        if memories.is_empty() {
            return;
        }
        self.take_up_tallies_and_buffers(&memories);
        let stored_for = |hidden: &Memory| Some(&memories.get(&hidden.owner)?.hidden);
        hidden_slots::restore(lasting_memory(&self.app), stored_for, &mut self.state.slots);
    }

    /// The log says what becomes of the program, unless it is stopped or no longer resumes.
    fn decide_on_resuming(&mut self, id: ProgramId, memory: &ProgramMemory) -> bool {
        let app = Arc::clone(&self.app);
        let program = &app.programs[id.index()];
        let Some(longest) = program.resume_within else { return false };
        if self.is_stopped(id) {
            return false;
        }
        let now = self.wall_time();
        let age = Micros::seconds(now.0.saturating_sub(memory.saved.0).max(0) as u64 / 1000);
        let is_clock_behind = now + CLOCK_TOLERANCE < memory.saved;
        let text = if is_clock_behind {
            "starts afresh: the clock is behind the time at which its state was stored".to_owned()
        } else if age >= longest {
            format!("starts afresh: its state is {age} old, and it resumes only within {longest}")
        } else {
            format!("goes on from its state of {age} ago")
        };
        self.context().log(EventKind::System, &program.name, text);
        !is_clock_behind && age < longest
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
    }

    fn take_up_tallies_and_buffers(&mut self, memories: &Memories) {
        for (id, tally) in &mut self.state.resources.tallies {
            let channel = &self.app.channels[id.index()];
            if let Some(memory) = memories.get(&channel.owner)
                && let Some(stored) = memory.tallies.get(&channel.name)
            {
                *tally = *stored;
            }
        }
        for (buffer, values) in self.app.buffers.iter().zip(&mut self.state.resources.buffers) {
            if let Some(memory) = memories.get(&buffer.owner)
                && let Some(stored) = memory.buffers.get(&buffer.name)
            {
                values.clear();
                values.extend(stored.iter().take(buffer.capacity as usize));
            }
        }
    }
}

fn lasting_memory(app: &App) -> impl Iterator<Item = &Memory> {
    app.memory.iter().filter(|hidden| !hidden.ends_with_run)
}
