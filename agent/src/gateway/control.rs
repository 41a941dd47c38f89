//! The control thread. It ticks the runtime, and never waits for a disk, a bus or a client.

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError};

use plantroom_core::app::{BusId, Resource};
use plantroom_core::bus::modbus::Block;
use plantroom_core::image::Image;
use plantroom_core::protocol::{
    Answer, Command, Connection, Frame, GatewayStatus, Identity, Notice, Role,
};
use plantroom_core::runtime::{EventKind, Kept, PortEvent, Probe};
use plantroom_core::target::{NO_APP, Target};
use plantroom_core::time::Micros;
use tokio::sync::oneshot;

use super::Subscription;
use super::clock::{self, Clock};
use super::journal::{Journal, Published};
use super::recorder::Recorder;
use super::tape::Tape;
use crate::links::{self, Reading};
use crate::outbox::Outbox;
use crate::ports::Ports;
use crate::store::Bank;
use crate::worker::{Job, Pending, SHUTTING_DOWN, Worker};
use plantroom_core::replay::Input;

/// How often persistent channels are stored. Rarely enough to spare an SD card.
const SAVE_INTERVAL: Micros = Micros::seconds(60);
/// An alarm is stored at once, but one that chatters no more often than this.
const ALARM_SAVE_INTERVAL: Micros = Micros::seconds(10);

pub type Saved = Pending<anyhow::Result<()>>;
type Probed = Result<Vec<u16>, String>;

pub struct Control {
    pub journal: Journal,
    pub recorder: Recorder,
    pub tape: Tape,
    outbox: Worker<Outbox>,
    target: Option<Target>,
    catalog: Arc<Published>,
    clock: Clock,
    bank: Worker<Bank>,
    ports: Ports,
    next_second: Micros,
    next_save: Micros,
    next_alarm_save: Micros,
    /// The save that the clock asked for last. No other follows until it is done.
    timed_save: Option<Saved>,
    /// How late each of the last hour's ticks began.
    lateness: VecDeque<Micros>,
    /// Those who wait for a probe, by its ticket.
    probes: Vec<(u64, oneshot::Sender<Probed>)>,
    tickets: u64,
    is_shutting_down: bool,
}

/// What a new app starts with.
pub enum Start {
    /// What the running app has, with the values that were tuned on site.
    KeepingValues,
    /// The same without them; the name is whose choice that is.
    ResettingValues(String),
    /// What the running app has, and then these facts.
    From(Vec<Kept>),
}

impl Control {
    pub fn new(
        bank: Worker<Bank>,
        journal: Journal,
        recorder: Recorder,
        tape: Tape,
        outbox: Worker<Outbox>,
        ports: Ports,
    ) -> Self {
        Self {
            journal,
            recorder,
            tape,
            outbox,
            target: None,
            catalog: Published::new(Notice::Catalog { app: None }),
            clock: Clock::start(),
            bank,
            ports,
            next_second: Micros::ZERO,
            next_save: SAVE_INTERVAL,
            next_alarm_save: Micros::ZERO,
            timed_save: None,
            lateness: VecDeque::new(),
            probes: Vec::new(),
            tickets: 0,
            is_shutting_down: false,
        }
    }

    /// Every deadline is counted from the start, so lateness never adds up to drift.
    pub fn run(mut self, jobs: Receiver<Job<Self>>) {
        loop {
            self.tick();
            let due =
                self.target.as_ref().map_or(Micros::NEVER, |target| target.runtime.next_due());
            match jobs.recv_timeout((due.min(self.next_second) - self.clock.now()).into()) {
                Ok(job) => job(&mut self),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return,
            }
        }
    }

    pub fn target(&self) -> Option<&Target> {
        self.target.as_ref()
    }

    /// Starts `image`, or swaps it in between two ticks. Returns a warning for each bus that cannot have a port.
    pub fn load(&mut self, image: Image, start: Start) -> Result<Vec<String>, String> {
        self.check_running()?;
        self.tick();
        self.probes.clear();
        let target = match &mut self.target {
            Some(target) => {
                target.replace(image);
                target
            }
            None => {
                self.clock = Clock::start();
                (self.next_second, self.next_save, self.next_alarm_save) =
                    (Micros::ZERO, SAVE_INTERVAL, Micros::ZERO);
                self.target.insert(Target::new(image, clock::wall_time()))
            }
        };
        match start {
            Start::KeepingValues => {}
            Start::ResettingValues(by) => target.runtime.reset_tuned(&by),
            Start::From(kept) => target.runtime.adopt(&kept),
        }
        self.recorder.follow(&target.runtime);
        self.tape.begin(target);
        self.catalog = Published::new(Notice::Catalog { app: Some(target.catalog()) });
        self.journal.publish(|| Arc::clone(&self.catalog));
        self.journal.alert("the app", None);
        let warnings = self.open_ports();
        self.tick();
        self.publish_frame();
        Ok(warnings)
    }

