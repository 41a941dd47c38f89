//! The properties of the device object and of each served value.

use bacnet_types::enums::{ObjectType, PropertyIdentifier as Id};
use bacnet_types::primitives::ObjectIdentifier;
use bacnet_types::primitives::PropertyValue::{
    self, Boolean, Enumerated, List, Null, Real, Unsigned,
};
use plantroom_core::bus::Framing;

use crate::links::plan::{Offer, Plan, Sample};

/// ASHRAE keeps this number for examples, so it is nobody's. Plantroom has none of its own.
pub const VENDOR: u16 = 555;

/// BACnet's numbers for the usual units.
const UNITS: [(&str, u32); 32] = [
    ("°C", 62),
    ("K", 63),
    ("°F", 64),
    ("%", 98),
    ("%RH", 29),
    ("Pa", 53),
    ("kPa", 54),
    ("bar", 55),
    ("W", 47),
    ("kW", 48),
    ("MW", 49),
    ("Wh", 18),
    ("kWh", 19),
    ("MWh", 146),
    ("V", 5),
    ("A", 3),
    ("mA", 2),
    ("Hz", 27),
    ("h", 71),
    ("min", 72),
    ("s", 73),
    ("m³/h", 135),
    ("l/s", 87),
    ("l/min", 88),
    ("l/h", 136),
    ("m³", 80),
    ("l", 82),
    ("m", 31),
    ("m/s", 74),
    ("ppm", 96),
    ("lx", 37),
    ("rpm", 104),
];
const NO_UNITS: u32 = 95;

/// A `List` is an array.
pub type Properties = Vec<(Id, PropertyValue)>;

/// What other devices have asked a writable value to be.
#[derive(Clone, Copy, Default)]
pub struct Commands {
    pub by_priority: [Option<f64>; 16],
    /// What it was before the first of them, and will be after the last.
    pub relinquished: Option<f64>,
}

impl Commands {
    pub fn winner(&self) -> Option<f64> {
        self.by_priority.iter().find_map(|command| *command)
    }
}

pub fn max_apdu(plan: &Plan) -> u16 {
    if plan.framing == Framing::BacnetMstp { 480 } else { 1476 }
}

pub fn present_value(is_binary: bool, value: f64) -> PropertyValue {
    if is_binary { Enumerated((value != 0.0).into()) } else { Real(value as f32) }
}

pub fn number(value: &PropertyValue) -> Option<f64> {
    let number = match *value {
        // By way of its shortest digits, so that 21.3 does not become 21.299999237.
        Real(number) => number.to_string().parse().ok()?,
        PropertyValue::Double(number) => number,
        Unsigned(number) => number as f64,
        PropertyValue::Signed(number) => number.into(),
        Enumerated(number) => number.into(),
        Boolean(truth) => u8::from(truth).into(),
        _ => return None,
    };
    f64::is_finite(number).then_some(number)
}

/// The least change that subscribers are told of: one in the last decimal that is shown.
pub fn increment(offer: &Offer) -> f64 {
    0.1f64.powi(offer.presentation.decimals.unwrap_or(1).into()) / offer.scale.abs()
}

pub fn status_flags(sample: Sample) -> PropertyValue {
    bits(
        4,
        &[(sample.is_faulty, 1), (sample.is_overridden, 2)]
            .into_iter()
            .filter_map(|(is_set, bit)| is_set.then_some(bit))
            .collect::<Vec<_>>(),
    )
}

fn bits(count: usize, set: &[usize]) -> PropertyValue {
    let mut data = vec![0; count.div_ceil(8)];
    set.iter().for_each(|bit| data[bit / 8] |= 0x80 >> (bit % 8));
    PropertyValue::BitString { unused_bits: (data.len() * 8 - count) as u8, data }
}

fn text(text: &str) -> PropertyValue {
    PropertyValue::CharacterString(text.to_owned())
}

