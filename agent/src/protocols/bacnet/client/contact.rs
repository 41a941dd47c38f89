//! One device as the client knows it: where it is, whether it answers, and whether it is still the same one.

use std::time::Duration;

use bacnet_services::read_property::ReadPropertyRequest;
use bacnet_services::write_property::WritePropertyRequest;
use bacnet_types::enums::{ConfirmedServiceChoice as Service, ObjectType, PropertyIdentifier};
use bacnet_types::primitives::{ObjectIdentifier, PropertyValue};
use bytes::Bytes;
use plantroom_core::bus::bacnet::{Address, MAX_INSTANCE};
use plantroom_core::runtime::Direction;
use tokio::sync::watch;
use tokio::time::{Instant, sleep_until};

use super::answers::{Denial, Property, Value, data_in, value_in};
use super::identities::Identities;
use super::questions::{Announcement, Pace, Questions};
use crate::links::Conversation;
use crate::protocols::bacnet::messages::encoded;
use crate::protocols::bacnet::network::{Destination, Peer};
use crate::protocols::bacnet::present_value;

/// For a device that is not in the project.
const USUAL_TIMEOUT: Duration = Duration::from_secs(3);
/// The instance that a device should take for its own.
pub const ANY_INSTANCE: u32 = MAX_INSTANCE + 1;
const LEARNING_PAUSE: Duration = Duration::from_secs(600);

pub struct Contact {
    questions: Questions,
    address: Address,
    timeout: Duration,
    /// The rest that it needs between two questions.
    pause: Duration,
    rested_at: Instant,
    pub pace: Pace,
    /// Where it answers from, for as long as it does.
    peer: watch::Sender<Option<Peer>>,
    /// Whether its last question went unanswered. The next one is then not repeated.
    is_silent: bool,
    /// None for a device that a user only looks at.
    identities: Option<Identities>,
    /// Its instance is not asked for before this moment.
    learn_at: Instant,
    /// Who has answered in its place since it last answered itself.
    stranger: Option<Stranger>,
}

#[derive(Clone, Copy, PartialEq)]
struct Stranger {
    /// None where it does not tell.
    instance: Option<u32>,
}

impl Contact {
    pub fn new(
        questions: &Questions,
        address: Address,
        timeout: Duration,
        pause: Duration,
    ) -> Self {
        Self {
            questions: questions.clone(),
            address,
            timeout,
            pause,
            rested_at: Instant::now(),
            pace: Pace::InTurn,
            peer: watch::Sender::new(None),
            is_silent: false,
            identities: None,
            learn_at: Instant::now(),
            stranger: None,
        }
    }

    /// For a device that is not in the project.
    pub fn passing(questions: &Questions, address: Address) -> Self {
        Self::new(questions, address, USUAL_TIMEOUT, Duration::ZERO)
    }

    /// Has it tell a stranger from its device even where the address names no instance.
    pub fn checked_against(self, identities: Identities) -> Self {
        Self { identities: Some(identities), ..self }
    }

    pub fn address(&self) -> &Address {
        &self.address
    }

    pub fn watch_peer(&self) -> watch::Receiver<Option<Peer>> {
        self.peer.subscribe()
    }

    pub fn peer(&self) -> Option<Peer> {
        self.peer.borrow().clone()
    }

    /// The longest message that it takes, if it has announced that.
    pub fn max_apdu(&self) -> Option<u32> {
        Some(self.questions.announcement_of(self.address.instance?)?.max_apdu)
    }

    pub async fn read(&mut self, property: Property, conversation: &mut Conversation) -> Value {
        let data = read_request(property);
        value_in(&self.request(Service::READ_PROPERTY, data, conversation).await?, property)
    }

    /// Writes an object's present value, once the device has shown that it is the right one.
    pub async fn command(
        &mut self,
        object: ObjectIdentifier,
        value: &PropertyValue,
        priority: u8,
        conversation: &mut Conversation,
    ) -> Result<(), Denial> {
        self.check_identity(conversation).await?;
        let request = WritePropertyRequest {
            object_identifier: object,
            property_identifier: PropertyIdentifier::PRESENT_VALUE,
            property_array_index: None,
            property_value: present_value::encode(value),
            priority: Some(priority),
        };
        let data = encoded(|bytes| request.encode(bytes));
        self.request(Service::WRITE_PROPERTY, data, conversation).await.map(drop)
    }

