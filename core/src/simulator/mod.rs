//! A target on simulated time.

mod inputs;
mod twins;

use jiff::civil::{DateTime, date};

pub use inputs::Inputs;
pub use twins::Misbehaviour;

use crate::app::{BusId, ChannelId, Point, Resource, Role};
use crate::image::Image;
use crate::protocol::{Answer, Command, Frame, Notice, Request};
use crate::runtime::{PortEvent, Probe};
use crate::target::{NO_APP, Target};
use crate::time::{Micros, WallTime};

/// Where a simulation starts unless told otherwise, in local time: a Monday in winter.
pub const DEFAULT_START: DateTime = date(2026, 1, 5).at(0, 0, 0, 0);

const USER: &str = "you";

/// A run from the start, second by second.
#[derive(Clone, Debug)]
pub struct Simulation {
    pub target: Target,
    seconds: u64,
    twins: twins::Twins,
}

/// Answers the protocol for the IDE. Its host paces it.
#[derive(Debug, Default)]
pub struct Simulator {
    simulation: Option<Simulation>,
    speed: f64,
    /// Simulated seconds that real time has earned and that have not run yet.
    owed: f64,
}

impl Simulation {
    pub fn new(image: Image, start: DateTime) -> Result<Self, String> {
        let start = WallTime::of(start, image.app().time_zone())
            .ok_or_else(|| format!("{start} is out of range"))?;
        let mut simulation =
            Self { target: Target::new(image, start), seconds: 0, twins: Default::default() };
        simulation.connect_twins();
        Ok(simulation)
    }

    /// See [`Target::replace`].
    pub fn replace(&mut self, image: Image) {
        self.target.replace(image);
        self.connect_twins();
    }

    /// Runs everything that is due in the next second, each thing at its own moment.
    pub fn step(&mut self) {
        self.seconds += 1;
        let (runtime, end) = (&mut self.target.runtime, Micros::seconds(self.seconds));
        loop {
            let (due, arrival) = (runtime.next_due(), self.twins.next_arrival());
            if due.min(arrival) >= end {
                return;
            }
            if due < arrival {
                runtime.run_at(due);
            } else if let Some((bus, bytes)) = self.twins.take_arrival(runtime.app()) {
                runtime.port_event(bus, PortEvent::Received(Default::default(), bytes), arrival);
            }
            runtime.take_outgoing().iter().for_each(|frame| self.twins.hear(frame, runtime));
        }
    }

    /// Sets all the values, or none. Here a device's value can be set too: its twin then reports it.
    pub fn set<'a>(
        &mut self,
        values: impl IntoIterator<Item = (&'a str, f64)>,
        by: &str,
    ) -> Result<(), String> {
        let app = self.target.runtime.app().clone();
        let values =
            values.into_iter().map(|(name, value)| Ok((app.points().require(name)?, value)));
        let (measured, own): (Vec<_>, Vec<_>) = values
            .collect::<Result<Vec<_>, String>>()?
            .into_iter()
            .partition(|(point, _)| self.measured(point).is_some());
        self.target
            .runtime
            .set(own.into_iter().map(|(point, value)| (point.name.as_str(), value)), by)?;
        measured.into_iter().for_each(|(point, value)| self.write(point, value));
        Ok(())
    }

    pub fn misbehave(&mut self, device: &str, misbehaviour: Misbehaviour) -> Result<(), String> {
        self.twins.misbehave(device, misbehaviour)
    }

    /// Runs on until the probe has its result.
    pub fn probe(&mut self, bus: &str, probe: Probe) -> Result<Vec<u16>, String> {
        self.target.runtime.probe(bus, probe)?;
        let second = |_| {
            self.step();
            self.target.runtime.take_probed(probe.ticket)
        };
        (0..200).find_map(second).unwrap_or_else(|| Err("the bus is too busy".to_owned()))
    }

    fn check_value(&self, point: &Point, value: f64) -> Result<(), String> {
        if self.measured(point).is_some() {
            Ok(())
        } else {
            self.target.runtime.check_value(point, value)
        }
    }

    fn write(&mut self, point: &Point, value: f64) {
        let Some(channel) = self.measured(point) else {
            return self.target.runtime.write(point, value);
        };
        match self.target.runtime.app().register(channel) {
            Some((device, register)) => self.twins.store(&device.name, &register.layout, value),
            None => self.target.runtime.simulate_reading(channel, value),
        }
    }

