//! What all the client's tasks share: the open questions, and the devices that have announced themselves.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use bacnet_encoding::apdu::Apdu;
use bacnet_services::who_is::{DeviceInstanceRange, WhoIsRequest};
use bacnet_types::enums::{ConfirmedServiceChoice as Service, UnconfirmedServiceChoice};
use bytes::Bytes;
use plantroom_core::bus::Framing;
use plantroom_core::bus::bacnet::Place;
use plantroom_core::runtime::Direction;
use tokio::sync::{OwnedSemaphorePermit, Semaphore, broadcast, mpsc, oneshot};
use tokio::time::{Instant, timeout_at};

use super::answers::announcement_in;
use crate::links::Conversation;
use crate::protocols::bacnet::describe::describe;
use crate::protocols::bacnet::messages::{
    CLIENT_INVOKE_IDS, confirmed, encoded, invoke_id_answered_by, unconfirmed,
};
use crate::protocols::bacnet::network::{Destination, Inbound, Outbound, Peer};

/// A network has this many questions under way at once. MS/TP is slow, and a router to it has few buffers.
const AT_ONCE_ON_IP: usize = 32;
const AT_ONCE_ELSEWHERE: usize = 2;
/// A question counts as under way for no longer, so that dead devices do not hold up the others.
const UNDER_WAY: Duration = Duration::from_millis(300);
/// A flood of announcements must not fill the memory.
const MAX_ANNOUNCED: usize = 10_000;
const ANNOUNCEMENT_BACKLOG: usize = 1024;

#[derive(Clone)]
pub struct Questions {
    pub kind: Framing,
    to_node: mpsc::Sender<Outbound>,
    announcements: broadcast::Sender<Announcement>,
    state: Arc<Mutex<State>>,
}

#[derive(Clone)]
pub struct Announcement {
    pub instance: u32,
    pub from: Peer,
    /// The longest message that the device takes, in bytes.
    pub max_apdu: u32,
}

/// Those that come after a Who-Is.
pub struct Announcements(broadcast::Receiver<Announcement>);

/// Whether a question waits until its network has room.
#[derive(Clone, Copy, PartialEq)]
pub enum Pace {
    InTurn,
    AtOnce,
}

/// A request that has its invoke id, until this is dropped.
pub struct Question {
    questions: Questions,
    to: Peer,
    invoke_id: u8,
    apdu: Apdu,
    answer: oneshot::Receiver<Inbound>,
}

#[derive(Default)]
struct State {
    open: HashMap<(Peer, u8), oneshot::Sender<Inbound>>,
    /// Each peer's ids count up on their own, so that a late answer does not soon meet its id again.
    last_invoke_ids: HashMap<Peer, u8>,
    /// By the network's number, with none for the local one.
    room: HashMap<Option<u16>, Arc<Semaphore>>,
    announced: HashMap<u32, Announcement>,
}

impl Questions {
    pub fn new(kind: Framing, to_node: mpsc::Sender<Outbound>) -> Self {
        let announcements = broadcast::Sender::new(ANNOUNCEMENT_BACKLOG);
        Self { kind, to_node, announcements, state: Arc::default() }
    }

    /// Hands each message to whoever waits for it, until the node ends. What is neither an answer nor an
    /// announcement goes to `others`.
    pub async fn sort(&self, mut heard: mpsc::Receiver<Inbound>, others: mpsc::Sender<Inbound>) {
        while let Some(message) = heard.recv().await {
            if let Some(invoke_id) = invoke_id_answered_by(&message.apdu) {
                let asker = self.state().open.remove(&(message.from.clone(), invoke_id));
                if let Some(asker) = asker {
                    let _ = asker.send(message);
                }
            } else if let Some(i_am) = announcement_in(&message.apdu) {
                let instance = i_am.object_identifier.instance_number();
                let max_apdu = i_am.max_apdu_length;
                self.note(Announcement { instance, from: message.from, max_apdu });
            } else {
                let _ = others.try_send(message);
            }
        }
    }