    /// An answer does not say which device it is from, and addresses are given out anew. So the device is asked for
    /// its own object. Where nobody knows yet which that is, it is learned.
    pub async fn check_identity(&mut self, conversation: &mut Conversation) -> Result<(), Denial> {
        let Some(expected) = self.expected_instance().await else {
            self.learn_instance(conversation).await;
            return Ok(());
        };
        let device = device_object(expected)?;
        let property = Property::of(device, PropertyIdentifier::OBJECT_IDENTIFIER);
        let answered = match self.read(property, conversation).await {
            Ok(PropertyValue::ObjectIdentifier(answered)) => Some(answered.instance_number()),
            Ok(_) | Err(Denial::UnknownObject | Denial::Garbled | Denial::Refused) => {
                self.ask_instance(conversation).await
            }
            Err(denial) => return Err(denial),
        };
        if answered == Some(expected) {
            self.stranger = None;
            return Ok(());
        }
        let meaning = format!("another device than {expected} answers at this address");
        conversation.answer(Direction::Dropped, &[], &meaning);
        self.tell_of_stranger(Stranger { instance: answered }, expected);
        self.lose(conversation).await;
        Err(Denial::Stranger)
    }

    /// The instance that the address names, or else the one that has first answered there.
    pub async fn expected_instance(&mut self) -> Option<u32> {
        let Some(identities) = &mut self.identities else { return self.address.instance };
        identities.until_known().await;
        identities.expected(&self.address)
    }

    /// Has the device carry out a service, and returns the data of its answer. A datagram may be lost, so a device
    /// that has not been silent before is asked twice.
    pub async fn request(
        &mut self,
        service: Service,
        data: Bytes,
        conversation: &mut Conversation,
    ) -> Result<Bytes, Denial> {
        let peer = self.locate(conversation).await.ok_or(Denial::Silence)?;
        let sendings = if self.is_silent { 1 } else { 2 };
        let answer = self.ask(&peer, service, data, sendings, conversation).await;
        if answer == Err(Denial::Silence) {
            self.lose(conversation).await;
        }
        answer
    }

    /// For a service that the gateway can do without. It is asked once, and silence is not held against the device.
    pub async fn offer(
        &mut self,
        service: Service,
        data: Bytes,
        conversation: &mut Conversation,
    ) -> Result<Bytes, Denial> {
        let peer = self.peer().ok_or(Denial::Silence)?;
        self.ask(&peer, service, data, 1, conversation).await
    }

    /// None for a device that is known by its instance alone, and has never said where it is.
    pub async fn locate(&mut self, conversation: &mut Conversation) -> Option<Peer> {
        if let Some(peer) = self.peer() {
            return Some(peer);
        }
        if let Some(place) = &self.address.place {
            return Some(Peer::at(place));
        }
        let instance = self.address.instance?;
        if let Some(announcement) = self.questions.announcement_of(instance) {
            return Some(announcement.from);
        }
        let is_own = |announcement: &Announcement| announcement.instance == instance;
        Some(
            self.await_announcement(Destination::Everyone, Some(instance), is_own, conversation)
                .await?
                .from,
        )
    }

    /// For a device that has just answered. An older one does not take "any instance" for its own, and is asked to
    /// announce itself instead.
    pub async fn ask_instance(&mut self, conversation: &mut Conversation) -> Option<u32> {
        let any = device_object(ANY_INSTANCE).ok()?;
        let property = Property::of(any, PropertyIdentifier::OBJECT_IDENTIFIER);
        let answer = self.offer(Service::READ_PROPERTY, read_request(property), conversation).await;
        if let Ok(data) = answer
            && let Ok(PropertyValue::ObjectIdentifier(device)) = value_in(&data, property)
            && device.instance_number() <= MAX_INSTANCE
        {
            return Some(device.instance_number());
        }
        let peer = self.peer()?;
        let to = Destination::Peer(peer.clone());
        let is_own = |announcement: &Announcement| announcement.from == peer;
        Some(self.await_announcement(to, None, is_own, conversation).await?.instance)
    }

