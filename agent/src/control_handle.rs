//! The way to the control thread for the parts that it drives: ports, protocols, the outbox and the stores.
//!
//! They send it a [`Request`], which is plain data, so none of them knows the thread's own type. The gateway
//! answers each request between two ticks.

use std::sync::Arc;

use jiff::tz::TimeZone;
use plantroom_core::bus::master::Outcome;
use plantroom_core::history::{History, Query};
use plantroom_core::protocol::{Backup, Command};
use plantroom_core::replay::InputError;
use plantroom_core::runtime::PortEvent;
use plantroom_core::target::NO_APP;

use crate::store::{Minute, PendingSave};
use crate::worker::{Pending, Reply, ShuttingDown};

/// Every method queues its request at once, and none blocks.
#[derive(Clone)]
pub struct ControlHandle {
    deliver: Arc<dyn Fn(Request) + Send + Sync>,
}

/// Each variant is explained at the method of [`ControlHandle`] that sends it.
pub enum Request {
    Alert { name: &'static str, trouble: Option<String> },
    Announce { text: String },
    Errand(Errand),
    Perform { command: Box<Command>, by: String, reply: Reply<SetResult> },
    Report { report: Report, taken: Reply<()> },
    Set { name: String, value: f64, by: String, reply: Reply<SetResult> },
    SetInEveryProgram { name: &'static str, value: f64, by: String },
    UnstoredHistory { reply: Reply<UnstoredHistory> },
}

/// What takes more of the gateway than the control thread, which only passes it on.
pub enum Errand {
    History { query: Query, reply: Reply<Option<History>> },
    Backup { reply: Reply<Option<Backup>> },
    Restore { backup: Box<Backup>, by: String },
    Restart { by: String },
}

/// What the link of a bus has found. Every protocol reports in these terms.
pub struct Report {
    pub link: LinkId,
    pub finding: Finding,
}

/// One run of one bus. A bus that is closed and opened again gets a new one, so that a replaced task's last words
/// are not believed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LinkId(pub u64);

pub enum Finding {
    /// The port has opened or closed, or has bytes for the runtime to judge.
    Port(PortEvent),
    /// In the order in which they happened, each with its point's place among those of its bus.
    Exchanges(Vec<(usize, Exchange)>),
}

/// How one read or write of a remote point has ended. Values are scaled.
#[derive(Clone, Copy)]
pub enum Exchange {
    Read(Result<f64, Outcome>),
    Written(f64, Outcome),
}

impl Finding {
    /// Whether it tells of a write, after which the link needs to know what is still due.
    pub fn has_writes(&self) -> bool {
        let Self::Exchanges(exchanges) = self else { return false };
        exchanges.iter().any(|(_, exchange)| matches!(exchange, Exchange::Written(..)))
    }
}

/// Holds the storing of the new value, or none where the value was the same already.
pub type SetResult = Result<Option<PendingSave>, ControlError>;

/// What a reader of the history needs beside the archive.
pub struct UnstoredHistory {
    /// The minute that is still being sampled.
    pub minute: Option<Minute>,
    /// The running app's zone, or UTC where there is no app.
    pub zone: TimeZone,
}

/// Why the control thread did not do what it was asked.
#[derive(Debug, thiserror::Error)]
pub enum ControlError {
    #[error(transparent)]
    ShuttingDown(#[from] ShuttingDown),
    #[error("{NO_APP}")]
    NoApp,
    #[error("`{0}` is a program's variable, which only an engineer may set")]
    VariableNeedsEngineer(String),
    #[error("it takes an {needed} to read `{name}`")]
    ReadNeedsRole { name: String, needed: &'static str },
    #[error("it takes an {needed} to change `{name}`")]
    WriteNeedsRole { name: String, needed: &'static str },
    #[error("`{0}` is reached through a converter, which sets the speed and the parity itself")]
    SpeedSetByConverter(String),
    #[error(transparent)]
    RefusedByRuntime(#[from] InputError),
}

impl ControlHandle {
    /// `deliver` puts a request in the control thread's queue.
    pub fn new(deliver: impl Fn(Request) + Send + Sync + 'static) -> Self {
        Self { deliver: Arc::new(deliver) }
    }

    /// Raises the gateway's own alarm of that name with a text, or clears it.
    pub fn alert(&self, name: &'static str, trouble: Option<String>) {
        (self.deliver)(Request::Alert { name, trouble });
    }

    /// Puts a line in the gateway's log.
    pub fn announce(&self, text: String) {
        (self.deliver)(Request::Announce { text });
    }

    pub fn send_errand(&self, errand: Errand) {
        (self.deliver)(Request::Errand(errand));
    }

    /// Carries out one of the runtime's commands as an engineer would.
    pub fn perform(&self, command: Command, by: String) -> Pending<SetResult> {
        self.ask(|reply| Request::Perform { command: Box::new(command), by, reply })
    }

    /// Tells the runtime what a link has found. The result comes once the control thread has taken the report.
    pub fn report(&self, report: Report) -> Pending<()> {
        self.ask(|taken| Request::Report { report, taken })
    }

    /// Sets a value as an engineer would. A repeated value is neither logged nor stored.
    pub fn set(&self, name: String, value: f64, by: String) -> Pending<SetResult> {
        self.ask(|reply| Request::Set { name, value, by, reply })
    }

    /// Sets each channel that has this name, in whichever program.
    pub fn set_in_every_program(&self, name: &'static str, value: f64, by: String) {
        (self.deliver)(Request::SetInEveryProgram { name, value, by });
    }

    pub fn unstored_history(&self) -> Pending<UnstoredHistory> {
        self.ask(|reply| Request::UnstoredHistory { reply })
    }

    fn ask<R>(&self, request: impl FnOnce(Reply<R>) -> Request) -> Pending<R> {
        let (reply, pending) = Pending::new();
        (self.deliver)(request(reply));
        pending
    }
}