    /// None while every invoke id is in use with that peer.
    pub fn prepare(&self, to: &Peer, service: Service, data: Bytes) -> Option<Question> {
        let mut state = self.state();
        // After a restart, a device may still remember the ids of the run before.
        let first = || getrandom::u32().unwrap_or_default() as u8;
        let last = *state.last_invoke_ids.entry(to.clone()).or_insert_with(first);
        let invoke_id = (1..=CLIENT_INVOKE_IDS)
            .map(|step| last.wrapping_add(step) % CLIENT_INVOKE_IDS)
            .find(|id| !state.open.contains_key(&(to.clone(), *id)))?;
        state.last_invoke_ids.insert(to.clone(), invoke_id);
        let (sender, answer) = oneshot::channel();
        state.open.insert((to.clone(), invoke_id), sender);
        let apdu = confirmed(invoke_id, service, data);
        Some(Question { questions: self.clone(), to: to.clone(), invoke_id, apdu, answer })
    }

    /// Asks for one instance, or for any. Returns the announcements from then on.
    pub async fn who_is(
        &self,
        to: Destination,
        instance: Option<u32>,
        conversation: &mut Conversation,
    ) -> Announcements {
        let announcements = Announcements(self.announcements.subscribe());
        let range = instance.and_then(|instance| DeviceInstanceRange::single(instance).ok());
        let data = encoded(|bytes| WhoIsRequest { range }.encode(bytes));
        let apdu = unconfirmed(UnconfirmedServiceChoice::WHO_IS, data);
        self.send(to, &apdu, conversation).await;
        announcements
    }

    /// The device's latest announcement, whether it was asked for or not.
    pub fn announcement_of(&self, instance: u32) -> Option<Announcement> {
        self.state().announced.get(&instance).cloned()
    }

    fn note(&self, announcement: Announcement) {
        let mut state = self.state();
        if state.announced.len() >= MAX_ANNOUNCED {
            // A device that is still needed is asked for again.
            state.announced.clear();
        }
        state.announced.insert(announcement.instance, announcement.clone());
        let _ = self.announcements.send(announcement);
    }

    /// A message that cannot be sent is a lost one, which the protocol allows for.
    async fn send(&self, to: Destination, apdu: &Apdu, conversation: &mut Conversation) {
        let Ok(message) = Outbound::encode(to, apdu) else { return };
        conversation.question(Direction::Sent, &message.bytes, &describe(apdu));
        let _ = self.to_node.send(message).await;
    }

    async fn await_room(&self, peer: &Peer) -> Option<OwnedSemaphorePermit> {
        let (network, at_once) = match peer.place() {
            Some(Place::Routed { network, .. }) => (Some(network), AT_ONCE_ELSEWHERE),
            Some(Place::Ip(_)) => (None, AT_ONCE_ON_IP),
            _ => (None, AT_ONCE_ELSEWHERE),
        };
        let new_room = || Arc::new(Semaphore::new(at_once));
        let room = Arc::clone(self.state().room.entry(network).or_insert_with(new_room));
        room.acquire_owned().await.ok()
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Announcements {
    pub async fn next_before(&mut self, deadline: Instant) -> Option<Announcement> {
        loop {
            match timeout_at(deadline, self.0.recv()).await.ok()? {
                Err(broadcast::error::RecvError::Lagged(_)) => {}
                received => return received.ok(),
            }
        }
    }
}

impl Question {
    /// Sends it and waits for its answer. After a timeout it may be asked again, and either answer counts.
    pub async fn ask(
        &mut self,
        pace: Pace,
        timeout: Duration,
        conversation: &mut Conversation,
    ) -> Option<Inbound> {
        let room = match pace {
            Pace::InTurn => self.questions.await_room(&self.to).await,
            Pace::AtOnce => None,
        };
        self.questions.send(Destination::Peer(self.to.clone()), &self.apdu, conversation).await;
        let sent = Instant::now();
        let mut waited = timeout_at(sent + UNDER_WAY.min(timeout), &mut self.answer).await;
        drop(room);
        if waited.is_err() {
            waited = timeout_at(sent + timeout, &mut self.answer).await;
        }
        let answer = waited.ok()?.ok()?;
        conversation.answer(Direction::Received, &answer.bytes, &describe(&answer.apdu));
        Some(answer)
    }
}

impl Drop for Question {
    fn drop(&mut self) {
        self.questions.state().open.remove(&(self.to.clone(), self.invoke_id));
    }
}
