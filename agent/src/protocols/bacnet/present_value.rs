//! The app's numbers as BACnet's present values and back, and a key as the object that it names.

use bacnet_encoding::primitives::{decode_application_value, encode_property_value};
use bacnet_types::enums::ObjectType;
use bacnet_types::primitives::{ObjectIdentifier, PropertyValue};
use plantroom_core::bus::bacnet;

use super::messages::encoded;

/// None for a key that the compiler would have refused.
pub fn object_of(key: &str) -> Option<ObjectIdentifier> {
    let (kind, instance) = bacnet::object_of(key).ok()?;
    ObjectIdentifier::new(ObjectType::from_raw(kind.into()), instance).ok()
}

pub fn is_binary(object: ObjectIdentifier) -> bool {
    matches!(
        object.object_type(),
        ObjectType::BINARY_INPUT | ObjectType::BINARY_OUTPUT | ObjectType::BINARY_VALUE
    )
}

/// The `number` in the data type that the object's present value has.
pub fn of_number(object: ObjectIdentifier, number: f64) -> PropertyValue {
    match object.object_type() {
        _ if is_binary(object) => PropertyValue::Enumerated((number != 0.0).into()),
        ObjectType::MULTI_STATE_INPUT
        | ObjectType::MULTI_STATE_OUTPUT
        | ObjectType::MULTI_STATE_VALUE => PropertyValue::Unsigned(number.round() as u64),
        _ => PropertyValue::Real(number as f32),
    }
}

/// None for a value that is not a finite number.
pub fn to_number(value: &PropertyValue) -> Option<f64> {
    let number: f64 = match *value {
        // By way of its shortest digits, so that 21.3 does not become 21.299999237.
        PropertyValue::Real(number) => number.to_string().parse().ok()?,
        PropertyValue::Double(number) => number,
        PropertyValue::Unsigned(number) => number as f64,
        PropertyValue::Signed(number) => number.into(),
        PropertyValue::Enumerated(number) => number.into(),
        PropertyValue::Boolean(truth) => u8::from(truth).into(),
        _ => return None,
    };
    number.is_finite().then_some(number)
}

pub fn encode(value: &PropertyValue) -> Vec<u8> {
    encoded(|bytes| encode_property_value(bytes, value)).to_vec()
}

/// The first value in `bytes`.
pub fn decode(bytes: &[u8]) -> Option<PropertyValue> {
    let (value, _end) = decode_application_value(bytes, 0).ok()?;
    Some(value)
}
