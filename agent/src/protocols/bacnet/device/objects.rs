//! The properties of the device object and of each served value.

use bacnet_types::enums::{ObjectType, PropertyIdentifier as Id, Reliability, Segmentation};
use bacnet_types::primitives::PropertyValue::{
    self, Boolean, Enumerated, List, Null, Real, Signed, Unsigned,
};
use bacnet_types::primitives::{ObjectIdentifier, StatusFlags};
use jiff::tz::TimeZone;
use plantroom_core::bus::Framing;

use super::catalog::{Catalog, Object};
use super::dates;
use super::properties::{PropertyList, bits, text};
use crate::links::{Plan, ServedValue, Values};
use crate::protocols::bacnet::messages::{APDU_TIMEOUT, RETRIES, max_apdu};
use crate::protocols::bacnet::present_value;
use crate::protocols::bacnet::segments::{MAX_SEGMENTS, SEGMENT_TIMEOUT};
use crate::wall_clock::wall_time;

/// ASHRAE keeps this number for examples, so it is nobody's. Plantroom has none of its own.
pub const VENDOR: u16 = 555;

const EVENT_STATE_NORMAL: u32 = 0;

/// Of the 41 services of protocol revision 14, by their bits.
const SERVICE_COUNT: usize = 41;
const SERVICES: [usize; 21] = [
    0,  // AcknowledgeAlarm
    3,  // GetAlarmSummary
    4,  // GetEnrollmentSummary
    5,  // SubscribeCOV
    6,  // AtomicReadFile
    7,  // AtomicWriteFile
    8,  // AddListElement
    9,  // RemoveListElement
    12, // ReadProperty
    14, // ReadPropertyMultiple
    15, // WriteProperty
    16, // WritePropertyMultiple
    17, // DeviceCommunicationControl
    20, // ReinitializeDevice
    26, // I-Am
    32, // TimeSynchronization
    33, // Who-Has
    34, // Who-Is
    35, // ReadRange
    36, // UTCTimeSynchronization
    39, // GetEventInformation
];
/// Of its 55 object types: analog value, binary value, calendar, device, file, notification class, schedule,
/// multi-state value and trend log.
const OBJECT_TYPE_COUNT: usize = 55;
const OBJECT_TYPES: [usize; 9] = [2, 5, 6, 8, 10, 15, 17, 19, 20];

/// Those that no other part of the device has a say in.
pub fn of_device(plan: &Plan, catalog: &Catalog, zone: &TimeZone) -> PropertyList {
    let version = env!("CARGO_PKG_VERSION");
    let objects = catalog.objects.iter().map(|object| PropertyValue::ObjectIdentifier(object.id));
    let mut own = vec![
        (Id::VENDOR_NAME, text("Plantroom")),
        (Id::VENDOR_IDENTIFIER, Unsigned(VENDOR.into())),
        (Id::MODEL_NAME, text("Plantroom agent")),
        (Id::FIRMWARE_REVISION, text(version)),
        (Id::APPLICATION_SOFTWARE_VERSION, text(version)),
        (Id::PROTOCOL_VERSION, Unsigned(1)),
        (Id::PROTOCOL_REVISION, Unsigned(14)),
        (Id::PROTOCOL_SERVICES_SUPPORTED, bits_at(SERVICE_COUNT, &SERVICES)),
        (Id::PROTOCOL_OBJECT_TYPES_SUPPORTED, bits_at(OBJECT_TYPE_COUNT, &OBJECT_TYPES)),
        (Id::OBJECT_LIST, List(objects.collect())),
        (Id::MAX_APDU_LENGTH_ACCEPTED, Unsigned(max_apdu(plan.kind).into())),
        (Id::SEGMENTATION_SUPPORTED, Enumerated(Segmentation::BOTH.to_raw().into())),
        (Id::MAX_SEGMENTS_ACCEPTED, Unsigned(MAX_SEGMENTS.into())),
        (Id::APDU_SEGMENT_TIMEOUT, Unsigned(SEGMENT_TIMEOUT.as_millis() as u64)),
        (Id::APDU_TIMEOUT, Unsigned(APDU_TIMEOUT.as_millis() as u64)),
        (Id::NUMBER_OF_APDU_RETRIES, Unsigned(RETRIES.into())),
        (Id::DATABASE_REVISION, Unsigned(catalog.revision.into())),
    ];
    own.extend(of_clock(zone));
    if plan.kind == Framing::BacnetMstp {
        own.push((Id::MAX_MASTER, Unsigned(127)));
        own.push((Id::MAX_INFO_FRAMES, Unsigned(1)));
    }
    own
}

