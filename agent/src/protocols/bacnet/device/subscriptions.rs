//! Change-of-value subscriptions, and the notifications that they are due.
//!
//! Nothing is queued. A subscription remembers what it was last told, so one that has had to wait gets the newest
//! value, and the last change is never lost.

use std::time::{Duration, Instant};

use bacnet_encoding::apdu::Apdu;
use bacnet_encoding::constructed::encode_cov_subscription_list;
use bacnet_services::common::BACnetPropertyValue;
use bacnet_services::cov::{COVNotificationRequest, SubscribeCOVRequest};
use bacnet_types::constructed::{
    BACnetCOVSubscription, BACnetObjectPropertyReference, BACnetRecipient, BACnetRecipientProcess,
};
use bacnet_types::enums::{
    ConfirmedServiceChoice, ErrorClass, ErrorCode, ObjectType, PropertyIdentifier as Id,
    UnconfirmedServiceChoice,
};
use bacnet_types::primitives::{ObjectIdentifier, PropertyValue, StatusFlags};
use bytes::Bytes;

use super::objects;
use super::properties::constructed;
use super::refusal::ErrorReply;
use super::transactions::{Ending, Transactions};
use crate::links::{Plan, ServedValue, Values};
use crate::protocols::bacnet::messages::{encoded, unconfirmed};
use crate::protocols::bacnet::network::{Destination, Peer};
use crate::protocols::bacnet::present_value;

const MAX_SUBSCRIPTIONS: usize = 1000;
/// After a notification that was never acknowledged, it is this long until the same is tried again.
const REST: Duration = Duration::from_secs(30);
/// A change of exactly one increment must count, however it rounds.
const ROUNDING_ALLOWANCE: f64 = 0.999;

#[derive(Default)]
pub struct Subscriptions {
    /// Those that have been told most lately are last, so that each gets its turn.
    list: Vec<Subscription>,
    /// False while no subscription can be due, which spares a look at them all after every request.
    may_be_due: bool,
}

struct Subscription {
    /// A subscription is known by these three.
    peer: Peer,
    process: u32,
    object: ObjectIdentifier,
    /// The object's place among the served values.
    place: usize,
    is_confirmed: bool,
    /// With none, it lasts until it is cancelled.
    end: Option<Instant>,
    /// What the subscriber was last told.
    told: Option<Shown>,
    /// The invoke id of a notification that is not answered yet.
    awaited: Option<u8>,
    /// When to tell it again what it has not acknowledged.
    repeat_at: Option<Instant>,
}

#[derive(Clone, Copy)]
struct Shown {
    value: f64,
    flags: StatusFlags,
}

impl Subscriptions {
    /// Starts, renews or ends a subscription to the served value at `place`.
    pub fn change(
        &mut self,
        peer: &Peer,
        place: usize,
        request: &SubscribeCOVRequest,
    ) -> Result<(), ErrorReply> {
        let process = request.subscriber_process_identifier;
        let object = request.monitored_object_identifier;
        let is_same = |old: &mut Subscription| {
            old.process == process && old.object == object && old.peer == *peer
        };
        let old = self.list.extract_if(.., is_same).next();
        if request.is_cancellation() {
            return Ok(());
        }
        if self.list.len() >= MAX_SUBSCRIPTIONS {
            return Err((ErrorClass::RESOURCES, ErrorCode::NO_SPACE_TO_ADD_LIST_ELEMENT));
        }
        let end = match request.lifetime {
            None | Some(0) => None,
            Some(seconds) => Some(Instant::now() + Duration::from_secs(seconds.into())),
        };
        self.list.push(Subscription {
            peer: peer.clone(),
            process,
            object,
            place,
            is_confirmed: request.issue_confirmed_notifications == Some(true),
            end,
            told: None,
            // A repeat of an older notification must not arrive after a newer one.
            awaited: old.and_then(|old| old.awaited),
            repeat_at: None,
        });
        self.may_be_due = true;
        Ok(())
    }

    /// To be called when the values have changed, or time has passed.
    pub fn look_again(&mut self) {
        self.may_be_due = true;
    }

    pub fn settle(&mut self, peer: &Peer, invoke_id: u8, ending: Ending) {
        self.may_be_due = true;
        for subscription in &mut self.list {
            if subscription.awaited == Some(invoke_id) && subscription.peer == *peer {
                subscription.awaited = None;
                subscription.repeat_at = (ending == Ending::GivenUp).then(|| Instant::now() + REST);
            }
        }
    }

