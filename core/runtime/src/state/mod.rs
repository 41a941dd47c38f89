//! Everything about a running app that changes, as plain data. Rewind, replay and restart all rest on it.
//!
//! Each list has one entry for each entry of the app's table of the same name, in the same order.

pub(crate) mod alarm;
pub(crate) mod delivery;
pub(crate) mod doubt;
pub(crate) mod fieldbus;
pub(crate) mod findings;
pub(crate) mod handler_queue;
pub(crate) mod manual_override;
pub(crate) mod priority_array;
pub(crate) mod shelf;
pub(crate) mod site;

use std::collections::{BTreeMap, VecDeque};

use plantroom_base::time::{Micros, WallTime};
use plantroom_model::app::{
    AlarmId, App, ChannelId, Owner, PointId, Quality, Resource, Tally, VerifiedApp,
};
use serde::{Deserialize, Serialize};

use self::alarm::AlarmState;
use self::doubt::Doubt;
use self::fieldbus::FieldbusState;
use self::handler_queue::HandlerQueue;
use self::manual_override::{Override, OverrideOrigin};
use self::priority_array::PriorityArray;
use self::shelf::RunningShelf;
use self::site::Site;
use crate::calendar::CalendarState;
use crate::random::Random;

/// Everything about a running app that changes. Equal states give equal futures.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct State {
    pub(crate) slots: Vec<f64>,
    pub(crate) resources: Resources,
}

/// The state that code reaches only through services.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Resources {
    /// The time since the start. It never goes back, whatever the wall clock does.
    pub now: Micros,
    /// The wall clock when `now` was zero.
    pub epoch: WallTime,
    /// When the work that is done once a second is next due.
    pub next_second: Micros,
    pub programs: Vec<ProgramState>,
    /// By program.
    pub queues: Vec<HandlerQueue>,
    /// By channel.
    pub overrides: Vec<Override>,
    /// The channels whose override a user or a program has switched, sorted, so that no others are visited.
    pub overridden: Vec<ChannelId>,
    pub alarms: Vec<AlarmState>,
    pub calendars: Vec<CalendarState>,
    #[serde(default)]
    pub site: Site,
    /// By curve: where a program last looked it up.
    #[serde(default)]
    pub curve_inputs: Vec<Option<f64>>,
    /// For the channels that have a maths function.
    pub tallies: BTreeMap<ChannelId, Tally>,
    pub is_shutting_down: bool,
    pub buffers: Vec<VecDeque<f64>>,
    pub random: Random,
    /// For each report: the period that it was last seen in.
    pub reported: Vec<Option<i64>>,
    pub fieldbus: FieldbusState,
    /// By channel, as the last tick has left them. It is empty for an app with no flow.
    #[serde(default)]
    pub doubts: Vec<Option<Doubt>>,
    /// For the channels whose override is on.
    #[serde(default)]
    pub override_origins: BTreeMap<ChannelId, OverrideOrigin>,
    /// For the alarms that are shelved.
    #[serde(default)]
    pub shelves: BTreeMap<AlarmId, RunningShelf>,
    /// For the values that have a command at any priority.
    #[serde(default)]
    pub commanded: BTreeMap<PointId, PriorityArray>,
    /// By the bus's name and the setting's key.
    #[serde(default)]
    pub bus_settings: BTreeMap<String, String>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct ProgramState {
    /// When its next tick is. A stopped program keeps its rhythm.
    pub due: Micros,
    pub is_stopped: bool,
    #[serde(default)]
    pub wait: Wait,
    /// Whether its plan for a bad input keeps it from running.
    #[serde(default)]
    pub is_paused: bool,
    /// Whether it has resumed with outputs that it had worked out before a restart.
    #[serde(default)]
    pub has_earlier_outputs: bool,
}

/// How far a program is in its wait for first readings. One that is stopped meanwhile stays where it was.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) enum Wait {
    #[default]
    Over,
    /// It has not missed a tick yet.
    Begun,
    /// It has, and the log says so.
    Logged,
}

impl ProgramState {
    #[inline]
    pub fn is_waiting(&self) -> bool {
        self.wait != Wait::Over
    }
}

impl State {
    /// The state before second 0, which is at `start` on the wall clock.
    pub(crate) fn new(app: &VerifiedApp, start: WallTime) -> Self {
        Self { slots: app.runnable().first_slots(), resources: Resources::new(app, start) }
    }

