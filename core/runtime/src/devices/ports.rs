//! The border between the buses and the host: what it reports of its ports, and what it is given to send.

use plantroom_base::time::Micros;
use plantroom_fieldbus::modbus::slave::{Peer, Receiver};
use plantroom_fieldbus::{Fault, Outcome};
use plantroom_model::app::{BusId, ChannelId, Content};
use serde::{Deserialize, Serialize};

use super::runner::DeviceRunner;
use crate::bus_buffers::Outgoing;
use crate::context::RunContext;
use crate::event::EventKind;
use crate::runtime::Runtime;
use crate::state::fieldbus::{Asker, DeviceState, FieldbusState, OpenQuestion, Phase};

/// The longest wait for an answer at a shutdown, and the same for a device that has missed its last question.
const LAST_WAIT: Micros = Micros::SECOND;
const LAST_WAIT_FOR_SILENT: Micros = Micros::millis(250);

/// What the host has seen on a bus's port.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum PortEvent {
    Opened,
    /// With the reason, for people.
    Closed(String),
    Received(Peer, Vec<u8>),
    /// A client has hung up.
    Left(Peer),
    /// How an attempt to read a remote device's point has ended.
    Reading(ChannelId, Result<f64, Outcome>),
    /// How a write of this value to a remote device's point has ended.
    Written(ChannelId, f64, Outcome),
}

impl Runtime {
    /// Takes in what happened on a port at `now`. There may be frames to send afterwards.
    pub fn port_event(&mut self, bus: BusId, event: PortEvent, now: Micros) {
        self.state.resources.now = self.now().max(now);
        match event {
            PortEvent::Received(peer, bytes) => self.receive(bus, peer, &bytes),
            PortEvent::Left(peer) => {
                self.state.resources.fieldbus.lines[bus.index()].receiver.forget(peer);
            }
            PortEvent::Reading(channel, outcome) => {
                let (mut context, slots) = self.split();
                context.take_reading(channel, outcome, slots);
            }
            PortEvent::Written(channel, value, outcome) => {
                let (mut context, slots) = self.split();
                context.take_written(channel, value, outcome, slots);
            }
            PortEvent::Opened => self.device_runner().change_port(bus, None),
            PortEvent::Closed(reason) => self.device_runner().change_port(bus, Some(reason)),
        }
    }

    pub fn has_outgoing(&self) -> bool {
        !self.bus_buffers.outgoing.is_empty()
    }

    pub fn take_outgoing(&mut self) -> Vec<Outgoing> {
        std::mem::take(&mut self.bus_buffers.outgoing)
    }

    /// Why the bus's port does not work, while it does not.
    pub fn port_trouble(&self, bus: BusId) -> Option<&str> {
        self.state.resources.fieldbus.lines[bus.index()].trouble.as_deref()
    }

    /// In the order of the app's devices.
    pub fn devices(&self) -> &[DeviceState] {
        &self.state.resources.fieldbus.devices
    }

    /// Whether no device that may still answer has a telegram waiting or under way.
    pub fn are_buses_idle(&self) -> bool {
        let fieldbus = &self.state.resources.fieldbus;
        let soon = self.now() + Micros::SECOND;
        let mut telegrams = self.app.telegrams.iter().zip(&fieldbus.telegrams);
        telegrams.all(|(telegram, state)| match state.phase {
            Phase::Idle => true,
            Phase::Queued => fieldbus.devices[telegram.device.index()].ready_at > soon,
            Phase::Sent => false,
        })
    }

    /// Does whatever is due on every bus whose protocol the runtime speaks.
    pub(crate) fn run_buses(&mut self) {
        self.context().queue_timed_telegrams();
        for index in 0..self.app.buses.len() {
            if !self.app.buses[index].framing.is_link() {
                self.receive(BusId::at(index), Peer::default(), &[]);
            }
        }
    }

    /// Writes what needs writing, and gives each script one more turn. After that nothing is sent.
    pub(crate) fn send_everything_once(&mut self) {
        let now = self.now();
        let fieldbus = &mut self.state.resources.fieldbus;
        for (telegram, state) in self.app.telegrams.iter().zip(&mut fieldbus.telegrams) {
            let is_read = matches!(telegram.content, Content::Read(_));
            state.due = if is_read { Micros::NEVER } else { now };
        }
        for device in &mut fieldbus.devices {
            device.ready_at = now;
        }
        for value in &mut fieldbus.values {
            if let Some(delivery) = &mut value.delivery {
                delivery.not_before = now;
            }
        }
        for index in 0..self.app.buses.len() {
            self.context().clear_for_safe_values(BusId::at(index));
        }
        self.device_runner().every_second();
        self.run_buses();
        for state in &mut self.state.resources.fieldbus.telegrams {
            state.due = Micros::NEVER;
        }
        self.state.resources.next_second = Micros::NEVER;
    }

    /// With no bytes, only time has passed.
    fn receive(&mut self, bus: BusId, peer: Peer, bytes: &[u8]) {
        if self.app.buses[bus.index()].slaves.is_empty() {
            let mut runner = self.device_runner();
            runner.hear(bus, bytes);
            runner.ask_next(bus);
        } else {
            self.serve(bus, peer, bytes);
        }
    }
}

impl RunContext<'_> {
    /// Keeps the bus's open question from using up the little time that a shutdown has.
    pub(super) fn hurry(&mut self, bus: BusId) {
        let fieldbus = &self.state.fieldbus;
        let is_to_silent_device = match fieldbus.lines[bus.index()].open_question {
            Some(OpenQuestion { by: Asker::Telegram(id), .. }) => {
                fieldbus.device_of(id, self.app).misses > 0
            }
            _ => false,
        };
        let longest = if is_to_silent_device { LAST_WAIT_FOR_SILENT } else { LAST_WAIT };
        self.state.fieldbus.lines[bus.index()].master.shorten_wait(self.state.now, longest);
    }

    /// Drops the reads that wait, since nothing will use their values.
    fn clear_for_safe_values(&mut self, bus: BusId) {
        self.hurry(bus);
        let FieldbusState { lines, telegrams, .. } = &mut self.state.fieldbus;
        lines[bus.index()].scan_probes.clear();
        lines[bus.index()].queue.retain(|id| {
            let is_read = matches!(self.app.telegrams[id.index()].content, Content::Read(_));
            if is_read {
                telegrams[id.index()].phase = Phase::Idle;
            }
            !is_read
        });
    }
}

impl DeviceRunner<'_> {
    /// `trouble` is none where the port has opened.
    fn change_port(&mut self, bus: BusId, trouble: Option<String>) {
        let app = self.context.app;
        let line = self.line(bus);
        line.failures = if trouble.is_some() { line.failures.saturating_add(1) } else { 0 };
        if line.trouble == trouble {
            return;
        }
        let news = match &trouble {
            Some(reason) => Some(reason.clone()),
            None if line.is_unopened() => None,
            None => Some("the port is open".to_owned()),
        };
        line.trouble = trouble;
        line.master.reset();
        line.receiver = Receiver::default();
        if let Some(text) = news {
            self.context.log(EventKind::Device, &app.buses[bus.index()].name, text);
        }
        self.conclude(bus, Outcome::Failed(Fault::NoPort));
        self.context.lose_link(bus, self.slots);
        self.context.rewrite_remote_points(bus);

        // A device that failed for want of the port need not wait for its next retry.
        let now = self.context.state.now;
        for (device, state) in app.devices.iter().zip(&mut self.context.state.fieldbus.devices) {
            if device.bus == bus {
                state.ready_at = now;
            }
        }
    }
}
