//! The one scheduler: what is due when, and in which order it runs.
//!
//! At each moment the once-a-second work goes first, then each due program by its rank, then the devices and buses.
//! `batch::plan` writes the same order as code, so a change here needs one there.

use plantroom_base::time::Micros;
use plantroom_model::app::Owner;
use plantroom_vm::Machine;

use crate::context::RunContext;
use crate::runtime::{Runtime, ScheduledProgram};
use crate::state::State;

/// One moment at which programs run.
#[derive(Clone, Copy)]
struct Tick {
    now: Micros,
    /// A maths function counts seconds, however often its program runs.
    is_new_second: bool,
}

impl Runtime {
    /// When the host should next call [`Self::run_at`], if nothing happens before.
    #[inline]
    pub fn next_due(&self) -> Micros {
        let buses_due = self.state.resources.fieldbus.next_due(&self.app).max(self.now());
        self.next_program_due().min(buses_due)
    }

    /// The same for [`Self::run_programs_at`].
    #[inline]
    pub fn next_program_due(&self) -> Micros {
        let resources = &self.state.resources;
        if !self.app.handlers.is_empty() && resources.has_ready_handler() {
            return resources.now;
        }
        let mut earliest = resources.next_second;
        for program in &resources.programs {
            earliest = earliest.min(program.due);
        }
        earliest.max(resources.now)
    }

    /// Runs once whatever is due by `now`. Ticks that were missed are not made up for.
    #[inline]
    pub fn run_at(&mut self, now: Micros) {
        self.run_programs_at(now);
        if !self.app.buses.is_empty() {
            self.run_buses();
        }
    }

    /// The same, but nothing happens on any bus.
    pub fn run_programs_at(&mut self, now: Micros) {
        let Self {
            app, state, schedule, machine, events, scratch, clock, bus_buffers, search, ..
        } = self;
        let State { slots, resources } = state;
        let slots = slots.as_mut_slice();
        resources.now = resources.now.max(now);
        let tick = Tick { now, is_new_second: resources.next_second <= now };
        let mut context =
            RunContext { app, state: resources, events, scratch, clock, bus_buffers, search };
        if tick.is_new_second {
            context.start_second(now, slots);
            context.judge_failures(&mut self.failure_alarms, slots);
        }
        for scheduled in schedule.iter() {
            context.run_program(scheduled, tick, machine, slots);
            if !context.state.commanded.is_empty() {
                context.hold_commanded_values(slots);
            }
        }
        if !context.app.flow.is_empty() && (tick.is_new_second || context.search.has_progress()) {
            context.spread_doubts(slots);
        }
        // After the programs, so that an alarm whose cause went during an outage has cleared by now.
        if tick.is_new_second && !context.state.is_shutting_down {
            if !context.state.shelves.is_empty() {
                context.expire_shelves(slots);
            }
            if !context.app.notifications.is_empty() {
                context.escalate_alarms();
            }
        }
        if tick.is_new_second && !self.app.devices.is_empty() {
            self.device_runner().every_second();
        }
    }
}

impl RunContext<'_> {
    pub(crate) fn start_second(&mut self, now: Micros, slots: &mut [f64]) {
        self.state.next_second = now.next_multiple(Micros::SECOND);
        for queue in &mut self.state.queues {
            queue.start_second();
        }
        self.follow_calendars(slots);
        self.expire_overrides(slots);
        self.send_reports(slots);
    }

    /// Runs the program's waiting handlers, and then its tick if that is due.
    #[inline]
    fn run_program(
        &mut self,
        scheduled: &ScheduledProgram,
        tick: Tick,
        machine: &mut Machine,
        slots: &mut [f64],
    ) {
        let app = self.app;
        let id = scheduled.program;
        let has_handlers = !app.handlers.is_empty();
        if has_handlers && !self.state.programs[id.index()].is_waiting() {
            self.run_handlers(id, machine, slots);
        }

        let program = &app.programs[id.index()];
        let state = &mut self.state.programs[id.index()];
        if state.due > tick.now {
            return;
        }
        state.due = tick.now.next_multiple(program.period);
        if state.is_stopped {
            return;
        }
        if state.is_waiting() && !self.try_to_end_wait(id, slots) {
            return;
        }

        machine.run(app.runnable(), program.inputs, slots, self);
        if tick.is_new_second {
            self.apply_maths(&scheduled.maths_before, slots);
        }
        if !app.flow.is_empty() && !self.may_run(id, slots) {
            self.update_alarms(&scheduled.alarms, slots);
            return;
        }
        if !program.has_alarms_last {
            self.update_alarms(&scheduled.alarms, slots);
        }
        self.forget_program_overrides(Owner::Program(id), slots);

        machine.run(app.runnable(), program.main, slots, self);
        if has_handlers {
            self.run_handlers(id, machine, slots);
        }

        if tick.is_new_second {
            self.apply_maths(&scheduled.maths_after, slots);
        }
        if program.has_alarms_last {
            self.update_alarms(&scheduled.alarms, slots);
        }
    }
}
