//! WriteProperty, WritePropertyMultiple, AddListElement and RemoveListElement. Each write becomes a command to the
//! runtime, and is answered once that is stored.

use std::fmt::Display;

use bacnet_encoding::constructed::{
    decode_calendar_entry, decode_destination, decode_device_object_property_reference,
};
use bacnet_services::common::BACnetPropertyValue;
use bacnet_services::list_manipulation::ListElementRequest;
use bacnet_services::wpm::WritePropertyMultipleRequest;
use bacnet_services::write_property::WritePropertyRequest;
use bacnet_types::constructed::BACnetObjectPropertyReference;
use bacnet_types::enums::{
    ConfirmedServiceChoice as Service, ErrorClass, ErrorCode, ObjectType, PropertyIdentifier as Id,
};
use bacnet_types::primitives::{ObjectIdentifier, PropertyValue};
use plantroom_core::app::{HOLIDAYS_NAME, SiteSetting};
use plantroom_core::protocol::Command;
use plantroom_core::runtime::PriorityCommand;

use super::catalog::Kind;
use super::refusal::{ErrorReply, OUT_OF_RANGE, READ_ONLY, Refusal, TROUBLE, WRONG_TYPE};
use super::schedule_targets::DueWrite;
use super::{Device, holidays, recipients, schedule_targets, schedules};
use crate::control_handle::ControlError;
use crate::links::ServedValue;
use crate::protocols::bacnet::messages::encoded;
use crate::protocols::bacnet::network::Peer;
use crate::protocols::bacnet::present_value;

impl Device {
    pub(super) async fn write(&mut self, peer: &Peer, data: &[u8]) -> Result<(), Refusal> {
        let request = WritePropertyRequest::decode(data)?;
        let write = BACnetPropertyValue {
            property_identifier: request.property_identifier,
            property_array_index: request.property_array_index,
            value: request.property_value,
            priority: request.priority,
        };
        Ok(self.write_one(peer, request.object_identifier, &write).await?)
    }

    /// The writes are made in order, up to the first that fails.
    pub(super) async fn write_multiple(&mut self, peer: &Peer, data: &[u8]) -> Result<(), Refusal> {
        let request = WritePropertyMultipleRequest::decode(data)?;
        for access in &request.list_of_write_access_specs {
            for write in &access.list_of_properties {
                if let Err(error) = self.write_one(peer, access.object_identifier, write).await {
                    let reference = BACnetObjectPropertyReference {
                        object_identifier: access.object_identifier,
                        property_identifier: write.property_identifier.to_raw(),
                        property_array_index: write.property_array_index,
                    };
                    return Err(Refusal::FailedWrite(error, reference));
                }
            }
        }
        Ok(())
    }

    /// Adds all the elements or removes them all, as one write of the whole list.
    pub(super) async fn change_list(
        &mut self,
        peer: &Peer,
        service: Service,
        data: &[u8],
    ) -> Result<(), Refusal> {
        let request = ListElementRequest::decode(data)?;
        let ListElementRequest {
            object_identifier, property_identifier, property_array_index, ..
        } = request;
        let of_all = |error| Refusal::FailedElement(error, 0);
        let properties = self.properties_of(object_identifier, &[]).map_err(of_all)?;
        let present = properties.read(property_identifier, property_array_index).map_err(of_all)?;
        let mut elements = elements_of(property_identifier, &present).map_err(of_all)?;
        let given = elements_of(property_identifier, &request.list_of_elements).map_err(of_all)?;
        for (number, element) in (1..).zip(given) {
            let place = elements.iter().position(|known| *known == element);
            match (service, place) {
                (Service::ADD_LIST_ELEMENT, Some(_)) => {}
                (Service::ADD_LIST_ELEMENT, None) => elements.push(element),
                (_, Some(place)) => _ = elements.remove(place),
                (_, None) => {
                    let error = (ErrorClass::SERVICES, ErrorCode::LIST_ELEMENT_NOT_FOUND);
                    return Err(Refusal::FailedElement(error, number));
                }
            }
        }
        let write = BACnetPropertyValue {
            property_identifier,
            property_array_index,
            value: elements.concat(),
            priority: None,
        };
        self.write_one(peer, object_identifier, &write).await.map_err(of_all)
    }

    /// Gives each Schedule's value to its targets, where it is news to them.
    pub async fn write_scheduled_values(&mut self) {
        for DueWrite { schedule, device, object, write } in
            self.schedule_targets.take_due(&self.catalog, &self.plan, &self.values)
        {
            if let Some(device) = device {
                let request = WritePropertyRequest {
                    object_identifier: object,
                    property_identifier: write.property_identifier,
                    property_array_index: write.property_array_index,
                    property_value: write.value,
                    priority: write.priority,
                };
                self.events.add_write(device, encoded(|bytes| request.encode(bytes)));
                continue;
            }
            let sender = format!("schedule {}", schedule.instance_number());
            if self.write_own(object, &write, &sender).await.is_err() {
                let instance = object.instance_number();
                self.reporter.announce(&format!("{sender} cannot write binary-value {instance}"));
            }
        }
    }

    /// A push may have taken the object away, or made it read-only.
    async fn write_own(
        &mut self,
        id: ObjectIdentifier,
        write: &BACnetPropertyValue,
        sender: &str,
    ) -> Result<(), ErrorReply> {
        let Kind::Value(place) = self.catalog.find(id)?.kind else { return Err(READ_ONLY) };
        let Some(command) = self.prioritized(place, write)? else { return Ok(()) };
        self.command(command, &sender).await
    }

