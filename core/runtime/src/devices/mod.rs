//! Devices at run time: which telegram goes next on each bus, and what becomes of it.
//!
//! The host owns the ports. It reports what happens on them, and sends the frames that come back.

mod exchange;
mod mirror;
mod monitor;
mod quality;
mod registers;
mod remote;
mod script;
mod serving;

use std::collections::VecDeque;

pub use mirror::Mirror;
pub use monitor::{Direction, LinkTraffic, Traffic};
use plantroom_base::time::Micros;
use plantroom_fieldbus::LineSettings;
use plantroom_fieldbus::master::{Fault, Master, Outcome};
use plantroom_fieldbus::modbus::{Block, Request};
use plantroom_fieldbus::slave::{Peer, Receiver};
use plantroom_model::app::{
    App, BusId, ChannelId, Content, DeviceId, Driver, Owner, Status, TelegramId,
};
use plantroom_vm::Machine;
use serde::{Deserialize, Serialize};

use super::{EventKind, Plant, Runtime};

const UNOPENED: &str = "the port has not been opened yet";

/// What the host has seen on a bus's port.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum PortEvent {
    Opened,
    /// With the reason, for people.
    Closed(String),
    Received(Peer, Vec<u8>),
    Left(Peer),
    /// How an attempt to read or write a remote device's point has ended.
    Reading(ChannelId, Result<f64, Outcome>),
}

/// A frame for the host to send at once.
#[derive(Clone, Debug, PartialEq)]
pub struct Outgoing {
    pub bus: BusId,
    pub peer: Peer,
    pub line: LineSettings,
    pub bytes: Vec<u8>,
    /// Whether it confirms a changed value, and so should wait until that is stored.
    pub is_receipt: bool,
}

