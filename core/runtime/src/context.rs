//! The view of a runtime that its own work is done through, with the clock and the log that all of that work needs.

use jiff::civil::DateTime;
use plantroom_base::time::local_time;
use plantroom_model::app::{ChannelId, VerifiedApp};

use crate::bus_buffers::BusBuffers;
use crate::clock::LocalClock;
use crate::event::{Event, EventKind};
use crate::flow_search::FlowSearch;
use crate::state::Resources;

/// Bounds the memory where the host takes events rarely.
const MAX_WAITING_EVENTS: usize = 10_000;

/// A runtime less its slots and its machine. The VM holds those while code runs, and calls this for services.
pub struct RunContext<'a> {
    pub app: &'a VerifiedApp,
    pub state: &'a mut Resources,
    pub events: &'a mut Vec<Event>,
    /// Room for a statistic to sort its values in.
    pub scratch: &'a mut Vec<f64>,
    pub clock: &'a mut LocalClock,
    pub bus_buffers: &'a mut BusBuffers,
    pub search: &'a mut FlowSearch,
}

impl RunContext<'_> {
    /// Since 2000 began, as the local clock counts them.
    #[inline]
    pub fn local_seconds(&mut self) -> i64 {
        self.clock.seconds(self.state.wall_time(), self.app.time_zone())
    }

    pub fn local_time(&mut self) -> DateTime {
        local_time(self.local_seconds())
    }

    /// Whether an override holds the channel.
    pub fn is_held(&self, channel: ChannelId, slots: &[f64]) -> bool {
        slots[self.app.channels[channel.index()].latch.held().index()] != 0.0
    }

    pub fn log(&mut self, kind: EventKind, name: &str, text: String) {
        self.emit(Event::new(self.state.wall_time(), kind, name, text));
    }

    /// Logs what `user` did; `values` are the old and the new.
    pub fn log_change(&mut self, name: &str, what: String, user: &str, values: Option<[f64; 2]>) {
        let event = Event::new(self.state.wall_time(), EventKind::Change, name, what).by(user);
        self.emit(Event { values, ..event });
    }

    /// Keeps an event for the host, if there is room. Printed lines get half of it, so they cannot crowd out alarms.
    pub fn emit(&mut self, event: Event) {
        let room = match event.kind {
            EventKind::Print => MAX_WAITING_EVENTS / 2,
            _ => MAX_WAITING_EVENTS,
        };
        if self.events.len() < room {
            self.events.push(event);
        }
    }
}
