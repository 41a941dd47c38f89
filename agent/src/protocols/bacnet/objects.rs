//! The properties of the device object and of each served value.

use bacnet_types::enums::PropertyIdentifier as Id;
use bacnet_types::primitives::ObjectIdentifier;
use bacnet_types::primitives::PropertyValue::{
    self, Boolean, Enumerated, List, Null, Real, Unsigned,
};
use plantroom_core::bus::Framing;

use super::messages::{MAX_APDU_ON_IP, MAX_APDU_ON_MSTP};
use super::priorities::PriorityArray;
use super::properties::Properties;
use super::{present_value, units};
use crate::links::{Plan, Sample, ServedValue};

/// ASHRAE keeps this number for examples, so it is nobody's. Plantroom has none of its own.
pub const VENDOR: u16 = 555;

const OPERATIONAL: u32 = 0;
const NO_SEGMENTATION: u32 = 3;
const EVENT_STATE_NORMAL: u32 = 0;
const NO_FAULT: u32 = 0;
const UNRELIABLE_OTHER: u32 = 7;

/// Of the 41 services of protocol revision 14: SubscribeCOV, ReadProperty, ReadPropertyMultiple,
/// WriteProperty, I-Am and Who-Is.
const SERVICE_COUNT: usize = 41;
const SERVICES: [usize; 6] = [5, 12, 14, 15, 26, 34];
/// Of its 55 object types: analog value, binary value and device.
const OBJECT_TYPE_COUNT: usize = 55;
const OBJECT_TYPES: [usize; 3] = [2, 5, 8];

const STATUS_FLAG_COUNT: usize = 4;
const FAULT_FLAG: usize = 1;
const OVERRIDDEN_FLAG: usize = 2;

pub fn of_device(id: ObjectIdentifier, plan: &Plan, served: &[ObjectIdentifier]) -> Properties {
    let version = env!("CARGO_PKG_VERSION");
    let objects = std::iter::once(&id).chain(served).copied().map(PropertyValue::ObjectIdentifier);
    let mut own = vec![
        (Id::SYSTEM_STATUS, Enumerated(OPERATIONAL)),
        (Id::VENDOR_NAME, text("Plantroom")),
        (Id::VENDOR_IDENTIFIER, Unsigned(VENDOR.into())),
        (Id::MODEL_NAME, text("Plantroom agent")),
        (Id::FIRMWARE_REVISION, text(version)),
        (Id::APPLICATION_SOFTWARE_VERSION, text(version)),
        (Id::PROTOCOL_VERSION, Unsigned(1)),
        (Id::PROTOCOL_REVISION, Unsigned(14)),
        (Id::PROTOCOL_SERVICES_SUPPORTED, bit_string(SERVICE_COUNT, &SERVICES)),
        (Id::PROTOCOL_OBJECT_TYPES_SUPPORTED, bit_string(OBJECT_TYPE_COUNT, &OBJECT_TYPES)),
        (Id::OBJECT_LIST, List(objects.collect())),
        (Id::MAX_APDU_LENGTH_ACCEPTED, Unsigned(max_apdu(plan).into())),
        (Id::SEGMENTATION_SUPPORTED, Enumerated(NO_SEGMENTATION)),
        (Id::APDU_TIMEOUT, Unsigned(3000)),
        (Id::NUMBER_OF_APDU_RETRIES, Unsigned(3)),
        (Id::DEVICE_ADDRESS_BINDING, List(Vec::new())),
        (Id::DATABASE_REVISION, Unsigned(database_revision(plan).into())),
    ];
    if plan.kind == Framing::BacnetMstp {
        own.push((Id::MAX_MASTER, Unsigned(127)));
        own.push((Id::MAX_INFO_FRAMES, Unsigned(1)));
    }
    // A device's name must be the only one of its kind on the network, so it holds the instance.
    Properties::new(id, &format!("{} {}", plan.app_name, id.instance_number()), own)
}

pub fn of_value(
    id: ObjectIdentifier,
    served: &ServedValue,
    sample: Sample,
    priorities: &PriorityArray,
) -> Properties {
    let value_of = |number| present_value::of_number(id, number);
    let mut own = vec![
        (Id::PRESENT_VALUE, value_of(sample.value)),
        (Id::DESCRIPTION, text(&served.presentation.description)),
        (Id::STATUS_FLAGS, status_flags(sample)),
        (Id::EVENT_STATE, Enumerated(EVENT_STATE_NORMAL)),
        (Id::RELIABILITY, Enumerated(if sample.is_faulty { UNRELIABLE_OTHER } else { NO_FAULT })),
        (Id::OUT_OF_SERVICE, Boolean(false)),
    ];
    if !present_value::is_binary(id) {
        own.push((
            Id::UNITS,
            Enumerated(units::number_of(&served.presentation.unit, served.scale)),
        ));
        own.push((Id::COV_INCREMENT, Real(increment(served) as f32)));
    }
    if served.is_writable {
        let commands = priorities.commands.map(|command| command.map_or(Null, value_of));
        let relinquish_default = priorities.relinquish_default.unwrap_or(sample.value);
        own.push((Id::PRIORITY_ARRAY, List(commands.into())));
        own.push((Id::RELINQUISH_DEFAULT, value_of(relinquish_default)));
    }
    Properties::new(id, &served.name, own)
}

pub fn max_apdu(plan: &Plan) -> u16 {
    if plan.kind == Framing::BacnetMstp { MAX_APDU_ON_MSTP } else { MAX_APDU_ON_IP }
}

/// The least change that subscribers are told of: one in the last decimal that is shown.
pub fn increment(served: &ServedValue) -> f64 {
    0.1f64.powi(served.presentation.decimals.unwrap_or(1).into()) / served.scale.abs()
}

pub fn status_flags(sample: Sample) -> PropertyValue {
    let mut set = Vec::new();
    if sample.is_faulty {
        set.push(FAULT_FLAG);
    }
    if sample.is_overridden {
        set.push(OVERRIDDEN_FLAG);
    }
    bit_string(STATUS_FLAG_COUNT, &set)
}

/// A digest of the objects' names and keys. It only has to differ once they do.
fn database_revision(plan: &Plan) -> u32 {
    let mut digest = 0u32;
    for served in &plan.served {
        for byte in served.name.bytes().chain(served.key.bytes()) {
            digest = digest.wrapping_mul(31).wrapping_add(byte.into());
        }
    }
    digest
}

/// Bit 0 is the highest of the first byte.
fn bit_string(length: usize, set: &[usize]) -> PropertyValue {
    let mut data = vec![0; length.div_ceil(8)];
    for bit in set {
        data[bit / 8] |= 0x80 >> (bit % 8);
    }
    PropertyValue::BitString { unused_bits: (data.len() * 8 - length) as u8, data }
}

fn text(text: &str) -> PropertyValue {
    PropertyValue::CharacterString(text.to_owned())
}
