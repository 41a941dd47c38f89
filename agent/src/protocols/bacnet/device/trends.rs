//! A channel's history as a Trend Log.
//!
//! The log has no buffer of its own. Record n is the history's sample at n intervals after the start of 2025, so a
//! record keeps its sequence number across a push and a restart.

use std::collections::BTreeMap;
use std::ops::Range;

use bacnet_encoding::constructed::{encode_device_object_property_reference, encode_log_record};
use bacnet_services::common::BACnetPropertyValue;
use bacnet_services::read_range::{RangeSpec, ReadRangeAck, ReadRangeRequest};
use bacnet_types::constructed::{
    BACnetDeviceObjectPropertyReference, BACnetLogRecord, EventNotificationRequest, LogDatum,
    NotificationParameters,
};
use bacnet_types::enums::{
    ErrorClass, ErrorCode, EventState, EventType, LoggingType, NotifyType, PropertyIdentifier as Id,
};
use bacnet_types::primitives::PropertyValue::{Boolean, Enumerated, List, Real, Unsigned};
use bacnet_types::primitives::{ObjectIdentifier, StatusFlags};
use bytes::{Bytes, BytesMut};
use jiff::tz::TimeZone;
use plantroom_core::history::{Query, Tier};
use plantroom_core::time::WallTime;
use serde::{Deserialize, Serialize};

use super::catalog::{Catalog, EventClass, Kind, Object};
use super::properties::{PropertyList, bits, constructed, empty_list};
use super::recipients::Event;
use super::refusal::{ErrorReply, OUT_OF_RANGE, READ_ONLY, TROUBLE, WRONG_TYPE};
use super::{dates, objects};
use crate::links::{Details, Reporter, ServedValue, Values};
use crate::protocols::bacnet::messages::encoded;
use crate::protocols::bacnet::present_value;
use crate::wall_clock::{START_OF_2025, wall_time};

/// Times are in seconds since 1970.
const EPOCH: i64 = START_OF_2025.0 / 1000;
const HOUR: i64 = 3600;
/// How far back a log reaches. The history keeps every second for a day.
const REACH: i64 = 23 * HOUR;
/// A record exists only once its second has surely been sampled, so that it never changes.
const SETTLING: i64 = 2;
/// The longest that a record is, and what the answer has around them, in bytes.
const RECORD_LENGTH: usize = 22;
const ANSWER_OVERHEAD: usize = 28;

/// By the place among the served values.
#[derive(Default)]
pub struct Trends {
    /// When the history of each began, once it has been found within reach.
    first_samples: BTreeMap<usize, i64>,
    notified: BTreeMap<usize, Notified>,
}

/// One log at one moment.
pub struct Log<'a> {
    id: ObjectIdentifier,
    settings: Settings,
    /// The sequence numbers of its records.
    records: Range<i64>,
    notified: Option<Notified>,
    zone: &'a TimeZone,
}

/// What a workstation has written to a log. It is stored as JSON, so rename nothing in it.
#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(default)]
struct Settings {
    /// In seconds.
    interval: u16,
    /// How many records make an event. With 0, none does.
    threshold: u32,
    cleared_at: i64,
    stopped_at: Option<i64>,
}

/// The last record that the recipients were told of.
#[derive(Clone, Copy)]
struct Notified {
    record: i64,
    interval: u16,
    time: Option<WallTime>,
}

impl Default for Settings {
    fn default() -> Self {
        Self { interval: 60, threshold: 60, cleared_at: 0, stopped_at: None }
    }
}

