//! The gateway as a BACnet device: the services that it carries out.

use std::sync::Arc;

use bacnet_encoding::apdu::{AbortPdu, Apdu, ConfirmedRequest, ErrorPdu, RejectPdu, SimpleAck};
use bacnet_services::cov::SubscribeCOVRequest;
use bacnet_services::read_property::{ReadPropertyACK, ReadPropertyRequest};
use bacnet_services::rpm::{
    ReadAccessResult, ReadPropertyMultipleACK, ReadPropertyMultipleRequest, ReadResultElement,
};
use bacnet_services::who_is::{IAmRequest, WhoIsRequest};
use bacnet_services::write_property::WritePropertyRequest;
use bacnet_types::enums::{
    AbortReason, ConfirmedServiceChoice as Service, ErrorClass, ErrorCode, ObjectType,
    PropertyIdentifier as Id, RejectReason, Segmentation, UnconfirmedServiceChoice,
};
use bacnet_types::primitives::{ObjectIdentifier, PropertyValue};
use bytes::Bytes;
use plantroom_core::bus::bacnet::MAX_INSTANCE;

use super::messages::{complex_ack, encoded, unconfirmed};
use super::network::{Inbound, Peer};
use super::priorities::{self, PriorityArray};
use super::properties::{ErrorReply, Properties, property_error};
use super::subscriptions::Subscriptions;
use super::{objects, present_value};
use crate::links::{Link, Plan, ServedValue, Values};

/// The bytes that an answer has before its data.
const COMPLEX_ACK_HEADER: usize = 3;

pub struct Device {
    plan: Arc<Plan>,
    /// With none, the gateway is only a client.
    id: Option<ObjectIdentifier>,
    /// These two are in the order of the plan's served values.
    objects: Vec<ObjectIdentifier>,
    priorities: Vec<PriorityArray>,
    subscriptions: Subscriptions,
}

enum Success {
    Done,
    Data(Bytes),
}

/// The three ways in which BACnet says no.
enum Refusal {
    /// The request was understood.
    Error(ErrorReply),
    /// It was not.
    Reject(RejectReason),
    /// It or its answer would need segments.
    TooLong,
}

impl Device {
    pub fn new(plan: Arc<Plan>) -> Self {
        let instance = match plan.settings.instance {
            Some(instance) => Some(instance),
            None if plan.served.is_empty() => None,
            // Only on MS/TP may a bus serve values with no instance.
            None => Some(plan.settings.unit.into()),
        };
        let objects: Vec<_> =
            plan.served.iter().map_while(|served| present_value::object_of(&served.key)).collect();
        Self {
            id: instance.and_then(|number| ObjectIdentifier::new(ObjectType::DEVICE, number).ok()),
            priorities: vec![PriorityArray::default(); objects.len()],
            objects,
            subscriptions: Subscriptions::default(),
            plan,
        }
    }

    /// None where the gateway is only a client.
    pub fn i_am(&self) -> Option<Apdu> {
        let i_am = IAmRequest {
            object_identifier: self.id?,
            max_apdu_length: objects::max_apdu(&self.plan).into(),
            segmentation_supported: Segmentation::NONE,
            vendor_id: objects::VENDOR,
        };
        Some(unconfirmed(UnconfirmedServiceChoice::I_AM, encoded(|bytes| i_am.encode(bytes))))
    }

    /// See [`Subscriptions::take_due`].
    pub fn due_notifications(&mut self, values: &Values) -> Vec<(Peer, Apdu)> {
        let Some(id) = self.id else { return Vec::new() };
        self.subscriptions.take_due(id, &self.plan, values)
    }

    /// Whether the message is for the device. Any other may be for the client.
    pub fn is_addressed_by(&self, apdu: &Apdu) -> bool {
        match apdu {
            Apdu::ConfirmedRequest(_) => true,
            Apdu::UnconfirmedRequest(request) => {
                request.service_choice == UnconfirmedServiceChoice::WHO_IS
                    && self.is_sought_by(&request.service_request)
            }
            Apdu::SimpleAck(ack) => ack.service_choice == Service::CONFIRMED_COV_NOTIFICATION,
            _ => false,
        }
    }

    /// Takes a message that [is for the device](Self::is_addressed_by). None where no answer is due.
    pub async fn answer(&mut self, message: &Inbound, link: &Link) -> Option<Apdu> {
        match &message.apdu {
            Apdu::ConfirmedRequest(request) => {
                let result = self.perform(&message.from, request, link).await;
                Some(self.answer_to(request, result))
            }
            Apdu::UnconfirmedRequest(_) => self.i_am(),
            Apdu::SimpleAck(ack) => {
                self.subscriptions.acknowledge(&message.from, ack.invoke_id);
                None
            }
            _ => None,
        }
    }