/// For the served value at `place`. An alarm has more, which `alarms` adds.
pub fn of_value(
    object: &Object,
    served: &ServedValue,
    place: usize,
    values: &Values,
) -> PropertyList {
    let sample = values.served[place];
    let value_of = |number| value_of(object.id, served, number);
    let mut own = vec![
        (Id::PRESENT_VALUE, value_of(sample.value)),
        (Id::DESCRIPTION, text(&served.presentation.description)),
        (Id::STATUS_FLAGS, flags_value(status_flags(served, place, values))),
        (Id::RELIABILITY, Enumerated(reliability(served, place, values).to_raw())),
        (Id::OUT_OF_SERVICE, Boolean(false)),
    ];
    if !served.is_alarm {
        own.push((Id::EVENT_STATE, Enumerated(EVENT_STATE_NORMAL)));
    }
    if object.id.object_type() == ObjectType::ANALOG_VALUE {
        own.push((Id::UNITS, Enumerated(object.unit.into())));
        own.push((Id::COV_INCREMENT, Real(increment(served) as f32)));
    }
    if !served.states.is_empty() {
        own.push((Id::NUMBER_OF_STATES, Unsigned(served.states.len() as u64)));
        own.push((Id::STATE_TEXT, List(served.states.iter().map(|state| text(state)).collect())));
    }
    if served.is_writable {
        let array = values.details.priorities.get(&place);
        let levels = array.map(|array| array.levels).unwrap_or_default();
        own.push((
            Id::PRIORITY_ARRAY,
            List(levels.map(|level| level.map_or(Null, value_of)).into()),
        ));
        own.push((
            Id::RELINQUISH_DEFAULT,
            value_of(array.map_or(sample.value, |array| array.default)),
        ));
    }
    own
}

/// A number as the object's present value. BACnet counts states from 1, and has none beyond the last.
pub fn value_of(object: ObjectIdentifier, served: &ServedValue, number: f64) -> PropertyValue {
    if served.states.is_empty() {
        return present_value::of_number(object, number);
    }
    Unsigned((number.round() as u64).saturating_add(1).min(served.states.len() as u64))
}

/// The least change that subscribers are told of: one in the last decimal that is shown.
pub fn increment(served: &ServedValue) -> f64 {
    0.1f64.powi(served.presentation.decimals.unwrap_or(1).into()) / served.scale.abs()
}

pub fn status_flags(served: &ServedValue, place: usize, values: &Values) -> StatusFlags {
    let sample = values.served[place];
    let mut flags = StatusFlags::empty();
    flags.set(StatusFlags::IN_ALARM, served.is_alarm && sample.value != 0.0);
    flags.set(
        StatusFlags::FAULT,
        reliability(served, place, values) != Reliability::NO_FAULT_DETECTED,
    );
    flags.set(StatusFlags::OVERRIDDEN, sample.is_overridden);
    flags
}

pub fn flags_value(flags: StatusFlags) -> PropertyValue {
    let all = [
        StatusFlags::IN_ALARM,
        StatusFlags::FAULT,
        StatusFlags::OVERRIDDEN,
        StatusFlags::OUT_OF_SERVICE,
    ];
    bits(&all.map(|flag| flags.contains(flag)))
}

fn reliability(served: &ServedValue, place: usize, values: &Values) -> Reliability {
    let sample = values.served[place];
    let is_a_state = (0.0..served.states.len() as f64).contains(&sample.value.round());
    if values.details.unreachable.contains(&place) {
        Reliability::COMMUNICATION_FAILURE
    } else if sample.is_faulty {
        Reliability::UNRELIABLE_OTHER
    } else if !served.states.is_empty() && !is_a_state {
        Reliability::MULTI_STATE_FAULT
    } else {
        Reliability::NO_FAULT_DETECTED
    }
}

fn of_clock(zone: &TimeZone) -> PropertyList {
    let now = wall_time();
    let (date, time) = dates::date_and_time(Some(now), zone);
    let offset = zone.to_offset_info(now.timestamp());
    let is_summer = offset.dst().is_dst();
    // BACnet counts the minutes westwards, and without the hour of summer time.
    let minutes_west = -offset.offset().seconds() / 60 + if is_summer { 60 } else { 0 };
    vec![
        (Id::LOCAL_DATE, PropertyValue::Date(date)),
        (Id::LOCAL_TIME, PropertyValue::Time(time)),
        (Id::UTC_OFFSET, Signed(minutes_west)),
        (Id::DAYLIGHT_SAVINGS_STATUS, Boolean(is_summer)),
    ]
}

fn bits_at(length: usize, set: &[usize]) -> PropertyValue {
    bits(&(0..length).map(|place| set.contains(&place)).collect::<Vec<_>>())
}
