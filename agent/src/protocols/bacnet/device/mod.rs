//! The gateway as a BACnet device: which part carries out which service, and how it says yes and no.
//!
//! | Module | Job |
//! | --- | --- |
//! | `catalog`, `ede` | which objects there are, and their list for an integrator |
//! | `reading`, `writing` | the services on properties |
//! | `objects`, `properties`, `dates`, `refusal` | what those services work with |
//! | `subscriptions`, `transactions` | changes of value, and confirmed notifications that await their answer |
//! | `alarms`, `recipients`, `enrollment` | events, and who is told of them |
//! | `schedules`, `exceptions`, `schedule_targets`, `holidays`, `day_spans` | Schedule and Calendar objects |
//! | `trends` | Trend Log objects |
//! | `management` | whatever can silence, restart or restore the gateway, or set its clock |
//!
//! The device keeps nothing that must outlast it. Commands and settings are the runtime's.

mod alarms;
mod catalog;
mod dates;
mod day_spans;
pub mod ede;
mod enrollment;
mod exceptions;
mod holidays;
mod management;
mod objects;
mod properties;
mod reading;
mod recipients;
mod refusal;
mod schedule_targets;
mod schedules;
mod subscriptions;
mod transactions;
mod trends;
mod writing;

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use bacnet_encoding::apdu::{Apdu, ConfirmedRequest, SimpleAck, UnconfirmedRequest};
use bacnet_services::alarm_event::{AcknowledgeAlarmRequest, GetEventInformationRequest};
use bacnet_services::cov::SubscribeCOVRequest;
use bacnet_services::who_has::{IHaveRequest, WhoHasObject, WhoHasRequest};
use bacnet_services::who_is::{DeviceInstanceRange, IAmRequest, WhoIsRequest};
use bacnet_types::enums::{
    ConfirmedServiceChoice as Service, ErrorClass, ErrorCode, RejectReason, Segmentation,
    UnconfirmedServiceChoice as Unconfirmed,
};
use bytes::Bytes;
use plantroom_core::bus::Framing;
use plantroom_core::protocol::Command;

use super::messages::{complex_ack, encoded, invoke_id_answered_by, max_apdu, unconfirmed};
use super::network::{Destination, Inbound, Peer};
use crate::links::{LatestValues, Link, Plan, Reporter, Values};
use alarms::Alarms;
use catalog::{Catalog, Kind};
use management::Management;
use recipients::EventQueue;
use refusal::{ErrorReply, Refusal};
use schedule_targets::ScheduleTargets;
pub use schedules::decode_any;
use subscriptions::Subscriptions;
use transactions::{Ending, Transactions};
use trends::Trends;

/// How many notifications may go out in one beat, so that a burst overruns no subscriber and no slow line.
const ALLOWANCE_ON_IP: usize = 64;
const ALLOWANCE_ON_MSTP: usize = 2;

pub struct Device {
    plan: Arc<Plan>,
    catalog: Catalog,
    /// The copy that requests are answered from, and where the next comes from.
    values: Values,
    latest: LatestValues,
    reporter: Reporter,
    malformed: Arc<AtomicU64>,
    subscriptions: Subscriptions,
    transactions: Transactions,
    alarms: Alarms,
    events: EventQueue,
    trends: Trends,
    schedule_targets: ScheduleTargets,
    management: Management,
    /// How many more notifications may go out in this beat.
    allowance: usize,
}

enum Success {
    Done,
    Data(Bytes),
}

impl Device {
    /// None where the gateway is only a client.
    pub fn new(link: &Link) -> Option<Self> {
        let management = Management::new(&link.endpoint, link.reporter.clone());
        let mut catalog = Catalog::of(&link.plan)?;
        if management.has_backup_file() {
            catalog.add_backup_file();
        }
        Some(Self {
            plan: Arc::clone(&link.plan),
            catalog,
            values: link.values.now().clone(),
            latest: link.values.clone(),
            reporter: link.reporter.clone(),
            malformed: Arc::clone(&link.malformed),
            subscriptions: Subscriptions::default(),
            transactions: Transactions::on(link.plan.kind),
            alarms: Alarms::default(),
            events: EventQueue::default(),
            trends: Trends::default(),
            schedule_targets: ScheduleTargets::default(),
            management,
            allowance: 0,
        })
    }

    pub fn i_am(&self) -> Apdu {
        let i_am = IAmRequest {
            object_identifier: self.catalog.device,
            max_apdu_length: max_apdu(self.plan.kind).into(),
            segmentation_supported: Segmentation::BOTH,
            vendor_id: objects::VENDOR,
        };
        unconfirmed(Unconfirmed::I_AM, encoded(|bytes| i_am.encode(bytes)))
    }