/// One read of any unit, outside the project's tables.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Probe {
    pub ticket: u64,
    pub unit: u8,
    pub block: Block,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Field {
    lines: Vec<Line>,
    devices: Vec<DeviceState>,
    telegrams: Vec<TelegramState>,
    /// By channel.
    values: Vec<quality::ValueState>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
struct Line {
    /// Why the port does not work, while it does not.
    trouble: Option<String>,
    /// The attempts to open the port that have failed since it last worked.
    failures: u32,
    master: Master,
    queue: VecDeque<TelegramId>,
    probes: VecDeque<Probe>,
    asked: Option<Asked>,
    /// Until this moment, devices that answer go before those that do not.
    healthy_first_until: Micros,
    receiver: Receiver,
    /// A slave's answer and when it may go.
    reply: Option<(Micros, Vec<u8>, bool)>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Asked {
    since: Micros,
    by: Asker,
    /// With its unit, where it was made from a table and not by a script.
    request: Option<(u8, Request)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
enum Asker {
    Telegram(TelegramId),
    Probe(u64),
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct DeviceState {
    pub status: Status,
    /// The latest failure or refusal, until that telegram next succeeds.
    pub trouble: Option<(String, Outcome)>,
    /// Questions in a row that got no proper answer.
    misses: u16,
    ready_at: Micros,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
struct TelegramState {
    phase: Phase,
    due: Micros,
    idle_since: Micros,
    failures: u16,
    answer_size: u16,
    error_code: u8,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
enum Phase {
    #[default]
    Idle,
    Queued,
    Sent,
}

/// What passes through on its way to or from the host, and is no part of the state.
#[derive(Clone, Debug, Default)]
pub(super) struct Transit {
    frame: script::Frame,
    outgoing: Vec<Outgoing>,
    probed: VecDeque<(u64, Result<Vec<u16>, String>)>,
    monitor: monitor::Monitor,
}

/// The plant, with the means to run a device's code.
pub(super) struct Buses<'a, 'p> {
    pub plant: &'a mut Plant<'p>,
    pub machine: &'a mut Machine,
    pub slots: &'a mut [f64],
}

impl Field {
    pub fn new(app: &App) -> Self {
        let closed = Line { trouble: Some(UNOPENED.to_owned()), ..Line::default() };
        Self {
            lines: vec![closed; app.buses.len()],
            devices: vec![DeviceState::default(); app.devices.len()],
            telegrams: vec![TelegramState::default(); app.telegrams.len()],
            values: vec![quality::ValueState::default(); app.channels.len()],
        }
    }

    /// Whether a state that has been read from a file can be run with `app`.
    pub fn fits(&self, app: &App) -> bool {
        let is_telegram = |id: &TelegramId| id.index() < app.telegrams.len();
        let is_sound = |line: &Line| {
            line.queue.iter().all(is_telegram)
                && !matches!(&line.asked, Some(Asked { by: Asker::Telegram(id), .. }) if !is_telegram(id))
        };
        [self.lines.len(), self.devices.len(), self.telegrams.len(), self.values.len()]
            == [app.buses.len(), app.devices.len(), app.telegrams.len(), app.channels.len()]
            && self.lines.iter().all(is_sound)
    }

    #[inline]
    pub fn next_due(&self, app: &App) -> Micros {
        if self.lines.is_empty() {
            return Micros::NEVER;
        }
        let timed = app
            .telegrams
            .iter()
            .zip(&self.telegrams)
            .filter(|(telegram, state)| state.phase == Phase::Idle && is_timed(app, telegram));
        let lines = self.lines.iter().flat_map(|line| {
            let ready = line
                .queue
                .iter()
                .map(|id| self.devices[app.telegrams[id.index()].device.index()].ready_at);
            let ready = line.probes.front().map(|_| Micros::ZERO).or(ready.min());
            let next_question = ready.map(|ready| ready.max(line.master.quiet_until));
            [
                line.master.next_due().or(next_question),
                line.receiver.next_due(),
                line.reply.as_ref().map(|reply| reply.0),
            ]
        });
        timed.map(|(_, state)| state.due).chain(lines.flatten()).fold(Micros::NEVER, Ord::min)
    }

    /// Buses, devices and values that keep their names go on where they were.
    pub fn take_over(&mut self, app: &App, old: &Self, old_app: &App, now: Micros) {
        for (bus, line) in app.buses.iter().zip(&mut self.lines) {
            if let Some((_, before)) =
                old_app.buses.iter().zip(&old.lines).find(|(other, _)| other.name == bus.name)
            {
                (line.trouble, line.master, line.receiver) =
                    (before.trouble.clone(), before.master.clone(), before.receiver.clone());
                line.master.abandon();
            }
        }
        for (device, state) in app.devices.iter().zip(&mut self.devices) {
            if let Some((_, before)) = old_app
                .devices
                .iter()
                .zip(&old.devices)
                .find(|(other, _)| other.name == device.name)
            {
                *state = DeviceState { ready_at: now, trouble: None, ..before.clone() };
            }
        }
        self.telegrams.iter_mut().for_each(|state| (state.due, state.idle_since) = (now, now));
    }
}

impl Transit {
    /// What still makes sense once the app has been replaced.
    pub fn for_next_app(&self) -> Self {
        Self { monitor: self.monitor.emptied(), ..Self::default() }
    }
}

/// Whether the clock sends it, and not a program or a script's scheduler.
fn is_timed(app: &App, telegram: &plantroom_model::app::Telegram) -> bool {
    telegram.interval.is_some()
        && telegram.demand.is_none()
        && !matches!(
            app.devices[telegram.device.index()].driver,
            Driver::Script { scheduler: Some(_), .. }
        )
}

impl Runtime {
    pub fn port_event(&mut self, bus: BusId, event: PortEvent, now: Micros) {
        self.state.resources.now = self.now().max(now);
        let serves = !self.app.buses[bus.index()].slaves.is_empty();
        match event {
            PortEvent::Received(peer, bytes) if serves => self.serve(bus, peer, &bytes),
            PortEvent::Received(_, bytes) => self.with_buses(|buses| buses.hear(bus, &bytes)),
            PortEvent::Left(peer) => {
                self.state.resources.field.lines[bus.index()].receiver.forget(peer)
            }
            PortEvent::Reading(channel, outcome) => {
                let (mut plant, slots) = self.split();
                plant.take_reading(channel, outcome, slots);
            }
            PortEvent::Opened => self.with_buses(|buses| buses.change_port(bus, None)),
            PortEvent::Closed(reason) => {
                self.with_buses(|buses| buses.change_port(bus, Some(reason)))
            }
        }
    }

    pub fn has_outgoing(&self) -> bool {
        !self.transit.outgoing.is_empty()
    }

    pub fn take_outgoing(&mut self) -> Vec<Outgoing> {
        std::mem::take(&mut self.transit.outgoing)
    }

    /// Why the bus's port does not work, while it does not.
    pub fn port_trouble(&self, bus: BusId) -> Option<&str> {
        self.state.resources.field.lines[bus.index()].trouble.as_deref()
    }

    pub fn devices(&self) -> &[DeviceState] {
        &self.state.resources.field.devices
    }

    /// Queues a read ahead of all telegrams. [`Self::take_probed`] has the result later.
    pub fn probe(&mut self, bus: &str, probe: Probe) -> Result<(), String> {
        let names = || self.app.buses.iter().map(|bus| bus.name.as_str());
        let index = names().position(|name| name == bus).ok_or_else(|| {
            format!("there is no bus named `{bus}`{}", plantroom_base::suggest::hint(bus, names()))
        })?;
        let (known, line) = (&self.app.buses[index], &mut self.state.resources.field.lines[index]);
        if !known.slaves.is_empty()
            || known.framing == plantroom_fieldbus::Framing::Slots
            || known.framing.is_link()
        {
            return Err(format!("the gateway is not a Modbus master on `{bus}`"));
        }
        if !probe.block.is_readable() {
            return Err(format!(
                "read 1 to {} addresses, up to 65535",
                probe.block.table.most_read()
            ));
        }
        if line.probes.len() >= 8 {
            return Err("too many probes are waiting".to_owned());
        }
        line.probes.push_back(probe);
        Ok(())
    }

    pub fn take_probed(&mut self, ticket: u64) -> Option<Result<Vec<u16>, String>> {
        let place = self.transit.probed.iter().position(|(done, _)| *done == ticket)?;
        self.transit.probed.remove(place).map(|(_, result)| result)
    }

    fn with_buses(&mut self, act: impl FnOnce(&mut Buses)) {
        let Self { app, state, machine, events, scratch, clock, transit, .. } = self;
        let mut plant = Plant { app, state: &mut state.resources, events, scratch, clock, transit };
        act(&mut Buses { plant: &mut plant, machine, slots: &mut state.slots });
    }

    pub(super) fn tick_devices(&mut self) {
        self.with_buses(|buses| buses.every_second());
    }

    /// Writes what needs writing, and gives each script one more turn. After that nothing is sent.
    pub(super) fn send_everything_once(&mut self) {
        let (app, now, field) =
            (&self.app, self.state.resources.now, &mut self.state.resources.field);
        for (telegram, state) in app.telegrams.iter().zip(&mut field.telegrams) {
            state.due =
                if matches!(telegram.content, Content::Read(_)) { Micros::NEVER } else { now };
        }
        field.devices.iter_mut().for_each(|device| device.ready_at = now);
        self.tick_devices();
        self.run_buses();
        self.state.resources.field.telegrams.iter_mut().for_each(|state| state.due = Micros::NEVER);
        self.state.resources.next_second = Micros::NEVER;
    }

    /// Whether no device that may still answer has a telegram waiting or under way.
    pub fn are_buses_idle(&self) -> bool {
        let field = &self.state.resources.field;
        let is_waiting = |(telegram, state): (&plantroom_model::app::Telegram, &TelegramState)| {
            match state.phase {
                Phase::Idle => false,
                Phase::Queued => {
                    field.devices[telegram.device.index()].ready_at <= self.now() + Micros::SECOND
                }
                Phase::Sent => true,
            }
        };
        !self.app.telegrams.iter().zip(&field.telegrams).any(is_waiting)
    }

    /// Does whatever is due on every bus.
    pub(super) fn run_buses(&mut self) {
        self.with_buses(|buses| buses.queue_timed());
        for bus in (0..self.app.buses.len()).map(BusId::at) {
            match self.app.buses[bus.index()].slaves.is_empty() {
                _ if self.app.buses[bus.index()].framing.is_link() => {}
                true => self.with_buses(|buses| buses.hear(bus, &[])),
                false => self.serve(bus, Peer::default(), &[]),
            }
        }
    }
}

impl Buses<'_, '_> {
    /// After the programs, so that what they have just decided goes out in the same second.
    fn every_second(&mut self) {
        let app = self.plant.app;
        for (index, device) in app.devices.iter().enumerate() {
            self.plant.forget_program_overrides(Owner::Device(DeviceId::at(index)), self.slots);
            self.run(device.inputs);
            if let Driver::Script { scheduler: Some(scheduler), .. } = device.driver {
                let queued = self.plant.state.field.lines[device.bus.index()].queue.len();
                self.run(scheduler);
                // Its telegrams go in the order of their definitions, not of its statements.
                self.plant.state.field.lines[device.bus.index()].queue.make_contiguous()[queued..]
                    .sort();
            }
        }
        for (index, _) in app
            .telegrams
            .iter()
            .enumerate()
            .filter(|(_, telegram)| telegram.content == Content::Write)
        {
            self.plant.queue_writes(TelegramId::at(index), self.slots);
        }
    }

    fn queue_timed(&mut self) {
        let app = self.plant.app;
        for (index, _) in
            app.telegrams.iter().enumerate().filter(|(_, telegram)| is_timed(app, telegram))
        {
            self.plant.queue_when_due(TelegramId::at(index));
        }
    }

    fn change_port(&mut self, bus: BusId, trouble: Option<String>) {
        let (app, now) = (self.plant.app, self.plant.state.now);
        let line = &mut self.plant.state.field.lines[bus.index()];
        line.failures = if trouble.is_some() { line.failures.saturating_add(1) } else { 0 };
        if line.trouble == trouble {
            return;
        }
        let text = trouble.clone().unwrap_or_else(|| "the port is open".to_owned());
        let is_news = trouble.is_some() || line.trouble.as_deref() != Some(UNOPENED);
        line.trouble = trouble;
        line.master.reset();
        line.receiver = Receiver::default();
        if is_news {
            self.plant.log(EventKind::Device, &app.buses[bus.index()].name, text);
        }
        self.conclude(bus, Outcome::Failed(Fault::NoPort));
        self.plant.lose_link(bus, self.slots);
        let devices = app.devices.iter().zip(&mut self.plant.state.field.devices);
        devices.filter(|(device, _)| device.bus == bus).for_each(|(_, state)| state.ready_at = now);
    }

    fn run(&mut self, function: plantroom_vm::FunctionId) {
        self.machine.run(self.plant.app.runnable(), function, self.slots, self.plant);
    }
}

impl Plant<'_> {
    fn queue(&mut self, id: TelegramId) {
        let (telegram, field) = (&self.app.telegrams[id.index()], &mut self.state.field);
        let state = &mut field.telegrams[id.index()];
        if state.phase == Phase::Idle
            && (telegram.interval.is_some() || telegram.content == Content::Write)
        {
            state.phase = Phase::Queued;
            field.lines[self.app.devices[telegram.device.index()].bus.index()].queue.push_back(id);
        }
    }

    fn queue_when_due(&mut self, id: TelegramId) {
        let (telegram, now) = (&self.app.telegrams[id.index()], self.state.now);
        let state = &mut self.state.field.telegrams[id.index()];
        let Some(interval) =
            telegram.interval.filter(|_| state.phase != Phase::Sent && state.due <= now)
        else {
            return;
        };
        state.due = now.next_multiple(interval);
        if telegram.content == Content::Write {
            self.repeat_write_only(telegram.device);
        }
        self.queue(id);
    }

    fn set_status(&mut self, id: DeviceId, status: Status, slots: &mut [f64]) {
        let (device, state) =
            (&self.app.devices[id.index()], &mut self.state.field.devices[id.index()]);
        slots[device.figures.index()] = status.number();
        let text = match (std::mem::replace(&mut state.status, status), status, &state.trouble) {
            (Status::Failed, Status::Ok, _) => "OK again".to_owned(),
            (Status::Ok | Status::Trying, Status::Failed, Some((_, outcome))) => {
                format!("FAILED: {outcome}")
            }
            _ => return,
        };
        self.log(EventKind::Device, &device.name, text);
    }
}
