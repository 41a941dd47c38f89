//! A program that holds its outputs, or goes to its safe values, for as long as one of its inputs is bad.

use plantroom_model::app::{BadInputPlan, ChannelId, Owner, ProgramId, Role};
use plantroom_vm as vm;

use crate::context::RunContext;
use crate::event::EventKind;
use crate::flow_search::Progress;
use crate::runtime::Runtime;

impl Runtime {
    /// Whether a bad input keeps the program from running.
    pub fn is_paused(&self, program: ProgramId) -> bool {
        let state = &self.state.resources.programs[program.index()];
        state.is_paused && !state.is_stopped
    }

    /// Those that the program's plan watches, and that are unknown or failed.
    pub fn bad_inputs(&self, program: ProgramId) -> impl Iterator<Item = ChannelId> {
        let watched = self.app.programs[program.index()].watched.iter().copied();
        watched.filter(|&id| self.reading(id).is_some_and(|(quality, _)| !quality.is_usable()))
    }
}

impl RunContext<'_> {
    /// Whether the program's code is to run in this tick, now that its wires have been copied.
    pub fn may_run(&mut self, id: ProgramId, slots: &mut [f64]) -> bool {
        self.follow_plan(id, slots);
        let is_paused = self.state.programs[id.index()].is_paused;
        let progress = if is_paused { Progress::InputsCopied } else { Progress::Ran };
        self.search.note_progress(self.app, id, progress);
        !is_paused
    }

    /// Whether the program's plan has put it in its safe state.
    pub fn is_kept_safe(&self, id: ProgramId) -> bool {
        self.state.programs[id.index()].is_paused
            && self.app.programs[id.index()].on_bad_input == BadInputPlan::Safe
    }

    /// Pauses the program, or lets it go on.
    fn follow_plan(&mut self, id: ProgramId, slots: &mut [f64]) {
        let program = &self.app.programs[id.index()];
        let origin = program.watched.iter().find_map(|&input| self.bad_origin(input, slots));
        let state = &mut self.state.programs[id.index()];
        let was_paused = state.is_paused;
        state.is_paused = origin.is_some();
        match origin {
            Some(origin) if !was_paused => self.log_pause(id, origin),
            None if was_paused => {
                let text = "runs again: its inputs are good".to_owned();
                self.log(EventKind::System, &program.name, text);
            }
            _ => {}
        }
        if origin.is_some() && program.on_bad_input == BadInputPlan::Safe {
            self.put_safe_values(id, slots);
        }
    }

    fn log_pause(&mut self, id: ProgramId, origin: ChannelId) {
        let program = &self.app.programs[id.index()];
        let origin = &self.app.channels[origin.index()].name;
        let text = format!("{} for lack of {origin}", program.on_bad_input.describe());
        self.log(EventKind::Fault, &program.name, text);
    }

    /// Unlike a stop, this leaves users' overrides on: they are how a plant is run by hand while a sensor is dead.
    fn put_safe_values(&mut self, id: ProgramId, slots: &mut [f64]) {
        let owner = Owner::Program(id);
        self.forget_program_overrides(owner, slots);
        for channel in self.app.channels.iter().filter(|channel| channel.owner == owner) {
            if channel.role != Role::Input
                && let Some(safe) = channel.settings.safe
            {
                vm::put(slots, channel.latch, safe);
            }
        }
    }
}
