//! The control thread. It ticks the runtime, and never waits for a disk, a bus or a client.
//!
//! This file has its state and its loop. Between two ticks it runs jobs: the gateway's, which call the methods in
//! `commands`, and the requests of a [`ControlHandle`](crate::control_handle::ControlHandle), which `requests`
//! answers. `buses` joins the runtime to the ports.

mod access;
mod buses;
mod clock;
mod commands;
mod debug_log_writer;
mod held_values;
mod journal;
mod lateness;
mod prepared_app;
mod probes;
mod recording_writer;
mod requests;
mod sampler;
mod save_schedule;
mod scan_watch;
mod wall_clock_watch;

use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError};

use plantroom_core::protocol::{Answer, Frame, Notice};
use plantroom_core::replay::Input;
use plantroom_core::runtime::{Event, EventKind, Kept};
use plantroom_core::target::Target;
use plantroom_core::time::Micros;
use tokio::sync::mpsc::UnboundedSender;

pub use journal::{RECENT_EVENTS, Subscription};
pub use prepared_app::PreparedApp;
pub use probes::ProbeOutcome;

use crate::buses::Buses;
use crate::control_handle::{ControlError, Errand};
use crate::log::LogWatch;
use crate::outbox::Outbox;
use crate::store::{Archive, Bank, DebugLogs, KeptValues, PendingSave, RecordingStore};
use crate::wall_clock::{self, wall_time};
use crate::worker::{Job, Worker};
use clock::Clock;
use debug_log_writer::DebugLogWriter;
use held_values::HeldValues;
use journal::Journal;
pub use journal::Published;
use lateness::Lateness;
use probes::Probes;
use recording_writer::RecordingWriter;
use sampler::Sampler;
use save_schedule::SaveSchedule;
use scan_watch::ScanWatch;
use wall_clock_watch::WallClockWatch;

/// The names of the gateway's own alarms for an app that cannot run, for kept values that it cannot take, and for the
/// host's troubles that the control thread notices itself.
pub const APP_ALARM: &str = "the app";
const KEPT_ALARM: &str = "the kept values";
const CLOCK_ALARM: &str = "the clock";
const LOG_ALARM: &str = "the log";
const DEBUG_LOG_ALARM: &str = "the debug logs";
const RECORDING_ALARM: &str = "the recording";

pub struct Control {
    pub journal: Journal,
    pub sampler: Sampler,
    pub recording: RecordingWriter,
    /// The running app, or none before the first push.
    target: Option<Target>,
    /// The running app's description, which every new client is sent.
    catalog: Arc<Published>,
    held: HeldValues,
    debug_logs: DebugLogWriter,
    bank: Worker<Bank>,
    outbox: Worker<Outbox>,
    errands: UnboundedSender<Errand>,
    buses: Buses,
    /// It starts again with the first app, since a runtime counts from zero.
    clock: Clock,
    next_second: Micros,
    saves: SaveSchedule,
    lateness: Lateness,
    probes: Probes,
    scans: ScanWatch,
    log: LogWatch,
    wall_clock: WallClockWatch,
    /// How many values were waiting for their devices at the last save.
    stored_pending: usize,
    is_shutting_down: bool,
}

/// The threads to which the control thread hands whatever could make it wait.
#[derive(Clone)]
pub struct Workers {
    pub bank: Worker<Bank>,
    pub archive: Worker<Archive>,
    /// None where the agent was started with `--record off`.
    pub recording: Option<Worker<RecordingStore>>,
    pub debug_logs: Worker<DebugLogs>,
    pub outbox: Worker<Outbox>,
    /// To the clients' thread.
    pub errands: UnboundedSender<Errand>,
}

/// What a new app starts with.
pub enum InitialValues {
    /// What the running app has, or else the bank, with the values that were tuned on site.
    Current,
    /// The same without the tuned values. `by` is whose choice that is.
    WithoutTuning { by: String },
    /// What the running app has, and then these facts from a backup.
    Stored(Vec<Kept>),
}

impl Control {
    /// It has no app until [`Self::load`] gives it one. `recent_events` is newest first.
    pub fn new(
        workers: Workers,
        buses: Buses,
        kept: KeptValues,
        recent_events: Vec<Event>,
    ) -> Self {
        Self {
            journal: Journal::new(recent_events),
            sampler: Sampler::new(workers.archive),
            recording: RecordingWriter::new(workers.recording),
            target: None,
            catalog: Published::new(Notice::Catalog { app: None }),
            held: HeldValues::new(kept),
            debug_logs: DebugLogWriter::new(workers.debug_logs),
            bank: workers.bank,
            outbox: workers.outbox,
            errands: workers.errands,
            buses,
            clock: Clock::start(),
            next_second: Micros::ZERO,
            saves: SaveSchedule::new(),
            lateness: Lateness::default(),
            probes: Probes::default(),
            scans: ScanWatch::default(),
            log: LogWatch::default(),
            wall_clock: WallClockWatch::new(),
            stored_pending: 0,
            is_shutting_down: false,
        }
    }

