//! One run of an app, second by second. The command line and the tests drive it directly, the IDE through a session.

use std::sync::Arc;

use jiff::civil::DateTime;
use plantroom_api::recording::RecordingError;
use plantroom_api::target::Target;
use plantroom_base::table::LineError;
use plantroom_base::time::Micros;
use plantroom_codegen::Engine;
use plantroom_fieldbus::Outcome;
use plantroom_formats::image::Image;
use plantroom_model::app::{Misbehaviour, VerifiedApp};
use plantroom_runtime::{Probe, ScanProbe};
use plantroom_scenario::Condition;

use crate::devices::VirtualDevices;
use crate::error::SimulationError;
use crate::generation::generate_code;
use crate::inputs::{InputError, Inputs, Series};
use crate::power::Power;
use crate::replayer::Replayer;
use crate::scenarios::{Player, ScenarioRun, Suite};
use crate::site::{self, Site};

/// How many seconds a probe may wait for its turn and its answer.
const LONGEST_PROBE: u32 = 200;

/// A run from the start, second by second. A clone of it has the same future.
#[derive(Clone, Debug)]
pub struct Simulation {
    pub target: Target,
    seconds: u64,
    devices: VirtualDevices,
    power: Power,
    player: Option<Box<Player>>,
    /// Where there is one, a recording takes the place of the clock and the virtual devices.
    replayer: Option<Box<Replayer>>,
}

impl Simulation {
    /// `start` is the local time of second 0.
    pub fn starting_at(image: Image, start: DateTime) -> Result<Self, SimulationError> {
        let app = Arc::clone(image.app());
        Self::of_variant(image, app, start)
    }

    /// See [`site::power_up`].
    pub(crate) fn of_variant(
        image: Image,
        app: Arc<VerifiedApp>,
        start: DateTime,
    ) -> Result<Self, SimulationError> {
        let (target, devices) = site::power_up(image, app, start)?;
        Ok(Self {
            target,
            seconds: 0,
            devices,
            power: Power::default(),
            player: None,
            replayer: None,
        })
    }

    /// Runs a gateway's recording, with the app that made it or with an `edited` one.
    pub fn of_recording(recording: &[u8], edited: Option<Image>) -> Result<Self, RecordingError> {
        let (replayer, target) = Replayer::new(recording, edited)?;
        Ok(Self {
            target,
            seconds: 0,
            devices: VirtualDevices::default(),
            power: Power::default(),
            player: None,
            replayer: Some(Box::new(replayer)),
        })
    }

    /// The scenario with this place in the suite's report, at its second 0.
    pub fn of_scenario(suite: &Suite, index: usize) -> Result<Self, SimulationError> {
        let ScenarioRun { target, devices, seconds, power, player } = suite.begin(index)?;
        Ok(Self { target, seconds, devices, power, player: Some(Box::new(player)), replayer: None })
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
        self.devices.connect(&mut self.target.runtime);
    }

    /// Runs everything that is due in the next second. At the end of a recording, it does nothing.
    pub fn step(&mut self) {
        self.stride(1);
    }

    /// Runs at least one second and at most `most`, with the same outcome as that many steps.
    ///
    /// Only the last of them can have events. It goes further than one only where earlier events have been taken.
    #[inline]
    pub fn stride(&mut self, most: u64) {
        self.stride_until(most, None);
    }

    /// The same, and it also stops after a second in which `condition` has held.
    #[inline]
    pub(crate) fn stride_until(&mut self, most: u64, condition: Option<&Condition>) {
        if let Some(replayer) = &mut self.replayer {
            if replayer.step(&mut self.target) {
                self.seconds += 1;
            }
        } else if let Some(mut player) = self.player.take_if(|player| !player.is_done()) {
            player.play_seconds(&mut self.site(), if condition.is_some() { 1 } else { most });
            self.player = Some(player);
        } else if let Some(condition) = condition {
            self.site().run_watched_seconds(most, |slots, _| condition.holds(slots));
        } else {
            self.site().run_seconds(most);
        }
    }

    /// See [`generate_code`]. In a replay, it also does so for a recorded app that runs beside an edited one.
    pub fn generate_code(&self, engine: &dyn Engine) {
        generate_code(self.target.runtime.app(), engine);
        if let Some(recorded) = self.replayer().and_then(Replayer::recorded) {
            generate_code(recorded.app(), engine);
        }
    }

