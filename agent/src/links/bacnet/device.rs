//! The gateway as a BACnet device: the services that it carries out.

use std::sync::Arc;

use bacnet_encoding::apdu::{
    AbortPdu, Apdu, ComplexAck, ConfirmedRequest, ErrorPdu, RejectPdu, SimpleAck,
};
use bacnet_encoding::primitives::{decode_application_value, encode_property_value};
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
use plantroom_core::bus::keys::MAX_BACNET_INSTANCE;

use super::objects::{self, Commands, Properties};
use super::subscriptions::Subscriptions;
use super::{Message, Peer, bytes_of, object_of, unconfirmed};
use crate::links::{Host, Plan, Values};

type Error = (ErrorClass, ErrorCode);

const UNKNOWN_OBJECT: Error = (ErrorClass::OBJECT, ErrorCode::UNKNOWN_OBJECT);
/// A complex acknowledgement's own bytes.
const HEADER: usize = 3;

/// It outlives a broken port, but not the agent.
pub struct Device {
    plan: Arc<Plan>,
    /// With none, the gateway is only a client.
    id: Option<ObjectIdentifier>,
    /// By offer.
    objects: Vec<ObjectIdentifier>,
    commands: Vec<Commands>,
    subscriptions: Subscriptions,
}

enum Failure {
    Error(Error),
    Reject(RejectReason),
    TooLong,
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

impl From<bacnet_types::error::Error> for Failure {
    fn from(_: bacnet_types::error::Error) -> Self {
        Self::Reject(RejectReason::INVALID_TAG)
    }
}

impl Device {
    pub fn new(plan: Arc<Plan>) -> Self {
        let instance = plan.instance.or((!plan.offers.is_empty()).then_some(plan.unit.into()));
        let id =
            instance.and_then(|instance| ObjectIdentifier::new(ObjectType::DEVICE, instance).ok());
        let objects: Vec<_> = plan.offers.iter().map_while(|offer| object_of(&offer.key)).collect();
        Self {
            id,
            commands: vec![Commands::default(); objects.len()],
            objects,
            subscriptions: Subscriptions::default(),
            plan,
        }
    }

    pub(super) fn i_am(&self) -> Option<Apdu> {
        let i_am = IAmRequest {
            object_identifier: self.id?,
            max_apdu_length: objects::max_apdu(&self.plan).into(),
            segmentation_supported: Segmentation::NONE,
            vendor_id: objects::VENDOR,
        };
        Some(unconfirmed(UnconfirmedServiceChoice::I_AM, bytes_of(|bytes| i_am.encode(bytes))))
    }

    pub(super) fn notifications(&mut self, values: &Values) -> Vec<Message> {
        self.id.map(|id| self.subscriptions.due(id, &self.plan, values)).unwrap_or_default()
    }

    /// None for what needs no answer, or is for the client.
    pub(super) async fn answer(&mut self, peer: &Peer, apdu: &Apdu, host: &Host) -> Option<Apdu> {
        let request = match apdu {
            Apdu::ConfirmedRequest(request) => request,
            Apdu::UnconfirmedRequest(request)
                if request.service_choice == UnconfirmedServiceChoice::WHO_IS =>
            {
                let (range, instance) = (
                    WhoIsRequest::decode(&request.service_request).ok()?.range,
                    self.id?.instance_number(),
                );
                return self.i_am().filter(|_| range.is_none_or(|range| range.contains(instance)));
            }
            Apdu::SimpleAck(ack) if ack.service_choice == Service::CONFIRMED_COV_NOTIFICATION => {
                self.subscriptions.confirm(peer, ack.invoke_id);
                return None;
            }
            _ => return None,
        };
        let ConfirmedRequest { invoke_id, service_choice, .. } = *request;
        let room = usize::from(request.max_apdu_length.min(objects::max_apdu(&self.plan)));
        Some(match self.perform(peer, request, host).await {
            Ok(None) => Apdu::SimpleAck(SimpleAck { invoke_id, service_choice }),
            Ok(Some(service_ack)) if service_ack.len() + HEADER <= room => {
                Apdu::ComplexAck(ComplexAck {
                    segmented: false,
                    more_follows: false,
                    invoke_id,
                    sequence_number: None,
                    proposed_window_size: None,
                    service_choice,
                    service_ack,
                })
            }
            Ok(Some(_)) | Err(Failure::TooLong) => Apdu::Abort(AbortPdu {
                sent_by_server: true,
                invoke_id,
                abort_reason: AbortReason::SEGMENTATION_NOT_SUPPORTED,
            }),
            Err(Failure::Error((error_class, error_code))) => Apdu::Error(ErrorPdu {
                invoke_id,
                service_choice,
                error_class,
                error_code,
                error_data: Bytes::new(),
            }),
            Err(Failure::Reject(reject_reason)) => {
                Apdu::Reject(RejectPdu { invoke_id, reject_reason })
            }
        })
    }

