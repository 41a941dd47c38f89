//! The properties that a Schedule writes its value to, in this device or in others.

use std::collections::BTreeMap;

use bacnet_encoding::constructed::decode_device_object_property_reference;
use bacnet_services::common::BACnetPropertyValue;
use bacnet_types::constructed::BACnetDeviceObjectPropertyReference as Reference;
use bacnet_types::enums::{ObjectType, PropertyIdentifier as Id};
use bacnet_types::primitives::ObjectIdentifier;
use bacnet_types::primitives::PropertyValue::{self, ApplicationData, Enumerated, Null, Unsigned};
use base64::prelude::{BASE64_STANDARD, Engine};
use plantroom_core::runtime::PriorityCommand;

use super::catalog::{Catalog, Kind};
use super::properties::PropertyList;
use super::refusal::{ErrorReply, NO_SPACE, OUT_OF_RANGE, WRONG_TYPE};
use crate::links::{Details, Plan, Values};
use crate::protocols::bacnet::present_value;

const MAX_TARGETS: usize = 32;

/// What each Schedule last wrote, and where, by its place among the served values.
#[derive(Default)]
pub struct ScheduleTargets(BTreeMap<usize, Written>);

pub struct DueWrite {
    pub schedule: ObjectIdentifier,
    /// None for this device.
    pub device: Option<ObjectIdentifier>,
    pub object: ObjectIdentifier,
    pub write: BACnetPropertyValue,
}

#[derive(Default)]
struct Written {
    is_on: bool,
    priority: u8,
    targets: Vec<Reference>,
}

pub fn properties(schedule: ObjectIdentifier, details: &Details) -> PropertyList {
    vec![
        (Id::LIST_OF_OBJECT_PROPERTY_REFERENCES, ApplicationData(stored_list(schedule, details))),
        (Id::PRIORITY_FOR_WRITING, Unsigned(priority(schedule, details).into())),
    ]
}

/// The key and the text of the bus's setting, after a write to one of those two properties.
pub fn changed_setting(
    schedule: ObjectIdentifier,
    write: &BACnetPropertyValue,
    catalog: &Catalog,
    plan: &Plan,
) -> Result<(String, String), ErrorReply> {
    if write.property_identifier == Id::PRIORITY_FOR_WRITING {
        return match present_value::decode(&write.value) {
            Some(Unsigned(priority @ 1..=16)) => {
                Ok((key(schedule, "priority"), priority.to_string()))
            }
            Some(Unsigned(_)) => Err(OUT_OF_RANGE),
            _ => Err(WRONG_TYPE),
        };
    }
    let targets = targets_in(&write.value).ok_or(WRONG_TYPE)?;
    if targets.len() > MAX_TARGETS {
        return Err(NO_SPACE);
    }
    if !targets.iter().all(|target| can_be_written(target, catalog, plan)) {
        return Err(OUT_OF_RANGE);
    }
    Ok((key(schedule, "targets"), BASE64_STANDARD.encode(&write.value)))
}

impl ScheduleTargets {
    /// The writes that bring every target into line. One that is no longer a target is relinquished.
    pub fn take_due(&mut self, catalog: &Catalog, plan: &Plan, values: &Values) -> Vec<DueWrite> {
        let mut due = Vec::new();
        for object in &catalog.objects {
            let Kind::Schedule(place) = object.kind else { continue };
            let mut targets =
                targets_in(&stored_list(object.id, &values.details)).unwrap_or_default();
            if !plan.served[place].is_writable {
                targets.clear();
            }
            let is_on = values.served[place].value != 0.0;
            let new = Written { is_on, priority: priority(object.id, &values.details), targets };
            let old = self.0.remove(&place).unwrap_or_default();
            let mut add = |target: &Reference, value: PropertyValue, priority| {
                let write = BACnetPropertyValue {
                    property_identifier: Id::from_raw(target.property_identifier),
                    property_array_index: target.property_array_index,
                    value: present_value::encode(&value),
                    priority: Some(priority),
                };
                let device = other_device(target, catalog);
                due.push(DueWrite {
                    schedule: object.id,
                    device,
                    object: target.object_identifier,
                    write,
                });
            };
            // The new go first, so that a value which changes its priority does not fall back in between.
            for target in &new.targets {
                if new.is_on != old.is_on || !old.has(target, new.priority) {
                    add(target, Enumerated(new.is_on.into()), new.priority);
                }
            }
            for target in old.targets.iter().filter(|target| !new.has(target, old.priority)) {
                add(target, Null, old.priority);
            }
            self.0.insert(place, new);
        }
        due
    }
}

impl Written {
    fn has(&self, target: &Reference, priority: u8) -> bool {
        self.priority == priority && self.targets.contains(target)
    }
}

/// Only another device can tell what it takes. This one takes "on" and "off" in its writable binary values.
fn can_be_written(target: &Reference, catalog: &Catalog, plan: &Plan) -> bool {
    if let Some(device) = other_device(target, catalog) {
        return device.object_type() == ObjectType::DEVICE;
    }
    let kind = catalog.find(target.object_identifier).map(|object| object.kind);
    matches!(kind, Ok(Kind::Value(place)) if plan.served[place].is_writable)
        && present_value::is_binary(target.object_identifier)
        && target.property_identifier == Id::PRESENT_VALUE.to_raw()
        && target.property_array_index.is_none()
}

fn other_device(target: &Reference, catalog: &Catalog) -> Option<ObjectIdentifier> {
    target.device_identifier.filter(|&device| device != catalog.device)
}

fn key(schedule: ObjectIdentifier, what: &str) -> String {
    format!("schedule {} {what}", schedule.instance_number())
}

fn priority(schedule: ObjectIdentifier, details: &Details) -> u8 {
    let text = details.settings.get(&key(schedule, "priority"));
    text.and_then(|text| text.parse().ok()).unwrap_or(PriorityCommand::LOWEST)
}

/// It is kept as BACnet encodes it, so that it reads back just as it was written.
fn stored_list(schedule: ObjectIdentifier, details: &Details) -> Vec<u8> {
    details.bytes_of(&key(schedule, "targets"))
}

fn targets_in(list: &[u8]) -> Option<Vec<Reference>> {
    let mut targets = Vec::new();
    let mut start = 0;
    while start < list.len() {
        let (target, end) = decode_device_object_property_reference(list, start).ok()?;
        targets.push(target);
        start = end;
    }
    Some(targets)
}