    /// A device that does not tell its instance is used all the same, and is asked again after a while.
    async fn learn_instance(&mut self, conversation: &mut Conversation) {
        if self.peer().is_none() || Instant::now() < self.learn_at {
            return;
        }
        let instance = self.ask_instance(conversation).await;
        let Some(identities) = &self.identities else { return };
        let Some(place) = &self.address.place else { return };
        match instance {
            Some(instance) => identities.remember(place, instance).await,
            None => self.learn_at = Instant::now() + LEARNING_PAUSE,
        }
    }

    /// The log has one line for each, however often it answers.
    fn tell_of_stranger(&mut self, stranger: Stranger, expected: u32) {
        if self.stranger.replace(stranger) == Some(stranger) {
            return;
        }
        let Some(identities) = &self.identities else { return };
        let Some(place) = self.peer().and_then(|peer| peer.place()) else { return };
        let who = match stranger.instance {
            Some(instance) => format!("device {instance}"),
            None => "another device".to_owned(),
        };
        let remedy = match self.address.instance {
            Some(_) => "put its instance in the device's `address`",
            None => "accept it on the Devices page, or with `plantroom accept`",
        };
        identities.announce(&format!(
            "{who} answers at {place} in place of device {expected}, so it is neither read nor \
             written; if it is a replacement, {remedy}"
        ));
    }

    async fn await_announcement(
        &self,
        to: Destination,
        instance: Option<u32>,
        is_own: impl Fn(&Announcement) -> bool,
        conversation: &mut Conversation,
    ) -> Option<Announcement> {
        let mut announcements = self.questions.who_is(to, instance, conversation).await;
        let deadline = Instant::now() + self.timeout;
        while let Some(announcement) = announcements.next_before(deadline).await {
            if is_own(&announcement) {
                let meaning =
                    format!("i-am device {}, at {}", announcement.instance, announcement.from);
                conversation.answer(Direction::Received, &[], &meaning);
                return Some(announcement);
            }
        }
        None
    }

    async fn ask(
        &mut self,
        peer: &Peer,
        service: Service,
        data: Bytes,
        sendings: usize,
        conversation: &mut Conversation,
    ) -> Result<Bytes, Denial> {
        let mut question = self.questions.prepare(peer, service, data).ok_or(Denial::Busy)?;
        for _ in 0..sendings {
            // Even a sleep that is already over would cost a turn of the timer.
            if self.rested_at > Instant::now() {
                sleep_until(self.rested_at).await;
            }
            let answer = question.ask(self.pace, self.timeout, conversation).await;
            self.rested_at = Instant::now() + self.pause;
            let Some(answer) = answer else { continue };
            self.is_silent = false;
            if self.peer().is_none() {
                // Unlike an address in a project, this knows the router that leads there.
                self.peer.send_replace(Some(answer.from));
            }
            return data_in(&answer.apdu, service);
        }
        Err(Denial::Silence)
    }

    /// It may have been given another address. Until it announces one, the old one goes on being tried.
    async fn lose(&mut self, conversation: &mut Conversation) {
        self.is_silent = true;
        self.peer.send_replace(None);
        if self.address.place.is_none() {
            self.questions.who_is(Destination::Everyone, self.address.instance, conversation).await;
        }
    }
}

pub fn device_object(instance: u32) -> Result<ObjectIdentifier, Denial> {
    ObjectIdentifier::new(ObjectType::DEVICE, instance).map_err(|_| Denial::UnknownObject)
}

fn read_request(property: Property) -> Bytes {
    let request = ReadPropertyRequest {
        object_identifier: property.object,
        property_identifier: property.id,
        property_array_index: property.index,
    };
    encoded(|bytes| request.encode(bytes))
}