    pub fn use_connections(&mut self, connections: Vec<Connection>) {
        self.ports.connections = connections;
        self.open_ports();
        self.publish_frame();
    }

    /// For a link or the modem, which may repeat a value any number of times without filling the log.
    pub fn set_from_outside(
        &mut self,
        name: &str,
        value: f64,
        by: String,
    ) -> Result<Option<Saved>, String> {
        if self.target().is_some_and(|target| target.runtime.get(name) == Ok(value)) {
            return Ok(None);
        }
        Ok(self
            .perform(
                &Command::Set { values: [(name.to_owned(), value)].into() },
                &Identity { name: by, role: Role::Engineer },
            )?
            .1)
    }

    /// Also returns the storing of the change, where the command makes one.
    pub fn perform(
        &mut self,
        command: &Command,
        user: &Identity,
    ) -> Result<(Answer, Option<Saved>), String> {
        self.check_running()?;
        self.tick();
        let target = self.target.as_mut().ok_or(NO_APP)?;
        if let Command::Set { values } = command
            && user.role < Role::Engineer
            && let Some(variable) = values
                .keys()
                .filter_map(|name| target.image.app().points().find(name))
                .find(|point| point.resource == Resource::Variable)
        {
            return Err(format!(
                "`{}` is a program's variable, which only an engineer may set",
                variable.name
            ));
        }
        if matches!(command, Command::Get { .. } | Command::Pull | Command::Traffic { .. }) {
            return Ok((target.perform(command, &user.name)?, None));
        }
        let answer = self.apply(Input::command(command, &user.name))?;
        self.publish_frame();
        Ok((answer, Some(self.save())))
    }

    /// A change and the log's record of it are stored together.
    pub fn save(&mut self) -> Saved {
        self.collect_events();
        self.next_save = self.clock.now() + SAVE_INTERVAL;
        // The safe states of a shutdown are not what the next start should find.
        let kept = self
            .target
            .as_ref()
            .filter(|_| !self.is_shutting_down)
            .map(|target| target.runtime.kept());
        let events = self.journal.take_unsaved();
        self.bank.ask(move |bank| bank.save_state(kept, events))
    }

    /// Stores the state, and then sends every output to its safe state.
    pub fn shut_down(&mut self) -> Saved {
        self.tick();
        self.journal.announce("the agent stops".to_owned(), None);
        self.recorder.flush();
        let saved = self.save();
        self.is_shutting_down = true;
        let _ = self.apply(Input::ShutDown);
        self.tape.flush();
        self.publish_frame();
        saved
    }

    pub fn subscribe(&self) -> Subscription {
        let (events, news) = self.journal.subscribe();
        Subscription { greeting: vec![Arc::clone(&self.catalog), self.frame(), events], news }
    }

    pub fn status(&self) -> GatewayStatus {
        let mut lateness = Vec::from(self.lateness.clone());
        lateness.sort();
        let percentile = |percent: usize| {
            lateness
                .get((lateness.len() * percent).div_ceil(100).saturating_sub(1))
                .map_or(0.0, |late| late.0 as f64 / 1000.0)
        };
        GatewayStatus {
            agent: env!("CARGO_PKG_VERSION").to_owned(),
            running: self.target.as_ref().map(|target| target.image.fingerprint()),
            uptime_seconds: self.clock.now().as_seconds() as u64,
            troubles: self.journal.troubles(),
            lateness: [50, 99, 100].map(percentile),
        }
    }

    pub fn port_event(&mut self, bus: &str, generation: u64, event: PortEvent) {
        if let Some(id) = self.bus(bus).filter(|_| self.ports.is_current(bus, generation)) {
            self.tell_runtime(id, event);
        }
    }

    pub fn take_readings(&mut self, bus: &str, generation: u64, readings: Vec<Reading>) {
        let Some((id, target)) =
            self.bus(bus).zip(self.target()).filter(|_| self.ports.is_current(bus, generation))
        else {
            return;
        };
        let channels: Vec<_> =
            links::remote_points(target.image.app(), id).map(|point| point.channel).collect();
        for (point, reading) in readings {
            self.ports.confirm(bus, point);
            self.tell_runtime(id, PortEvent::Reading(channels[point], reading));
        }
    }

    pub fn bus_trouble(&self, bus: &str) -> Option<String> {
        match self.bus(bus).zip(self.target()) {
            Some((id, target)) => target.runtime.port_trouble(id).map(str::to_owned),
            None => Some("the app has no such bus".to_owned()),
        }
    }

    /// Whether every device that may still answer has what it should.
    pub fn is_idle(&self) -> bool {
        self.target().is_none_or(|target| target.runtime.are_buses_idle())
            && self.ports.are_links_idle()
    }