    /// Has the runtime carry out a command, and takes the values that come of it.
    pub(super) async fn command(
        &mut self,
        command: Command,
        sender: &(impl Display + Sync),
    ) -> Result<(), ErrorReply> {
        match self.reporter.perform(command, sender).await {
            Ok(()) => {}
            Err(ControlError::RefusedByRuntime(_)) => return Err(OUT_OF_RANGE),
            Err(_) => return Err(TROUBLE),
        }
        let values = self.latest.now().clone();
        self.follow(values);
        Ok(())
    }

    async fn write_one(
        &mut self,
        peer: &Peer,
        id: ObjectIdentifier,
        write: &BACnetPropertyValue,
    ) -> Result<(), ErrorReply> {
        let property = write.property_identifier;
        // What does not exist is refused as that, and not as something that cannot be written.
        self.properties_of(id, &[])?.read(property, write.property_array_index)?;
        let object = self.catalog.find(id)?;
        let details = &self.values.details;
        let setting =
            |(key, text)| Command::ChangeBusSetting { bus: self.plan.bus_name.clone(), key, text };
        let command = match (object.kind, property) {
            (Kind::Value(place), Id::PRESENT_VALUE) if self.plan.served[place].is_writable => {
                let Some(command) = self.prioritized(place, write)? else { return Ok(()) };
                command
            }
            (
                Kind::Schedule(place),
                Id::LIST_OF_OBJECT_PROPERTY_REFERENCES | Id::PRIORITY_FOR_WRITING,
            ) if self.plan.served[place].is_writable => {
                setting(schedule_targets::changed_setting(id, write, &self.catalog, &self.plan)?)
            }
            (Kind::Schedule(place), _) if self.plan.served[place].is_writable => {
                let changed = schedules::changed_calendar(write, place, details)?;
                Command::change_on_site(&object.name, &SiteSetting::Calendar(changed))
            }
            (Kind::Holidays, Id::DATE_LIST) if self.has_writable_schedule() => {
                let changed = holidays::changed_holidays(&write.value, &details.holidays)?;
                Command::change_on_site(HOLIDAYS_NAME, &SiteSetting::Holidays(changed))
            }
            (Kind::NotificationClass(class), Id::RECIPIENT_LIST) => {
                setting(recipients::changed_setting(class, &write.value)?)
            }
            (Kind::TrendLog(place), _) => {
                setting(self.trends.log(object, place, details).changed_setting(write)?)
            }
            (Kind::Device | Kind::BackupFile, _) => return self.management.write(write, peer),
            _ => return Err(READ_ONLY),
        };
        self.command(command, peer).await
    }

    /// None where the write changes nothing. Workstations repeat their commands, which the control thread is spared.
    fn prioritized(
        &self,
        place: usize,
        write: &BACnetPropertyValue,
    ) -> Result<Option<Command>, ErrorReply> {
        let served = &self.plan.served[place];
        let priority = write.priority.unwrap_or(PriorityCommand::LOWEST);
        if !(1..=PriorityCommand::LOWEST).contains(&priority) {
            return Err((ErrorClass::SERVICES, ErrorCode::PARAMETER_OUT_OF_RANGE));
        }
        let number = number_in(&write.value, self.catalog.served(place).id, served)?;
        let array = self.values.details.priorities.get(&place);
        let present = array.and_then(|array| array.levels[usize::from(priority) - 1]);
        // At an operator's priority, the same value may be an override that is about to run out.
        if present == number && priority != PriorityCommand::OPERATOR {
            return Ok(None);
        }
        let value = number.map(|number| number * served.scale);
        Ok(Some(Command::Prioritize { name: served.name.clone(), priority, value }))
    }

    fn has_writable_schedule(&self) -> bool {
        let mut kinds = self.catalog.objects.iter().map(|object| object.kind);
        kinds.any(
            |kind| matches!(kind, Kind::Schedule(place) if self.plan.served[place].is_writable),
        )
    }
}

/// The number that a write commands, or none where it relinquishes its priority.
fn number_in(
    bytes: &[u8],
    object: ObjectIdentifier,
    served: &ServedValue,
) -> Result<Option<f64>, ErrorReply> {
    let value = present_value::decode(bytes).ok_or(WRONG_TYPE)?;
    let number = present_value::to_number(&value);
    let sound = match (object.object_type(), value) {
        (_, PropertyValue::Null) => return Ok(None),
        (ObjectType::ANALOG_VALUE, PropertyValue::Real(_)) => number,
        (ObjectType::BINARY_VALUE, PropertyValue::Enumerated(_)) => {
            number.filter(|&number| number <= 1.0)
        }
        (ObjectType::MULTI_STATE_VALUE, PropertyValue::Unsigned(state)) => {
            (1..=served.states.len() as u64).contains(&state).then(|| (state - 1) as f64)
        }
        _ => return Err(WRONG_TYPE),
    };
    sound.map(Some).ok_or(OUT_OF_RANGE)
}

/// Cuts one of the lists that can be written into its encoded elements.
fn elements_of(property: Id, list: &[u8]) -> Result<Vec<&[u8]>, ErrorReply> {
    let end_of_element: fn(&[u8], usize) -> Option<usize> = match property {
        Id::RECIPIENT_LIST => |list, start| Some(decode_destination(list, start).ok()?.1),
        Id::LIST_OF_OBJECT_PROPERTY_REFERENCES => {
            |list, start| Some(decode_device_object_property_reference(list, start).ok()?.1)
        }
        Id::DATE_LIST => |list, start| Some(decode_calendar_entry(list, start).ok()?.1),
        _ => return Err((ErrorClass::SERVICES, ErrorCode::PROPERTY_IS_NOT_A_LIST)),
    };
    let mut elements = Vec::new();
    let mut start = 0;
    while start < list.len() {
        let end = end_of_element(list, start).ok_or(WRONG_TYPE)?;
        elements.push(&list[start..end]);
        start = end;
    }
    Ok(elements)
}
