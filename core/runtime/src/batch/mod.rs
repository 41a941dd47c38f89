//! Runs many seconds in one go, for a simulation. The outcome is that of running them one by one.
//!
//! `plan` writes what the scheduler does in a tick as code for the VM: wires, programs and a quick look at each alarm.
//! The work of a second's start sleeps, for as long as `horizon` shows that it has nothing to do. What is left to the
//! runtime are the `chores`, which the code asks for as it does for services. A batch ends with the second in which
//! anything is logged, so its host sees each event just when it would have otherwise.

mod chores;
mod horizon;
mod layout;
mod plan;

use plantroom_base::time::Micros;
use plantroom_model::app::{AlarmId, ChannelId, ProgramId, VerifiedApp};
use plantroom_vm::{Batch, truth};

use self::chores::BatchServices;
pub use self::chores::Watch;
use self::layout::Layout;
use crate::context::RunContext;
use crate::runtime::{BatchRest, Runtime};
use crate::state::State;

/// Fewer seconds than this do not pay for copying the slots.
const SHORTEST_BATCH: u64 = 8;
/// The most requests for a batch that are turned down after one that was not worth it.
const LONGEST_REST: u32 = 64;
/// Bounds a batch's work, in steps of the VM, so that its host can soon answer a user.
const MOST_STEPS: u64 = 4_000_000;

/// None for an app that cannot run in batches: one with buses or handlers, or with periods that do not fit together.
pub fn batch_of(app: &VerifiedApp) -> Option<&Batch> {
    app.batch(plan::of)
}

impl Runtime {
    /// Runs up to `most` whole seconds from `start`, and returns how many. That is 0 where no batch can run now.
    ///
    /// `start` is when the next second begins. Events must have been taken, or no batch runs.
    #[inline]
    pub fn run_batch(&mut self, start: Micros, most: u64, watch: Option<Watch>) -> u64 {
        if most < SHORTEST_BATCH || batch_of(&self.app).is_none() {
            return 0;
        }
        if self.batch_rest.left > 0 {
            self.batch_rest.left -= 1;
            return 0;
        }
        let seconds = self.try_batch(start, most, watch);
        let length = self.batch_rest.next_length;
        self.batch_rest = if seconds < SHORTEST_BATCH {
            BatchRest { left: length, next_length: (2 * length + 1).min(LONGEST_REST) }
        } else {
            BatchRest::default()
        };
        seconds
    }

    fn try_batch(&mut self, start: Micros, most: u64, watch: Option<Watch>) -> u64 {
        if !self.is_settled_at(start) {
            return 0;
        }
        let Self {
            app, state, schedule, machine, events, scratch, clock, bus_buffers, search, ..
        } = self;
        let State { slots, resources } = state;
        let Some(batch) = batch_of(app) else { return 0 };
        if !batch.suits(slots) {
            return 0;
        }
        resources.now = start;
        let mut context =
            RunContext { app, state: resources, events, scratch, clock, bus_buffers, search };
        context.start_second(start, slots);
        let affordable = (MOST_STEPS / app.load().max(1)).max(1);
        let seconds = context.quiet_seconds().min(most).min(affordable);

        let layout = Layout::of(app);
        let shared = ..app.code.slots.len();
        let mut memory = batch.memory_with(&slots[shared]);
        memory[layout.end.index()] = Micros::seconds(seconds).0 as f64;
        memory[layout.is_watched.index()] = truth(watch.is_some());
        for (index, program) in context.state.programs.iter().enumerate() {
            memory[layout.due(ProgramId::at(index)).index()] = (program.due - start).0 as f64;
        }
        let mut services = BatchServices { context, schedule, layout, start, watch };
        batch.run(machine, &mut memory, &mut services);
        slots[shared].copy_from_slice(&memory[shared]);

        let elapsed = Micros(memory[layout.clock.index()] as u64);
        let last_tick = start + elapsed - Micros(batch.repetition.step as u64);
        self.note_tick_at(last_tick);
        elapsed.0 / Micros::SECOND.0
    }

    /// Whether nothing is under way that only the scheduler knows how to go on with.
    fn is_settled_at(&self, start: Micros) -> bool {
        let state = &self.state.resources;
        let mut programs = state.programs.iter().zip(&self.app.programs);
        let all_run_in_step = programs.all(|(state, program)| {
            let is_on_time = state.due.0 == start.0.next_multiple_of(program.period.0);
            is_on_time && !state.is_stopped && !state.is_waiting() && !state.is_paused
        });
        let has_failure = |id: AlarmId| {
            let alarm = &state.alarms[id.index()];
            alarm.is_tripped || alarm.pending_since.is_some()
        };
        let is_programs_override = |id: &ChannelId| {
            let of_channel = &state.overrides[id.index()];
            of_channel.by_program.is_some() || of_channel.last_held.is_some()
        };
        all_run_in_step
            && state.next_second == start
            && state.now <= start
            && !state.is_shutting_down
            && state.commanded.is_empty()
            && state.shelves.is_empty()
            && !state.overridden.iter().any(is_programs_override)
            && !self.failure_alarms.alarms.iter().any(|&(id, _)| has_failure(id))
            && self.events.is_empty()
            && self.machine.observer.is_none()
    }

    /// Leaves the times as the scheduler would have after a tick at `last`.
    fn note_tick_at(&mut self, last: Micros) {
        let state = &mut self.state.resources;
        state.now = last;
        state.next_second = last.next_multiple(Micros::SECOND);
        for (state, program) in state.programs.iter_mut().zip(&self.app.programs) {
            state.due = last.next_multiple(program.period);
        }
    }
}
