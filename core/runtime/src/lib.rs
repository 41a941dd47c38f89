//! Runs an app: schedules its programs and keeps its resources. The host hands in time and
//! commands, and takes values and events out.

mod alarm;
mod calendar;
mod channels;
mod clock;
mod commands;
mod devices;
mod event;
mod handlers;
mod manual;
mod memory;
mod messages;
mod random;
mod services;
mod statistics;
mod sun;

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

pub use alarm::{AlarmState, describe as describe_alarm};
pub use devices::{
    DeviceState, Direction, LinkTraffic, Mirror, Outgoing, PortEvent, Probe, Traffic,
};
pub use event::{Event, EventKind};
use manual::Override;
pub use memory::Kept;
use plantroom_base::time::{Micros, WallTime};
use plantroom_model::app::{AlarmId, ChannelId, Owner, Point, ProgramId, Role, Tally, VerifiedApp};
use plantroom_vm::{Machine, SharedObserver, Slot, truth};
use random::Random;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug)]
pub struct Runtime {
    app: Arc<VerifiedApp>,
    state: State,
    schedule: Vec<Scheduled>,
    machine: Machine,
    events: Vec<Event>,
    /// Room for a statistic to sort its values in.
    scratch: Vec<f64>,
    clock: clock::LocalClock,
    transit: devices::Transit,
}

/// Everything about a running app that changes. Equal states give equal futures.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct State {
    slots: Vec<f64>,
    resources: Resources,
}

/// The state that code reaches only through services.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Resources {
    now: Micros,
    /// The wall clock when `now` was zero.
    epoch: WallTime,
    next_second: Micros,
    programs: Vec<ProgramState>,
    /// By program.
    queues: Vec<handlers::Queue>,
    overrides: Vec<Override>,
    /// The channels whose override a user or a program has switched, so that no others are visited.
    overridden: Vec<ChannelId>,
    alarms: Vec<AlarmState>,
    calendars: Vec<calendar::Outlook>,
    /// For the channels that have a maths function.
    tallies: BTreeMap<ChannelId, Tally>,
    is_shutting_down: bool,
    buffers: Vec<VecDeque<f64>>,
    random: Random,
    /// For each report: the period that it was last seen in.
    reported: Vec<Option<i64>>,
    field: devices::Field,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
struct ProgramState {
    due: Micros,
    is_stopped: bool,
}

/// A program, in running order, with what is updated along with it.
#[derive(Clone, Debug, Default)]
struct Scheduled {
    program: ProgramId,
    alarms: Vec<AlarmId>,
    /// Its inputs that have a maths function, and its other channels that have.
    maths: [Vec<ChannelId>; 2],
}

/// The runtime less its slots, which the VM holds while code runs.
struct Plant<'a> {
    app: &'a VerifiedApp,
    state: &'a mut Resources,
    events: &'a mut Vec<Event>,
    scratch: &'a mut Vec<f64>,
    clock: &'a mut clock::LocalClock,
    transit: &'a mut devices::Transit,
}

impl Runtime {
    /// An app about to run its second 0, at `start` on the wall clock.
    pub fn new(app: Arc<VerifiedApp>, start: WallTime) -> Self {
        let programs = (0..app.programs.len()).map(ProgramId::at);
        let mut schedule: Vec<_> =
            programs.map(|program| Scheduled { program, ..Scheduled::default() }).collect();
        for (index, alarm) in app.alarms.iter().enumerate() {
            schedule[alarm.program.index()].alarms.push(AlarmId::at(index));
        }
        let mut tallies = BTreeMap::new();
        for (index, channel) in app.channels.iter().enumerate() {
            if let (Some(_), Owner::Program(program)) = (channel.settings.maths, channel.owner) {
                schedule[program.index()].maths[usize::from(channel.role != Role::Input)]
                    .push(ChannelId::at(index));
                tallies.insert(ChannelId::at(index), channel.fresh_tally());
            }
        }
        schedule.sort_by_key(|entry| app.programs[entry.program.index()].rank);
        let resources = Resources {
            now: Micros::ZERO,
            epoch: start,
            next_second: Micros::ZERO,
            programs: vec![ProgramState::default(); app.programs.len()],
            queues: vec![Default::default(); app.programs.len()],
            overrides: vec![Override::default(); app.channels.len()],
            overridden: Vec::new(),
            alarms: vec![AlarmState::default(); app.alarms.len()],
            buffers: app
                .buffers
                .iter()
                .map(|buffer| VecDeque::with_capacity(buffer.capacity as usize))
                .collect(),
            calendars: vec![Default::default(); app.calendars.len()],
            tallies,
            is_shutting_down: false,
            random: Random::default(),
            reported: vec![None; app.reports.len()],
            field: devices::Field::new(&app),
        };
        let state = State { slots: app.runnable().first_slots(), resources };
        Self {
            app,
            state,
            schedule,
            machine: Machine::default(),
            events: Vec::new(),
            scratch: Vec::new(),
            clock: Default::default(),
            transit: Default::default(),
        }
    }

