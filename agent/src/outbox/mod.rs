//! Delivers mails, texts and webhook calls. The queue has a thread and a file of its own, and each kind of
//! delivery a thread, so a dead mail server holds up neither a tick nor a text.

mod mail;
mod modem;
mod queue;
mod webhook;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::Duration;

use anyhow::Result;
use plantroom_core::app::{Letter, is_mail_address, is_phone_number};
use plantroom_core::protocol::{Connection, ConnectionId, ConnectionKind, ConnectionStatus};
use plantroom_core::runtime::Event;

use crate::control_handle::ControlHandle;
use crate::store::{self, Archive};
use crate::wall_clock::wall_time;
use crate::worker::{self, Job, Worker};
use modem::Modem;
use queue::{Message, Queue};

const FILE: &str = "outbox.json";
/// After so many failures of one message, the gateway raises an alarm of its own.
const ALARMING: u32 = 4;

pub struct Outbox {
    path: PathBuf,
    queue: Queue,
    is_unsaved: bool,
    connections: Vec<Connection>,
    health: BTreeMap<ConnectionId, Health>,
    /// The kinds that have a delivery under way, with its message.
    busy: BTreeMap<ConnectionKind, u64>,
    own: Worker<Self>,
    control: ControlHandle,
    mail: Worker<mail::Courier>,
    webhooks: Worker<()>,
    modem: Worker<Modem>,
}

#[derive(Default)]
struct Health {
    trouble: Option<String>,
    delivered: u64,
    /// Whether the log has been told that messages have nowhere to go.
    is_known_to_lack: bool,
}

/// Why a delivery failed. It holds no secret.
struct Failure {
    reason: String,
    /// Whether trying again is pointless.
    is_final: bool,
}

impl From<anyhow::Error> for Failure {
    fn from(error: anyhow::Error) -> Self {
        Self { reason: format!("{error:#}"), is_final: false }
    }
}

impl Outbox {
    pub fn start(
        folder: &std::path::Path,
        connections: Vec<Connection>,
        control: ControlHandle,
        archive: Worker<Archive>,
    ) -> Result<Worker<Self>> {
        let ((own, jobs), path) = (Worker::new(), folder.join(FILE));
        let queue = store::read_json(&path, &|trouble| control.alert(FILE, Some(trouble)))?;
        let (mail, webhooks) = (
            Worker::spawn("mail", mail::Courier { control: control.clone(), archive })?,
            Worker::spawn("webhooks", ())?,
        );
        let modem = Modem::start(control.clone(), own.clone())?;
        let mut outbox = Self {
            path,
            queue,
            is_unsaved: false,
            connections: Vec::new(),
            health: BTreeMap::new(),
            busy: BTreeMap::new(),
            own: own.clone(),
            control,
            mail,
            webhooks,
            modem,
        };
        outbox.configure(connections);
        worker::thread("outbox", move || outbox.run(&jobs))?;
        Ok(own)
    }

    /// What has been waiting is tried at once.
    pub fn configure(&mut self, connections: Vec<Connection>) {
        let modem = connections
            .iter()
            .find(|connection| connection.id.kind == ConnectionKind::Modem)
            .cloned();
        self.modem.ask(move |own| own.configure(modem));
        self.health.retain(|id, _| {
            connections
                .iter()
                .any(|connection| connection.id == *id && self.connections.contains(connection))
        });
        self.is_unsaved |=
            self.queue.reconsider(|id| connections.iter().any(|connection| connection.id == *id));
        self.connections = connections;
        self.raise_alarm();
    }

    /// A message with no connection is not kept, so that setting one up later sends no old alarms.
    pub fn post(&mut self, event: &Event) {
        let Some(message) = Message::of(event) else { return };
        if self.connections.iter().any(|connection| connection.id == message.route) {
            self.enqueue(message);
        } else if !std::mem::replace(
            &mut self.health.entry(message.route.clone()).or_default().is_known_to_lack,
            true,
        ) {
            self.announce(format!(
                "messages are not delivered, since the gateway has no connection `{}`",
                message.route
            ));
        }
    }