    fn is_sought_by(&self, who_is: &[u8]) -> bool {
        let Some(id) = self.id else { return false };
        let Ok(request) = WhoIsRequest::decode(who_is) else { return false };
        request.range.is_none_or(|range| range.contains(id.instance_number()))
    }

    async fn perform(
        &mut self,
        peer: &Peer,
        request: &ConfirmedRequest,
        link: &Link,
    ) -> Result<Success, Refusal> {
        if request.segmented {
            return Err(Refusal::TooLong);
        }
        let data = &request.service_request[..];
        match request.service_choice {
            Service::READ_PROPERTY => {
                Ok(Success::Data(self.read(&ReadPropertyRequest::decode(data)?, link)?))
            }
            Service::READ_PROPERTY_MULTIPLE => {
                let request = ReadPropertyMultipleRequest::decode(data)?;
                Ok(Success::Data(self.read_multiple(&request, link)?))
            }
            Service::WRITE_PROPERTY => {
                self.write(&WritePropertyRequest::decode(data)?, link).await?;
                Ok(Success::Done)
            }
            Service::SUBSCRIBE_COV => {
                let request = SubscribeCOVRequest::decode(data)?;
                let place = self.place_of(request.monitored_object_identifier)?;
                self.subscriptions.change(peer, place, &request)?;
                Ok(Success::Done)
            }
            _ => Err(Refusal::Reject(RejectReason::UNRECOGNIZED_SERVICE)),
        }
    }

    fn answer_to(&self, request: &ConfirmedRequest, result: Result<Success, Refusal>) -> Apdu {
        let ConfirmedRequest { invoke_id, service_choice, .. } = *request;
        let room = usize::from(request.max_apdu_length.min(objects::max_apdu(&self.plan)));
        match result {
            Ok(Success::Done) => Apdu::SimpleAck(SimpleAck { invoke_id, service_choice }),
            Ok(Success::Data(data)) if COMPLEX_ACK_HEADER + data.len() <= room => {
                complex_ack(request, data)
            }
            Ok(Success::Data(_)) | Err(Refusal::TooLong) => Apdu::Abort(AbortPdu {
                sent_by_server: true,
                invoke_id,
                abort_reason: AbortReason::SEGMENTATION_NOT_SUPPORTED,
            }),
            Err(Refusal::Error((error_class, error_code))) => Apdu::Error(ErrorPdu {
                invoke_id,
                service_choice,
                error_class,
                error_code,
                error_data: Bytes::new(),
            }),
            Err(Refusal::Reject(reject_reason)) => {
                Apdu::Reject(RejectPdu { invoke_id, reject_reason })
            }
        }
    }

    fn read(&self, request: &ReadPropertyRequest, link: &Link) -> Result<Bytes, ErrorReply> {
        let ReadPropertyRequest { property_identifier, property_array_index, .. } = *request;
        let object = self.resolve(request.object_identifier);
        let properties = self.properties_of(object, link)?;
        let ack = ReadPropertyACK {
            object_identifier: object,
            property_identifier,
            property_array_index,
            property_value: properties.read(property_identifier, property_array_index)?,
        };
        Ok(encoded(|bytes| ack.encode(bytes)))
    }

    /// A property that cannot be read has an error in its place, and does not fail the others.
    fn read_multiple(
        &self,
        request: &ReadPropertyMultipleRequest,
        link: &Link,
    ) -> Result<Bytes, Refusal> {
        let mut results = Vec::new();
        let mut size = 0;
        for wanted in &request.list_of_read_access_specs {
            let object = self.resolve(wanted.object_identifier);
            let properties = self.properties_of(object, link);
            let mut elements = Vec::new();
            for reference in &wanted.list_of_property_references {
                let asked = reference.property_identifier;
                for element in read_elements(&properties, asked, reference.property_array_index) {
                    size += element.property_value.as_ref().map_or(1, Vec::len);
                    elements.push(element);
                }
                // A short request can ask for a huge answer, so the work stops early.
                if size > objects::max_apdu(&self.plan).into() {
                    return Err(Refusal::TooLong);
                }
            }
            results.push(ReadAccessResult { object_identifier: object, list_of_results: elements });
        }
        let ack = ReadPropertyMultipleACK { list_of_read_access_results: results };
        Ok(encoded(|bytes| ack.encode(bytes)))
    }

