//! Change-of-value subscriptions, and the notifications that they are due.

use std::time::{Duration, Instant};

use bacnet_encoding::apdu::Apdu;
use bacnet_services::common::BACnetPropertyValue;
use bacnet_services::cov::{COVNotificationRequest, SubscribeCOVRequest};
use bacnet_types::enums::{
    ConfirmedServiceChoice, ErrorClass, ErrorCode, PropertyIdentifier, UnconfirmedServiceChoice,
};
use bacnet_types::primitives::{ObjectIdentifier, PropertyValue};
use bytes::Bytes;

use super::messages::{confirmed, encoded, unconfirmed};
use super::network::Peer;
use super::properties::ErrorReply;
use super::{objects, present_value};
use crate::links::{Plan, Sample, ServedValue, Values};

const MAX_SUBSCRIPTIONS: usize = 1000;
/// For a confirmed notification that is not acknowledged.
const RETRY_AFTER: Duration = Duration::from_secs(3);
const RETRIES: u8 = 3;
/// A change of exactly one increment must count, however it rounds.
const ROUNDING_ALLOWANCE: f64 = 0.999;

#[derive(Default)]
pub struct Subscriptions {
    list: Vec<Subscription>,
    last_invoke_id: u8,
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
    told: Option<Sample>,
    unacknowledged: Option<Unacknowledged>,
}

struct Unacknowledged {
    invoke_id: u8,
    sent: Instant,
    retries_left: u8,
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
        self.list.retain(|old| old.peer != *peer || old.process != process || old.object != object);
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
            unacknowledged: None,
        });
        Ok(())
    }

    pub fn acknowledge(&mut self, peer: &Peer, invoke_id: u8) {
        for subscription in self.list.iter_mut().filter(|subscription| subscription.peer == *peer) {
            subscription.unacknowledged.take_if(|waiting| waiting.invoke_id == invoke_id);
        }
    }

    /// The notifications to send now, each with its subscriber. They count as sent from here on.
    pub fn take_due(
        &mut self,
        device: ObjectIdentifier,
        plan: &Plan,
        values: &Values,
    ) -> Vec<(Peer, Apdu)> {
        let now = Instant::now();
        self.list.retain(|subscription| subscription.end.is_none_or(|end| end > now));
        let mut notifications = Vec::new();
        for subscription in &mut self.list {
            let sample = values.served[subscription.place];
            let retries_left = if subscription.is_news(sample, &plan.served[subscription.place]) {
                RETRIES
            } else if let Some(left) = subscription.retries_after_a_repeat(now) {
                left
            } else {
                continue;
            };
            let invoke_id = self.last_invoke_id.wrapping_add(1);
            self.last_invoke_id = invoke_id;
            subscription.told = Some(sample);
            let data = subscription.notification(device, sample, now);
            let apdu = if subscription.is_confirmed {
                subscription.unacknowledged =
                    Some(Unacknowledged { invoke_id, sent: now, retries_left });
                confirmed(invoke_id, ConfirmedServiceChoice::CONFIRMED_COV_NOTIFICATION, data)
            } else {
                unconfirmed(UnconfirmedServiceChoice::UNCONFIRMED_COV_NOTIFICATION, data)
            };
            notifications.push((subscription.peer.clone(), apdu));
        }
        notifications
    }
}

impl Subscription {
    /// Whether the sample differs enough from what the subscriber was last told.
    fn is_news(&self, sample: Sample, served: &ServedValue) -> bool {
        let Some(told) = self.told else { return true };
        if told.is_faulty != sample.is_faulty || told.is_overridden != sample.is_overridden {
            return true;
        }
        if present_value::is_binary(self.object) {
            return (told.value == 0.0) != (sample.value == 0.0);
        }
        (told.value - sample.value).abs() >= objects::increment(served) * ROUNDING_ALLOWANCE
    }

    /// None unless it is time to repeat a notification.
    fn retries_after_a_repeat(&self, now: Instant) -> Option<u8> {
        let waiting = self.unacknowledged.as_ref()?;
        if now - waiting.sent < RETRY_AFTER {
            return None;
        }
        waiting.retries_left.checked_sub(1)
    }

    fn notification(&self, device: ObjectIdentifier, sample: Sample, now: Instant) -> Bytes {
        let value = present_value::of_number(self.object, sample.value);
        let request = COVNotificationRequest {
            subscriber_process_identifier: self.process,
            initiating_device_identifier: device,
            monitored_object_identifier: self.object,
            // 0 means that it never ends, so the last second counts as a whole one.
            time_remaining: self.end.map_or(0, |end| (end - now).as_secs().max(1) as u32),
            list_of_values: vec![
                listed(PropertyIdentifier::PRESENT_VALUE, &value),
                listed(PropertyIdentifier::STATUS_FLAGS, &objects::status_flags(sample)),
            ],
        };
        encoded(|bytes| request.encode(bytes))
    }
}

fn listed(property_identifier: PropertyIdentifier, value: &PropertyValue) -> BACnetPropertyValue {
    BACnetPropertyValue {
        property_identifier,
        property_array_index: None,
        value: present_value::encode(value),
        priority: None,
    }
}
