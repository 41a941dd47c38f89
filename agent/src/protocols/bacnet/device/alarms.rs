//! Served alarms as events. An alarm's object is off-normal while the alarm is active, and that transition awaits an
//! acknowledgement for as long as the alarm does.

use std::collections::BTreeMap;

use bacnet_services::alarm_event::{
    AcknowledgeAlarmRequest, EventSummary, GetEventInformationAck, GetEventInformationRequest,
};
use bacnet_services::alarm_summary::{AlarmSummaryEntry, GetAlarmSummaryAck};
use bacnet_types::bitstring::EventTransitionBits;
use bacnet_types::constructed::{
    BACnetPropertyStates, EventNotificationRequest, NotificationParameters,
};
use bacnet_types::enums::{
    ErrorClass, ErrorCode, EventState, EventType, NotifyType, PropertyIdentifier as Id,
};
use bacnet_types::primitives::PropertyValue::{Boolean, Enumerated, List, Unsigned};
use bacnet_types::primitives::{BACnetTimeStamp, StatusFlags};
use bytes::Bytes;
use jiff::tz::TimeZone;

use super::catalog::{Catalog, EventClass, Kind, Object};
use super::dates;
use super::properties::{PropertyList, bits};
use super::recipients::Event;
use super::refusal::ErrorReply;
use crate::links::{AlarmSample, Values};
use crate::protocols::bacnet::messages::encoded;
use crate::protocols::bacnet::present_value;
use crate::wall_clock::wall_time;

/// The longest that one event's summary is, and what the answer has around them, in bytes.
const SUMMARY_LENGTH: usize = 64;
const ANSWER_OVERHEAD: usize = 8;
/// In bytes. With that, a notification fits a frame on MS/TP.
const MAX_TEXT_LENGTH: usize = 256;

/// By the place among the served values.
#[derive(Default)]
pub struct Alarms(BTreeMap<usize, Alarm>);

struct Alarm {
    /// As the recipients know it.
    sample: AlarmSample,
    raised: BACnetTimeStamp,
    cleared: BACnetTimeStamp,
}

impl Alarms {
    /// The events that lead from what was last seen to these values.
    pub fn follow(&mut self, catalog: &Catalog, values: &Values) -> Vec<Event> {
        let zone = &values.details.zone;
        let mut events = Vec::new();
        for (&place, sample) in &values.details.alarms {
            let alarm = self.0.entry(place).or_insert_with(|| Alarm::first_seen(sample, zone));
            let old = std::mem::replace(&mut alarm.sample, sample.clone());
            let is_same_time = old.active_since == sample.active_since;
            let event = |alarm: &Alarm, state| alarm.transition(catalog, place, state);
            // One that resets by itself awaits no acknowledgement once it has cleared, which comes to the same.
            if old.is_unacknowledged && !(is_same_time && sample.is_unacknowledged) {
                events.push(as_receipt(event(alarm, EventState::OFFNORMAL), zone));
            }
            if is_same_time {
                continue;
            }
            if old.active_since.is_some() {
                alarm.cleared = dates::stamp(Some(wall_time()), zone);
                events.push(event(alarm, EventState::NORMAL));
            }
            if sample.active_since.is_some() {
                alarm.raised = dates::stamp(sample.active_since, zone);
                if !sample.is_shelved {
                    events.push(event(alarm, EventState::OFFNORMAL));
                }
            }
        }
        events
    }

    /// Those that the served value at `place` has if it is an alarm.
    pub fn properties(&self, object: &Object, place: usize) -> PropertyList {
        let Some(alarm) = self.0.get(&place) else { return Vec::new() };
        let mut own = vec![
            (Id::EVENT_STATE, Enumerated(alarm.state().to_raw())),
            (Id::TIME_DELAY, Unsigned(0)),
            (Id::NOTIFICATION_CLASS, Unsigned(alarm.class().instance().into())),
            (Id::EVENT_ENABLE, bits(&[!alarm.sample.is_shelved, false, true])),
            (Id::ACKED_TRANSITIONS, bits(&[!alarm.sample.is_unacknowledged, true, true])),
            (Id::NOTIFY_TYPE, Enumerated(NotifyType::ALARM.to_raw())),
            (Id::EVENT_TIME_STAMPS, List(alarm.stamps().iter().map(dates::stamp_value).collect())),
            (Id::EVENT_DETECTION_ENABLE, Boolean(true)),
        ];
        if present_value::is_binary(object.id) {
            own.push((Id::ALARM_VALUE, Enumerated(1)));
        }
        own
    }

    /// Checks that the request names the latest such transition. Where the runtime awaits no acknowledgement of it,
    /// returns the event that confirms the request all the same.
    pub fn check_acknowledgement(
        &self,
        place: usize,
        request: &AcknowledgeAlarmRequest,
        catalog: &Catalog,
        values: &Values,
    ) -> Result<Option<Event>, ErrorReply> {
        let alarm =
            self.0.get(&place).ok_or((ErrorClass::OBJECT, ErrorCode::NO_ALARM_CONFIGURED))?;
        let state = request.event_state_acknowledged;
        let stamp = match state {
            EventState::OFFNORMAL => &alarm.raised,
            EventState::NORMAL => &alarm.cleared,
            _ => return Err((ErrorClass::SERVICES, ErrorCode::INVALID_EVENT_STATE)),
        };
        if request.timestamp != *stamp {
            return Err((ErrorClass::SERVICES, ErrorCode::INVALID_TIME_STAMP));
        }
        if state == EventState::OFFNORMAL && alarm.sample.is_unacknowledged {
            return Ok(None);
        }
        Ok(Some(as_receipt(alarm.transition(catalog, place, state), &values.details.zone)))
    }

