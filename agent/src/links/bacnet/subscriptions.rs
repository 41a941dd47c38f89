//! Change-of-value subscriptions, and the notifications that they are due.

use std::time::{Duration, Instant};

use bacnet_encoding::primitives::encode_property_value;
use bacnet_services::common::BACnetPropertyValue;
use bacnet_services::cov::{COVNotificationRequest, SubscribeCOVRequest};
use bacnet_types::enums::{
    ConfirmedServiceChoice, ObjectType, PropertyIdentifier, UnconfirmedServiceChoice,
};
use bacnet_types::primitives::ObjectIdentifier;

use super::{Message, Peer, bytes_of, confirmed, objects, unconfirmed};
use crate::links::plan::Sample;
use crate::links::{Plan, Values};

const MAX_SUBSCRIPTIONS: usize = 1000;
const RETRY_AFTER: Duration = Duration::from_secs(3);
const RETRIES: u8 = 3;

#[derive(Default)]
pub struct Subscriptions {
    list: Vec<Subscription>,
    invoke_id: u8,
}

struct Subscription {
    peer: Peer,
    process: u32,
    object: ObjectIdentifier,
    offer: usize,
    is_confirmed: bool,
    end: Option<Instant>,
    told: Option<Sample>,
    /// The last notification's invoke id, when it was sent, and how often it may still be repeated.
    unanswered: Option<(u8, Instant, u8)>,
}

impl Subscriptions {
    /// Starts, renews or ends one. Returns false where there is no room.
    pub(super) fn change(
        &mut self,
        peer: &Peer,
        offer: usize,
        request: &SubscribeCOVRequest,
    ) -> bool {
        let (process, object) =
            (request.subscriber_process_identifier, request.monitored_object_identifier);
        self.list.retain(|old| (&old.peer, old.process, old.object) != (peer, process, object));
        let has_room = self.list.len() < MAX_SUBSCRIPTIONS;
        if has_room && !request.is_cancellation() {
            let end = request
                .lifetime
                .filter(|&seconds| seconds > 0)
                .map(|seconds| Instant::now() + Duration::from_secs(seconds.into()));
            self.list.push(Subscription {
                peer: peer.clone(),
                process,
                object,
                offer,
                is_confirmed: request.issue_confirmed_notifications == Some(true),
                end,
                told: None,
                unanswered: None,
            });
        }
        has_room || request.is_cancellation()
    }

    pub(super) fn confirm(&mut self, peer: &Peer, invoke_id: u8) {
        self.list
            .iter_mut()
            .filter(|own| own.peer == *peer)
            .for_each(|own| _ = own.unanswered.take_if(|(id, ..)| *id == invoke_id));
    }

    pub(super) fn due(
        &mut self,
        device: ObjectIdentifier,
        plan: &Plan,
        values: &Values,
    ) -> Vec<Message> {
        let (now, mut messages) = (Instant::now(), Vec::new());
        self.list.retain(|own| own.end.is_none_or(|end| end > now));
        for own in &mut self.list {
            let (sample, is_binary) =
                (values.offered[own.offer], own.object.object_type() == ObjectType::BINARY_VALUE);
            // A change of exactly one increment must count, however it rounds.
            let has_moved = |told: Sample| {
                if is_binary {
                    (told.value == 0.0) != (sample.value == 0.0)
                } else {
                    (told.value - sample.value).abs()
                        >= objects::increment(&plan.offers[own.offer]) * 0.999
                }
            };
            let retries = match own.unanswered {
                _ if own.told.is_none_or(|told| {
                    has_moved(told) || Sample { value: sample.value, ..told } != sample
                }) =>
                {
                    RETRIES
                }
                Some((_, sent, left @ 1..)) if now - sent >= RETRY_AFTER => left - 1,
                _ => continue,
            };
            let properties = [
                (
                    PropertyIdentifier::PRESENT_VALUE,
                    objects::present_value(is_binary, sample.value),
                ),
                (PropertyIdentifier::STATUS_FLAGS, objects::status_flags(sample)),
            ];
            let list_of_values = properties
                .map(|(property_identifier, value)| BACnetPropertyValue {
                    property_identifier,
                    property_array_index: None,
                    value: bytes_of(|bytes| encode_property_value(bytes, &value)).to_vec(),
                    priority: None,
                })
                .into();
            let time_remaining = own.end.map_or(0, |end| (end - now).as_secs().max(1) as u32);
            let request = bytes_of(|bytes| {
                COVNotificationRequest {
                    subscriber_process_identifier: own.process,
                    initiating_device_identifier: device,
                    monitored_object_identifier: own.object,
                    time_remaining,
                    list_of_values,
                }
                .encode(bytes)
            });
            self.invoke_id = self.invoke_id.wrapping_add(1);
            (own.told, own.unanswered) =
                (Some(sample), own.is_confirmed.then_some((self.invoke_id, now, retries)));
            let apdu = if own.is_confirmed {
                confirmed(
                    self.invoke_id,
                    ConfirmedServiceChoice::CONFIRMED_COV_NOTIFICATION,
                    request,
                )
            } else {
                unconfirmed(UnconfirmedServiceChoice::UNCONFIRMED_COV_NOTIFICATION, request)
            };
            messages.push((Some(own.peer.clone()), apdu));
        }
        messages
    }
}
