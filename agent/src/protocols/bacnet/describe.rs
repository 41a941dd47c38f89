//! Messages in words, for the bus monitor. Objects and properties are spelled as in a project's keys.

use std::fmt::Display;

use bacnet_encoding::apdu::Apdu;
use bacnet_encoding::constructed::decode_event_notification_tolerant;
use bacnet_services::alarm_event::{AcknowledgeAlarmRequest, GetEventInformationAck};
use bacnet_services::cov::{COVNotificationRequest, SubscribeCOVRequest};
use bacnet_services::device_mgmt::{
    DeviceCommunicationControlRequest, ReinitializeDeviceRequest, TimeSynchronizationRequest,
};
use bacnet_services::read_property::{ReadPropertyACK, ReadPropertyRequest};
use bacnet_services::read_range::{ReadRangeAck, ReadRangeRequest};
use bacnet_services::rpm::{ReadPropertyMultipleACK, ReadPropertyMultipleRequest};
use bacnet_services::who_has::{IHaveRequest, WhoHasObject, WhoHasRequest};
use bacnet_services::who_is::{IAmRequest, WhoIsRequest};
use bacnet_services::wpm::{WritePropertyMultipleCursor, WritePropertyMultipleEvent};
use bacnet_services::write_property::WritePropertyRequest;
use bacnet_types::enums::{
    ConfirmedServiceChoice as Confirmed, PropertyIdentifier,
    UnconfirmedServiceChoice as Unconfirmed,
};
use bacnet_types::primitives::{ObjectIdentifier, PropertyValue};
use plantroom_core::bus::hex;
use plantroom_core::number;

use super::present_value;

/// The status flags, from the highest bit of their byte down.
const FLAGS: [&str; 4] = ["in-alarm", "fault", "overridden", "out-of-service"];

/// A service that is not spelled out here, or that cannot be decoded, is given by its name alone. Passwords and the
/// contents of files are never shown.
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
            Some(format!("write {}", assignment(&target, &write.property_value, write.priority)))
        }
        Confirmed::READ_PROPERTY_MULTIPLE => multiple_reads(data),
        Confirmed::WRITE_PROPERTY_MULTIPLE => multiple_writes(data),
        Confirmed::READ_RANGE => {
            let read = ReadRangeRequest::decode(data).ok()?;
            let source = property(read.object_identifier, read.property_identifier);
            Some(format!("read a range of {source}"))
        }
        Confirmed::CONFIRMED_EVENT_NOTIFICATION => event(data),
        Confirmed::ACKNOWLEDGE_ALARM => {
            let request = AcknowledgeAlarmRequest::decode(data).ok()?;
            let state = name(request.event_state_acknowledged);
            Some(format!(
                "acknowledge {state} of {}",
                object_in_words(request.event_object_identifier)
            ))
        }
        Confirmed::DEVICE_COMMUNICATION_CONTROL => {
            let request = DeviceCommunicationControlRequest::decode(data).ok()?;
            Some(format!("{}: {}", name(service), name(request.enable_disable)))
        }
        Confirmed::REINITIALIZE_DEVICE => {
            let request = ReinitializeDeviceRequest::decode(data).ok()?;
            Some(format!("{}: {}", name(service), name(request.reinitialized_state)))
        }
        Confirmed::SUBSCRIBE_COV => {
            let request = SubscribeCOVRequest::decode(data).ok()?;
            let verb = if request.is_cancellation() { "unsubscribe from" } else { "subscribe to" };
            Some(format!("{verb} {}", object_in_words(request.monitored_object_identifier)))
        }
        Confirmed::CONFIRMED_COV_NOTIFICATION => notification(data),
        _ => None,
    }
}

