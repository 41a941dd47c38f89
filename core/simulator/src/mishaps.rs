//! What can befall a site: its parts fail, its controller restarts, its power is cut and its clock is set.

use plantroom_base::time::{Micros, WallTime};
use plantroom_model::app::{ChannelId, Misbehaviour};
use plantroom_runtime::Runtime;
use plantroom_scenario::parser::ClockChange;
use plantroom_scenario::{Fault, Part};

use crate::error::SimulationError;
use crate::power::PowerCut;
use crate::site::Site;

/// How long a controller that is stopping waits for its safe values to arrive, as a gateway does.
const LONGEST_SHUTDOWN: Micros = Micros::seconds(5);

impl Site<'_> {
    pub fn fail(&mut self, fault: Fault) -> Result<(), SimulationError> {
        let runtime = &mut self.target.runtime;
        let app = runtime.app().clone();
        match fault {
            Fault::Device(_, misbehaviour) => {
                self.devices.set_misbehaviour(fault.part().name(&app), misbehaviour)?;
            }
            Fault::Bus(id) => self.devices.fail_bus(id, runtime),
            Fault::Sensor(id, how) => {
                if let Some(sensor) = app.channels[id.index()].settings.sensor {
                    self.break_sensor(id, sensor.reading(how));
                }
            }
        }
        Ok(())
    }

    pub fn mend(&mut self, part: Part) -> Result<(), SimulationError> {
        let runtime = &mut self.target.runtime;
        let app = runtime.app().clone();
        match part {
            Part::Device(_) => {
                self.devices.set_misbehaviour(part.name(&app), Misbehaviour::None)?
            }
            Part::Bus(id) => self.devices.mend_bus(id, runtime),
            Part::Sensor(id) => match self.devices.broken_sensors(&app, id) {
                Some(sensors) => {
                    sensors.remove(part.name(&app));
                }
                None => runtime.stop_forcing(id),
            },
        }
        Ok(())
    }

    /// A clean stop, which sends the devices their safe values, and a start. It takes no simulated time.
    pub fn restart(&mut self) {
        if self.power.cut.is_some() {
            return;
        }
        let before = &self.target.runtime;
        let next = before.started_again(&before.kept_for_restart(), self.wall_time());
        self.send_safe_values();
        self.take_up(next);
    }

    /// The controller is dead for the next `seconds`, and then starts.
    pub fn cut_power(&mut self, seconds: u64) {
        let ends_at = self.seconds.saturating_add(seconds);
        if let Some(cut) = &mut self.power.cut {
            cut.ends_at = cut.ends_at.max(ends_at);
            return;
        }
        let stored = self.target.runtime.kept_for_restart().into();
        self.power.cut = Some(PowerCut { ends_at, stored });
        self.target.runtime.lose_power();
    }

    pub fn change_clock(&mut self, change: ClockChange) -> Result<(), SimulationError> {
        let time = match change {
            ClockChange::Forward(step) => self.wall_time() + step,
            ClockChange::Back(step) => self.wall_time() - step,
            ClockChange::To(local) => WallTime::of(local, self.target.runtime.app().time_zone())
                .ok_or(SimulationError::StartOutOfRange(local))?,
        };
        self.target.runtime.set_wall_time(self.uptime(), time);
        Ok(())
    }

    /// Only the models run. After the last second of the cut, the controller starts.
    #[cold]
    pub fn run_second_without_power(&mut self) {
        *self.seconds += 1;
        let end = self.uptime();
        let runtime = &mut self.target.runtime;
        while runtime.next_program_due() < end {
            runtime.run_programs_at(runtime.next_program_due());
        }
        // A dead controller keeps no log.
        runtime.take_events();
        if let Some(cut) = self.power.cut.take_if(|cut| cut.ends_at <= *self.seconds) {
            let next = self.target.runtime.started_again(&cut.stored, self.wall_time());
            self.take_up(next);
        }
    }

    /// A device's own sensor fails in its virtual device, so that the register's checks see the false reading.
    fn break_sensor(&mut self, id: ChannelId, reading: f64) {
        let runtime = &mut self.target.runtime;
        match self.devices.broken_sensors(runtime.app(), id) {
            Some(sensors) => {
                sensors.insert(runtime.app().channels[id.index()].name.clone(), reading);
            }
            None => runtime.start_forcing(id, reading),
        }
    }

    fn send_safe_values(&mut self) {
        let end = self.uptime() + LONGEST_SHUTDOWN;
        let runtime = &mut self.target.runtime;
        if runtime.app().devices.is_empty() {
            return;
        }
        runtime.shut_down();
        self.report_remote_points();
        self.pass_on_frames();
        self.run_until(end, &mut |_, _| {});
    }

    fn take_up(&mut self, next: Runtime) {
        self.target.runtime = next;
        self.power.started_at = *self.seconds;
        self.devices.reconnect(&mut self.target.runtime);
    }
}
