//! What a device's answers say. Nothing here waits or sends.

use bacnet_encoding::apdu::Apdu;
use bacnet_services::cov::COVNotificationRequest;
use bacnet_services::read_property::ReadPropertyACK;
use bacnet_services::rpm::ReadPropertyMultipleACK;
use bacnet_services::who_is::IAmRequest;
use bacnet_types::enums::{
    ConfirmedServiceChoice as Service, ErrorClass, ErrorCode, ObjectType, PropertyIdentifier,
    RejectReason, UnconfirmedServiceChoice as Unconfirmed,
};
use bacnet_types::primitives::{ObjectIdentifier, PropertyValue};
use bytes::Bytes;
use plantroom_core::bus::bacnet::MAX_INSTANCE;
use plantroom_core::bus::master::{Fault, Outcome};
use plantroom_core::bus::modbus::Exception;

use crate::links::{Reply, TIMEOUT};
use crate::protocols::bacnet::present_value;

/// The second of the status flags, which start at a byte's highest bit.
const FAULT_FLAG: u8 = 0x40;

/// One thing that can be read.
#[derive(Clone, Copy, PartialEq)]
pub struct Property {
    pub object: ObjectIdentifier,
    pub id: PropertyIdentifier,
    pub index: Option<u32>,
}

/// A property's value, or why there is none.
pub type Value = Result<PropertyValue, Denial>;

/// Why a question has brought nothing.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Denial {
    Silence,
    /// The answer cannot be read, or is about something else.
    Garbled,
    Busy,
    UnknownService,
    UnknownObject,
    /// The device has understood the question, and says no.
    Refused,
    /// The device has given up on the question, most likely since it or its answer is too long.
    Aborted,
    /// Another device answers at its address.
    Stranger,
}

impl Property {
    pub fn of(object: ObjectIdentifier, id: PropertyIdentifier) -> Self {
        Self { object, id, index: None }
    }

    /// A device that is asked for "any" instance answers with its own.
    fn is_answered_by(self, answer: Self) -> bool {
        let is_any = self.object.instance_number() > MAX_INSTANCE;
        (self.object == answer.object || is_any)
            && self.id == answer.id
            && self.index == answer.index
    }
}

impl Denial {
    /// A refusal is given as the nearest Modbus exception, since those are the words that the runtime has for one.
    pub fn outcome(self) -> Outcome {
        match self {
            Self::Silence => TIMEOUT,
            Self::Garbled => Outcome::Failed(Fault::Format),
            Self::Stranger => Outcome::Failed(Fault::Stranger),
            Self::Busy => Outcome::Refused(Exception::BUSY),
            Self::UnknownService => Outcome::Refused(Exception::FUNCTION),
            Self::UnknownObject => Outcome::Refused(Exception::ADDRESS),
            Self::Refused => Outcome::Refused(Exception::VALUE),
            Self::Aborted => Outcome::Refused(Exception::FAILURE),
        }
    }

    fn of_error(class: ErrorClass, code: ErrorCode) -> Self {
        match (class, code) {
            (_, ErrorCode::BUSY | ErrorCode::DEVICE_BUSY) => Self::Busy,
            (ErrorClass::OBJECT, _) | (_, ErrorCode::UNKNOWN_OBJECT) => Self::UnknownObject,
            _ => Self::Refused,
        }
    }
}

/// The data of the answer to a request for `service`.
pub fn data_in(apdu: &Apdu, service: Service) -> Result<Bytes, Denial> {
    match apdu {
        Apdu::SimpleAck(ack) if ack.service_choice == service => Ok(Bytes::new()),
        Apdu::ComplexAck(ack) if ack.service_choice == service => Ok(ack.service_ack.clone()),
        Apdu::Error(error) => Err(Denial::of_error(error.error_class, error.error_code)),
        Apdu::Reject(reject) if reject.reject_reason == RejectReason::UNRECOGNIZED_SERVICE => {
            Err(Denial::UnknownService)
        }
        Apdu::Reject(_) | Apdu::Abort(_) => Err(Denial::Aborted),
        _ => Err(Denial::Garbled),
    }
}

/// From the answer to a ReadProperty.
pub fn value_in(data: &[u8], asked: Property) -> Value {
    let ack = ReadPropertyACK::decode(data).map_err(|_| Denial::Garbled)?;
    let answered = Property {
        object: ack.object_identifier,
        id: ack.property_identifier,
        index: ack.property_array_index,
    };
    if !asked.is_answered_by(answered) {
        return Err(Denial::Garbled);
    }
    present_value::decode(&ack.property_value).ok_or(Denial::Garbled)
}