    pub fn test(&mut self, route: ConnectionId, to: String) -> Result<(), String> {
        match route.kind {
            _ if self.connections.iter().all(|connection| connection.id != route) => {
                Err(format!("there is no connection `{route}`"))
            }
            ConnectionKind::Bus => {
                Err("a bus carries no messages; its status shows whether it works".to_owned())
            }
            ConnectionKind::Mail if !is_mail_address(&to) => {
                Err("give a mail address to send to".to_owned())
            }
            ConnectionKind::Modem if !is_phone_number(&to) => {
                Err("give a phone number to send to".to_owned())
            }
            _ => {
                let letter = Letter {
                    to: vec![to],
                    subject: "A test from Plantroom".to_owned(),
                    body: "The connection works.".to_owned(),
                    ..Letter::default()
                };
                self.enqueue(Message::new(route, wall_time(), "test", letter));
                Ok(())
            }
        }
    }

    pub fn statuses(&self) -> Vec<ConnectionStatus> {
        let status = |connection: &Connection| {
            let health = self.health.get(&connection.id);
            let is_held = self.queue.is_flooded(connection, wall_time())
                && self.queue.waiting(&connection.id) > 0;
            let trouble = health.and_then(|health| health.trouble.clone()).or_else(|| {
                is_held.then(|| {
                    format!("the limit of {} an hour is reached", connection.get("per_hour"))
                })
            });
            ConnectionStatus {
                connection: connection.clone().hidden(),
                trouble,
                waiting: self.queue.waiting(&connection.id),
                delivered: health.map_or(0, |health| health.delivered),
            }
        };
        self.connections.iter().map(status).collect()
    }

    pub fn save(&mut self) {
        if self.is_unsaved {
            let trouble = store::write_json(&self.path, &self.queue)
                .err()
                .map(|error| format!("{FILE} cannot be written: {error}"));
            self.is_unsaved = trouble.is_some();
            self.control.alert("the outbox's file", trouble);
        }
    }

    fn run(mut self, jobs: &Receiver<Job<Self>>) {
        loop {
            match jobs.recv_timeout(Duration::from_secs(1)) {
                Ok(job) => std::iter::once(job)
                    .chain(jobs.try_iter().take(1000))
                    .for_each(|job| job(&mut self)),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return,
            }
            self.save();
            self.dispatch();
        }
    }

    fn enqueue(&mut self, message: Message) {
        if let Some(dropped) =
            self.queue.add(message, &self.busy.values().copied().collect::<Vec<_>>())
        {
            self.announce(format!("the outbox is full, and drops {dropped}"));
        }
        self.is_unsaved = true;
    }

    fn dispatch(&mut self) {
        for connection in &self.connections {
            let kind = connection.id.kind;
            let Some(message) = self
                .queue
                .next(connection, wall_time())
                .filter(|_| !self.busy.contains_key(&kind))
                .cloned()
            else {
                continue;
            };
            self.busy.insert(kind, message.id);
            let (own, id, connection) = (self.own.clone(), message.id, connection.clone());
            let done = move |result| drop(own.ask(move |outbox| outbox.conclude(kind, id, result)));
            match kind {
                ConnectionKind::Mail => {
                    self.mail.ask(move |courier| done(courier.send(&connection, &message)))
                }
                ConnectionKind::Modem => self.modem.ask(move |modem| done(modem.send(&message))),
                _ => self.webhooks.ask(move |()| done(webhook::send(&connection, &message))),
            };
        }
    }

    fn conclude(&mut self, kind: ConnectionKind, id: u64, result: Result<(), Failure>) {
        self.busy.remove(&kind);
        self.is_unsaved = true;
        let Some(message) = self.queue.get(id).cloned() else { return };
        let health = self.health.entry(message.route.clone()).or_default();
        health.trouble = result.as_ref().err().map(|failure| failure.reason.clone());
        health.delivered += u64::from(result.is_ok());
        match result {
            Ok(()) => self.queue.delivered(id, wall_time()),
            Err(failure) if self.queue.failed(id, failure.is_final, wall_time()) => {
                self.announce(format!("{message} is given up: {}", failure.reason))
            }
            Err(_) => {}
        }
        self.raise_alarm();
    }

    fn set_trouble(&mut self, kind: ConnectionKind, trouble: Option<String>) {
        self.health.entry(ConnectionId { kind, name: String::new() }).or_default().trouble =
            trouble;
    }

    fn raise_alarm(&self) {
        let trouble = self
            .queue
            .failing(ALARMING)
            .map(|route| format!("messages cannot be delivered through `{route}`"));
        self.control.alert("the outbox", trouble);
    }

    fn announce(&self, text: String) {
        self.control.announce(text);
    }
}
