//! A device of the project, and its points as the poller reads and writes them.

use std::collections::{HashMap, HashSet};
use std::convert::Infallible;
use std::sync::{self, Arc, PoisonError};

use bacnet_types::enums::PropertyIdentifier;
use bacnet_types::primitives::ObjectIdentifier;
use plantroom_core::bus::bacnet::Address;
use tokio::sync::{Mutex, MutexGuard, watch};

use super::answers::{Denial, Property, reading_of};
use super::contact::Contact;
use super::identities::Identities;
use super::questions::{Pace, Questions};
use super::reading::Reader;
use crate::links::{Client, Conversation, RemoteDevice, RemotePoint, Reply, TIMEOUT};
use crate::protocols::bacnet::error::BacnetError;
use crate::protocols::bacnet::network::Peer;
use crate::protocols::bacnet::present_value;

/// The lowest, so that the device's operators and safeties go first.
const USUAL_PRIORITY: u8 = 16;

/// What the tasks of one device share.
pub struct Remote {
    pub address: Address,
    identities: Identities,
    pub points: Vec<Point>,
    /// Where it answers from, for as long as it does.
    pub peer: watch::Receiver<Option<Peer>>,
    /// A small device can take only one question at a time.
    contact: Mutex<Contact>,
    latest: sync::Mutex<Latest>,
}

/// What lets a device's polls and its notifications agree.
#[derive(Default)]
struct Latest {
    /// What it has told of since its latest poll began, which is newer than what that poll may bring.
    notified: HashMap<ObjectIdentifier, Reply<f64>>,
    /// The objects that its latest poll found no good value in.
    unsound: HashSet<ObjectIdentifier>,
}

pub struct Point {
    /// Among all the points of the bus.
    pub index: usize,
    pub object: ObjectIdentifier,
    /// None for a point that is only read.
    pub priority: Option<u8>,
    pub is_subscribed_to: bool,
}

/// The poller's client for one device.
pub struct Points {
    remote: Arc<Remote>,
    reader: Reader,
}

impl Remote {
    pub fn new(
        device: &RemoteDevice,
        questions: &Questions,
        identities: &Identities,
    ) -> Result<Self, BacnetError> {
        let address = Address::parse(&device.address, questions.kind)?;
        let points: Option<Vec<Point>> = device.points.iter().map(Point::of).collect();
        let contact = Contact::new(questions, address.clone(), device.timeout, device.pause)
            .checked_against(identities.clone());
        Ok(Self {
            address,
            identities: identities.clone(),
            points: points.ok_or(BacnetError::WrongKey)?,
            peer: contact.watch_peer(),
            contact: Mutex::new(contact),
            latest: sync::Mutex::default(),
        })
    }

    /// None until the device has first answered, where the project gives no instance.
    pub fn instance(&self) -> Option<u32> {
        self.identities.expected(&self.address)
    }

    pub async fn contact(&self, pace: Pace) -> MutexGuard<'_, Contact> {
        let mut contact = self.contact.lock().await;
        contact.pace = pace;
        contact
    }

    /// Takes in a notification, and returns whether it is believed. Some devices notify with flags that are out of
    /// date, so a fault that a poll has found is ended only by a poll.
    pub fn admit(&self, object: ObjectIdentifier, reading: Reply<f64>) -> bool {
        let mut latest = self.latest();
        latest.notified.insert(object, reading);
        !latest.unsound.contains(&object)
    }

    /// Brings the `readings` of a poll up to date with what was notified while it ran.
    fn reconcile(&self, readings: &mut [Reply<f64>]) {
        let mut latest = self.latest();
        latest.unsound.clear();
        for (point, reading) in self.points.iter().zip(readings) {
            if reading.is_err() {
                latest.unsound.insert(point.object);
            } else if let Some(newer) = latest.notified.get(&point.object) {
                *reading = *newer;
            }
        }
    }

    fn latest(&self) -> sync::MutexGuard<'_, Latest> {
        self.latest.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Point {
    /// None for a key that the compiler would have refused.
    pub fn of(point: &RemotePoint) -> Option<Self> {
        let priority = point.bacnet.priority.unwrap_or(USUAL_PRIORITY);
        Some(Self {
            index: point.index,
            object: present_value::object_of(&point.key)?,
            priority: point.is_written.then_some(priority),
            // News of the gateway's own write could overtake its receipt, and would look like a lost value.
            is_subscribed_to: point.bacnet.cov != Some(false) && !point.is_written,
        })
    }
}

