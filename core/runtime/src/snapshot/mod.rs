//! A runtime's whole state with a name on every part, so that it also fits the app that another release compiles
//! from the same sources.
//!
//! Recordings store it as JSON. So the serde names of every type in it are a stored format: add fields with defaults,
//! and rename none.

mod names;
mod resume;

use std::collections::{BTreeMap, VecDeque};

use plantroom_base::time::{Micros, WallTime};
use plantroom_model::app::{ChannelId, Device, Quality, SiteSetting, Tally};
use serde::{Deserialize, Serialize};

use crate::calendar::CalendarState;
use crate::hidden_slots::{self, HiddenValues};
use crate::random::Random;
use crate::runtime::Runtime;
use crate::state::ProgramState;
use crate::state::alarm::AlarmState;
use crate::state::fieldbus::{DeviceState, LineState, TelegramState, ValueState};
use crate::state::handler_queue::HandlerQueue;
use crate::state::manual_override::{Override, OverrideOrigin};
use crate::state::priority_array::PriorityArray;
use crate::state::shelf::RunningShelf;

/// Entries under their names. Where names repeat, their order tells them apart.
type Named<T> = Vec<(String, T)>;

/// An id within one of its parts counts in this snapshot's own `handlers` or `telegrams`, and not in an app's.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Snapshot {
    now: Micros,
    epoch: WallTime,
    next_second: Micros,
    is_shutting_down: bool,
    random: Random,
    /// What each named value shows.
    values: Named<f64>,
    /// Only for the channels that have more state than their value.
    channels: BTreeMap<String, ChannelSnapshot>,
    /// The slots that no user sees, by owner and label.
    memory: BTreeMap<String, HiddenValues>,
    programs: Named<(ProgramState, HandlerQueue)>,
    handlers: Vec<String>,
    alarms: Named<AlarmState>,
    #[serde(default)]
    shelves: Named<RunningShelf>,
    calendars: Named<CalendarState>,
    /// The calendars, curves and holidays that differ from the project's.
    #[serde(default)]
    site: Named<SiteSetting>,
    #[serde(default)]
    curve_inputs: Named<Option<f64>>,
    buffers: Named<VecDeque<f64>>,
    reports: Named<Option<i64>>,
    buses: Named<LineState>,
    /// Each with its status and counters.
    devices: Named<(DeviceState, Vec<f64>)>,
    telegrams: Named<TelegramState>,
    #[serde(default)]
    tends_code: bool,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    commanded: Named<PriorityArray>,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    bus_settings: BTreeMap<String, String>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
struct ChannelSnapshot {
    /// What was last written, while an override holds the channel at another value.
    #[serde(skip_serializing_if = "Option::is_none")]
    written_behind_override: Option<f64>,
    #[serde(skip_serializing_if = "is_default")]
    manual_override: Override,
    #[serde(skip_serializing_if = "Option::is_none")]
    override_origin: Option<OverrideOrigin>,
    #[serde(skip_serializing_if = "Option::is_none")]
    tally: Option<Tally>,
    #[serde(skip_serializing_if = "is_default")]
    reading: ValueState,
    /// The quality that it has from a device's value, and that value's name.
    #[serde(skip_serializing_if = "Option::is_none")]
    doubt: Option<(Quality, String)>,
}

impl Snapshot {
    /// The names of the values, in the order of the app that it was taken of. Its channels come first.
    pub fn value_names(&self) -> impl Iterator<Item = &str> {
        self.values.iter().map(|(name, _)| name.as_str())
    }

    /// The names of the buses, in the order of the app that it was taken of.
    pub fn bus_names(&self) -> impl Iterator<Item = &str> {
        self.buses.iter().map(|(name, _)| name.as_str())
    }
}

impl Runtime {
    pub fn snapshot(&self) -> Snapshot {
        let app = &self.app;
        let slots = &self.state.slots;
        let state = &self.state.resources;
        let programs = state.programs.iter().copied().zip(state.queues.iter().cloned());
        let figures =
            |device: &Device| slots[device.figures.index()..][..Device::FIGURES.len()].to_vec();
        let devices = state.fieldbus.devices.iter().cloned().zip(app.devices.iter().map(figures));
        Snapshot {
            now: state.now,
            epoch: state.epoch,
            next_second: state.next_second,
            is_shutting_down: state.is_shutting_down,
            random: state.random.clone(),
            values: app
                .points()
                .all()
                .iter()
                .map(|point| (point.name.clone(), slots[point.slot.index()]))
                .collect(),
            channels: self.channel_snapshots(),
            memory: self.memory_snapshot(),
            programs: names::programs(app).zip(programs).collect(),
            handlers: names::handlers(app).collect(),
            alarms: names::alarms(app).zip(state.alarms.clone()).collect(),
            shelves: state
                .shelves
                .iter()
                .map(|(id, shelf)| (app.alarms[id.index()].name.clone(), shelf.clone()))
                .collect(),
            calendars: names::calendars(app).zip(state.calendars.clone()).collect(),
            site: (self.changed_on_site().into_iter())
                .map(|(id, setting)| (app.site_setting_name(id).to_owned(), setting))
                .collect(),
            curve_inputs: names::curves(app).zip(state.curve_inputs.clone()).collect(),
            buffers: names::buffers(app).zip(state.buffers.clone()).collect(),
            reports: names::reports(app).zip(state.reported.clone()).collect(),
            buses: names::buses(app).zip(state.fieldbus.lines.clone()).collect(),
            devices: names::devices(app).zip(devices).collect(),
            telegrams: names::telegrams(app).zip(state.fieldbus.telegrams.clone()).collect(),
            tends_code: state.fieldbus.tends_code,
            commanded: (state.commanded.iter())
                .map(|(id, array)| (app.points().all()[id.index()].name.clone(), array.clone()))
                .collect(),
            bus_settings: state.bus_settings.clone(),
        }
    }

    fn channel_snapshots(&self) -> BTreeMap<String, ChannelSnapshot> {
        let state = &self.state.resources;
        let mut snapshots = BTreeMap::new();
        for (index, channel) in self.app.channels.iter().enumerate() {
            let id = ChannelId::at(index);
            let written = self.state.slots[channel.latch.written().index()];
            let snapshot = ChannelSnapshot {
                written_behind_override: self.is_overridden(id).then_some(written),
                manual_override: state.overrides[index],
                override_origin: state.override_origins.get(&id).cloned(),
                tally: state.tallies.get(&id).copied(),
                reading: state.fieldbus.values[index].clone(),
                doubt: state.doubt(id).map(|doubt| {
                    (doubt.quality, self.app.channels[doubt.origin.index()].name.clone())
                }),
            };
            if !is_default(&snapshot) {
                snapshots.insert(channel.name.clone(), snapshot);
            }
        }
        snapshots
    }

    fn memory_snapshot(&self) -> BTreeMap<String, HiddenValues> {
        let mut memory = BTreeMap::new();
        for hidden in &self.app.memory {
            let owner = names::owner(&self.app, hidden.owner).to_owned();
            hidden_slots::store(hidden, &self.state.slots, memory.entry(owner).or_default());
        }
        memory
    }
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}