impl Trends {
    /// It has no records until [`Self::find_first_sample`] has found one.
    pub fn log<'a>(&self, object: &Object, place: usize, details: &'a Details) -> Log<'a> {
        let text = details.settings.get(&setting_key(object.id));
        let mut settings: Settings =
            text.and_then(|text| serde_json::from_str(text).ok()).unwrap_or_default();
        settings.interval = settings.interval.max(1);
        let settled = now() - SETTLING;
        let end = settings.record_until(settings.stopped_at.unwrap_or(settled).min(settled)) + 1;
        let start = match self.first_samples.get(&place) {
            Some(&first) => {
                settings.record_until(first.max(now() - REACH).max(settings.cleared_at) - 1) + 1
            }
            None => end,
        };
        let notified = self.notified.get(&place).copied();
        Log { id: object.id, settings, records: start.min(end)..end, notified, zone: &details.zone }
    }

    pub async fn find_first_sample(
        &mut self,
        place: usize,
        served: &ServedValue,
        reporter: &Reporter,
    ) {
        if self.first_samples.get(&place).is_some_and(|&first| first <= now()) {
            return;
        }
        // The hours tell where to look, which spares reading a day of seconds.
        let reach = now() - REACH..now();
        let Ok(hours) = samples(served, Tier::Hour, reach.clone(), reporter).await else { return };
        for &hour in hours.keys() {
            let seconds =
                samples(served, Tier::Second, hour.max(reach.start)..hour + HOUR, reporter).await;
            if let Some(&first) = seconds.unwrap_or_default().keys().next() {
                self.first_samples.insert(place, first);
                return;
            }
        }
    }

    /// An event for each log that has gained its threshold of records.
    pub fn follow(&mut self, catalog: &Catalog, values: &Values) -> Vec<Event> {
        let mut events = Vec::new();
        for object in &catalog.objects {
            let Kind::TrendLog(place) = object.kind else { continue };
            let log = self.log(object, place, &values.details);
            let Settings { interval, threshold, .. } = log.settings;
            let newest = log.newest();
            // Another interval, or a clock that has gone back, numbers the records anew.
            let Some(last) =
                log.notified.filter(|last| last.interval == interval && last.record <= newest)
            else {
                self.notified.insert(place, Notified { record: newest, interval, time: None });
                continue;
            };
            if threshold > 0 && newest - last.record >= threshold.into() {
                events.push(log.buffer_ready(catalog.device, last.record));
                self.notified
                    .insert(place, Notified { record: newest, interval, time: Some(wall_time()) });
            }
        }
        events
    }
}