    /// Whether the gateway may not speak unasked.
    pub fn is_silenced(&self) -> bool {
        self.management.is_silenced()
    }

    /// Takes the app's newest values, and queues an event for each alarm and Trend Log that calls for one.
    pub fn follow(&mut self, values: Values) {
        self.values = values;
        self.subscriptions.look_again();
        let mut events = self.alarms.follow(&self.catalog, &self.values);
        events.extend(self.trends.follow(&self.catalog, &self.values));
        for event in events {
            self.events.add(event, &self.values.details);
        }
    }

    pub fn renew_allowance(&mut self) {
        let is_on_mstp = self.plan.kind == Framing::BacnetMstp;
        self.allowance = if is_on_mstp { ALLOWANCE_ON_MSTP } else { ALLOWANCE_ON_IP };
        self.subscriptions.look_again();
    }

    /// What the device has to say unasked now. It counts as sent from here on.
    pub fn take_due(&mut self) -> Vec<(Destination, Apdu)> {
        if self.is_silenced() {
            return Vec::new();
        }
        for (peer, invoke_id) in self.transactions.take_given_up() {
            self.settle(&peer, invoke_id, Ending::GivenUp);
        }
        let mut due = self.transactions.take_repeats();
        due.extend(self.events.take_due(&mut self.transactions, self.allowance));
        let room = self.allowance.saturating_sub(due.len());
        let device = self.catalog.device;
        due.extend(self.subscriptions.take_due(
            device,
            &self.plan,
            &self.values,
            &mut self.transactions,
            room,
        ));
        self.allowance = self.allowance.saturating_sub(due.len());
        due
    }

    /// Learns what it can from any message. Returns whether the message is meant for this device.
    pub fn overhear(&mut self, message: &Inbound) -> bool {
        let request = match &message.apdu {
            Apdu::ConfirmedRequest(_) => return true,
            Apdu::UnconfirmedRequest(request) => request,
            answer => {
                let Some(invoke_id) = invoke_id_answered_by(answer) else { return false };
                let was_open = self.transactions.end(&message.from, invoke_id);
                if was_open {
                    self.settle(&message.from, invoke_id, Ending::Answered);
                }
                return was_open;
            }
        };
        match request.service_choice {
            Unconfirmed::I_AM => {
                if let Some(i_am) = self.well_formed(IAmRequest::decode(&request.service_request)) {
                    self.events.bind(i_am.object_identifier, &message.from);
                }
                false
            }
            Unconfirmed::TIME_SYNCHRONIZATION | Unconfirmed::UTC_TIME_SYNCHRONIZATION => true,
            _ => self.answer_to_search(request).is_some(),
        }
    }

    /// Takes a message that [is meant for it](Self::overhear). None where no answer is due.
    pub async fn answer(&mut self, message: &Inbound) -> Option<Apdu> {
        match &message.apdu {
            Apdu::ConfirmedRequest(request)
                if self.management.listens_to(request.service_choice) =>
            {
                let result = self.perform(&message.from, request).await;
                Some(self.answer_to(request, result))
            }
            Apdu::UnconfirmedRequest(request) if !self.management.is_disabled() => {
                self.management.synchronize_time(request, &message.from, &self.values.details);
                self.answer_to_search(request)
            }
            _ => None,
        }
    }

    fn settle(&mut self, peer: &Peer, invoke_id: u8, ending: Ending) {
        self.subscriptions.settle(peer, invoke_id, ending);
        self.events.settle(peer, invoke_id, ending);
    }

    /// None unless it is a Who-Is or a Who-Has that finds something here.
    fn answer_to_search(&self, request: &UnconfirmedRequest) -> Option<Apdu> {
        let data = &request.service_request[..];
        let device = self.catalog.device;
        let is_sought = |range: Option<DeviceInstanceRange>| {
            range.is_none_or(|range| range.contains(device.instance_number()))
        };
        if request.service_choice == Unconfirmed::WHO_IS {
            let who_is = self.well_formed(WhoIsRequest::decode(data))?;
            return is_sought(who_is.range).then(|| self.i_am());
        }
        // A silenced device may say I-Am, and nothing else that is unconfirmed.
        if request.service_choice != Unconfirmed::WHO_HAS || self.is_silenced() {
            return None;
        }
        let who_has = self.well_formed(WhoHasRequest::decode(data))?;
        if !is_sought(who_has.range) {
            return None;
        }
        let object = match &who_has.object {
            WhoHasObject::Identifier(id) => self.catalog.find(*id).ok()?,
            WhoHasObject::Name(name) => {
                self.catalog.objects.iter().find(|object| object.name == *name)?
            }
        };
        let i_have = IHaveRequest {
            device_identifier: device,
            object_identifier: object.id,
            object_name: object.name.clone(),
        };
        Some(unconfirmed(Unconfirmed::I_HAVE, encoded(|bytes| i_have.encode(bytes))))
    }

