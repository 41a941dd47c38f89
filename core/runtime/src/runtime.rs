//! The runtime that a host owns: how it is made, and what can be read from it.

use std::sync::Arc;

use plantroom_base::time::{Micros, WallTime};
use plantroom_model::app::{
    AlarmId, App, ChannelId, Owner, Point, ProgramId, Role, UnknownPoint, VerifiedApp,
};
use plantroom_vm::{Machine, SharedObserver, Slot};

use crate::bus_buffers::BusBuffers;
use crate::clock::LocalClock;
use crate::context::RunContext;
use crate::event::Event;
use crate::failure_alarms::FailureAlarms;
use crate::flow_search::FlowSearch;
use crate::state::State;
use crate::state::alarm::AlarmState;

/// A running app. It does nothing until the host calls [`Runtime::run_at`].
#[derive(Clone, Debug)]
pub struct Runtime {
    pub(crate) app: Arc<VerifiedApp>,
    pub(crate) state: State,
    /// In running order.
    pub(crate) schedule: Vec<ScheduledProgram>,
    pub(crate) failure_alarms: FailureAlarms,
    pub(crate) machine: Machine,
    pub(crate) events: Vec<Event>,
    pub(crate) scratch: Vec<f64>,
    pub(crate) clock: LocalClock,
    pub(crate) bus_buffers: BusBuffers,
    pub(crate) search: FlowSearch,
    pub(crate) batch_rest: BatchRest,
}

/// Keeps an app that logs something every second from starting a batch every second. It changes only the speed.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct BatchRest {
    /// How many more requests for a batch are turned down.
    pub left: u32,
    /// How many are, if the next batch is too short as well.
    pub next_length: u32,
}

/// A program with what is updated along with it, gathered once so that no tick searches for it.
#[derive(Clone, Debug, Default)]
pub(crate) struct ScheduledProgram {
    pub program: ProgramId,
    pub alarms: Vec<AlarmId>,
    /// Its inputs that have a maths function.
    pub maths_before: Vec<ChannelId>,
    /// Its other channels that have one.
    pub maths_after: Vec<ChannelId>,
}

impl Runtime {
    /// An app about to run its second 0, at `start` on the wall clock.
    pub fn new(app: Arc<VerifiedApp>, start: WallTime) -> Self {
        let state = State::new(&app, start);
        let mut runtime = Self::with_state(app, state);
        runtime.begin_waits();
        runtime
    }

    /// Goes on from a state that has been stored. None where it is not one of `app`.
    pub fn resume(app: Arc<VerifiedApp>, state: State) -> Option<Self> {
        if !state.fits(&app) {
            return None;
        }
        Some(Self::with_state(app, state))
    }

    /// Takes up another's app and state, and keeps its own observer and events.
    pub fn continue_as(&mut self, other: &Self) {
        self.app = Arc::clone(&other.app);
        self.state = other.state.clone();
        self.schedule = other.schedule.clone();
        self.failure_alarms = other.failure_alarms.clone();
        self.bus_buffers = self.bus_buffers.for_next_app();
        self.clock = LocalClock::default();
    }

    pub fn app(&self) -> &Arc<VerifiedApp> {
        &self.app
    }

    pub fn state(&self) -> &State {
        &self.state
    }

    /// The latest moment that the runtime has been told of.
    pub fn now(&self) -> Micros {
        self.state.resources.now
    }

    pub fn wall_time(&self) -> WallTime {
        self.state.resources.wall_time()
    }

    /// Corrects the wall clock. Ticks and delays count elapsed time, so they do not notice.
    pub fn set_wall_time(&mut self, at: Micros, time: WallTime) {
        self.state.resources.epoch = time - at;
    }

    /// What the point shows, which is the held value during an override.
    pub fn value(&self, point: &Point) -> f64 {
        self.slot(point.slot)
    }

    pub fn value_named(&self, name: &str) -> Result<f64, UnknownPoint> {
        Ok(self.value(self.app.points().lookup(name)?))
    }

    pub fn slot(&self, slot: Slot) -> f64 {
        // Adding 0 turns -0 into 0.
        self.state.slots[slot.index()] + 0.0
    }

    pub fn slots(&self) -> &[f64] {
        &self.state.slots
    }

    /// For reading and clearing the markers that a simulator has added to the code.
    pub fn slots_mut(&mut self) -> &mut [f64] {
        &mut self.state.slots
    }

    /// While there is an observer, code runs one instruction at a time, and more slowly.
    pub fn observe(&mut self, observer: Option<SharedObserver>) {
        self.machine.observer = observer;
    }

    /// In the order of the app's alarms.
    pub fn alarms(&self) -> &[AlarmState] {
        &self.state.resources.alarms
    }

    pub fn is_stopped(&self, program: ProgramId) -> bool {
        self.state.resources.programs[program.index()].is_stopped
    }

    pub fn is_overridden(&self, channel: ChannelId) -> bool {
        self.state.slots[self.app.channels[channel.index()].latch.held().index()] != 0.0
    }

    /// What has happened since the last call.
    pub fn take_events(&mut self) -> Vec<Event> {
        std::mem::take(&mut self.events)
    }

    /// Lends the runtime out as its context and its slots.
    pub(crate) fn split(&mut self) -> (RunContext<'_>, &mut [f64]) {
        let Self { app, state, events, scratch, clock, bus_buffers, search, .. } = self;
        let State { slots, resources } = state;
        (RunContext { app, state: resources, events, scratch, clock, bus_buffers, search }, slots)
    }

    pub(crate) fn context(&mut self) -> RunContext<'_> {
        let (context, _) = self.split();
        context
    }

    pub(crate) fn with_state(app: Arc<VerifiedApp>, state: State) -> Self {
        Self {
            schedule: schedule_of(&app),
            failure_alarms: FailureAlarms::of(&app),
            app,
            state,
            machine: Machine::default(),
            events: Vec::new(),
            scratch: Vec::new(),
            clock: LocalClock::default(),
            bus_buffers: BusBuffers::default(),
            search: FlowSearch::default(),
            batch_rest: BatchRest::default(),
        }
    }
}

pub(crate) fn schedule_of(app: &App) -> Vec<ScheduledProgram> {
    let mut schedule: Vec<_> = (0..app.programs.len())
        .map(|index| ScheduledProgram { program: ProgramId::at(index), ..Default::default() })
        .collect();
    for (index, alarm) in app.alarms.iter().enumerate() {
        if let Some(program) = alarm.declared_by() {
            schedule[program.index()].alarms.push(AlarmId::at(index));
        }
    }
    for (index, channel) in app.channels.iter().enumerate() {
        let Owner::Program(program) = channel.owner else { continue };
        if channel.settings.maths.is_none() || channel.is_stepped_by_code {
            continue;
        }
        let entry = &mut schedule[program.index()];
        match channel.role {
            Role::Input => entry.maths_before.push(ChannelId::at(index)),
            Role::Output | Role::Internal => entry.maths_after.push(ChannelId::at(index)),
        }
    }
    // The sort is stable, so programs of equal rank run in the app's order.
    schedule.sort_by_key(|entry| app.programs[entry.program.index()].rank);
    schedule
}