impl Log<'_> {
    /// `source` is the object whose present value it logs.
    pub fn properties(&self, source: ObjectIdentifier) -> PropertyList {
        let Settings { interval, threshold, stopped_at, .. } = self.settings;
        let source =
            BACnetDeviceObjectPropertyReference::new_local(source, Id::PRESENT_VALUE.to_raw());
        let last_notified = self.notified.map_or(self.newest(), |last| last.record);
        let stamps = [None, None, self.notified.and_then(|last| last.time)]
            .map(|time| dates::stamp_value(&dates::stamp(time, self.zone)));
        let count = |number: i64| Unsigned(number.max(0) as u64);
        vec![
            (Id::LOG_ENABLE, Boolean(stopped_at.is_none())),
            (
                Id::LOG_DEVICE_OBJECT_PROPERTY,
                constructed(|bytes| encode_device_object_property_reference(bytes, &source)),
            ),
            (Id::START_TIME, dates::date_time_value(None, self.zone)),
            (Id::STOP_TIME, dates::date_time_value(None, self.zone)),
            (Id::LOGGING_TYPE, Enumerated(LoggingType::POLLED.to_raw())),
            (Id::LOG_INTERVAL, Unsigned(u64::from(interval) * 100)),
            (Id::STOP_WHEN_FULL, Boolean(false)),
            (Id::BUFFER_SIZE, count(REACH / i64::from(interval) + 1)),
            (Id::LOG_BUFFER, empty_list()),
            (Id::RECORD_COUNT, count(self.records.end - self.records.start)),
            (Id::TOTAL_RECORD_COUNT, count(self.newest())),
            (Id::STATUS_FLAGS, objects::flags_value(StatusFlags::empty())),
            (Id::EVENT_STATE, Enumerated(EventState::NORMAL.to_raw())),
            (Id::NOTIFICATION_THRESHOLD, Unsigned(threshold.into())),
            (Id::RECORDS_SINCE_NOTIFICATION, count(self.newest() - last_notified)),
            (Id::LAST_NOTIFY_RECORD, count(last_notified)),
            (Id::NOTIFICATION_CLASS, Unsigned(EventClass::TrendLogs.instance().into())),
            (Id::EVENT_ENABLE, bits(&[false, false, true])),
            (Id::ACKED_TRANSITIONS, bits(&[true; 3])),
            (Id::NOTIFY_TYPE, Enumerated(NotifyType::EVENT.to_raw())),
            (Id::EVENT_TIME_STAMPS, List(stamps.into())),
            (Id::EVENT_DETECTION_ENABLE, Boolean(true)),
        ]
    }

    /// The key and the text of the bus's setting, as the write leaves it. The history itself is never touched.
    pub fn changed_setting(
        &self,
        write: &BACnetPropertyValue,
    ) -> Result<(String, String), ErrorReply> {
        let mut settings = self.settings;
        match (write.property_identifier, present_value::decode(&write.value)) {
            (Id::LOG_ENABLE, Some(Boolean(true))) => settings.stopped_at = None,
            (Id::LOG_ENABLE, Some(Boolean(false))) => {
                _ = settings.stopped_at.get_or_insert(now() - SETTLING)
            }
            (Id::RECORD_COUNT, Some(Unsigned(0))) => settings.cleared_at = now(),
            (Id::RECORD_COUNT, Some(Unsigned(_))) => return Err(OUT_OF_RANGE),
            (Id::LOG_INTERVAL, Some(Unsigned(hundredths))) => {
                if hundredths % 100 != 0 || !(1..=HOUR as u64).contains(&(hundredths / 100)) {
                    return Err(OUT_OF_RANGE);
                }
                settings.interval = (hundredths / 100) as u16;
            }
            (Id::NOTIFICATION_THRESHOLD, Some(Unsigned(records))) => {
                settings.threshold = records.try_into().map_err(|_| OUT_OF_RANGE)?;
            }
            (
                Id::LOG_ENABLE | Id::RECORD_COUNT | Id::LOG_INTERVAL | Id::NOTIFICATION_THRESHOLD,
                _,
            ) => {
                return Err(WRONG_TYPE);
            }
            _ => return Err(READ_ONLY),
        }
        Ok((setting_key(self.id), serde_json::to_string(&settings).map_err(|_| TROUBLE)?))
    }

    /// As many of the records that are asked for as fit into `room` bytes.
    pub async fn read_range(
        &self,
        request: &ReadRangeRequest,
        source: ObjectIdentifier,
        served: &ServedValue,
        reporter: &Reporter,
        room: usize,
    ) -> Result<Bytes, ErrorReply> {
        let (anchor, count) = self.anchor_and_count(request.range.as_ref())?;
        let most = (room.saturating_sub(ANSWER_OVERHEAD) / RECORD_LENGTH).max(1) as i64;
        let asked = self.records_from(anchor, count);
        let given = self.records_from(anchor, count.clamp(-most, most));
        let mut item_data = BytesMut::new();
        let mut history = BTreeMap::new();
        let mut read_until = i64::MIN;
        for record in given.clone() {
            let time = self.settings.time_of(record);
            // A late tick may have skipped the very second, and then the one before stands in.
            let seconds = time - 1..time + 1;
            if seconds.end > read_until {
                read_until = (seconds.start + HOUR).min(self.settings.time_of(given.end - 1) + 1);
                history =
                    samples(served, Tier::Second, seconds.start..read_until, reporter).await?;
            }
            let sample = history.range(seconds).next_back().map(|(_, value)| value / served.scale);
            let (date, time) = dates::date_and_time(Some(WallTime(time * 1000)), self.zone);
            let entry = BACnetLogRecord {
                date,
                time,
                log_datum: datum(sample, source, served),
                status_flags: None,
            };
            encode_log_record(&entry, &mut item_data).map_err(|_| TROUBLE)?;
        }
        let is_numbered = matches!(
            request.range,
            Some(RangeSpec::BySequenceNumber { .. } | RangeSpec::ByTime { .. })
        );
        let ack = ReadRangeAck {
            object_identifier: self.id,
            property_identifier: Id::LOG_BUFFER,
            property_array_index: None,
            result_flags: (
                given.contains(&self.records.start),
                given.contains(&self.newest()),
                given != asked,
            ),
            item_count: (given.end - given.start) as u32,
            item_data: item_data.to_vec(),
            first_sequence_number: (is_numbered && !given.is_empty()).then_some(given.start as u64),
        };
        Ok(encoded(|bytes| ack.encode(bytes)))
    }

    fn newest(&self) -> i64 {
        self.records.end - 1
    }

    /// The record that a request starts from, and how many it wants: onwards, or if negative, backwards.
    fn anchor_and_count(&self, range: Option<&RangeSpec>) -> Result<(i64, i64), ErrorReply> {
        let number = |given: u64| given.min(u32::MAX.into()) as i64;
        Ok(match range {
            None => (self.records.start, i32::MAX.into()),
            Some(&RangeSpec::ByPosition { reference_index, count }) => {
                (self.records.start + number(reference_index) - 1, count.into())
            }
            Some(&RangeSpec::BySequenceNumber { reference_seq, count }) => {
                (number(reference_seq), count.into())
            }
            Some(&RangeSpec::ByTime { reference_time: (date, time), count }) => {
                let moment = dates::moment_of(date, time, self.zone);
                let WallTime(milliseconds) =
                    moment.ok_or((ErrorClass::SERVICES, ErrorCode::PARAMETER_OUT_OF_RANGE))?;
                let anchor = if count > 0 {
                    (self.settings.record_until(milliseconds.div_euclid(1000)) + 1)
                        .max(self.records.start)
                } else {
                    self.settings
                        .record_until((milliseconds - 1).div_euclid(1000))
                        .min(self.newest())
                };
                (anchor, count.into())
            }
        })
    }

    fn records_from(&self, anchor: i64, count: i64) -> Range<i64> {
        if !self.records.contains(&anchor) {
            return 0..0;
        }
        if count < 0 {
            return (anchor + 1 + count).max(self.records.start)..anchor + 1;
        }
        anchor..(anchor + count).min(self.records.end)
    }

    fn buffer_ready(&self, device: ObjectIdentifier, previous: i64) -> Event {
        let class = EventClass::TrendLogs;
        let event_values = NotificationParameters::BufferReady {
            buffer_property: BACnetDeviceObjectPropertyReference::new_remote(
                self.id,
                Id::LOG_BUFFER.to_raw(),
                device,
            ),
            previous_notification: previous as u32,
            current_notification: self.newest() as u32,
        };
        let notification = EventNotificationRequest {
            process_identifier: 0,
            initiating_device_identifier: device,
            event_object_identifier: self.id,
            timestamp: dates::stamp(Some(wall_time()), self.zone),
            notification_class: class.instance(),
            priority: class.priority(),
            event_type: EventType::BUFFER_READY,
            message_text: None,
            notify_type: NotifyType::EVENT,
            ack_required: false,
            from_state: EventState::NORMAL,
            to_state: EventState::NORMAL,
            event_values: Some(event_values),
        };
        Event { class, notification }
    }
}

