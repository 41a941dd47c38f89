//! A controller and the virtual devices around it: what runs in a simulated second, and what can be set from outside.

use jiff::civil::DateTime;
use plantroom_api::target::Target;
use plantroom_base::time::{Micros, WallTime};
use plantroom_fieldbus::modbus::slave::Peer;
use plantroom_formats::image::Image;
use plantroom_model::app::{Point, measured};
use plantroom_runtime::{CommandError, PortEvent, Runtime};

use crate::devices::VirtualDevices;
use crate::error::SimulationError;

/// Borrows its parts from their owner, so that a scenario's player, which has the same owner, can act on them.
pub struct Site<'a> {
    pub target: &'a mut Target,
    pub devices: &'a mut VirtualDevices,
    /// How many have run.
    pub seconds: &'a mut u64,
}

/// A controller before its second 0, which is at the local time `start`, and the devices on its open buses.
pub fn power_up(
    image: Image,
    start: DateTime,
) -> Result<(Target, VirtualDevices), SimulationError> {
    let Some(wall_time) = WallTime::of(start, image.app().time_zone()) else {
        return Err(SimulationError::StartOutOfRange(start));
    };
    let mut target = Target::new(image, wall_time);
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
        if *self.seconds == 0 {
            self.read_before_second_zero();
        } else {
            self.report_remote_points();
        }
        self.run_what_is_due();
    }

    #[inline]
    pub fn report_remote_points(&mut self) {
        self.devices.report_remote_points(&mut self.target.runtime, Micros::seconds(*self.seconds));
    }

    /// Runs the programs and the buses up to the next whole second.
    #[inline]
    pub fn run_what_is_due(&mut self) {
        let runtime = &mut self.target.runtime;
        let devices = &mut *self.devices;
        *self.seconds += 1;
        let end = Micros::seconds(*self.seconds);
        loop {
            let due = runtime.next_due();
            let arrival = devices.next_arrival();
            if due.min(arrival) >= end {
                return;
            }
            // Bytes win a tie, so that an answer that comes just at its timeout is in time.
            if due < arrival {
                runtime.run_at(due);
            } else if let Some((bus, bytes)) = devices.take_arrival(runtime.app()) {
                runtime.port_event(bus, PortEvent::Received(Peer::default(), bytes), arrival);
            }
            if runtime.has_outgoing() {
                for frame in &runtime.take_outgoing() {
                    devices.hear(frame, runtime);
                }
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