    /// Up to `room` notifications to send now. They count as sent from here on.
    pub fn take_due(
        &mut self,
        device: ObjectIdentifier,
        plan: &Plan,
        values: &Values,
        transactions: &mut Transactions,
        room: usize,
    ) -> Vec<(Destination, Apdu)> {
        if room == 0 || !std::mem::take(&mut self.may_be_due) {
            return Vec::new();
        }
        let now = Instant::now();
        self.list.retain(|subscription| subscription.end.is_none_or(|end| end > now));
        let mut notifications = Vec::new();
        let notified = self.list.extract_if(.., |subscription| {
            if notifications.len() >= room {
                return false;
            }
            let served = &plan.served[subscription.place];
            let Some(apdu) = subscription.notify(device, served, values, transactions, now) else {
                return false;
            };
            notifications.push((Destination::Peer(subscription.peer.clone()), apdu));
            true
        });
        let notified: Vec<_> = notified.collect();
        self.list.extend(notified);
        notifications
    }

    /// The device's Active_COV_Subscriptions.
    pub fn listed(&self) -> PropertyValue {
        let now = Instant::now();
        let mut listed = Vec::new();
        for subscription in &self.list {
            let recipient = BACnetRecipient::Address(subscription.peer.address());
            listed.push(BACnetCOVSubscription {
                recipient: BACnetRecipientProcess {
                    recipient,
                    process_identifier: subscription.process,
                },
                monitored_property_reference: BACnetObjectPropertyReference::new(
                    subscription.object,
                    Id::PRESENT_VALUE.to_raw(),
                ),
                issue_confirmed_notifications: subscription.is_confirmed,
                time_remaining: subscription.seconds_left(now),
                cov_increment: None,
            });
        }
        constructed(|bytes| encode_cov_subscription_list(bytes, &listed))
    }
}

impl Subscription {
    /// None where nothing is due, or it must wait.
    fn notify(
        &mut self,
        device: ObjectIdentifier,
        served: &ServedValue,
        values: &Values,
        transactions: &mut Transactions,
        now: Instant,
    ) -> Option<Apdu> {
        let flags = objects::status_flags(served, self.place, values);
        let shown = Shown { value: values.served[self.place].value, flags };
        let is_due = self.is_news(shown, served) || self.repeat_at.is_some_and(|time| time <= now);
        if !is_due
            || self.awaited.is_some()
            || (self.is_confirmed && !transactions.has_room_for(&self.peer))
        {
            return None;
        }
        let data = self.notification(device, served, shown, now);
        let apdu = if self.is_confirmed {
            let service = ConfirmedServiceChoice::CONFIRMED_COV_NOTIFICATION;
            let (invoke_id, request) = transactions.begin(&self.peer, service, data)?;
            self.awaited = Some(invoke_id);
            request
        } else {
            unconfirmed(UnconfirmedServiceChoice::UNCONFIRMED_COV_NOTIFICATION, data)
        };
        self.told = Some(shown);
        self.repeat_at = None;
        Some(apdu)
    }

    /// Whether it differs enough from what the subscriber was last told.
    fn is_news(&self, shown: Shown, served: &ServedValue) -> bool {
        let Some(told) = self.told else { return true };
        if told.flags != shown.flags {
            return true;
        }
        if self.object.object_type() == ObjectType::ANALOG_VALUE {
            return (told.value - shown.value).abs()
                >= objects::increment(served) * ROUNDING_ALLOWANCE;
        }
        objects::value_of(self.object, served, told.value)
            != objects::value_of(self.object, served, shown.value)
    }

    fn notification(
        &self,
        device: ObjectIdentifier,
        served: &ServedValue,
        shown: Shown,
        now: Instant,
    ) -> Bytes {
        let request = COVNotificationRequest {
            subscriber_process_identifier: self.process,
            initiating_device_identifier: device,
            monitored_object_identifier: self.object,
            time_remaining: self.seconds_left(now),
            list_of_values: vec![
                entry(Id::PRESENT_VALUE, &objects::value_of(self.object, served, shown.value)),
                entry(Id::STATUS_FLAGS, &objects::flags_value(shown.flags)),
            ],
        };
        encoded(|bytes| request.encode(bytes))
    }

    /// 0 means that it never ends, so the last second counts as a whole one.
    fn seconds_left(&self, now: Instant) -> u32 {
        self.end.map_or(0, |end| (end - now).as_secs().max(1) as u32)
    }
}

fn entry(property_identifier: Id, value: &PropertyValue) -> BACnetPropertyValue {
    BACnetPropertyValue {
        property_identifier,
        property_array_index: None,
        value: present_value::encode(value),
        priority: None,
    }
}
