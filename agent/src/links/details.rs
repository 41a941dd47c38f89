//! What a link needs beside the values themselves, where it shows the app as objects. Only BACnet does.

use std::collections::{BTreeMap, BTreeSet};

use base64::prelude::{BASE64_STANDARD, Engine};
use jiff::tz::TimeZone;
use plantroom_core::app::{
    AlarmId, BusId, CalendarSettings, ChannelId, Holidays, Owner, Priority, Resource, SiteSetting,
    SiteSettingId, Status,
};
use plantroom_core::runtime::{Quality, Runtime, describe_alarm_cause};
use plantroom_core::time::WallTime;

/// A number is a place among the plan's served values.
#[derive(Clone, Debug, PartialEq)]
pub struct Details {
    pub zone: TimeZone,
    /// For the writable values that have a command or an override.
    pub priorities: BTreeMap<usize, Priorities>,
    /// The values that are not good because a device has stopped answering.
    pub unreachable: BTreeSet<usize>,
    pub alarms: BTreeMap<usize, AlarmSample>,
    pub calendars: BTreeMap<usize, CalendarSettings>,
    /// Empty unless a calendar is served.
    pub holidays: Holidays,
    /// What the protocol has had the runtime keep for this bus, by key.
    pub settings: BTreeMap<String, String>,
}

/// The values are as they go over the link.
#[derive(Clone, Debug, PartialEq)]
pub struct Priorities {
    /// From priority 1 to 16.
    pub levels: [Option<f64>; 16],
    /// What the value returns to when they are all empty.
    pub default: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub struct AlarmSample {
    pub active_since: Option<WallTime>,
    pub is_unacknowledged: bool,
    pub is_shelved: bool,
    pub priority: Priority,
    /// Its message, or else its condition. Empty while it is not active.
    pub text: String,
}

impl Default for Details {
    fn default() -> Self {
        Self {
            zone: TimeZone::UTC,
            priorities: BTreeMap::new(),
            unreachable: BTreeSet::new(),
            alarms: BTreeMap::new(),
            calendars: BTreeMap::new(),
            holidays: Holidays::default(),
            settings: BTreeMap::new(),
        }
    }
}

impl Details {
    pub fn of(runtime: &Runtime, bus: BusId) -> Self {
        let app = runtime.app();
        let bus = &app.buses[bus.index()];
        let mut details = Self::default();
        if !bus.framing.is_bacnet() {
            return details;
        }
        details.zone = app.time_zone().clone();
        for (place, served) in bus.link.served.iter().enumerate() {
            let point = &app.points().all()[served.point.index()];
            if served.is_writable
                && let Some(levels) = runtime.priority_array(point)
            {
                let levels = levels.map(|level| level.map(|value| value / served.scale));
                let default = runtime.relinquish_default(point) / served.scale;
                details.priorities.insert(place, Priorities { levels, default });
            }
            match point.resource {
                Resource::Channel(id) if is_unreachable(runtime, id) => {
                    _ = details.unreachable.insert(place)
                }
                Resource::Alarm(id) => {
                    _ = details.alarms.insert(place, AlarmSample::of(runtime, id))
                }
                Resource::Calendar(id) => {
                    _ = details.calendars.insert(place, runtime.calendar_settings(id).clone())
                }
                _ => {}
            }
        }
        if !details.calendars.is_empty()
            && let SiteSetting::Holidays(holidays) = runtime.site_setting(SiteSettingId::Holidays)
        {
            details.holidays = holidays;
        }
        details.settings = settings_of(runtime, &bus.name);
        details
    }

    /// For a setting that is in base64. Empty where there is none.
    pub fn bytes_of(&self, key: &str) -> Vec<u8> {
        self.settings
            .get(key)
            .and_then(|text| BASE64_STANDARD.decode(text).ok())
            .unwrap_or_default()
    }
}

impl AlarmSample {
    fn of(runtime: &Runtime, id: AlarmId) -> Self {
        let alarm = &runtime.app().alarms[id.index()];
        let state = &runtime.alarms()[id.index()];
        let text = match state.active_since {
            None => String::new(),
            Some(_) if alarm.settings.message.is_empty() => describe_alarm_cause(alarm),
            Some(_) => alarm.settings.message.clone(),
        };
        Self {
            active_since: state.active_since,
            is_unacknowledged: state.is_unacknowledged,
            is_shelved: runtime.shelf(id).is_some(),
            priority: alarm.settings.priority,
            text,
        }
    }
}

pub fn settings_of(runtime: &Runtime, bus: &str) -> BTreeMap<String, String> {
    runtime.bus_settings(bus).map(|(key, text)| (key.to_owned(), text.to_owned())).collect()
}

fn is_unreachable(runtime: &Runtime, channel: ChannelId) -> bool {
    let Some(trust) = runtime.trust(channel).filter(|trust| trust.quality != Quality::Good) else {
        return false;
    };
    let Owner::Device(device) = runtime.app().channels[trust.origin.index()].owner else {
        return false;
    };
    runtime.devices()[device.index()].status == Status::Failed
}