    /// Sets all the values, or none. Here a device's value can be set too: its virtual device then reports it.
    pub fn set_values<'a>(
        &mut self,
        values: impl IntoIterator<Item = (&'a str, f64)>,
        by: &str,
    ) -> Result<(), SimulationError> {
        self.site().set_values(values, by)
    }

    /// Makes a virtual device fail in some way, or mends it with [`Misbehaviour::None`].
    pub fn set_misbehaviour(
        &mut self,
        device: &str,
        misbehaviour: Misbehaviour,
    ) -> Result<(), SimulationError> {
        self.devices.set_misbehaviour(device, misbehaviour)
    }

    /// Stops the controller cleanly and starts it again, with what a gateway would have stored. The models go on.
    pub fn restart(&mut self) {
        self.site().restart();
    }

    /// The controller is dead for the next `seconds`, with its outputs at 0, and then starts. The models go on.
    pub fn cut_power(&mut self, seconds: u64) {
        self.site().cut_power(seconds);
    }

    /// Runs on until the probe has its result.
    pub fn run_probe(&mut self, bus: &str, probe: Probe) -> Result<Vec<u16>, SimulationError> {
        self.target.runtime.queue_probe(bus, probe)?;
        self.await_probe(probe.ticket)?.map_err(SimulationError::ProbeFailed)
    }

    /// How a scan's read would end. It runs in a copy, so that a scan of thousands of reads lets no time pass.
    pub(crate) fn try_scan_probe(
        &self,
        bus: &str,
        scan: ScanProbe,
    ) -> Result<Outcome, SimulationError> {
        let mut copy = self.clone();
        copy.target.runtime.queue_scan_probe(bus, scan)?;
        Ok(copy.await_probe(scan.probe.ticket)?.err().unwrap_or(Outcome::Answered))
    }

    fn await_probe(&mut self, ticket: u64) -> Result<Result<Vec<u16>, Outcome>, SimulationError> {
        for _ in 0..LONGEST_PROBE {
            self.step();
            if let Some(result) = self.target.runtime.take_probe_result(ticket) {
                return Ok(result);
            }
        }
        Err(SimulationError::BusTooBusy)
    }

    pub(crate) fn misbehaviour(&self, device: &str) -> Misbehaviour {
        self.devices.misbehaviour(device)
    }

    /// How long the controller has run since it last started.
    pub(crate) fn uptime(&self) -> Micros {
        self.power.uptime(self.seconds)
    }

    /// Roughly how much memory a clone takes.
    pub(crate) fn estimated_bytes(&self) -> usize {
        let app = self.target.runtime.app();
        let buffered: usize = app.buffers.iter().map(|buffer| buffer.capacity as usize).sum();
        let bus_monitor = if app.buses.is_empty() { 0 } else { 100_000 };
        2000 + 16 * (app.code.slots.len() + buffered) + 200 * app.channels.len() + bus_monitor
    }

    /// Whether it follows a scenario that has not ended.
    #[inline]
    pub(crate) fn is_playing(&self) -> bool {
        self.player().is_some_and(|player| !player.is_done())
    }

    pub(crate) fn site(&mut self) -> Site<'_> {
        Site {
            target: &mut self.target,
            devices: &mut self.devices,
            seconds: &mut self.seconds,
            power: &mut self.power,
        }
    }
}

// These stand here since a scenario uses tables too, and a simulation holds its scenario.
impl Inputs {
    /// Checks the whole file against the app of a simulation. Its times count from that simulation's present.
    pub fn read(text: &str, simulation: &Simulation) -> Result<Self, LineError> {
        let runtime = &simulation.target.runtime;
        let start = simulation.power.wall_time(simulation.seconds, runtime);
        Ok(Self::parse(text, runtime, simulation.seconds, start)?)
    }

    /// Like [`Self::read`], for a file that has been read with the user's choices.
    pub fn of(series: &Series, simulation: &Simulation) -> Result<Self, InputError> {
        let runtime = &simulation.target.runtime;
        let start = simulation.power.wall_time(simulation.seconds, runtime);
        Self::schedule(series, runtime, simulation.seconds, start)
    }

    /// Sets what is due at the start of the simulation's next second.
    pub fn apply(&mut self, simulation: &mut Simulation) {
        self.write_due(&mut simulation.site());
    }
}
