//! The outbox's own thread. It stores the queue, hands each message that is due to the thread that
//! delivers its kind, and keeps track of how each connection fares.

use std::collections::BTreeMap;
use std::io;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::Duration;

use plantroom_core::app::{Letter, is_mail_address, is_phone_number};
use plantroom_core::protocol::{Connection, ConnectionId, ConnectionKind, ConnectionStatus};
use plantroom_core::runtime::Event;

use super::failure::{Attempt, Failure};
use super::mail::Mailer;
use super::message::Message;
use super::modem::Modem;
use super::queue::Queue;
use super::webhook;
use crate::control_handle::ControlHandle;
use crate::store::{self, Archive, DataFiles, OUTBOX};
use crate::wall_clock::wall_time;
use crate::worker::{self, Job, Worker};

/// After so many failures of one message, the gateway raises an alarm of its own.
const ALARMING_FAILURES: u32 = 4;
/// How often the queue is looked at while nothing else happens.
const CHECK_INTERVAL: Duration = Duration::from_secs(1);
/// A burst of messages is stored with one write, but a flood must not put that off for ever.
const MAX_JOBS_BEFORE_SAVING: usize = 1000;

pub struct Outbox {
    files: DataFiles,
    queue: Queue,
    is_unsaved: bool,
    connections: Vec<Connection>,
    health: BTreeMap<ConnectionId, Health>,
    /// The kinds that have a delivery under way, each with its message's id.
    under_way: BTreeMap<ConnectionKind, u64>,
    /// For the other threads to report back through.
    own: Worker<Self>,
    control: ControlHandle,
    mail: Worker<Mailer>,
    webhooks: Worker<()>,
    modem: Worker<Modem>,
}

/// Why a test message is not put in the outbox.
#[derive(Debug, thiserror::Error)]
pub enum TestError {
    #[error("there is no connection `{0}`")]
    NoConnection(ConnectionId),
    #[error("a bus carries no messages; its status shows whether it works")]
    IsABus,
    #[error("give a mail address to send to")]
    NoMailAddress,
    #[error("give a phone number to send to")]
    NoPhoneNumber,
}

/// How a connection has fared since it was last changed.
#[derive(Default)]
struct Health {
    trouble: Option<String>,
    delivered: u64,
    /// Whether the log has been told that the connection does not exist.
    is_known_to_lack: bool,
}

impl Outbox {
    /// Takes up the messages that were waiting in the data folder, and starts the threads.
    pub fn start(
        files: DataFiles,
        connections: Vec<Connection>,
        control: ControlHandle,
        archive: Worker<Archive>,
    ) -> io::Result<Worker<Self>> {
        let queue = store::read_json(&files, OUTBOX);
        let (own, jobs) = Worker::<Self>::new();
        let modems_outbox = own.clone();
        let modem = Modem::start(control.clone(), move |trouble| {
            modems_outbox.tell(|outbox| outbox.set_modem_trouble(trouble));
        })?;
        let mut outbox = Self {
            files,
            queue,
            is_unsaved: false,
            connections: Vec::new(),
            health: BTreeMap::new(),
            under_way: BTreeMap::new(),
            own: own.clone(),
            mail: Worker::spawn("mail", Mailer::new(control.clone(), archive))?,
            webhooks: Worker::spawn("webhooks", ())?,
            modem,
            control,
        };
        outbox.configure(connections);
        worker::thread("outbox", move || outbox.run(&jobs))?;
        Ok(own)
    }

    /// What has been waiting is tried at once, since the change may be the cure.
    pub fn configure(&mut self, connections: Vec<Connection>) {
        let settings = connections.iter().find(|known| known.id.kind == ConnectionKind::Modem);
        let settings = settings.cloned();
        self.modem.tell(move |modem| modem.configure(settings));
        self.health.retain(|id, _| {
            let connection = connections.iter().find(|connection| connection.id == *id);
            connection.is_some_and(|connection| self.connections.contains(connection))
        });
        for changed in self.connections.iter().filter(|old| !connections.contains(old)) {
            self.queue.end_rest(&changed.id);
            self.is_unsaved = true;
        }
        if self.queue.reconsider(&connections) > 0 {
            self.is_unsaved = true;
        }
        self.connections = connections;
        self.update_alarm();
    }

    /// A message with no connection is not kept, so that setting one up later sends no old alarms.
    pub fn post(&mut self, event: &Event) {
        let Some(message) = Message::of(event) else { return };
        if self.has_connection(&message.route) {
            self.enqueue(message);
            return;
        }
        let health = self.health.entry(message.route.clone()).or_default();
        if !health.is_known_to_lack {
            health.is_known_to_lack = true;
            self.control.announce(format!(
                "messages are not delivered, since the gateway has no connection `{}`",
                message.route
            ));
        }
    }

    /// Puts a test message in the queue. A webhook ignores `to`.
    pub fn test(&mut self, route: ConnectionId, to: String) -> Result<(), TestError> {
        if !self.has_connection(&route) {
            return Err(TestError::NoConnection(route));
        }
        match route.kind {
            ConnectionKind::Bus => return Err(TestError::IsABus),
            ConnectionKind::Mail if !is_mail_address(&to) => return Err(TestError::NoMailAddress),
            ConnectionKind::Modem if !is_phone_number(&to) => return Err(TestError::NoPhoneNumber),
            _ => {}
        }
        let letter = Letter {
            to: vec![to],
            subject: "A test from Plantroom".to_owned(),
            body: "The connection works.".to_owned(),
            ..Letter::default()
        };
        self.enqueue(Message::new(route, wall_time(), "test", letter));
        Ok(())
    }