    async fn perform(
        &mut self,
        peer: &Peer,
        request: &ConfirmedRequest,
        host: &Host,
    ) -> Result<Option<Bytes>, Failure> {
        let data = &request.service_request[..];
        match request.service_choice {
            _ if request.segmented => Err(Failure::TooLong),
            Service::READ_PROPERTY => {
                let ReadPropertyRequest {
                    object_identifier,
                    property_identifier,
                    property_array_index,
                } = ReadPropertyRequest::decode(data)?;
                let object_identifier = self.resolve(object_identifier);
                let property_value = read(
                    &self.properties(object_identifier, host)?,
                    property_identifier,
                    property_array_index,
                )?;
                Ok(Some(bytes_of(|bytes| {
                    ReadPropertyACK {
                        object_identifier,
                        property_identifier,
                        property_array_index,
                        property_value,
                    }
                    .encode(bytes)
                })))
            }
            Service::READ_PROPERTY_MULTIPLE => {
                self.read_multiple(&ReadPropertyMultipleRequest::decode(data)?, host).map(Some)
            }
            Service::WRITE_PROPERTY => {
                Ok(self.write(&WritePropertyRequest::decode(data)?, host).await.map(|()| None)?)
            }
            Service::SUBSCRIBE_COV => {
                let request = SubscribeCOVRequest::decode(data)?;
                let has_room = self.subscriptions.change(
                    peer,
                    self.place_of(request.monitored_object_identifier)?,
                    &request,
                );
                Ok(has_room
                    .then_some(None)
                    .ok_or((ErrorClass::RESOURCES, ErrorCode::NO_SPACE_TO_ADD_LIST_ELEMENT))?)
            }
            _ => Err(Failure::Reject(RejectReason::UNRECOGNIZED_SERVICE)),
        }
    }

    /// The highest instance means whichever device is asked.
    fn resolve(&self, object: ObjectIdentifier) -> ObjectIdentifier {
        self.id
            .filter(|_| {
                object.object_type() == ObjectType::DEVICE
                    && object.instance_number() > MAX_BACNET_INSTANCE
            })
            .unwrap_or(object)
    }

    fn place_of(&self, object: ObjectIdentifier) -> Result<usize, Error> {
        self.objects.iter().position(|known| *known == object).ok_or(UNKNOWN_OBJECT)
    }

    fn properties(&self, object: ObjectIdentifier, host: &Host) -> Result<Properties, Error> {
        if Some(object) == self.id {
            return Ok(objects::of_device(object, &self.plan, &self.objects));
        }
        let place = self.place_of(object)?;
        Ok(objects::of_value(
            object,
            &self.plan.offers[place],
            host.values.borrow().offered[place],
            &self.commands[place],
        ))
    }

