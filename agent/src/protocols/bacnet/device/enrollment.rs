//! GetEnrollmentSummary: the objects that can send events, as far as they pass the request's filters.

use bacnet_services::enrollment_summary::{
    EnrollmentSummaryEntry, GetEnrollmentSummaryAck, GetEnrollmentSummaryRequest,
};
use bacnet_types::enums::{
    AcknowledgmentFilter, EnrollmentSummaryEventStateFilter as StateFilter, EventState, EventType,
};
use bytes::Bytes;

use super::catalog::{Catalog, EventClass, Kind};
use super::recipients;
use super::refusal::Refusal;
use crate::links::Details;
use crate::protocols::bacnet::messages::encoded;

struct Source {
    class: EventClass,
    event_type: EventType,
    is_active: bool,
    is_unacknowledged: bool,
}

pub fn summary(data: &[u8], catalog: &Catalog, details: &Details) -> Result<Bytes, Refusal> {
    let request = GetEnrollmentSummaryRequest::decode(data)?;
    let mut entries = Vec::new();
    for object in &catalog.objects {
        let Some(source) = Source::of(object.kind, details) else { continue };
        if source.passes(&request, details) {
            entries.push(EnrollmentSummaryEntry {
                object_identifier: object.id,
                event_type: source.event_type,
                event_state: if source.is_active {
                    EventState::OFFNORMAL
                } else {
                    EventState::NORMAL
                },
                priority: source.class.priority(),
                notification_class: Some(source.class.instance()),
            });
        }
    }
    Ok(encoded(|bytes| GetEnrollmentSummaryAck { entries }.encode(bytes)))
}

impl Source {
    /// None for an object that sends no events.
    fn of(kind: Kind, details: &Details) -> Option<Self> {
        match kind {
            Kind::Value(place) => details.alarms.get(&place).map(|alarm| Self {
                class: EventClass::Alarms(alarm.priority),
                event_type: EventType::CHANGE_OF_STATE,
                is_active: alarm.active_since.is_some(),
                is_unacknowledged: alarm.is_unacknowledged,
            }),
            Kind::TrendLog(_) => Some(Self {
                class: EventClass::TrendLogs,
                event_type: EventType::BUFFER_READY,
                is_active: false,
                is_unacknowledged: false,
            }),
            _ => None,
        }
    }

    fn passes(&self, request: &GetEnrollmentSummaryRequest, details: &Details) -> bool {
        let has_acknowledgement = match request.acknowledgment_filter {
            AcknowledgmentFilter::ACKED => !self.is_unacknowledged,
            AcknowledgmentFilter::NOT_ACKED => self.is_unacknowledged,
            _ => true,
        };
        let has_state = match request.event_state_filter {
            Some(StateFilter::OFFNORMAL | StateFilter::ACTIVE) => self.is_active,
            Some(StateFilter::NORMAL) => !self.is_active,
            Some(StateFilter::FAULT) => false,
            _ => true,
        };
        let has_priority = request.priority_filter.as_ref().is_none_or(|wanted| {
            (wanted.min_priority..=wanted.max_priority).contains(&self.class.priority())
        });
        let has_recipient = request.enrollment_filter.as_ref().is_none_or(|wanted| {
            recipients::destinations(self.class, details).iter().any(|known| {
                known.recipient == wanted.recipient
                    && known.process_identifier == wanted.process_identifier
            })
        });
        has_acknowledgement
            && has_state
            && has_priority
            && has_recipient
            && request.event_type_filter.is_none_or(|wanted| wanted == self.event_type)
            && request
                .notification_class_filter
                .is_none_or(|wanted| wanted == self.class.instance())
    }
}
