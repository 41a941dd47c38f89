//! The events that wait for one program's handlers, and the limits that keep them from taking over.

use std::collections::VecDeque;

use plantroom_model::app::{Handler, HandlerId};
use serde::{Deserialize, Serialize};

/// The most events that may wait for one program.
pub const MAX_WAITING: usize = 256;
/// The most events that may follow each other, each raised by the handler of the one before.
pub const MAX_CHAIN: u16 = 100;
/// The most times that one event's handler may start over.
pub const MAX_PASSES: u16 = 10_000;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct HandlerQueue {
    pub waiting: VecDeque<RaisedEvent>,
    /// The steps that this second's handlers have been charged.
    pub spent: u64,
    /// While a handler runs: how many came before it in its chain.
    pub depth: Option<u16>,
    /// Whether a fault was logged in this second. One line a second is enough for the log.
    pub has_faulted: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct RaisedEvent {
    pub handler: HandlerId,
    pub argument: f64,
    /// How many came before it in its chain.
    pub depth: u16,
    /// How often its handler has run and asked to be run again.
    pub passes: u16,
}

impl HandlerQueue {
    /// Whether an event waits and this second still has steps left for it.
    pub fn is_ready(&self) -> bool {
        !self.waiting.is_empty() && self.spent < Handler::STEPS_PER_SECOND
    }

    pub fn take_ready(&mut self) -> Option<RaisedEvent> {
        if self.is_ready() { self.waiting.pop_front() } else { None }
    }

    /// Whether a stored queue is sound. State is stored between handlers, so none may be running.
    pub fn fits(&self, handler_count: usize) -> bool {
        let is_sound = |event: &RaisedEvent| {
            event.handler.index() < handler_count
                && event.passes < MAX_PASSES
                && event.depth < MAX_CHAIN
        };
        self.depth.is_none() && self.waiting.iter().all(is_sound)
    }

    pub fn start_second(&mut self) {
        self.spent = 0;
        self.has_faulted = false;
    }
}