impl Settings {
    /// The last record that is no later than `time`. 0 stands for none.
    fn record_until(&self, time: i64) -> i64 {
        time.saturating_sub(EPOCH).max(0) / i64::from(self.interval)
    }

    fn time_of(&self, record: i64) -> i64 {
        EPOCH + record * i64::from(self.interval)
    }
}

fn now() -> i64 {
    wall_time().0.div_euclid(1000)
}

fn setting_key(log: ObjectIdentifier) -> String {
    format!("trend-log {}", log.instance_number())
}

/// The history has no sample for a time when the value was not good, or the gateway did not run.
fn datum(sample: Option<f64>, source: ObjectIdentifier, served: &ServedValue) -> LogDatum {
    match sample.map(|number| objects::value_of(source, served, number)) {
        Some(Real(number)) => LogDatum::RealValue(number),
        Some(Enumerated(number)) => LogDatum::EnumValue(number.into()),
        Some(Unsigned(number)) => LogDatum::UnsignedValue(number),
        _ => LogDatum::Failure {
            error_class: ErrorClass::PROPERTY,
            error_code: ErrorCode::VALUE_NOT_INITIALIZED,
        },
    }
}

/// The history's means, by the second at which each begins.
async fn samples(
    served: &ServedValue,
    tier: Tier,
    seconds: Range<i64>,
    reporter: &Reporter,
) -> Result<BTreeMap<i64, f64>, ErrorReply> {
    let query = Query {
        names: vec![served.name.clone()],
        from: WallTime(seconds.start * 1000),
        to: WallTime((seconds.end - 1) * 1000),
        tier: Some(tier),
    };
    let history = reporter.history(query).await.ok_or(TROUBLE)?;
    let mut samples = BTreeMap::new();
    for (time, figures) in history.times.iter().zip(history.series.iter().flatten()) {
        if let Some([_, mean, _]) = figures {
            samples.insert(time.0 / 1000, *mean);
        }
    }
    Ok(samples)
}