    /// As many active alarms as fit into `room` bytes, from where the request says that the last answer ended.
    pub fn event_information(
        &self,
        request: &GetEventInformationRequest,
        catalog: &Catalog,
        room: usize,
    ) -> Result<Bytes, ErrorReply> {
        let first = match request.last_received_object_identifier {
            None => 0,
            Some(last) => match catalog.find(last)?.kind {
                Kind::Value(place) => place + 1,
                _ => return Err((ErrorClass::OBJECT, ErrorCode::UNKNOWN_OBJECT)),
            },
        };
        let mut active = self.0.range(first..).filter(|(_, alarm)| alarm.is_active());
        let most = (room.saturating_sub(ANSWER_OVERHEAD) / SUMMARY_LENGTH).max(1);
        let mut list_of_event_summaries = Vec::new();
        for (&place, alarm) in active.by_ref().take(most) {
            let mut event_enable = EventTransitionBits::TO_NORMAL;
            event_enable.set(EventTransitionBits::TO_OFFNORMAL, !alarm.sample.is_shelved);
            list_of_event_summaries.push(EventSummary {
                object_identifier: catalog.served(place).id,
                event_state: alarm.state(),
                acknowledged_transitions: alarm.acknowledged(),
                event_timestamps: alarm.stamps(),
                notify_type: NotifyType::ALARM,
                event_enable,
                event_priorities: [alarm.class().priority().into(); 3],
            });
        }
        let ack = GetEventInformationAck {
            list_of_event_summaries,
            more_events: active.next().is_some(),
        };
        Ok(encoded(|bytes| ack.encode(bytes)))
    }

    /// The answer to GetAlarmSummary.
    pub fn summary(&self, catalog: &Catalog) -> Bytes {
        let mut entries = Vec::new();
        for (&place, alarm) in self.0.iter().filter(|(_, alarm)| alarm.is_active()) {
            entries.push(AlarmSummaryEntry {
                object_identifier: catalog.served(place).id,
                alarm_state: alarm.state(),
                acknowledged_transitions: alarm.acknowledged(),
            });
        }
        encoded(|bytes| GetAlarmSummaryAck { entries }.encode(bytes))
    }
}

impl Alarm {
    /// Nothing tells whether the recipients heard of it before a restart. One that nobody has acknowledged is
    /// therefore taken as news, and goes out with the time that it had.
    fn first_seen(sample: &AlarmSample, zone: &TimeZone) -> Self {
        let active_since = if sample.is_unacknowledged { None } else { sample.active_since };
        Self {
            sample: AlarmSample { active_since, is_unacknowledged: false, ..sample.clone() },
            raised: dates::stamp(active_since, zone),
            cleared: never(),
        }
    }

    fn is_active(&self) -> bool {
        self.sample.active_since.is_some()
    }

    fn state(&self) -> EventState {
        if self.is_active() { EventState::OFFNORMAL } else { EventState::NORMAL }
    }

    fn class(&self) -> EventClass {
        EventClass::Alarms(self.sample.priority)
    }

    fn acknowledged(&self) -> EventTransitionBits {
        let mut acknowledged = EventTransitionBits::all();
        acknowledged.set(EventTransitionBits::TO_OFFNORMAL, !self.sample.is_unacknowledged);
        acknowledged
    }

    /// To off-normal, to fault and to normal.
    fn stamps(&self) -> [BACnetTimeStamp; 3] {
        [self.raised.clone(), never(), self.cleared.clone()]
    }

    fn transition(&self, catalog: &Catalog, place: usize, to_state: EventState) -> Event {
        let is_raised = to_state == EventState::OFFNORMAL;
        let (timestamp, from_state, status_flags, text) = if is_raised {
            (&self.raised, EventState::NORMAL, StatusFlags::IN_ALARM, self.sample.text.as_str())
        } else {
            (&self.cleared, EventState::OFFNORMAL, StatusFlags::empty(), "no longer active")
        };
        let object = catalog.served(place);
        let mut text = format!("{}: {text}", object.name);
        text.truncate(text.floor_char_boundary(MAX_TEXT_LENGTH));
        let new_state = BACnetPropertyStates::BinaryValue(is_raised.into());
        let notification = EventNotificationRequest {
            process_identifier: 0,
            initiating_device_identifier: catalog.device,
            event_object_identifier: object.id,
            timestamp: timestamp.clone(),
            notification_class: self.class().instance(),
            priority: self.class().priority(),
            event_type: EventType::CHANGE_OF_STATE,
            message_text: Some(text),
            notify_type: NotifyType::ALARM,
            ack_required: is_raised,
            from_state,
            to_state,
            event_values: Some(NotificationParameters::ChangeOfState { new_state, status_flags }),
        };
        Event { class: self.class(), notification }
    }
}

/// The event that tells that a transition has been acknowledged.
fn as_receipt(mut event: Event, zone: &TimeZone) -> Event {
    event.notification.notify_type = NotifyType::ACK_NOTIFICATION;
    event.notification.timestamp = dates::stamp(Some(wall_time()), zone);
    event.notification.message_text = None;
    event.notification.event_values = None;
    event
}

fn never() -> BACnetTimeStamp {
    dates::stamp(None, &TimeZone::UTC)
}
