//! ReadProperty, ReadPropertyMultiple and ReadRange.

use bacnet_services::read_property::{ReadPropertyACK, ReadPropertyRequest};
use bacnet_services::read_range::ReadRangeRequest;
use bacnet_services::rpm::{
    ReadAccessResult, ReadPropertyMultipleACK, ReadPropertyMultipleRequest, ReadResultElement,
};
use bacnet_types::enums::{ErrorClass, ErrorCode, PropertyIdentifier as Id};
use bacnet_types::primitives::ObjectIdentifier;
use bytes::Bytes;

use super::catalog::Kind;
use super::properties::{Properties, empty_list};
use super::refusal::{ErrorReply, Refusal};
use super::{Device, holidays, objects, recipients, schedule_targets, schedules};
use crate::protocols::bacnet::messages::{encoded, max_apdu};
use crate::protocols::bacnet::segments::MAX_SEGMENTS;

/// What a result has beside its value, at the least.
const RESULT_OVERHEAD: usize = 4;

impl Device {
    pub(super) async fn read(&mut self, data: &[u8]) -> Result<Bytes, Refusal> {
        let request = ReadPropertyRequest::decode(data)?;
        let ReadPropertyRequest { property_identifier, property_array_index, .. } = request;
        let object = self.catalog.find(request.object_identifier)?.id;
        self.prepare(object).await;
        let properties = self.properties_of(object, &[property_identifier])?;
        let ack = ReadPropertyACK {
            object_identifier: object,
            property_identifier,
            property_array_index,
            property_value: read_one(&properties, property_identifier, property_array_index)?,
        };
        Ok(encoded(|bytes| ack.encode(bytes)))
    }

    /// A property that cannot be read has an error in its place, and does not fail the others.
    pub(super) async fn read_multiple(&mut self, data: &[u8]) -> Result<Bytes, Refusal> {
        let request = ReadPropertyMultipleRequest::decode(data)?;
        let most = usize::from(max_apdu(self.plan.kind)) * usize::from(MAX_SEGMENTS);
        let mut results = Vec::new();
        let mut size = 0;
        for wanted in &request.list_of_read_access_specs {
            let given = wanted.object_identifier;
            let object = self.catalog.find(given).map_or(given, |object| object.id);
            let references = &wanted.list_of_property_references;
            let asked: Vec<_> =
                references.iter().map(|reference| reference.property_identifier).collect();
            self.prepare(object).await;
            let properties = self.properties_of(object, &asked);
            let mut elements = Vec::new();
            for reference in references {
                let asked = reference.property_identifier;
                for element in read_elements(&properties, asked, reference.property_array_index) {
                    size += RESULT_OVERHEAD + element.property_value.as_ref().map_or(0, Vec::len);
                    elements.push(element);
                }
                // A short request can ask for a huge answer, so the work stops early.
                if size > most {
                    return Err(Refusal::TooLong);
                }
            }
            results.push(ReadAccessResult { object_identifier: object, list_of_results: elements });
            // The other buses share this thread.
            tokio::task::consume_budget().await;
        }
        let ack = ReadPropertyMultipleACK { list_of_read_access_results: results };
        Ok(encoded(|bytes| ack.encode(bytes)))
    }

    /// `room` is the length of the longest answer.
    pub(super) async fn read_range(&mut self, data: &[u8], room: usize) -> Result<Bytes, Refusal> {
        let request = ReadRangeRequest::decode(data)?;
        let id = request.object_identifier;
        self.prepare(id).await;
        self.properties_of(id, &[])?
            .read(request.property_identifier, request.property_array_index)?;
        let (Kind::TrendLog(place), Id::LOG_BUFFER) =
            (self.catalog.find(id)?.kind, request.property_identifier)
        else {
            return Err((ErrorClass::SERVICES, ErrorCode::PROPERTY_IS_NOT_A_LIST).into());
        };
        let log = self.trends.log(self.catalog.find(id)?, place, &self.values.details);
        let source = self.catalog.served(place).id;
        Ok(log.read_range(&request, source, &self.plan.served[place], &self.reporter, room).await?)
    }

    /// What is dear to work out is left empty, unless it is among those that are `asked` for.
    pub(super) fn properties_of(
        &self,
        id: ObjectIdentifier,
        asked: &[Id],
    ) -> Result<Properties, ErrorReply> {
        let object = self.catalog.find(id)?;
        let details = &self.values.details;
        let own = match object.kind {
            Kind::Device => {
                let mut own = objects::of_device(&self.plan, &self.catalog, &details.zone);
                own.extend(self.management.device_properties(&self.catalog, details));
                own.push((Id::DEVICE_ADDRESS_BINDING, self.events.bindings()));
                let lists_subscriptions = asked
                    .iter()
                    .any(|id| [Id::ACTIVE_COV_SUBSCRIPTIONS, Id::ALL, Id::REQUIRED].contains(id));
                let subscriptions =
                    if lists_subscriptions { self.subscriptions.listed() } else { empty_list() };
                own.push((Id::ACTIVE_COV_SUBSCRIPTIONS, subscriptions));
                own
            }
            Kind::Value(place) => {
                let mut own =
                    objects::of_value(object, &self.plan.served[place], place, &self.values);
                own.extend(self.alarms.properties(object, place));
                own
            }
            Kind::Schedule(place) => {
                let mut own = schedules::of_schedule(&self.plan.served[place], place, &self.values);
                own.extend(schedule_targets::properties(object.id, details));
                own
            }
            Kind::TrendLog(place) => {
                self.trends.log(object, place, details).properties(self.catalog.served(place).id)
            }
            Kind::Holidays => holidays::of_holidays(details),
            Kind::NotificationClass(class) => recipients::of_class(class, details),
            Kind::BackupFile => self.management.file_properties(&details.zone),
        };
        Ok(Properties::new(object, own))
    }

    /// Fetches what the object's properties need from the history.
    async fn prepare(&mut self, id: ObjectIdentifier) {
        if let Ok(object) = self.catalog.find(id)
            && let Kind::TrendLog(place) = object.kind
        {
            self.trends.find_first_sample(place, &self.plan.served[place], &self.reporter).await;
        }
    }
}

fn read_one(properties: &Properties, id: Id, index: Option<u32>) -> Result<Vec<u8>, ErrorReply> {
    let value = properties.read(id, index)?;
    // The standard leaves it to ReadRange.
    if id == Id::LOG_BUFFER {
        return Err((ErrorClass::PROPERTY, ErrorCode::READ_ACCESS_DENIED));
    }
    Ok(value)
}

/// The results for one reference of a ReadPropertyMultiple, which may stand for many properties.
fn read_elements(
    properties: &Result<Properties, ErrorReply>,
    asked: Id,
    index: Option<u32>,
) -> Vec<ReadResultElement> {
    let element = |id, result: Result<Vec<u8>, ErrorReply>| ReadResultElement {
        property_identifier: id,
        property_array_index: index,
        error: result.as_ref().err().copied(),
        property_value: result.ok(),
    };
    let properties = match properties {
        Ok(properties) => properties,
        Err(error) => return vec![element(asked, Err(*error))],
    };
    let ids = properties.meant_by(asked);
    ids.into_iter().map(|id| element(id, read_one(properties, id, index))).collect()
}