/// From the answer to a ReadPropertyMultiple: a value for each property that was `asked`.
pub fn values_in(data: &[u8], asked: &[Property]) -> Result<Vec<Value>, Denial> {
    let ack = ReadPropertyMultipleACK::decode(data).map_err(|_| Denial::Garbled)?;
    let mut answers = Vec::new();
    for result in ack.list_of_read_access_results {
        for element in result.list_of_results {
            let property = Property {
                object: result.object_identifier,
                id: element.property_identifier,
                index: element.property_array_index,
            };
            let value = match (element.error, element.property_value) {
                (Some((class, code)), _) => Err(Denial::of_error(class, code)),
                (None, bytes) => {
                    present_value::decode(&bytes.unwrap_or_default()).ok_or(Denial::Garbled)
                }
            };
            answers.push((property, value));
        }
    }
    let mut values = Vec::new();
    for property in asked {
        let answer = answers.iter().find(|(answered, _)| property.is_answered_by(*answered));
        values.push(answer.ok_or(Denial::Garbled)?.1.clone());
    }
    Ok(values)
}

/// An object's present value, unless its status flags say that it cannot be trusted.
pub fn reading_of(value: &Value, flags: &Value) -> Reply<f64> {
    let value = value.as_ref().map_err(|denial| denial.outcome())?;
    match flags {
        Ok(PropertyValue::BitString { data, .. })
            if data.first().is_some_and(|bits| bits & FAULT_FLAG != 0) =>
        {
            return Err(Outcome::Refused(Exception::FAILURE));
        }
        // The object has flags, but has not told them this time.
        Err(denial @ (Denial::Busy | Denial::Aborted)) => return Err(denial.outcome()),
        _ => {}
    }
    // The device has answered, so a value that is no number must not count against the device.
    present_value::to_number(value).ok_or(Outcome::Refused(Exception::FAILURE))
}

/// None for a message that is no device's I-Am.
pub fn announcement_in(apdu: &Apdu) -> Option<IAmRequest> {
    let Apdu::UnconfirmedRequest(request) = apdu else { return None };
    if request.service_choice != Unconfirmed::I_AM {
        return None;
    }
    let i_am = IAmRequest::decode(&request.service_request).ok()?;
    let device = i_am.object_identifier;
    if device.object_type() != ObjectType::DEVICE || device.instance_number() > MAX_INSTANCE {
        return None;
    }
    Some(i_am)
}

/// None for a message that is no notification of a present value.
pub fn change_in(apdu: &Apdu) -> Option<(COVNotificationRequest, Reply<f64>)> {
    let data = match apdu {
        Apdu::ConfirmedRequest(request)
            if request.service_choice == Service::CONFIRMED_COV_NOTIFICATION =>
        {
            &request.service_request
        }
        Apdu::UnconfirmedRequest(request)
            if request.service_choice == Unconfirmed::UNCONFIRMED_COV_NOTIFICATION =>
        {
            &request.service_request
        }
        _ => return None,
    };
    let change = COVNotificationRequest::decode(data).ok()?;
    let told = |id| {
        let entry = change.list_of_values.iter().find(|entry| entry.property_identifier == id)?;
        present_value::decode(&entry.value)
    };
    let value = told(PropertyIdentifier::PRESENT_VALUE)?;
    let flags = told(PropertyIdentifier::STATUS_FLAGS).ok_or(Denial::Refused);
    let reading = reading_of(&Ok(value), &flags);
    Some((change, reading))
}

/// For [`crate::fuzz_targets`]. The message is taken for each kind that the client reads.
pub fn decode_any(apdu: &Apdu) {
    announcement_in(apdu);
    let mut readings: Vec<_> = change_in(apdu).map(|(_, reading)| reading).into_iter().collect();
    let Some(object) = present_value::object_of("analog-input 3") else { return };
    let asked = [PropertyIdentifier::PRESENT_VALUE, PropertyIdentifier::STATUS_FLAGS]
        .map(|id| Property::of(object, id));
    if let Ok(data) = data_in(apdu, Service::READ_PROPERTY) {
        readings.push(reading_of(&value_in(&data, asked[0]), &Err(Denial::Refused)));
    }
    if let Ok(data) = data_in(apdu, Service::READ_PROPERTY_MULTIPLE)
        && let Ok(values) = values_in(&data, &asked)
    {
        readings.push(reading_of(&values[0], &values[1]));
    }
    assert!(readings.into_iter().flatten().all(f64::is_finite));
}
