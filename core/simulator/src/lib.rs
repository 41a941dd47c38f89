//! A target on simulated time.

mod debugger;
mod inputs;
mod player;
mod replayer;
mod run;
mod session;
mod suite;
mod timeline;
mod trail;
mod twins;
mod why;

pub use inputs::Inputs;
use jiff::civil::DateTime;
use plantroom_api::target::Target;
use plantroom_base::time::{Micros, WallTime};
use plantroom_formats::compile;
use plantroom_formats::image::Image;
use plantroom_model::app::{BusId, Misbehaviour, Point, measured};
use plantroom_runtime::{PortEvent, Probe};
pub use player::Player;
pub use replayer::Replayer;
pub use session::Simulator;
pub use suite::Suite;

/// A run from the start, second by second. A clone of it has the same future.
#[derive(Clone, Debug)]
pub struct Simulation {
    pub target: Target,
    seconds: u64,
    twins: twins::Twins,
    player: Option<Box<Player>>,
    /// Where there is one, a recording takes the place of the clock and the twins.
    replayer: Option<Box<Replayer>>,
}

/// An image for a gateway holds its models' sources, but not their code.
pub fn with_models(image: Image) -> Image {
    let has_models = |image: &Image| image.app().programs.iter().any(|program| program.is_model);
    compile(&image.project()).simulated.filter(has_models).unwrap_or(image)
}

impl Simulation {
    pub fn new(image: Image, start: DateTime) -> Result<Self, String> {
        let start = WallTime::of(start, image.app().time_zone())
            .ok_or_else(|| format!("{start} is out of range"))?;
        let mut simulation = Self {
            target: Target::new(image, start),
            seconds: 0,
            twins: Default::default(),
            player: None,
            replayer: None,
        };
        simulation.connect_twins();
        Ok(simulation)
    }

    /// Runs a gateway's recording, with the app that made it or with an `edited` one.
    pub fn replaying(recording: &[u8], edited: Option<Image>) -> Result<Self, String> {
        let (replayer, target) =
            Replayer::new(recording, edited).map_err(|error| error.to_string())?;
        Ok(Self {
            target,
            seconds: 0,
            twins: Default::default(),
            player: None,
            replayer: Some(Box::new(replayer)),
        })
    }

    pub(crate) fn playing(mut self, mut player: Player) -> Self {
        player.go_on(&mut self);
        Self { player: Some(Box::new(player)), ..self }
    }

    /// How many have run.
    pub fn seconds(&self) -> u64 {
        self.seconds
    }

    pub fn player(&self) -> Option<&Player> {
        self.player.as_deref()
    }

    pub fn replayer(&self) -> Option<&Replayer> {
        self.replayer.as_deref()
    }

    /// See [`Target::replace`]. A scenario belongs to the old app, and ends.
    pub fn replace(&mut self, image: Image) {
        self.target.replace(image);
        self.player = None;
        self.connect_twins();
    }

    /// Runs everything that is due in the next second, each thing at its own moment.
    pub fn step(&mut self) {
        if let Some(replayer) = &mut self.replayer {
            self.seconds += u64::from(replayer.step(&mut self.target));
        } else if let Some(mut player) = self.player.take_if(|player| !player.is_done()) {
            player.drive(self);
            self.run_second();
            player.go_on(self);
            self.player = Some(player);
        } else {
            self.run_second();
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
            .partition(|(point, _)| measured(&app, point).is_some());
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

    pub(crate) fn check_value(&self, point: &Point, value: f64) -> Result<(), String> {
        if measured(self.target.runtime.app(), point).is_some() {
            Ok(())
        } else {
            self.target.runtime.check_value(point, value)
        }
    }

    pub(crate) fn write(&mut self, point: &Point, value: f64) {
        let runtime = &mut self.target.runtime;
        let Some(channel) = measured(runtime.app(), point) else {
            return runtime.write(point, value);
        };
        if !self.twins.store(runtime.app(), channel, value) {
            runtime.simulate_reading(channel, value);
        }
    }

    fn run_second(&mut self) {
        let runtime = &mut self.target.runtime;
        self.twins.report(runtime, Micros::seconds(self.seconds));
        self.seconds += 1;
        let end = Micros::seconds(self.seconds);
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
            if runtime.has_outgoing() {
                runtime.take_outgoing().iter().for_each(|frame| self.twins.hear(frame, runtime));
            }
        }
    }

    fn connect_twins(&mut self) {
        let runtime = &mut self.target.runtime;
        self.twins.follow(runtime.app());
        for bus in (0..runtime.app().buses.len()).map(BusId::at) {
            runtime.port_event(bus, PortEvent::Opened, runtime.now());
        }
    }
}