impl Points {
    pub fn new(remote: Arc<Remote>) -> Self {
        Self { remote, reader: Reader::default() }
    }

    fn point(&self, point: &RemotePoint) -> Option<&Point> {
        self.remote.points.iter().find(|known| known.index == point.index)
    }

    async fn poll(&mut self, conversation: &mut Conversation) -> Result<Vec<Reply<f64>>, Denial> {
        let objects: Vec<_> = self.remote.points.iter().map(|point| point.object).collect();
        let Some(&first) = objects.first() else { return Ok(Vec::new()) };
        let mut contact = self.remote.contact(Pace::InTurn).await;
        // Every device has ReadProperty, so silence to that is not taken for the lack of a service.
        if contact.peer().is_none() && contact.expected_instance().await.is_some() {
            contact.check_identity(conversation).await?;
        } else if contact.peer().is_none() {
            let greeting = Property::of(first, PropertyIdentifier::PRESENT_VALUE);
            if contact.read(greeting, conversation).await == Err(Denial::Silence) {
                return Err(Denial::Silence);
            }
        }
        self.remote.latest().notified.clear();
        let mut readings = readings(&mut self.reader, &mut contact, &objects, conversation).await?;
        // It comes last, so that it also catches a device that was swapped during the poll.
        contact.check_identity(conversation).await?;
        self.remote.reconcile(&mut readings);
        Ok(readings)
    }
}

impl Client for Points {
    type Error = Infallible;

    const READS_TOGETHER: bool = true;

    /// The poller reads a single point only straight after writing it.
    async fn read(
        &mut self,
        _: &RemoteDevice,
        point: &RemotePoint,
        conversation: &mut Conversation,
    ) -> Result<Reply<f64>, Infallible> {
        let Some(&Point { object, .. }) = self.point(point) else { return Ok(Err(TIMEOUT)) };
        let mut contact = self.remote.contact(Pace::AtOnce).await;
        Ok(match readings(&mut self.reader, &mut contact, &[object], conversation).await {
            Ok(readings) => readings[0],
            Err(denial) => Err(denial.outcome()),
        })
    }

    async fn read_all(
        &mut self,
        _: &RemoteDevice,
        conversation: &mut Conversation,
    ) -> Reply<Vec<Reply<f64>>> {
        self.poll(conversation).await.map_err(Denial::outcome)
    }

    async fn write(
        &mut self,
        _: &RemoteDevice,
        point: &RemotePoint,
        value: f64,
        conversation: &mut Conversation,
    ) -> Result<Reply<()>, Infallible> {
        let Some(&Point { object, priority: Some(priority), .. }) = self.point(point) else {
            return Ok(Err(Denial::Refused.outcome()));
        };
        let value = present_value::of_number(object, value);
        // A safe value must not queue behind the polls of other devices.
        let mut contact = self.remote.contact(Pace::AtOnce).await;
        Ok(contact.command(object, &value, priority, conversation).await.map_err(Denial::outcome))
    }
}

/// One for each of the `objects`.
async fn readings(
    reader: &mut Reader,
    contact: &mut Contact,
    objects: &[ObjectIdentifier],
    conversation: &mut Conversation,
) -> Result<Vec<Reply<f64>>, Denial> {
    let mut wanted = Vec::new();
    for &object in objects {
        wanted.push(Property::of(object, PropertyIdentifier::PRESENT_VALUE));
        wanted.push(Property::of(object, PropertyIdentifier::STATUS_FLAGS));
    }
    let values = reader.read(contact, &wanted, conversation).await?;
    let (pairs, _) = values.as_chunks();
    Ok(pairs.iter().map(|[value, flags]| reading_of(value, flags)).collect())
}