fn unconfirmed_request(service: Unconfirmed, data: &[u8]) -> Option<String> {
    match service {
        Unconfirmed::I_AM => Some(format!(
            "i-am {}",
            object_in_words(IAmRequest::decode(data).ok()?.object_identifier)
        )),
        Unconfirmed::WHO_IS => match WhoIsRequest::decode(data).ok()?.range? {
            range if range.low() == range.high() => Some(format!("who-is device {}", range.low())),
            range => Some(format!("who-is device {} to {}", range.low(), range.high())),
        },
        Unconfirmed::WHO_HAS => match WhoHasRequest::decode(data).ok()?.object {
            WhoHasObject::Identifier(id) => Some(format!("who-has {}", object_in_words(id))),
            WhoHasObject::Name(text) => Some(format!("who-has {text:?}")),
        },
        Unconfirmed::I_HAVE => {
            let have = IHaveRequest::decode(data).ok()?;
            Some(format!(
                "i-have {}, {:?}",
                object_in_words(have.object_identifier),
                have.object_name
            ))
        }
        Unconfirmed::TIME_SYNCHRONIZATION | Unconfirmed::UTC_TIME_SYNCHRONIZATION => {
            let TimeSynchronizationRequest { date, time } =
                TimeSynchronizationRequest::decode(data).ok()?;
            let year = 1900 + u16::from(date.year);
            let day = format!("{year}-{:02}-{:02}", date.month, date.day);
            let clock = format!("{:02}:{:02}:{:02}", time.hour, time.minute, time.second);
            Some(format!("{}: {day} {clock}", name(service)))
        }
        Unconfirmed::UNCONFIRMED_EVENT_NOTIFICATION => event(data),
        Unconfirmed::UNCONFIRMED_COV_NOTIFICATION => notification(data),
        _ => None,
    }
}

fn result(service: Confirmed, data: &[u8]) -> Option<String> {
    match service {
        Confirmed::READ_PROPERTY => {
            let ack = ReadPropertyACK::decode(data).ok()?;
            let source = property(ack.object_identifier, ack.property_identifier);
            Some(format!("{source} = {}", value(&ack.property_value)))
        }
        Confirmed::READ_PROPERTY_MULTIPLE => multiple_results(data),
        Confirmed::READ_RANGE => {
            let ack = ReadRangeAck::decode(data).ok()?;
            Some(format!(
                "{} records of {}",
                ack.item_count,
                object_in_words(ack.object_identifier)
            ))
        }
        Confirmed::GET_EVENT_INFORMATION => {
            let ack = GetEventInformationAck::decode(data).ok()?;
            Some(format!("objects with open events: {}", ack.list_of_event_summaries.len()))
        }
        _ => None,
    }
}

/// The status flags are left out where they only go with a present value.
fn multiple_reads(data: &[u8]) -> Option<String> {
    let mut parts = Vec::new();
    for read in ReadPropertyMultipleRequest::decode(data).ok()?.list_of_read_access_specs {
        let references = &read.list_of_property_references;
        for id in references.iter().map(|reference| reference.property_identifier) {
            if id != PropertyIdentifier::STATUS_FLAGS || references.len() == 1 {
                parts.push(property(read.object_identifier, id));
            }
        }
    }
    Some(format!("read {}", parts.join(", ")))
}

/// The status flags are shown only where one is set.
fn multiple_results(data: &[u8]) -> Option<String> {
    let mut parts = Vec::new();
    for result in ReadPropertyMultipleACK::decode(data).ok()?.list_of_read_access_results {
        for element in &result.list_of_results {
            let bytes = element.property_value.as_deref().unwrap_or_default();
            let source = property(result.object_identifier, element.property_identifier);
            if element.property_identifier == PropertyIdentifier::STATUS_FLAGS {
                parts.extend(set_flags(bytes).map(|flags| format!("{source} = {flags}")));
            } else if let Some((_, code)) = element.error {
                parts.push(format!("{source}: {}", name(code)));
            } else {
                parts.push(format!("{source} = {}", value(bytes)));
            }
        }
    }
    if parts.is_empty() { None } else { Some(parts.join(", ")) }
}

fn multiple_writes(data: &[u8]) -> Option<String> {
    let mut cursor = WritePropertyMultipleCursor::new(data);
    let mut parts = Vec::new();
    while let Some(step) = cursor.next_event().ok()? {
        if let WritePropertyMultipleEvent::WriteAttempt(write) = step {
            let id = PropertyIdentifier::from_raw(write.reference.property_identifier);
            let target = property(write.reference.object_identifier, id);
            parts.push(assignment(&target, &write.value, write.priority));
        }
    }
    Some(format!("write {}", parts.join(", ")))
}

