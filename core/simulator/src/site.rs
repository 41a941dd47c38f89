//! A controller and the virtual devices around it: what runs in a simulated second, and what can be set from outside.

use std::sync::Arc;

use jiff::civil::DateTime;
use plantroom_api::target::Target;
use plantroom_base::time::{Micros, WallTime};
use plantroom_fieldbus::modbus::slave::Peer;
use plantroom_formats::image::Image;
use plantroom_model::app::{Point, VerifiedApp, measured};
use plantroom_runtime::{CommandError, PortEvent, Runtime, Watch};

use crate::devices::VirtualDevices;
use crate::error::SimulationError;
use crate::power::Power;

/// Borrows its parts from their owner, so that a scenario's player, which has the same owner, can act on them.
pub struct Site<'a> {
    pub target: &'a mut Target,
    pub devices: &'a mut VirtualDevices,
    /// How many have run.
    pub seconds: &'a mut u64,
    pub power: &'a mut Power,
}

/// A controller before its second 0, which is at the local time `start`, and the devices on its open buses.
///
/// What runs is `app`, which must have all that the image's app has, in the same places.
pub fn power_up(
    image: Image,
    app: Arc<VerifiedApp>,
    start: DateTime,
) -> Result<(Target, VirtualDevices), SimulationError> {
    let Some(wall_time) = WallTime::of(start, image.app().time_zone()) else {
        return Err(SimulationError::StartOutOfRange(start));
    };
    let mut target = Target { image, runtime: Runtime::new(app, wall_time) };
    let mut devices = VirtualDevices::default();
    devices.connect(&mut target.runtime);
    Ok((target, devices))
}

/// Whether [`Site::write`] may be given this value. A virtual device can be made to measure anything.
pub fn validate_value(runtime: &Runtime, point: &Point, value: f64) -> Result<(), CommandError> {
    if measured(runtime.app(), point).is_some() {
        return Ok(());
    }
    runtime.validate_value(point, value)
}

impl Site<'_> {
    /// Runs everything that is due in the next second, each thing at its own moment.
    pub fn run_second(&mut self) {
        self.run_watched_second(&mut |_, _| {});
    }

    /// Runs at least one second, and at most `most`. It stops after a second in which anything is logged.
    #[inline]
    pub fn run_seconds(&mut self, most: u64) {
        if !self.run_batch(most, None) {
            self.run_second();
        }
    }

    /// The same, and it also stops after a second in which `watch` returns true. That is shown the slots after each
    /// tick, with the time since the simulation began.
    #[inline]
    pub fn run_watched_seconds(
        &mut self,
        most: u64,
        mut watch: impl FnMut(&[f64], Micros) -> bool,
    ) {
        let started = Micros::seconds(self.power.started_at);
        if !self.run_batch(most, Some(&mut |slots, now| watch(slots, started + now))) {
            self.run_watched_second(&mut |slots, now| _ = watch(slots, now));
        }
    }

    /// Returns whether any seconds could be run in this quicker way.
    #[inline]
    fn run_batch(&mut self, most: u64, watch: Option<Watch>) -> bool {
        if self.power.cut.is_some() || *self.seconds == self.power.started_at {
            return false;
        }
        let seconds = self.target.runtime.run_batch(self.uptime(), most, watch);
        *self.seconds += seconds;
        seconds > 0
    }

    /// Runs one second, and after each tick shows `watch` the slots and the time since the simulation began.
    #[inline]
    fn run_watched_second(&mut self, watch: &mut impl FnMut(&[f64], Micros)) {
        if self.power.cut.is_some() {
            return self.run_second_without_power();
        }
        if *self.seconds == self.power.started_at {
            self.read_before_second_zero();
        } else {
            self.report_remote_points();
        }
        *self.seconds += 1;
        self.run_until(self.uptime(), watch);
    }

    /// The controller's own time at the start of the next second.
    #[inline]
    pub fn uptime(&self) -> Micros {
        self.power.uptime(*self.seconds)
    }

    /// What the controller's clock shows at the start of the next second.
    pub fn wall_time(&self) -> WallTime {
        self.power.wall_time(*self.seconds, &self.target.runtime)
    }

    #[inline]
    pub fn report_remote_points(&mut self) {
        let now = self.uptime();
        self.devices.report_remote_points(&mut self.target.runtime, now);
    }

    /// Runs the programs and the buses up to the next whole second.
    pub fn run_what_is_due(&mut self) {
        *self.seconds += 1;
        self.run_until(self.uptime(), &mut |_, _| {});
    }

    /// Runs the programs and the buses up to `end` on the controller's own time.
    #[inline]
    pub fn run_until(&mut self, end: Micros, watch: &mut impl FnMut(&[f64], Micros)) {
        let started = Micros::seconds(self.power.started_at);
        loop {
            let runtime = &mut self.target.runtime;
            let due = runtime.next_due();
            let arrival = self.devices.next_arrival();
            if due.min(arrival) >= end {
                return;
            }
            // Bytes win a tie, so that an answer that comes just at its timeout is in time.
            if due < arrival {
                let is_tick = runtime.app().buses.is_empty() || runtime.next_program_due() <= due;
                runtime.run_at(due);
                if is_tick {
                    watch(runtime.slots(), started + due);
                }
            } else if let Some((bus, bytes)) = self.devices.take_arrival(runtime.app()) {
                runtime.port_event(bus, PortEvent::Received(Peer::default(), bytes), arrival);
            }
            self.pass_on_frames();
        }
    }

    /// Lets the virtual devices hear what the controller has sent.
    #[inline]
    pub fn pass_on_frames(&mut self) {
        let runtime = &mut self.target.runtime;
        if runtime.has_outgoing() {
            for frame in &runtime.take_outgoing() {
                self.devices.hear(frame, runtime);
            }
        }
    }

    /// Sets all the values, or none. A value that a device measures goes to its virtual device.
    pub fn set_values<'n>(
        &mut self,
        values: impl IntoIterator<Item = (&'n str, f64)>,
        by: &str,
    ) -> Result<(), SimulationError> {
        let app = self.target.runtime.app().clone();
        let mut of_devices = Vec::new();
        let mut of_controller = Vec::new();
        for (name, value) in values {
            let point = app.points().lookup(name)?;
            if measured(&app, point).is_some() {
                of_devices.push((point, value));
            } else {
                of_controller.push((point.name.as_str(), value));
            }
        }
        // Only the controller can refuse, so it goes first.
        self.target.runtime.set_values(of_controller, by)?;
        for (point, value) in of_devices {
            self.write(point, value);
        }
        Ok(())
    }

    /// Sets a value with no check and no entry in the log, as a ramp or a table does each second.
    pub fn write(&mut self, point: &Point, value: f64) {
        let runtime = &mut self.target.runtime;
        let Some(channel) = measured(runtime.app(), point) else {
            runtime.write(point, value);
            return;
        };
        let is_stored = self.devices.store(runtime.app(), channel, value);
        if !is_stored {
            runtime.simulate_reading(channel, value);
        }
    }
}