    /// Whether a state that was read from a file can run with `app` and cause no panic.
    pub(crate) fn fits(&self, app: &VerifiedApp) -> bool {
        self.slots.len() == app.runnable().first_slots().len()
            && self.slots.iter().all(|value| value.is_finite())
            && self.resources.fits(app)
            && self.resources.commanded.keys().all(|id| id.index() < app.points().all().len())
            && self.resources.commanded.values().all(PriorityArray::is_sound)
    }
}

impl Resources {
    #[inline]
    pub fn wall_time(&self) -> WallTime {
        self.epoch + self.now
    }

    /// A waiting or paused program's events stay in its queue, so they do not count.
    pub fn has_ready_handler(&self) -> bool {
        let mut programs = self.queues.iter().zip(&self.programs);
        programs
            .any(|(queue, program)| queue.is_ready() && !program.is_waiting() && !program.is_paused)
    }

    pub fn doubt(&self, channel: ChannelId) -> Option<Doubt> {
        *self.doubts.get(channel.index())?
    }

    /// Takes over a doubt from another run, where the app has both the channel and the origin that it names.
    pub fn restore_doubt(
        &mut self,
        app: &VerifiedApp,
        channel: ChannelId,
        quality: Quality,
        origin: &str,
    ) {
        if app.flow.node_of(channel).is_some()
            && let Some(point) = app.points().find(origin)
            && let Resource::Channel(origin) = point.resource
        {
            self.doubts[channel.index()] = Some(Doubt { quality, origin });
        }
    }

    fn new(app: &App, start: WallTime) -> Self {
        let mut tallies = BTreeMap::new();
        for (index, channel) in app.channels.iter().enumerate() {
            if channel.settings.maths.is_some() && matches!(channel.owner, Owner::Program(_)) {
                tallies.insert(ChannelId::at(index), channel.fresh_tally());
            }
        }
        // Each buffer gets all its room now, so that no tick allocates.
        let buffers =
            app.buffers.iter().map(|buffer| VecDeque::with_capacity(buffer.capacity as usize));
        Self {
            now: Micros::ZERO,
            epoch: start,
            next_second: Micros::ZERO,
            programs: vec![ProgramState::default(); app.programs.len()],
            queues: vec![HandlerQueue::default(); app.programs.len()],
            overrides: vec![Override::default(); app.channels.len()],
            overridden: Vec::new(),
            alarms: vec![AlarmState::default(); app.alarms.len()],
            calendars: vec![CalendarState::default(); app.calendars.len()],
            site: Site::default(),
            curve_inputs: vec![None; app.curves.len()],
            tallies,
            is_shutting_down: false,
            buffers: buffers.collect(),
            random: Random::default(),
            reported: vec![None; app.reports.len()],
            fieldbus: FieldbusState::new(app),
            doubts: vec![None; doubt_count(app)],
            override_origins: BTreeMap::new(),
            shelves: BTreeMap::new(),
            commanded: BTreeMap::new(),
            bus_settings: BTreeMap::new(),
        }
    }

    fn fits(&self, app: &App) -> bool {
        let mut buffers = self.buffers.iter().zip(&app.buffers);
        self.programs.len() == app.programs.len()
            && self.queues.len() == app.programs.len()
            && self.overrides.len() == app.channels.len()
            && self.alarms.len() == app.alarms.len()
            && self.calendars.len() == app.calendars.len()
            && self.site.fits(app)
            && self.curve_inputs.len() == app.curves.len()
            && self.buffers.len() == app.buffers.len()
            && self.reported.len() == app.reports.len()
            && self.overridden.is_sorted_by(|earlier, later| earlier < later)
            && self.overridden.iter().all(|id| id.index() < app.channels.len())
            && self.queues.iter().all(|queue| queue.fits(app.handlers.len()))
            && buffers.all(|(values, buffer)| values.len() <= buffer.capacity as usize)
            && self.override_origins.keys().all(|id| id.index() < app.channels.len())
            && self.shelves.keys().all(|id| id.index() < app.alarms.len())
            && self.fieldbus.fits(app)
            && self.doubts.len() == doubt_count(app)
            && self.doubts.iter().flatten().all(|doubt| doubt.origin.index() < app.channels.len())
    }
}

fn doubt_count(app: &App) -> usize {
    if app.flow.is_empty() { 0 } else { app.channels.len() }
}
