//! The control thread. It ticks the runtime, and never waits for a disk or a client.

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError};

use plantroom_core::app::BusId;
use plantroom_core::bus::modbus::Block;
use plantroom_core::image::Image;
use plantroom_core::protocol::{Answer, Command, Frame, Notice};
use plantroom_core::runtime::{Event, EventKind, Kept, PortEvent, Probe};
use plantroom_core::target::{NO_APP, Target};
use plantroom_core::time::Micros;
use tokio::sync::{broadcast, oneshot};

use super::clock::{self, Clock};
use super::database::Database;
use super::ports::Ports;
use super::worker::{Job, Pending, Worker};
use super::{Published, Subscription};

/// How often persistent channels are stored. Rarely enough to spare an SD card.
const SAVE_INTERVAL: Micros = Micros::seconds(60);
const LOG_LENGTH: usize = 1000;
/// A client that falls this many messages behind is dropped.
const BACKLOG: usize = 256;

pub type Saved = Pending<anyhow::Result<()>>;

type Probed = Result<Vec<u16>, String>;

pub struct Control {
    target: Option<Target>,
    clock: Clock,
    database: Worker<Database>,
    subscribers: broadcast::Sender<Arc<Published>>,
    log: VecDeque<Event>,
    next_frame: Micros,
    next_save: Micros,
    ports: Ports,
    /// Those who wait for a probe, by its ticket.
    probes: Vec<(u64, oneshot::Sender<Probed>)>,
    tickets: u64,
}

impl Control {
    pub fn new(database: Worker<Database>, ports: Ports) -> Self {
        let (subscribers, _) = broadcast::channel(BACKLOG);
        let (next_frame, next_save) = (Micros::ZERO, SAVE_INTERVAL);
        Self {
            target: None,
            clock: Clock::start(),
            database,
            subscribers,
            log: VecDeque::new(),
            next_frame,
            next_save,
            ports,
            probes: Vec::new(),
            tickets: 0,
        }
    }

    /// Every deadline is counted from the start, so lateness never adds up to drift.
    pub fn run(mut self, jobs: Receiver<Job<Self>>) {
        loop {
            self.tick();
            let due =
                self.target.as_ref().map_or(Micros::NEVER, |target| target.runtime.next_due());
            match jobs.recv_timeout((due.min(self.next_frame) - self.clock.now()).into()) {
                Ok(job) => job(&mut self),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return,
            }
        }
    }

    /// Starts `image` with what was kept, or swaps it in between two ticks.
    /// Returns a warning for each bus that cannot have a port.
    pub fn load(&mut self, image: Image, kept: &[Kept], why: &str) -> Vec<String> {
        self.tick();
        self.probes.clear();
        let (app, troubles) = (image.app().clone(), self.ports.follow(image.app()));
        let text = format!("version {} {why}", image.fingerprint());
        if let Some(target) = &mut self.target {
            target.replace(image);
        } else {
            self.clock = Clock::start();
            (self.next_frame, self.next_save) = (Micros::ZERO, SAVE_INTERVAL);
            self.target.insert(Target::new(image, clock::wall_time())).runtime.restore(kept);
        }
        self.publish(|control| control.catalog());
        self.announce(text);
        let mut warnings = Vec::new();
        for (index, trouble) in
            troubles.into_iter().enumerate().filter_map(|(index, trouble)| Some((index, trouble?)))
        {
            warnings.push(format!("the bus `{}` does not work: {trouble}", app.buses[index].name));
            self.tell_runtime(BusId::at(index), PortEvent::Closed(trouble));
        }
        self.publish_frame();
        self.tick();
        warnings
    }

    pub fn port_event(&mut self, bus: &str, generation: u64, event: PortEvent) {
        let index = self
            .target
            .as_ref()
            .and_then(|target| target.image.app().buses.iter().position(|known| known.name == bus));
        if let Some(index) = index.filter(|_| self.ports.is_current(bus, generation)) {
            self.tell_runtime(BusId::at(index), event);
        }
    }

    pub fn probe(
        &mut self,
        bus: &str,
        unit: u8,
        block: Block,
    ) -> Result<oneshot::Receiver<Probed>, String> {
        self.tickets += 1;
        self.target
            .as_mut()
            .ok_or(NO_APP)?
            .runtime
            .probe(bus, Probe { ticket: self.tickets, unit, block })?;
        let (sender, result) = oneshot::channel();
        self.probes.push((self.tickets, sender));
        Ok(result)
    }