    /// The thread's loop. Every deadline is counted from the start, so lateness never adds up to drift.
    pub fn run(mut self, jobs: Receiver<Job<Self>>) {
        loop {
            self.tick();
            let runtime_due =
                self.target().map_or(Micros::NEVER, |target| target.runtime.next_due());
            let due = runtime_due.min(self.next_second);
            match jobs.recv_timeout((due - self.clock.now()).into()) {
                Ok(job) => job(&mut self),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return,
            }
        }
    }

    pub fn target(&self) -> Option<&Target> {
        self.target.as_ref()
    }

    pub fn kept(&self) -> KeptValues {
        self.held.with(self.target().map(|target| &target.runtime))
    }

    /// Has the bank store the kept values and the new events. A change and the log's record of it go together.
    pub fn save(&mut self) -> PendingSave {
        let (kept, events) = self.take_unsaved();
        self.saves.note_any_save(self.clock.now());
        PendingSave::new(self.bank.ask(move |bank| bank.save_state(kept, events)))
    }

    /// The same after a request that may have changed nothing, and then costs the disk nothing.
    pub fn save_if_changed(&mut self) -> PendingSave {
        let (kept, events) = self.take_unsaved();
        PendingSave::new(self.bank.ask(move |bank| bank.save_if_changed(kept, events)))
    }

    fn take_unsaved(&mut self) -> (Option<KeptValues>, Vec<Event>) {
        self.collect_events();
        // The safe states of a shutdown are not what the next start should find.
        let kept = if self.is_shutting_down { None } else { Some(self.kept()) };
        self.stored_pending = self.count_pending();
        (kept, self.journal.take_unsaved())
    }

    /// Between two pushes, nothing reaches the runtime but through here. That is what makes a replay exact.
    fn apply(&mut self, input: Input) -> Result<Answer, ControlError> {
        let target = self.target.as_mut().ok_or(ControlError::NoApp)?;
        self.recording.note(&input);
        Ok(input.deliver(target)?)
    }

    /// For an input that has no answer. With no app, there is nobody to tell.
    fn tell_runtime(&mut self, input: Input) {
        let _ = self.apply(input);
    }

    /// Brings the runtime up to the present, and hands on what comes of that.
    fn tick(&mut self) {
        let now = self.clock.now();
        if let Some(target) = &self.target
            && let Some(correction) = self.clock.correction(&target.runtime)
        {
            self.tell_runtime(correction);
        }
        self.tell_runtime(Input::Tick(now));
        self.dispatch();
        if now >= self.next_second {
            self.every_second(now);
        }
        self.collect_events();
        if self.saves.is_due(now) {
            let save = self.save();
            self.saves.note_scheduled_save(now, save);
        }
    }

    fn every_second(&mut self, now: Micros) {
        self.lateness.add(now - self.next_second);
        self.next_second = now.next_multiple(Micros::SECOND);
        let is_clock_set = wall_clock::is_set();
        self.journal.follow(CLOCK_ALARM, self.wall_clock.trouble());
        self.journal.follow(LOG_ALARM, self.log.trouble().map(str::to_owned));
        self.journal.follow(RECORDING_ALARM, self.recording.trouble());
        self.journal.follow(DEBUG_LOG_ALARM, self.debug_logs.trouble());
        if let Some(target) = &mut self.target {
            self.scans.end_if_forgotten(target);
            if is_clock_set && !self.is_shutting_down {
                self.sampler.sample(&target.runtime);
            }
            self.debug_logs.end_second(target.image.app());
            self.recording.end_second(target);
        }
        self.save_deliveries();
        self.publish_frame();
    }

    /// Takes the runtime's events to the journal, and its messages to the outbox too.
    fn collect_events(&mut self) {
        let Some(target) = &mut self.target else { return };
        let events = target.runtime.take_events();
        self.debug_logs.note(&events, target.image.app());
        if events.iter().any(is_alarm_change) {
            self.saves.note_alarm_change();
            // An alarm may come and go within a second, and a link that sends events must see it.
            self.buses.show_values(&target.runtime);
        }
        let messages: Vec<_> =
            events.iter().filter(|event| event.kind.is_message()).cloned().collect();
        if !messages.is_empty() {
            self.outbox.tell(move |outbox| {
                for message in &messages {
                    outbox.post(message);
                }
            });
        }
        self.journal.record(events);
    }

    /// Shows the present values to the links and the clients.
    fn publish_frame(&mut self) {
        if let Some(target) = &self.target {
            self.buses.show_values(&target.runtime);
        }
        self.journal.publish(|| self.frame());
    }

    fn frame(&self) -> Arc<Published> {
        let mut frame = match &self.target {
            Some(target) => target.frame(),
            // An empty frame still shows clients that the agent is alive.
            None => Frame { time: wall_time(), ..Frame::default() },
        };
        frame.troubles = self.journal.troubles();
        Published::new(Notice::Frame(frame))
    }
}

fn is_alarm_change(event: &Event) -> bool {
    EventKind::OF_ALARMS.contains(&event.kind)
}