fn with_identity(id: ObjectIdentifier, name: &str, own: Properties) -> Properties {
    let listed = List(own.iter().map(|(id, _)| Enumerated(id.to_raw())).collect());
    let common = [
        (Id::OBJECT_IDENTIFIER, PropertyValue::ObjectIdentifier(id)),
        (Id::OBJECT_NAME, text(name)),
        (Id::OBJECT_TYPE, Enumerated(id.object_type().to_raw())),
        (Id::PROPERTY_LIST, listed),
    ];
    common.into_iter().chain(own).collect()
}

pub fn of_device(id: ObjectIdentifier, plan: &Plan, objects: &[ObjectIdentifier]) -> Properties {
    let version = env!("CARGO_PKG_VERSION");
    // It only has to differ once the objects do.
    let revision = plan
        .offers
        .iter()
        .flat_map(|offer| offer.name.bytes().chain(offer.key.bytes()))
        .fold(0u32, |digest, byte| digest.wrapping_mul(31).wrapping_add(byte.into()));
    let mut own = vec![
        (Id::SYSTEM_STATUS, Enumerated(0)),
        (Id::VENDOR_NAME, text("Plantroom")),
        (Id::VENDOR_IDENTIFIER, Unsigned(VENDOR.into())),
        (Id::MODEL_NAME, text("Plantroom agent")),
        (Id::FIRMWARE_REVISION, text(version)),
        (Id::APPLICATION_SOFTWARE_VERSION, text(version)),
        (Id::PROTOCOL_VERSION, Unsigned(1)),
        (Id::PROTOCOL_REVISION, Unsigned(14)),
        // SubscribeCOV, ReadProperty, ReadPropertyMultiple, WriteProperty, I-Am and Who-Is.
        (Id::PROTOCOL_SERVICES_SUPPORTED, bits(41, &[5, 12, 14, 15, 26, 34])),
        (Id::PROTOCOL_OBJECT_TYPES_SUPPORTED, bits(55, &[2, 5, 8])),
        (
            Id::OBJECT_LIST,
            List(
                [id].iter().chain(objects).copied().map(PropertyValue::ObjectIdentifier).collect(),
            ),
        ),
        (Id::MAX_APDU_LENGTH_ACCEPTED, Unsigned(max_apdu(plan).into())),
        // No segmentation.
        (Id::SEGMENTATION_SUPPORTED, Enumerated(3)),
        (Id::APDU_TIMEOUT, Unsigned(3000)),
        (Id::NUMBER_OF_APDU_RETRIES, Unsigned(3)),
        (Id::DEVICE_ADDRESS_BINDING, List(Vec::new())),
        (Id::DATABASE_REVISION, Unsigned(revision.into())),
    ];
    if plan.framing == Framing::BacnetMstp {
        own.extend([(Id::MAX_MASTER, Unsigned(127)), (Id::MAX_INFO_FRAMES, Unsigned(1))]);
    }
    with_identity(id, &format!("{} {}", plan.name, id.instance_number()), own)
}

pub fn of_value(
    id: ObjectIdentifier,
    offer: &Offer,
    sample: Sample,
    commands: &Commands,
) -> Properties {
    let is_binary = id.object_type() == ObjectType::BINARY_VALUE;
    let value = |value| present_value(is_binary, value);
    let mut own = vec![
        (Id::PRESENT_VALUE, value(sample.value)),
        (Id::DESCRIPTION, text(&offer.presentation.description)),
        (Id::STATUS_FLAGS, status_flags(sample)),
        (Id::EVENT_STATE, Enumerated(0)),
        (Id::OUT_OF_SERVICE, Boolean(false)),
    ];
    if !is_binary {
        let units = UNITS
            .iter()
            .find(|(unit, _)| *unit == offer.presentation.unit && offer.scale == 1.0)
            .map_or(NO_UNITS, |&(_, number)| number);
        own.extend([
            (Id::UNITS, Enumerated(units)),
            (Id::COV_INCREMENT, Real(increment(offer) as f32)),
        ]);
    }
    if offer.is_writable {
        own.push((
            Id::PRIORITY_ARRAY,
            List(commands.by_priority.map(|command| command.map_or(Null, value)).into()),
        ));
        own.push((Id::RELINQUISH_DEFAULT, value(commands.relinquished.unwrap_or(sample.value))));
    }
    with_identity(id, &offer.name, own)
}