    /// The channel, where it is one that only its device gives a value.
    fn measured(&self, point: &Point) -> Option<ChannelId> {
        let Resource::Channel(id) = point.resource else { return None };
        let channel = &self.target.runtime.app().channels[id.index()];
        (channel.is_read && channel.role != Role::Input).then_some(id)
    }

    fn connect_twins(&mut self) {
        let runtime = &mut self.target.runtime;
        self.twins.follow(runtime.app());
        for bus in (0..runtime.app().buses.len()).map(BusId::at) {
            runtime.port_event(bus, PortEvent::Opened, runtime.now());
        }
    }
}

impl Simulator {
    /// The answer comes last, after the news that the request caused.
    pub fn handle(&mut self, request: &Request) -> Vec<Notice> {
        let result = self.perform(&request.command);
        let mut notices = Vec::new();
        if result.is_ok() && matches!(request.command, Command::Push { .. } | Command::Reset) {
            notices.push(self.catalog());
        }
        if !matches!(request.command, Command::Traffic { .. }) {
            notices.extend(self.news());
        }
        notices.push(Notice::answering(request.id, result));
        notices
    }

    pub fn catalog(&self) -> Notice {
        Notice::Catalog {
            app: self.simulation.as_ref().map(|simulation| simulation.target.catalog()),
        }
    }

    /// Runs the seconds that `elapsed` real time is worth, while the host `has_time` for them.
    pub fn advance(&mut self, elapsed: Micros, mut has_time: impl FnMut() -> bool) -> Vec<Notice> {
        self.owed += elapsed.as_seconds() * self.speed;
        let Some(simulation) = self.simulation.as_mut().filter(|_| self.owed >= 1.0) else {
            return Vec::new();
        };
        while self.owed >= 1.0 {
            simulation.step();
            self.owed -= 1.0;
            if simulation.seconds % 16 == 0 && !has_time() {
                self.owed = 0.0;
            }
        }
        self.news()
    }

    fn perform(&mut self, command: &Command) -> Result<Answer, String> {
        match (command, &mut self.simulation) {
            (Command::Push { image, .. }, running) => {
                let image = Image::open(&image.0).map_err(|error| error.to_string())?;
                match running {
                    Some(simulation) if simulation.seconds > 0 => simulation.replace(image),
                    _ => {
                        let kept =
                            running.as_ref().map(|simulation| simulation.target.runtime.kept());
                        let mut fresh = Simulation::new(image, DEFAULT_START)?;
                        let tuned = kept
                            .into_iter()
                            .flatten()
                            .filter(|fact| !matches!(fact, crate::runtime::Kept::Value { .. }));
                        fresh.target.runtime.restore(&tuned.collect::<Vec<_>>());
                        *running = Some(fresh);
                    }
                }
            }
            (_, None) => return Err(NO_APP.to_owned()),
            (Command::Run { speed }, _) if *speed > 0.0 => self.speed = *speed,
            (Command::Run { .. }, _) => return Err("the speed must be more than 0".to_owned()),
            (Command::Pause, _) => self.pause(),
            (Command::Step, Some(simulation)) => {
                simulation.step();
                self.pause();
            }
            (Command::Reset, Some(simulation)) => {
                *simulation = Simulation::new(simulation.target.image.clone(), DEFAULT_START)?;
                self.pause();
            }
            (Command::Set { values }, Some(simulation)) => {
                simulation.set(values.iter().map(|(name, &value)| (name.as_str(), value)), USER)?;
            }
            (Command::Fault { device, fault }, Some(simulation)) => {
                simulation.misbehave(device, *fault)?
            }
            (Command::Probe { bus, unit, block }, Some(simulation)) => {
                return simulation
                    .probe(bus, Probe { ticket: 0, unit: *unit, block: *block })
                    .map(Answer::from);
            }
            (_, Some(simulation)) => return simulation.target.perform(command, USER),
        }
        Ok(Answer::default())
    }

    fn pause(&mut self) {
        (self.speed, self.owed) = (0.0, 0.0);
    }

    fn news(&mut self) -> Vec<Notice> {
        let Some(Simulation { target, twins, .. }) = &mut self.simulation else {
            return Vec::new();
        };
        let events = target.runtime.take_events();
        let mut frame = Frame { speed: Some(self.speed), ..target.frame() };
        for (device, status) in target.runtime.app().devices.iter().zip(&mut frame.devices) {
            status.fault = twins.misbehaviour(&device.name);
        }
        let frame = Notice::Frame(frame);
        if events.is_empty() { vec![frame] } else { vec![frame, Notice::Events { events }] }
    }
}