    /// Goes on from a state that has been stored. None where it is not one of `app`.
    pub fn resume(app: Arc<VerifiedApp>, state: State) -> Option<Self> {
        let fresh = Self::new(app, WallTime(0));
        let sizes = |State { slots, resources: r }: &State| {
            [
                slots.len(),
                r.programs.len(),
                r.queues.len(),
                r.overrides.len(),
                r.alarms.len(),
                r.calendars.len(),
                r.buffers.len(),
                r.reported.len(),
            ]
        };
        let (app, resources) = (&fresh.app, &state.resources);
        let fits = sizes(&state) == sizes(&fresh.state)
            && state.slots.iter().all(|value| value.is_finite())
            && resources.overridden.is_sorted_by(|a, b| a < b)
            && resources.overridden.iter().all(|id| id.index() < app.channels.len())
            && resources.queues.iter().all(|queue| queue.fits(app.handlers.len()))
            && resources
                .buffers
                .iter()
                .zip(&app.buffers)
                .all(|(values, buffer)| values.len() <= buffer.capacity as usize)
            && resources.field.fits(app);
        fits.then_some(Self { state, ..fresh })
    }

    /// Takes up another's app and state, and keeps its own observer and events.
    pub fn continue_as(&mut self, other: &Self) {
        (self.app, self.state, self.schedule) =
            (Arc::clone(&other.app), other.state.clone(), other.schedule.clone());
        (self.transit, self.clock) = (self.transit.for_next_app(), Default::default());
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

    #[inline]
    pub fn next_due(&self) -> Micros {
        self.next_program_due().min(self.state.resources.field.next_due(&self.app).max(self.now()))
    }

    #[inline]
    pub fn next_program_due(&self) -> Micros {
        let resources = &self.state.resources;
        if !self.app.handlers.is_empty() && resources.queues.iter().any(handlers::Queue::is_ready) {
            return resources.now;
        }
        resources
            .programs
            .iter()
            .map(|program| program.due)
            .fold(resources.next_second, Ord::min)
            .max(resources.now)
    }

    /// Runs once whatever is due by `now`. Ticks that were missed are not made up for.
    #[inline]
    pub fn run_at(&mut self, now: Micros) {
        self.run_programs_at(now);
        if !self.app.buses.is_empty() {
            self.run_buses();
        }
    }

    /// The same, but nothing happens on any bus.
    pub fn run_programs_at(&mut self, now: Micros) {
        let Self { app, state, schedule, machine, events, scratch, clock, transit } = self;
        let (slots, state) = (&mut state.slots[..], &mut state.resources);
        state.now = state.now.max(now);
        let mut plant = Plant { app, state, events, scratch, clock, transit };
        let is_new_second = plant.state.next_second <= now;
        if is_new_second {
            plant.state.next_second = now.next_multiple(Micros::SECOND);
            plant.every_second(slots);
        }
        let has_handlers = !app.handlers.is_empty();
        for Scheduled { program: id, alarms, maths: [before, after] } in schedule.iter() {
            if has_handlers {
                plant.run_handlers(*id, machine, slots);
            }
            let (program, state) =
                (&app.programs[id.index()], &mut plant.state.programs[id.index()]);
            if state.due > now {
                continue;
            }
            state.due = now.next_multiple(program.period);
            if state.is_stopped {
                continue;
            }
            machine.run(app.runnable(), program.inputs, slots, &mut plant);
            // A maths function counts seconds, however often its program runs.
            before
                .iter()
                .filter(|_| is_new_second)
                .for_each(|&channel| plant.apply_maths(channel, slots));
            let (first, last) =
                alarms.split_at(if program.has_alarms_last { 0 } else { alarms.len() });
            first.iter().for_each(|&alarm| plant.update_alarm(alarm, slots));
            plant.forget_program_overrides(Owner::Program(*id), slots);
            machine.run(app.runnable(), program.main, slots, &mut plant);
            if has_handlers {
                plant.run_handlers(*id, machine, slots);
            }
            after
                .iter()
                .filter(|_| is_new_second)
                .for_each(|&channel| plant.apply_maths(channel, slots));
            last.iter().for_each(|&alarm| plant.update_alarm(alarm, slots));
        }
        if is_new_second && !self.app.devices.is_empty() {
            self.tick_devices();
        }
    }

    pub fn value(&self, point: &Point) -> f64 {
        self.slot(point.slot)
    }

    pub fn slot(&self, slot: Slot) -> f64 {
        // Adding 0 turns -0 into 0.
        self.state.slots[slot.index()] + 0.0
    }

    pub fn slots(&self) -> &[f64] {
        &self.state.slots
    }

    /// While there is an observer, code runs one instruction at a time, and more slowly.
    pub fn observe(&mut self, observer: Option<SharedObserver>) {
        self.machine.observer = observer;
    }

    pub fn get(&self, name: &str) -> Result<f64, String> {
        Ok(self.value(self.app.points().require(name)?))
    }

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

    fn split(&mut self) -> (Plant<'_>, &mut [f64]) {
        let Self { app, state, events, scratch, clock, transit, .. } = self;
        (
            Plant { app, state: &mut state.resources, events, scratch, clock, transit },
            &mut state.slots,
        )
    }
}

impl Resources {
    fn wall_time(&self) -> WallTime {
        self.epoch + self.now
    }
}

impl Plant<'_> {
    fn every_second(&mut self, slots: &mut [f64]) {
        self.state.queues.iter_mut().for_each(handlers::Queue::start_second);
        self.follow_calendars(slots);
        self.expire_overrides(slots);
        self.send_reports();
    }

    fn follow_calendars(&mut self, slots: &mut [f64]) {
        let (app, now) = (self.app, self.state.wall_time());
        for (calendar, outlook) in app.calendars.iter().zip(&mut self.state.calendars) {
            outlook.follow(
                &calendar::Schedule {
                    calendar: &calendar.settings,
                    holidays: &app.holidays,
                    zone: app.time_zone(),
                },
                now,
            );
            slots[calendar.slot.index()] = truth(outlook.is_on);
        }
    }
}