    /// Every connection, less its secrets. A bus's trouble is not known here, and is left empty.
    pub fn statuses(&self) -> Vec<ConnectionStatus> {
        self.connections.iter().map(|connection| self.status_of(connection)).collect()
    }

    /// Does nothing unless the queue has changed. A failure is an alarm, and is tried again.
    pub fn save(&mut self) {
        if !self.is_unsaved {
            return;
        }
        let failure = store::write_json(&self.files, OUTBOX, &self.queue).err();
        self.is_unsaved = failure.is_some();
        let trouble = failure.map(|error| format!("{OUTBOX} cannot be written: {error}"));
        self.control.alert("the outbox's file", trouble);
    }

    fn run(mut self, jobs: &Receiver<Job<Self>>) {
        loop {
            match jobs.recv_timeout(CHECK_INTERVAL) {
                Ok(job) => job(&mut self),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return,
            }
            for job in jobs.try_iter().take(MAX_JOBS_BEFORE_SAVING) {
                job(&mut self);
            }
            // Stored before it is sent: a kill may repeat a message, but loses none.
            self.save();
            self.dispatch();
        }
    }

    fn has_connection(&self, id: &ConnectionId) -> bool {
        self.connections.iter().any(|connection| connection.id == *id)
    }

    fn status_of(&self, connection: &Connection) -> ConnectionStatus {
        let health = self.health.get(&connection.id);
        let waiting = self.queue.waiting(&connection.id);
        let mut trouble = health.and_then(|health| health.trouble.clone());
        if trouble.is_none() && waiting > 0 && self.queue.is_flooded(connection, wall_time()) {
            let limit = connection.get("per_hour");
            trouble = Some(format!("the limit of {limit} an hour is reached"));
        }
        ConnectionStatus {
            connection: connection.clone().hidden(),
            trouble,
            waiting,
            delivered: health.map_or(0, |health| health.delivered),
        }
    }

    fn enqueue(&mut self, message: Message) {
        let under_way: Vec<u64> = self.under_way.values().copied().collect();
        if let Some(dropped) = self.queue.add(message, &under_way) {
            self.control.announce(format!("the outbox is full, and drops {dropped}"));
        }
        self.is_unsaved = true;
    }

    /// Starts a delivery for each kind that has none under way.
    fn dispatch(&mut self) {
        for connection in &self.connections {
            if self.under_way.contains_key(&connection.id.kind) {
                continue;
            }
            let Some((message, recipients)) = self.queue.next(connection, wall_time()) else {
                continue;
            };
            self.under_way.insert(connection.id.kind, message.id);
            self.start_delivery(connection.clone(), message.clone(), recipients);
        }
    }

    fn start_delivery(&self, connection: Connection, message: Message, recipients: Vec<String>) {
        let kind = connection.id.kind;
        let id = message.id;
        let own = self.own.clone();
        let conclude = move |attempt| own.tell(move |outbox| outbox.conclude(kind, id, attempt));
        match kind {
            ConnectionKind::Mail => self.mail.tell(move |mailer| {
                conclude(
                    mailer.send(&connection, &message, recipients).unwrap_or_else(Attempt::failed),
                );
            }),
            ConnectionKind::Modem => self.modem.tell(move |modem| {
                conclude(Attempt::of(modem.send(&message), recipients));
            }),
            // No message is ever routed to a bus.
            ConnectionKind::Webhook | ConnectionKind::Bus => self.webhooks.tell(move |()| {
                conclude(Attempt::of(webhook::send(&connection, &message), recipients));
            }),
        }
    }

    fn conclude(&mut self, kind: ConnectionKind, id: u64, attempt: Attempt) {
        self.under_way.remove(&kind);
        self.is_unsaved = true;
        // Its connection may have been removed meanwhile, and the message with it.
        let Some(message) = self.queue.get(id) else { return };
        let health = self.health.entry(message.route.clone()).or_default();
        health.trouble = None;
        let is_any_reached = !attempt.reached.is_empty();
        let mut done_with = attempt.reached;
        for (recipient, reason) in attempt.refused {
            let subject = &message.letter.subject;
            let text = format!("the message `{subject}` for {recipient} is given up: {reason}");
            self.control.announce(text);
            health.trouble = Some(format!("{recipient}: {reason}"));
            done_with.push(recipient);
        }
        let is_first = self.queue.note_delivery(id, done_with, wall_time());
        if is_first && is_any_reached {
            health.delivered += 1;
        }
        if let Some(Failure { reason, retry }) = attempt.failure {
            if let Some(given_up) = self.queue.note_failure(id, retry, wall_time()) {
                self.control.announce(format!("{given_up} is given up: {reason}"));
            }
            health.trouble = Some(reason);
        }
        self.update_alarm();
    }

    /// The modem is watched all the time, and not only when it has a text to send.
    fn set_modem_trouble(&mut self, trouble: Option<String>) {
        let id = ConnectionId { kind: ConnectionKind::Modem, name: String::new() };
        self.health.entry(id).or_default().trouble = trouble;
    }

    fn update_alarm(&self) {
        let route = self.queue.failing_route(ALARMING_FAILURES);
        let trouble = route.map(|route| format!("messages cannot be delivered through `{route}`"));
        self.control.alert("the outbox", trouble);
    }
}
