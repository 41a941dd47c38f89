//! Notification Classes: who is to be told of events, and the events that are on their way to them. A Schedule's
//! writes to other devices go the same way, since they too must find their device and be repeated.

use std::collections::{HashMap, VecDeque};
use std::time::{Duration, Instant};

use bacnet_encoding::apdu::Apdu;
use bacnet_encoding::constructed::{decode_destination_list, encode_event_notification};
use bacnet_encoding::primitives::{
    encode_app_object_id, encode_app_octet_string, encode_app_unsigned,
};
use bacnet_services::who_is::{DeviceInstanceRange, WhoIsRequest};
use bacnet_types::bitstring::EventTransitionBits;
use bacnet_types::constructed::{BACnetDestination, BACnetRecipient, EventNotificationRequest};
use bacnet_types::enums::{
    ConfirmedServiceChoice, EventState, PropertyIdentifier as Id, UnconfirmedServiceChoice,
};
use bacnet_types::primitives::ObjectIdentifier;
use bacnet_types::primitives::PropertyValue::{self, ApplicationData, List, Unsigned};
use base64::prelude::{BASE64_STANDARD, Engine};
use bytes::Bytes;

use super::catalog::EventClass;
use super::dates;
use super::properties::{PropertyList, bits, constructed};
use super::refusal::{ErrorReply, NO_SPACE, OUT_OF_RANGE, WRONG_TYPE};
use super::transactions::{Ending, Transactions};
use crate::links::Details;
use crate::protocols::bacnet::messages::{APDU_TIMEOUT, encoded, unconfirmed};
use crate::protocols::bacnet::network::{Destination, Peer};
use crate::wall_clock::wall_time;

const MAX_RECIPIENTS: usize = 16;
/// One more takes the place of the oldest.
const MAX_WAITING: usize = 2000;
/// For how long an event is tried. After that, GetEventInformation tells a workstation what it has missed.
const LIFETIME: Duration = Duration::from_secs(600);

pub struct Event {
    pub class: EventClass,
    /// Each recipient's own process is put in.
    pub notification: EventNotificationRequest,
}

/// Each recipient gets its events in their order, so one that is not acknowledged holds back its later ones.
#[derive(Default)]
pub struct EventQueue {
    waiting: VecDeque<Waiting>,
    /// The recipients that are given as devices, from when one is first needed.
    devices: HashMap<ObjectIdentifier, Whereabouts>,
}

struct Waiting {
    recipient: BACnetRecipient,
    /// None for an unconfirmed event.
    confirmed_service: Option<ConfirmedServiceChoice>,
    data: Bytes,
    since: Instant,
    /// Where it has been sent, and with which invoke id.
    awaited: Option<(Peer, u8)>,
}

enum Whereabouts {
    SoughtAt(Instant),
    Known(Peer),
}

/// What can be done for the first event of one recipient.
enum Step {
    Wait,
    Send(Destination, Apdu),
    /// Nothing more is to be done for the event after this.
    SendAndForget(Destination, Apdu),
}

pub fn of_class(class: EventClass, details: &Details) -> PropertyList {
    vec![
        (Id::NOTIFICATION_CLASS, Unsigned(class.instance().into())),
        (Id::PRIORITY, List(vec![Unsigned(class.priority().into()); 3])),
        (Id::ACK_REQUIRED, bits(&[class != EventClass::TrendLogs, false, false])),
        (Id::RECIPIENT_LIST, ApplicationData(stored_list(class, details))),
    ]
}

/// The key and the text of the bus's setting that holds this Recipient_List.
pub fn changed_setting(class: EventClass, list: &[u8]) -> Result<(String, String), ErrorReply> {
    let destinations = decode_destination_list(list).map_err(|_| WRONG_TYPE)?;
    if destinations.len() > MAX_RECIPIENTS {
        return Err(NO_SPACE);
    }
    for destination in &destinations {
        // Nobody could acknowledge for a whole network.
        if let BACnetRecipient::Address(address) = &destination.recipient
            && destination.issue_confirmed_notifications
            && !matches!(Destination::from(address), Destination::Peer(_))
        {
            return Err(OUT_OF_RANGE);
        }
    }
    Ok((setting_key(class), BASE64_STANDARD.encode(list)))
}

pub fn destinations(class: EventClass, details: &Details) -> Vec<BACnetDestination> {
    decode_destination_list(&stored_list(class, details)).unwrap_or_default()
}

impl EventQueue {
    /// Queues the event for each recipient of its class that wants it now.
    pub fn add(&mut self, Event { class, mut notification }: Event, details: &Details) {
        for destination in destinations(class, details) {
            if !wants(&destination, notification.to_state, details) {
                continue;
            }
            notification.process_identifier = destination.process_identifier;
            self.push(Waiting {
                recipient: destination.recipient,
                confirmed_service: destination
                    .issue_confirmed_notifications
                    .then_some(ConfirmedServiceChoice::CONFIRMED_EVENT_NOTIFICATION),
                data: encoded(|bytes| encode_event_notification(&notification, bytes)),
                since: Instant::now(),
                awaited: None,
            });
        }
    }

    /// Queues an encoded WriteProperty.
    pub fn add_write(&mut self, device: ObjectIdentifier, data: Bytes) {
        self.push(Waiting {
            recipient: BACnetRecipient::Device(device),
            confirmed_service: Some(ConfirmedServiceChoice::WRITE_PROPERTY),
            data,
            since: Instant::now(),
            awaited: None,
        });
    }