    fn read_multiple(
        &self,
        request: &ReadPropertyMultipleRequest,
        host: &Host,
    ) -> Result<Bytes, Failure> {
        let (mut list_of_read_access_results, mut size) = (Vec::new(), 0);
        for wanted in &request.list_of_read_access_specs {
            let object_identifier = self.resolve(wanted.object_identifier);
            let (properties, mut list_of_results) =
                (self.properties(object_identifier, host), Vec::new());
            for reference in &wanted.list_of_property_references {
                let (asked, property_array_index) =
                    (reference.property_identifier, reference.property_array_index);
                let is_meant = |id: &Id| {
                    *id != Id::PROPERTY_LIST
                        && (asked == Id::ALL || (asked == Id::OPTIONAL) == (*id == Id::DESCRIPTION))
                };
                let ids = match &properties {
                    Ok(properties) if [Id::ALL, Id::REQUIRED, Id::OPTIONAL].contains(&asked) => {
                        properties.iter().map(|(id, _)| *id).filter(is_meant).collect()
                    }
                    _ => vec![asked],
                };
                for property_identifier in ids {
                    let result =
                        properties.as_ref().map_err(|error| *error).and_then(|properties| {
                            read(properties, property_identifier, property_array_index)
                        });
                    size += result.as_ref().map_or(1, Vec::len);
                    if size > objects::max_apdu(&self.plan).into() {
                        return Err(Failure::TooLong);
                    }
                    list_of_results.push(ReadResultElement {
                        property_identifier,
                        property_array_index,
                        error: result.as_ref().err().copied(),
                        property_value: result.ok(),
                    });
                }
            }
            list_of_read_access_results
                .push(ReadAccessResult { object_identifier, list_of_results });
        }
        Ok(bytes_of(|bytes| ReadPropertyMultipleACK { list_of_read_access_results }.encode(bytes)))
    }

    async fn write(&mut self, request: &WritePropertyRequest, host: &Host) -> Result<(), Error> {
        let (object, wrong) = (request.object_identifier, |code| (ErrorClass::PROPERTY, code));
        read(
            &self.properties(object, host)?,
            request.property_identifier,
            request.property_array_index,
        )?;
        let place = self
            .place_of(object)
            .ok()
            .filter(|&place| {
                self.plan.offers[place].is_writable
                    && request.property_identifier == Id::PRESENT_VALUE
            })
            .ok_or(wrong(ErrorCode::WRITE_ACCESS_DENIED))?;
        let (offer, is_binary) =
            (&host.plan.offers[place], object.object_type() == ObjectType::BINARY_VALUE);
        let command =
            match decode_application_value(&request.property_value, 0).map(|(value, _)| value) {
                Ok(PropertyValue::Null) => None,
                Ok(value @ (PropertyValue::Real(_) | PropertyValue::Enumerated(_)))
                    if is_binary == matches!(value, PropertyValue::Enumerated(_)) =>
                {
                    // One that a higher priority hides must be sound too, since it may take over later.
                    Some(
                        objects::number(&value)
                            .filter(|&number| {
                                offer.range.contains(number * offer.scale)
                                    && (!is_binary || number <= 1.0)
                            })
                            .ok_or(wrong(ErrorCode::VALUE_OUT_OF_RANGE))?,
                    )
                }
                _ => return Err(wrong(ErrorCode::INVALID_DATA_TYPE)),
            };
        let mut commands = self.commands[place];
        let before =
            *commands.relinquished.get_or_insert(host.values.borrow().offered[place].value);
        *commands
            .by_priority
            .get_mut(usize::from(request.priority.unwrap_or(16)).wrapping_sub(1))
            .ok_or((ErrorClass::SERVICES, ErrorCode::PARAMETER_OUT_OF_RANGE))? = command;
        host.set(offer, commands.winner().unwrap_or(before))
            .await
            .map_err(|_| wrong(ErrorCode::VALUE_OUT_OF_RANGE))?;
        self.commands[place] =
            if commands.winner().is_some() { commands } else { Commands::default() };
        Ok(())
    }
}

fn read(properties: &Properties, id: Id, index: Option<u32>) -> Result<Vec<u8>, Error> {
    let wrong = |code| (ErrorClass::PROPERTY, code);
    let (_, value) = properties
        .iter()
        .find(|(known, _)| *known == id)
        .ok_or(wrong(ErrorCode::UNKNOWN_PROPERTY))?;
    let value = match (value, index) {
        (_, None) => value,
        (PropertyValue::List(items), Some(0)) => &PropertyValue::Unsigned(items.len() as u64),
        (PropertyValue::List(items), Some(index)) => {
            items.get(index as usize - 1).ok_or(wrong(ErrorCode::INVALID_ARRAY_INDEX))?
        }
        _ => return Err(wrong(ErrorCode::PROPERTY_IS_NOT_AN_ARRAY)),
    };
    Ok(bytes_of(|bytes| encode_property_value(bytes, value)).to_vec())
}
