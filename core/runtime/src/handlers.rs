//! Code that runs when something happens, and not by the clock. Each program has a queue of its own.

use std::collections::VecDeque;

use plantroom_model::app::{Handler, HandlerId, ProgramId};
use plantroom_vm::Machine;
use serde::{Deserialize, Serialize};

use super::{EventKind, Plant};

/// The most events that may wait, that may follow each other in one chain, and the most times that
/// one may start over.
const MAX_WAITING: usize = 256;
const MAX_CHAIN: u16 = 100;
const MAX_PASSES: u16 = 10_000;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Queue {
    waiting: VecDeque<Raised>,
    /// The steps that this second's handlers have been charged.
    spent: u64,
    /// The chain that the running handler belongs to has this many before it.
    depth: Option<u16>,
    /// One line a second is enough for the log.
    has_faulted: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
struct Raised {
    handler: HandlerId,
    argument: f64,
    depth: u16,
    passes: u16,
}

impl Queue {
    pub fn is_ready(&self) -> bool {
        !self.waiting.is_empty() && self.spent < Handler::STEPS_PER_SECOND
    }

    pub fn fits(&self, handlers: usize) -> bool {
        self.waiting.iter().all(|raised| {
            raised.handler.index() < handlers
                && raised.passes < MAX_PASSES
                && raised.depth < MAX_CHAIN
        }) && self.depth.is_none()
    }

    pub fn start_second(&mut self) {
        (self.spent, self.has_faulted) = (0, false);
    }

    pub fn clear(&mut self) {
        self.waiting.clear();
    }
}

impl Plant<'_> {
    pub(super) fn raise(&mut self, id: HandlerId, argument: f64) {
        let program = self.app.handlers[id.index()].program.index();
        let queue = &mut self.state.queues[program];
        match queue.depth.map_or(0, |depth| depth + 1) {
            _ if self.state.programs[program].is_stopped => {}
            MAX_CHAIN.. => {
                self.fault(id, &format!("it is not run: a chain of events may be {MAX_CHAIN} long"))
            }
            _ if queue.waiting.len() >= MAX_WAITING => {
                self.fault(id, "it is not run: too many events are waiting")
            }
            depth => queue.waiting.push_back(Raised { handler: id, argument, depth, passes: 0 }),
        }
    }

    /// Raises it unless it is already waiting.
    pub(super) fn wake(&mut self, id: HandlerId) {
        let queue = &self.state.queues[self.app.handlers[id.index()].program.index()];
        if queue.waiting.iter().all(|raised| raised.handler != id) {
            self.raise(id, 0.0);
        }
    }

    /// What does not fit in this second's steps goes on in the next.
    pub(super) fn run_handlers(
        &mut self,
        program: ProgramId,
        machine: &mut Machine,
        slots: &mut [f64],
    ) {
        let app = self.app;
        while let queue = &mut self.state.queues[program.index()]
            && queue.is_ready()
            && let Some(raised) = queue.waiting.pop_front()
        {
            let handler = &app.handlers[raised.handler.index()];
            (queue.spent, queue.depth) =
                (queue.spent + app.steps(handler.function) + 10, Some(raised.depth));
            slots[handler.argument.index()] = raised.argument;
            if raised.passes == 0 {
                slots[handler.resume.index()] = 0.0;
            }
            machine.run(app.runnable(), handler.function, slots, self);
            let queue = &mut self.state.queues[program.index()];
            queue.depth = None;
            match raised.passes + 1 {
                _ if slots[handler.resume.index()] == 0.0 => {}
                MAX_PASSES.. => self.fault(
                    raised.handler,
                    &format!("it is stopped after jumping back {MAX_PASSES} times"),
                ),
                passes => queue.waiting.push_front(Raised { passes, ..raised }),
            }
        }
    }

    fn fault(&mut self, id: HandlerId, text: &str) {
        let handler = &self.app.handlers[id.index()];
        if !std::mem::replace(&mut self.state.queues[handler.program.index()].has_faulted, true) {
            self.log(EventKind::Fault, &handler.name, text.to_owned());
        }
    }
}