    pub fn probe(
        &mut self,
        bus: &str,
        unit: u8,
        block: Block,
    ) -> Result<oneshot::Receiver<Probed>, String> {
        self.tickets += 1;
        self.apply(Input::Probe(bus.to_owned(), Probe { ticket: self.tickets, unit, block }))?;
        let (sender, result) = oneshot::channel();
        self.probes.push((self.tickets, sender));
        Ok(result)
    }

    fn check_running(&self) -> Result<(), String> {
        if self.is_shutting_down { Err(SHUTTING_DOWN.to_owned()) } else { Ok(()) }
    }

    fn bus(&self, name: &str) -> Option<BusId> {
        self.target()?.image.app().buses.iter().position(|bus| bus.name == name).map(BusId::at)
    }

    /// Returns a warning for each bus that cannot have a port.
    fn open_ports(&mut self) -> Vec<String> {
        let Some(app) = self.target().map(|target| Arc::clone(target.image.app())) else {
            return Vec::new();
        };
        let troubles = self.ports.follow(&app);
        troubles
            .iter()
            .for_each(|(bus, trouble)| self.tell_runtime(*bus, PortEvent::Closed(trouble.clone())));
        troubles
            .iter()
            .map(|(bus, trouble)| {
                format!("the bus `{}` does not work: {trouble}", app.buses[bus.index()].name)
            })
            .collect()
    }

    /// Between two pushes, nothing reaches the runtime but through here. That is what makes a replay exact.
    fn apply(&mut self, input: Input) -> Result<Answer, String> {
        let target = self.target.as_mut().ok_or(NO_APP)?;
        self.tape.note(&input);
        input.apply(target)
    }

    fn tick(&mut self) {
        let (now, correction) = (
            self.clock.now(),
            self.target().and_then(|target| self.clock.correction(&target.runtime)),
        );
        // With no app there is nothing to tick.
        correction.into_iter().chain([Input::Tick(now)]).for_each(|input| drop(self.apply(input)));
        self.dispatch();
        if now >= self.next_second {
            self.every_second(now);
        }
        self.collect_events();
        if now >= self.next_save && self.timed_save.as_mut().is_none_or(Pending::is_done) {
            self.timed_save = Some(self.save());
            self.next_alarm_save = now + ALARM_SAVE_INTERVAL;
        }
    }

    fn every_second(&mut self, now: Micros) {
        self.lateness.truncate(3599);
        self.lateness.push_front(now - self.next_second);
        self.next_second = now.next_multiple(Micros::SECOND);
        let is_set = clock::is_set();
        self.journal.alert(
            "the clock",
            (!is_set).then(|| {
                "the clock is not set: calendars are wrong, and no history is recorded".to_owned()
            }),
        );
        if let Some(target) = self.target.as_ref().filter(|_| is_set && !self.is_shutting_down) {
            self.recorder.sample(&target.runtime);
        }
        self.target.iter().for_each(|target| self.tape.end_second(target));
        self.publish_frame();
    }

    fn collect_events(&mut self) {
        let events =
            self.target.as_mut().map(|target| target.runtime.take_events()).unwrap_or_default();
        if events.iter().any(|event| {
            matches!(event.kind, EventKind::Raised | EventKind::Cleared | EventKind::Acknowledged)
        }) {
            self.next_save = self.next_save.min(self.next_alarm_save);
        }
        let messages: Vec<_> =
            events.iter().filter(|event| event.kind.is_message()).cloned().collect();
        if !messages.is_empty() {
            self.outbox.ask(move |outbox| messages.iter().for_each(|message| outbox.post(message)));
        }
        self.journal.record(events);
    }

    fn tell_runtime(&mut self, bus: BusId, event: PortEvent) {
        let _ = self.apply(Input::Port(bus, event, self.clock.now()));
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
        let app = Arc::clone(image.app());
        for frame in runtime.take_outgoing() {
            // A write that could not be stored is in force all the same, so its master hears so.
            let saved = frame.is_receipt.then(|| self.save().result());
            self.ports.send(&app.buses[frame.bus.index()].name, frame, saved);
        }
    }

    /// With no app, an empty frame still shows clients that the agent is alive.
    fn frame(&self) -> Arc<Published> {
        let frame = self
            .target
            .as_ref()
            .map_or_else(|| Frame { time: clock::wall_time(), ..Frame::default() }, Target::frame);
        Published::new(Notice::Frame(Frame { troubles: self.journal.troubles(), ..frame }))
    }

    /// To the links and the clients.
    fn publish_frame(&mut self) {
        self.target.iter().for_each(|target| self.ports.show(&target.runtime));
        self.journal.publish(|| self.frame());
    }
}