    /// Also returns the storing of the change, where the command makes one.
    pub fn perform(
        &mut self,
        command: &Command,
        by: &str,
    ) -> Result<(Answer, Option<Saved>), String> {
        self.tick();
        let answer = self.target.as_mut().ok_or(NO_APP)?.perform(command, by)?;
        if matches!(command, Command::Get { .. } | Command::Pull | Command::Traffic { .. }) {
            return Ok((answer, None));
        }
        self.publish_frame();
        Ok((answer, self.save()))
    }

    pub fn save(&mut self) -> Option<Saved> {
        self.next_save = self.clock.now() + SAVE_INTERVAL;
        let kept = self.target.as_ref()?.runtime.kept();
        Some(self.database.ask(move |database| {
            database
                .save_kept(&kept)
                .inspect_err(|error| tracing::error!("cannot store values: {error}"))
        }))
    }

    pub fn subscribe(&self) -> Subscription {
        let events = Notice::Events { events: self.log.iter().cloned().collect() };
        Subscription {
            greeting: vec![self.catalog(), self.frame(), events],
            news: self.subscribers.subscribe(),
        }
    }

    /// Logs something that happened to the gateway itself.
    pub fn announce(&mut self, text: String) {
        self.record(vec![Event {
            time: clock::wall_time(),
            kind: EventKind::System,
            name: String::new(),
            text,
        }]);
    }

    fn tick(&mut self) {
        let now = self.clock.now();
        let mut events = Vec::new();
        if let Some(Target { runtime, .. }) = &mut self.target {
            self.clock.follow_wall_clock(runtime);
            runtime.run_at(now);
            events = runtime.take_events();
        }
        if now >= self.next_frame {
            self.next_frame = now.next_multiple(Micros::SECOND);
            self.publish_frame();
        }
        let is_alarm = |event: &Event| {
            matches!(event.kind, EventKind::Raised | EventKind::Cleared | EventKind::Acknowledged)
        };
        if now >= self.next_save || events.iter().any(is_alarm) {
            self.save();
        }
        self.record(events);
        self.dispatch();
    }

    fn tell_runtime(&mut self, bus: BusId, event: PortEvent) {
        let now = self.clock.now();
        self.target
            .iter_mut()
            .for_each(|target| target.runtime.port_event(bus, event.clone(), now));
    }

    /// Hands frames to the ports, and results to those who probed.
    fn dispatch(&mut self) {
        let Some(Target { runtime, image }) = &mut self.target else { return };
        for (ticket, waiting) in std::mem::take(&mut self.probes) {
            match runtime.take_probed(ticket) {
                Some(result) => drop(waiting.send(result)),
                None => self.probes.push((ticket, waiting)),
            }
        }
        let app = image.app().clone();
        for frame in runtime.take_outgoing() {
            let saved = frame.is_receipt.then(|| self.save());
            // A write that could not be stored is in force all the same, so its master hears so.
            self.ports.send(
                &app.buses[frame.bus.index()].name,
                frame,
                saved.map(|saved| async { super::stored(saved).await.ok() }),
            );
        }
    }

    fn record(&mut self, events: Vec<Event>) {
        if events.is_empty() {
            return;
        }
        self.log.extend(events.iter().cloned());
        self.log.drain(..self.log.len().saturating_sub(LOG_LENGTH));
        self.publish(|_| Notice::Events { events });
    }

    fn catalog(&self) -> Notice {
        Notice::Catalog { app: self.target.as_ref().map(Target::catalog) }
    }

    /// With no app, an empty frame still shows clients that the agent is alive.
    fn frame(&self) -> Notice {
        let empty = || Frame { time: clock::wall_time(), ..Frame::default() };
        Notice::Frame(self.target.as_ref().map_or_else(empty, Target::frame))
    }

    fn publish_frame(&self) {
        self.publish(Self::frame);
    }

    fn publish(&self, notice: impl FnOnce(&Self) -> Notice) {
        if self.subscribers.receiver_count() > 0 {
            // The last client may leave just now, which is no fault.
            let _ = self.subscribers.send(Arc::new(Published::new(notice(self))));
        }
    }
}