    /// Takes in an I-Am.
    pub fn bind(&mut self, device: ObjectIdentifier, peer: &Peer) {
        if let Some(whereabouts) = self.devices.get_mut(&device) {
            *whereabouts = Whereabouts::Known(peer.clone());
        }
    }

    pub fn settle(&mut self, peer: &Peer, invoke_id: u8, ending: Ending) {
        let awaited = Some((peer.clone(), invoke_id));
        let Some(place) = self.waiting.iter().position(|waiting| waiting.awaited == awaited) else {
            return;
        };
        if ending == Ending::Answered {
            self.waiting.remove(place);
            return;
        }
        let waiting = &mut self.waiting[place];
        waiting.awaited = None;
        // A silent device may have been given another address.
        if let BACnetRecipient::Device(device) = &waiting.recipient {
            self.devices.remove(device);
        }
    }

    /// Up to `room` messages to send now. They count as sent from here on.
    pub fn take_due(
        &mut self,
        transactions: &mut Transactions,
        room: usize,
    ) -> Vec<(Destination, Apdu)> {
        let mut due = Vec::new();
        let mut busy = Vec::new();
        self.waiting.retain_mut(|waiting| {
            if waiting.since.elapsed() > LIFETIME && waiting.awaited.is_none() {
                return false;
            }
            if due.len() >= room || busy.contains(&waiting.recipient) {
                return true;
            }
            match waiting.next_step(&mut self.devices, transactions) {
                Step::Wait => {}
                Step::Send(to, apdu) => due.push((to, apdu)),
                Step::SendAndForget(to, apdu) => {
                    due.push((to, apdu));
                    return false;
                }
            }
            busy.push(waiting.recipient.clone());
            true
        });
        due
    }

    /// The device's Device_Address_Binding.
    pub fn bindings(&self) -> PropertyValue {
        constructed(|bytes| {
            for (device, whereabouts) in &self.devices {
                let Whereabouts::Known(peer) = whereabouts else { continue };
                let address = peer.address();
                encode_app_object_id(bytes, device);
                encode_app_unsigned(bytes, address.network_number.into());
                encode_app_octet_string(bytes, &address.mac_address);
            }
        })
    }

    fn push(&mut self, waiting: Waiting) {
        if self.waiting.len() >= MAX_WAITING {
            self.waiting.pop_front();
        }
        self.waiting.push_back(waiting);
    }
}

impl Waiting {
    fn next_step(
        &mut self,
        devices: &mut HashMap<ObjectIdentifier, Whereabouts>,
        transactions: &mut Transactions,
    ) -> Step {
        if self.awaited.is_some() {
            return Step::Wait;
        }
        let to = match &self.recipient {
            BACnetRecipient::Address(address) => Destination::from(address),
            BACnetRecipient::Device(device) => match devices.get(device) {
                Some(Whereabouts::Known(peer)) => Destination::Peer(peer.clone()),
                Some(Whereabouts::SoughtAt(time)) if time.elapsed() < APDU_TIMEOUT => {
                    return Step::Wait;
                }
                _ => {
                    devices.insert(*device, Whereabouts::SoughtAt(Instant::now()));
                    let who_is = WhoIsRequest { range: Some(DeviceInstanceRange::device(*device)) };
                    let data = encoded(|bytes| who_is.encode(bytes));
                    return Step::Send(
                        Destination::Everyone,
                        unconfirmed(UnconfirmedServiceChoice::WHO_IS, data),
                    );
                }
            },
        };
        let (peer, service) = match (to, self.confirmed_service) {
            (Destination::Peer(peer), Some(service)) => (peer, service),
            (to, _) => {
                let service = UnconfirmedServiceChoice::UNCONFIRMED_EVENT_NOTIFICATION;
                return Step::SendAndForget(to, unconfirmed(service, self.data.clone()));
            }
        };
        let Some((invoke_id, request)) = transactions.begin(&peer, service, self.data.clone())
        else {
            return Step::Wait;
        };
        self.awaited = Some((peer.clone(), invoke_id));
        Step::Send(Destination::Peer(peer), request)
    }
}

fn setting_key(class: EventClass) -> String {
    format!("notification-class {}", class.instance())
}

/// It is kept as BACnet encodes it, so that it reads back just as it was written.
fn stored_list(class: EventClass, details: &Details) -> Vec<u8> {
    details.bytes_of(&setting_key(class))
}

/// Whether the recipient has asked for this kind of transition, on this day and at this time.
fn wants(destination: &BACnetDestination, to_state: EventState, details: &Details) -> bool {
    let transition = match to_state {
        EventState::NORMAL => EventTransitionBits::TO_NORMAL,
        _ => EventTransitionBits::TO_OFFNORMAL,
    };
    let (date, time) = dates::date_and_time(Some(wall_time()), &details.zone);
    let now = dates::seconds_of(time).unwrap_or(0);
    let from = dates::seconds_of(destination.from_time).unwrap_or(0);
    let to = dates::seconds_of(destination.to_time).unwrap_or(u32::MAX);
    destination.transitions.contains(transition)
        && destination.valid_days.bits() & (1 << (date.day_of_week - 1)) != 0
        && (from..=to).contains(&now)
}