    async fn write(
        &mut self,
        request: &WritePropertyRequest,
        link: &Link,
    ) -> Result<(), ErrorReply> {
        let place = self.writable_place(request, link)?;
        let served = &link.plan.served[place];
        let command = command_in(request, served)?;
        let present = link.values.now().served[place].value;
        let priority = request.priority.unwrap_or(priorities::LOWEST);
        let Some(commanded) = self.priorities[place].with(priority, command, present) else {
            return Err((ErrorClass::SERVICES, ErrorCode::PARAMETER_OUT_OF_RANGE));
        };
        if link.reporter.set(served, commanded.value).await.is_err() {
            return Err(property_error(ErrorCode::VALUE_OUT_OF_RANGE));
        }
        self.priorities[place] = commanded.array;
        Ok(())
    }

    /// The place of the served value that `request` may write.
    fn writable_place(
        &self,
        request: &WritePropertyRequest,
        link: &Link,
    ) -> Result<usize, ErrorReply> {
        // What does not exist is refused as that, and not as something that cannot be written.
        let properties = self.properties_of(request.object_identifier, link)?;
        properties.read(request.property_identifier, request.property_array_index)?;
        let is_present_value = request.property_identifier == Id::PRESENT_VALUE;
        match self.place_of(request.object_identifier) {
            Ok(place) if is_present_value && self.plan.served[place].is_writable => Ok(place),
            _ => Err(property_error(ErrorCode::WRITE_ACCESS_DENIED)),
        }
    }

    /// The device with the highest instance means whichever device is asked.
    fn resolve(&self, object: ObjectIdentifier) -> ObjectIdentifier {
        let is_wildcard =
            object.object_type() == ObjectType::DEVICE && object.instance_number() > MAX_INSTANCE;
        match self.id {
            Some(id) if is_wildcard => id,
            _ => object,
        }
    }

    fn place_of(&self, object: ObjectIdentifier) -> Result<usize, ErrorReply> {
        let place = self.objects.iter().position(|known| *known == object);
        place.ok_or((ErrorClass::OBJECT, ErrorCode::UNKNOWN_OBJECT))
    }

    fn properties_of(
        &self,
        object: ObjectIdentifier,
        link: &Link,
    ) -> Result<Properties, ErrorReply> {
        if self.id == Some(object) {
            return Ok(objects::of_device(object, &self.plan, &self.objects));
        }
        let place = self.place_of(object)?;
        let sample = link.values.now().served[place];
        Ok(objects::of_value(object, &self.plan.served[place], sample, &self.priorities[place]))
    }
}

impl From<ErrorReply> for Refusal {
    fn from(error: ErrorReply) -> Self {
        Self::Error(error)
    }
}

/// A request that cannot be decoded.
impl From<bacnet_types::error::Error> for Refusal {
    fn from(_: bacnet_types::error::Error) -> Self {
        Self::Reject(RejectReason::INVALID_TAG)
    }
}

/// The results for one reference of a ReadPropertyMultiple, which may stand for many properties.
fn read_elements(
    properties: &Result<Properties, ErrorReply>,
    asked: Id,
    index: Option<u32>,
) -> Vec<ReadResultElement> {
    let element = |id, result: Result<Vec<u8>, ErrorReply>| ReadResultElement {
        property_identifier: id,
        property_array_index: index,
        error: result.as_ref().err().copied(),
        property_value: result.ok(),
    };
    let properties = match properties {
        Ok(properties) => properties,
        Err(error) => return vec![element(asked, Err(*error))],
    };
    let ids = properties.meant_by(asked);
    ids.into_iter().map(|id| element(id, properties.read(id, index))).collect()
}

/// The number that a write commands, or none where it relinquishes its priority.
fn command_in(
    request: &WritePropertyRequest,
    served: &ServedValue,
) -> Result<Option<f64>, ErrorReply> {
    let is_binary = present_value::is_binary(request.object_identifier);
    let value = match present_value::decode(&request.property_value) {
        Some(PropertyValue::Null) => return Ok(None),
        Some(value @ PropertyValue::Enumerated(_)) if is_binary => value,
        Some(value @ PropertyValue::Real(_)) if !is_binary => value,
        _ => return Err(property_error(ErrorCode::INVALID_DATA_TYPE)),
    };
    let out_of_range = property_error(ErrorCode::VALUE_OUT_OF_RANGE);
    let number = present_value::to_number(&value).ok_or(out_of_range)?;
    // One that a higher priority hides must be sound too, since it may take over later.
    if !served.range.contains(number * served.scale) || (is_binary && number > 1.0) {
        return Err(out_of_range);
    }
    Ok(Some(number))
}