    async fn perform(
        &mut self,
        peer: &Peer,
        request: &ConfirmedRequest,
    ) -> Result<Success, Refusal> {
        let data = &request.service_request[..];
        // An answer that may stop short is fitted into one frame.
        let room = usize::from(request.max_apdu_length.min(max_apdu(self.plan.kind)));
        let answer = match request.service_choice {
            Service::READ_PROPERTY => self.read(data).await?,
            Service::READ_PROPERTY_MULTIPLE => self.read_multiple(data).await?,
            Service::READ_RANGE => self.read_range(data, room).await?,
            Service::GET_EVENT_INFORMATION => {
                let request = GetEventInformationRequest::decode(data)?;
                self.alarms.event_information(&request, &self.catalog, room)?
            }
            Service::GET_ENROLLMENT_SUMMARY => {
                enrollment::summary(data, &self.catalog, &self.values.details)?
            }
            Service::GET_ALARM_SUMMARY => self.alarms.summary(&self.catalog),
            Service::ATOMIC_READ_FILE => self.management.read_file(data, peer, room)?,
            Service::ATOMIC_WRITE_FILE => self.management.write_file(data, peer)?,
            service => {
                self.change(peer, service, data).await?;
                return Ok(Success::Done);
            }
        };
        Ok(Success::Data(answer))
    }

    /// The services whose answer has no data.
    async fn change(&mut self, peer: &Peer, service: Service, data: &[u8]) -> Result<(), Refusal> {
        match service {
            Service::WRITE_PROPERTY => self.write(peer, data).await,
            Service::WRITE_PROPERTY_MULTIPLE => self.write_multiple(peer, data).await,
            Service::ADD_LIST_ELEMENT | Service::REMOVE_LIST_ELEMENT => {
                self.change_list(peer, service, data).await
            }
            Service::SUBSCRIBE_COV => {
                Ok(self.subscribe(peer, &SubscribeCOVRequest::decode(data)?)?)
            }
            Service::ACKNOWLEDGE_ALARM => {
                Ok(self.acknowledge(peer, &AcknowledgeAlarmRequest::decode(data)?).await?)
            }
            Service::DEVICE_COMMUNICATION_CONTROL => {
                self.management.control_communication(data, peer)
            }
            Service::REINITIALIZE_DEVICE => self.management.reinitialize(data, peer).await,
            _ => Err(Refusal::Reject(RejectReason::UNRECOGNIZED_SERVICE)),
        }
    }

    fn subscribe(&mut self, peer: &Peer, request: &SubscribeCOVRequest) -> Result<(), ErrorReply> {
        let Kind::Value(place) = self.catalog.find(request.monitored_object_identifier)?.kind
        else {
            return Err((ErrorClass::OBJECT, ErrorCode::OPTIONAL_FUNCTIONALITY_NOT_SUPPORTED));
        };
        self.subscriptions.change(peer, place, request)
    }

    async fn acknowledge(
        &mut self,
        peer: &Peer,
        request: &AcknowledgeAlarmRequest,
    ) -> Result<(), ErrorReply> {
        let object = self.catalog.find(request.event_object_identifier)?;
        let Kind::Value(place) = object.kind else {
            return Err((ErrorClass::OBJECT, ErrorCode::NO_ALARM_CONFIGURED));
        };
        if let Some(receipt) =
            self.alarms.check_acknowledgement(place, request, &self.catalog, &self.values)?
        {
            self.events.add(receipt, &self.values.details);
            return Ok(());
        }
        // Everyone is told when the runtime shows the acknowledgement, as after one that is made at the gateway.
        let signature = Some(request.acknowledgment_source.clone());
        self.command(Command::Acknowledge { name: Some(object.name.clone()), signature }, peer)
            .await
    }

    fn answer_to(&self, request: &ConfirmedRequest, result: Result<Success, Refusal>) -> Apdu {
        let ConfirmedRequest { invoke_id, service_choice, .. } = *request;
        match result {
            Ok(Success::Done) => Apdu::SimpleAck(SimpleAck { invoke_id, service_choice }),
            Ok(Success::Data(data)) => complex_ack(request, data),
            Err(refusal) => {
                if matches!(refusal, Refusal::Malformed(_)) {
                    self.malformed.fetch_add(1, Ordering::Relaxed);
                }
                refusal.answer_to(request)
            }
        }
    }

    /// Counts a request that could not be decoded, and that nobody awaits an answer to.
    fn well_formed<T, E>(&self, decoded: Result<T, E>) -> Option<T> {
        if decoded.is_err() {
            self.malformed.fetch_add(1, Ordering::Relaxed);
        }
        decoded.ok()
    }
}