fn assignment(target: &str, bytes: &[u8], priority: Option<u8>) -> String {
    match priority {
        Some(priority) => format!("{target} = {} at priority {priority}", value(bytes)),
        None => format!("{target} = {}", value(bytes)),
    }
}

fn notification(data: &[u8]) -> Option<String> {
    let change = COVNotificationRequest::decode(data).ok()?;
    let first = change.list_of_values.first()?;
    let source = property(change.monitored_object_identifier, first.property_identifier);
    let mut text = format!("{source} is now {}", value(&first.value));
    for entry in &change.list_of_values {
        if entry.property_identifier == PropertyIdentifier::STATUS_FLAGS
            && let Some(flags) = set_flags(&entry.value)
        {
            text += &format!(" ({flags})");
        }
    }
    Some(text)
}

fn event(data: &[u8]) -> Option<String> {
    let event = decode_event_notification_tolerant(data).ok()?;
    let source = object_in_words(event.event_object_identifier);
    Some(format!("{}: {source} is {}", name(event.notify_type), name(event.to_state)))
}

/// None where no status flag is set.
fn set_flags(bytes: &[u8]) -> Option<String> {
    let PropertyValue::BitString { data, .. } = present_value::decode(bytes)? else { return None };
    let bits = *data.first()?;
    let mut set = Vec::new();
    for (place, flag) in FLAGS.into_iter().enumerate() {
        if bits & (0x80 >> place) != 0 {
            set.push(flag);
        }
    }
    if set.is_empty() { None } else { Some(set.join(" and ")) }
}

/// The object alone stands for its present value, as it does in a key.
fn property(owner: ObjectIdentifier, property: PropertyIdentifier) -> String {
    if property == PropertyIdentifier::PRESENT_VALUE {
        return object_in_words(owner);
    }
    format!("{} of {}", name(property), object_in_words(owner))
}

/// Like `analog-input 3`, which is also its key.
pub fn object_in_words(id: ObjectIdentifier) -> String {
    format!("{} {}", name(id.object_type()), id.instance_number())
}

fn value(bytes: &[u8]) -> String {
    match present_value::decode(bytes) {
        Some(PropertyValue::Null) => "null".to_owned(),
        Some(PropertyValue::CharacterString(text)) => format!("{text:?}"),
        Some(PropertyValue::ObjectIdentifier(id)) => object_in_words(id),
        Some(PropertyValue::BitString { data, .. }) => format!("the bits {}", hex(&data)),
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

#[cfg(test)]
mod tests {
    use bacnet_encoding::apdu::decode_apdu;

    use super::*;

    #[test]
    fn each_service_is_put_into_words_and_no_password_is() {
        for (message, words) in [
            ("1008", "who-is"),
            ("10080907190a", "who-is device 7 to 10"),
            ("10073b004142", "who-has \"AB\""),
            ("1006a47e010501b40a1e0000", "time-synchronization: 2026-01-05 10:30:00"),
            ("0005011119012b007077", "device-communication-control: disable"),
            ("0005011409011b007077", "reinitialize-device: warmstart"),
            ("0005011a0c050000011983", "read a range of log-buffer of trend-log 1"),
            (
                "000504100c008000071e09552e4441ac00002f39081f",
                "write analog-value 7 = 21.5 at priority 8",
            ),
            (
                "30020e0c000000031e29554e4441ac00004f296f4e8204404f29675e910291205f1f",
                "analog-input 3 = 21.5, status-flags of analog-input 3 = fault, \
                 reliability of analog-input 3: unknown-property",
            ),
        ] {
            let byte_at = |start| u8::from_str_radix(&message[start..start + 2], 16).expect("hex");
            let bytes: Vec<u8> = (0..message.len()).step_by(2).map(byte_at).collect();
            assert_eq!(describe(&decode_apdu(bytes.into()).expect("it is a message")), words);
        }
    }
}
