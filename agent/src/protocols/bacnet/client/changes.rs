//! Subscribes to a device's changes of value (COV), and takes in its notifications.
//!
//! They only bring news sooner. The polls go on, since nothing else shows that a quiet device is alive, or that it
//! has forgotten a subscription. So a device that lacks the service needs nothing else.

use std::sync::Arc;
use std::time::Duration;

use bacnet_services::cov::SubscribeCOVRequest;
use bacnet_types::enums::ConfirmedServiceChoice as Service;
use bacnet_types::primitives::ObjectIdentifier;
use plantroom_core::runtime::Direction;
use tokio::sync::mpsc;
use tokio::time::timeout;

use super::answers::{Denial, change_in};
use super::points::Remote;
use super::questions::Pace;
use crate::links::{Conversation, Follower, Monitor, News, Party};
use crate::protocols::bacnet::describe::describe;
use crate::protocols::bacnet::messages::encoded;
use crate::protocols::bacnet::network::Inbound;

/// It is always the same, so that a subscription after a restart takes the place of the one before.
const PROCESS: u32 = 1;
const LIFETIME_SECONDS: u32 = 300;
/// So that one renewal may be lost.
const RENEWAL: Duration = Duration::from_secs(120);

/// Subscribes whenever the device begins to answer, and renews that for as long as it does.
pub async fn keep_subscribed(remote: Arc<Remote>, mut conversation: Conversation) {
    let mut peer = remote.peer.clone();
    while peer.wait_for(Option::is_some).await.is_ok() {
        let wanted = remote.points.iter().filter(|point| point.is_subscribed_to);
        let mut objects: Vec<_> = wanted.map(|point| point.object).collect();
        loop {
            objects = subscribe_to_all(&remote, objects, &mut conversation).await;
            // A device that has been away may have restarted, or been replaced.
            if timeout(RENEWAL, peer.changed()).await.is_ok() {
                break;
            }
        }
    }
}

/// Turns the `notifications` of all devices into readings. `remotes` are in the order of the plan.
pub async fn follow(
    mut notifications: mpsc::Receiver<Inbound>,
    remotes: Arc<[Arc<Remote>]>,
    mut follower: Follower,
    monitor: Monitor,
) {
    while let Some(message) = notifications.recv().await {
        let Some((change, reading)) = change_in(&message.apdu) else { continue };
        let object = change.monitored_object_identifier;
        let sender = change.initiating_device_identifier.instance_number();
        let mut party = Party::Stranger(message.from.to_string());
        let mut news = Vec::new();
        for (place, remote) in remotes.iter().enumerate() {
            let is_sender = remote.peer.borrow().as_ref() == Some(&message.from)
                && remote.instance().is_none_or(|instance| instance == sender);
            if !is_sender {
                continue;
            }
            party = Party::Device(place);
            for point in &remote.points {
                if point.is_subscribed_to && point.object == object && remote.admit(object, reading)
                {
                    news.push((point.index, News::Value(reading)));
                }
            }
        }
        let direction = if news.is_empty() { Direction::Dropped } else { Direction::Received };
        monitor.note(party, direction, &message.bytes, &describe(&message.apdu));
        follower.take(news).await;
    }
}

/// Returns the objects that are worth asking for again.
async fn subscribe_to_all(
    remote: &Remote,
    objects: Vec<ObjectIdentifier>,
    conversation: &mut Conversation,
) -> Vec<ObjectIdentifier> {
    let mut kept = Vec::new();
    for &object in &objects {
        let request = SubscribeCOVRequest {
            subscriber_process_identifier: PROCESS,
            monitored_object_identifier: object,
            issue_confirmed_notifications: Some(true),
            lifetime: Some(LIFETIME_SECONDS),
        };
        let data = encoded(|bytes| request.encode(bytes));
        let mut contact = remote.contact(Pace::InTurn).await;
        match contact.offer(Service::SUBSCRIBE_COV, data, conversation).await {
            Err(Denial::UnknownService) => return Vec::new(),
            Err(Denial::Silence) => return objects,
            // The same error stands for an object that has no COV.
            Err(Denial::UnknownObject) => {}
            // The device may have room for it later.
            _ => kept.push(object),
        }
    }
    kept
}
