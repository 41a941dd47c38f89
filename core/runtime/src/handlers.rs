//! Code that runs when something happens, and not by the clock. Each program has a queue of its own.

use plantroom_model::app::{HandlerId, ProgramId};
use plantroom_vm::Machine;

use crate::context::RunContext;
use crate::event::EventKind;
use crate::state::handler_queue::{MAX_CHAIN, MAX_PASSES, MAX_WAITING, RaisedEvent};

/// What starting a handler costs, so that even empty ones use up a second's steps.
const STEPS_TO_START: u64 = 10;

impl RunContext<'_> {
    /// Queues an event for the handler, unless its program is stopped or has gone past a limit.
    pub fn raise(&mut self, id: HandlerId, argument: f64) {
        let program = self.app.handlers[id.index()].program;
        if self.state.programs[program.index()].is_stopped {
            return;
        }
        let queue = &mut self.state.queues[program.index()];
        let depth = queue.depth.map_or(0, |depth| depth + 1);
        if depth >= MAX_CHAIN {
            self.fault(id, &format!("it is not run: a chain of events may be {MAX_CHAIN} long"));
        } else if queue.waiting.len() >= MAX_WAITING {
            self.fault(id, "it is not run: too many events are waiting");
        } else {
            queue.waiting.push_back(RaisedEvent { handler: id, argument, depth, passes: 0 });
        }
    }

    /// Raises it unless it is already waiting.
    pub fn wake(&mut self, id: HandlerId) {
        let program = self.app.handlers[id.index()].program;
        let waiting = &self.state.queues[program.index()].waiting;
        if waiting.iter().all(|event| event.handler != id) {
            self.raise(id, 0.0);
        }
    }

    /// What does not fit in this second's steps goes on in the next. A paused program's events wait for it.
    pub fn run_handlers(&mut self, program: ProgramId, machine: &mut Machine, slots: &mut [f64]) {
        if self.state.programs[program.index()].is_paused {
            return;
        }
        while let Some(event) = self.state.queues[program.index()].take_ready() {
            self.run_handler(program, event, machine, slots);
        }
    }

    /// Runs one pass. Code cannot jump back, so a handler loops by asking for another.
    fn run_handler(
        &mut self,
        program: ProgramId,
        event: RaisedEvent,
        machine: &mut Machine,
        slots: &mut [f64],
    ) {
        let app = self.app;
        let handler = &app.handlers[event.handler.index()];
        let queue = &mut self.state.queues[program.index()];
        queue.spent += app.steps(handler.function) + STEPS_TO_START;
        queue.depth = Some(event.depth);
        slots[handler.argument.index()] = event.argument;
        if event.passes == 0 {
            slots[handler.resume.index()] = 0.0;
        }

        machine.run(app.runnable(), handler.function, slots, self);

        let queue = &mut self.state.queues[program.index()];
        queue.depth = None;
        if slots[handler.resume.index()] == 0.0 {
            return;
        }
        let passes = event.passes + 1;
        if passes < MAX_PASSES {
            queue.waiting.push_front(RaisedEvent { passes, ..event });
        } else {
            let text = format!("it is stopped after jumping back {MAX_PASSES} times");
            self.fault(event.handler, &text);
        }
    }

    fn fault(&mut self, id: HandlerId, text: &str) {
        let handler = &self.app.handlers[id.index()];
        let queue = &mut self.state.queues[handler.program.index()];
        if !queue.has_faulted {
            queue.has_faulted = true;
            self.log(EventKind::Fault, &handler.name, text.to_owned());
        }
    }
}
