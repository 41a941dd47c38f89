//! Messages in words, for the bus monitor. Objects and properties are spelled as in a project's keys.

use std::fmt::Display;

use bacnet_encoding::apdu::Apdu;
use bacnet_services::cov::{COVNotificationRequest, SubscribeCOVRequest};
use bacnet_services::read_property::{ReadPropertyACK, ReadPropertyRequest};
use bacnet_services::who_is::IAmRequest;
use bacnet_services::write_property::WritePropertyRequest;
use bacnet_types::enums::{
    ConfirmedServiceChoice as Confirmed, PropertyIdentifier,
    UnconfirmedServiceChoice as Unconfirmed,
};
use bacnet_types::primitives::{ObjectIdentifier, PropertyValue};
use plantroom_core::number;

use super::present_value;

/// A service that is not spelled out here, or that cannot be decoded, is given by its name alone.
pub fn describe(apdu: &Apdu) -> String {
    match apdu {
        Apdu::ConfirmedRequest(request) => {
            confirmed_request(request.service_choice, &request.service_request)
                .unwrap_or_else(|| name(request.service_choice))
        }
        Apdu::UnconfirmedRequest(request) => {
            unconfirmed_request(request.service_choice, &request.service_request)
                .unwrap_or_else(|| name(request.service_choice))
        }
        Apdu::ComplexAck(ack) => result(ack.service_choice, &ack.service_ack)
            .unwrap_or_else(|| format!("{} is answered", name(ack.service_choice))),
        Apdu::SimpleAck(ack) => format!("{} is done", name(ack.service_choice)),
        Apdu::SegmentAck(_) => "a segment is acknowledged".to_owned(),
        Apdu::Error(error) => format!("error: {}", name(error.error_code)),
        Apdu::Reject(reject) => format!("rejected: {}", name(reject.reject_reason)),
        Apdu::Abort(abort) => format!("aborted: {}", name(abort.abort_reason)),
    }
}

fn confirmed_request(service: Confirmed, data: &[u8]) -> Option<String> {
    match service {
        Confirmed::READ_PROPERTY => {
            let read = ReadPropertyRequest::decode(data).ok()?;
            Some(format!("read {}", property(read.object_identifier, read.property_identifier)))
        }
        Confirmed::WRITE_PROPERTY => {
            let write = WritePropertyRequest::decode(data).ok()?;
            let target = property(write.object_identifier, write.property_identifier);
            let mut text = format!("write {target} = {}", value(&write.property_value));
            if let Some(priority) = write.priority {
                text += &format!(" at priority {priority}");
            }
            Some(text)
        }
        Confirmed::SUBSCRIBE_COV => {
            let request = SubscribeCOVRequest::decode(data).ok()?;
            let verb = if request.is_cancellation() { "unsubscribe from" } else { "subscribe to" };
            Some(format!("{verb} {}", object(request.monitored_object_identifier)))
        }
        Confirmed::CONFIRMED_COV_NOTIFICATION => notification(data),
        _ => None,
    }
}

fn unconfirmed_request(service: Unconfirmed, data: &[u8]) -> Option<String> {
    match service {
        Unconfirmed::I_AM => {
            Some(format!("i-am {}", object(IAmRequest::decode(data).ok()?.object_identifier)))
        }
        Unconfirmed::UNCONFIRMED_COV_NOTIFICATION => notification(data),
        _ => None,
    }
}

fn result(service: Confirmed, data: &[u8]) -> Option<String> {
    if service != Confirmed::READ_PROPERTY {
        return None;
    }
    let ack = ReadPropertyACK::decode(data).ok()?;
    let source = property(ack.object_identifier, ack.property_identifier);
    Some(format!("{source} = {}", value(&ack.property_value)))
}

fn notification(data: &[u8]) -> Option<String> {
    let change = COVNotificationRequest::decode(data).ok()?;
    let first = change.list_of_values.first()?;
    let source = property(change.monitored_object_identifier, first.property_identifier);
    Some(format!("{source} is now {}", value(&first.value)))
}

/// The object alone stands for its present value, as it does in a key.
fn property(owner: ObjectIdentifier, property: PropertyIdentifier) -> String {
    if property == PropertyIdentifier::PRESENT_VALUE {
        return object(owner);
    }
    format!("{} of {}", name(property), object(owner))
}

fn object(id: ObjectIdentifier) -> String {
    format!("{} {}", name(id.object_type()), id.instance_number())
}

fn value(bytes: &[u8]) -> String {
    match present_value::decode(bytes) {
        Some(PropertyValue::Null) => "null".to_owned(),
        Some(PropertyValue::CharacterString(text)) => format!("{text:?}"),
        other => match other.as_ref().and_then(present_value::to_number) {
            Some(number) => number::exact(number),
            None => "…".to_owned(),
        },
    }
}

/// `ANALOG_INPUT` becomes `analog-input`.
fn name(constant: impl Display) -> String {
    constant.to_string().to_lowercase().replace('_', "-")
}
