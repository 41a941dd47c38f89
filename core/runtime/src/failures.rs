//! Judges the alarms that need no set-up: a failed device, a dead bus and a stopped program.
//!
//! One cause gives one alarm. A device's is raised only for questions that it missed while its bus worked, so it
//! stays quiet while the bus is down, and also while the devices come back one by one.

use plantroom_base::time::Micros;
use plantroom_fieldbus::Framing;
use plantroom_model::app::{AlarmId, App, BusId, DeviceId, Failure, Status};

use crate::context::RunContext;
use crate::failure_alarms::{DeviceCounts, FailureAlarms};

/// How long after a start a bus on which nothing has been asked yet may still turn out to be dead.
const TIME_TO_ASK: Micros = Micros::seconds(30);

#[derive(Clone, Copy, PartialEq)]
enum Verdict {
    Failed,
    Sound,
    /// The alarm stays as it is. So one that was active before a restart is neither cleared nor raised again.
    Open,
}

impl RunContext<'_> {
    /// Once a second, before the programs, so that their wires see the alarms as they now stand.
    #[inline]
    pub(crate) fn judge_failures(&mut self, watched: &mut FailureAlarms, slots: &mut [f64]) {
        // A shutdown stops every program, and that is no failure.
        if self.state.is_shutting_down {
            return;
        }
        if !watched.counts.is_empty() {
            self.count_devices(&mut watched.counts);
        }
        for &(id, failure) in &watched.alarms {
            let verdict = match failure {
                Failure::Program(program) if self.state.programs[program.index()].is_stopped => {
                    Verdict::Failed
                }
                Failure::Program(_) => Verdict::Sound,
                Failure::Write(device) => self.write_verdict(id, device, slots),
                Failure::Bus(bus) => self.bus_verdict(bus, watched.counts[bus.index()]),
                Failure::Device(device) => self.device_verdict(device, &watched.counts),
            };
            let state = &mut self.state.alarms[id.index()];
            if verdict == Verdict::Open || (verdict == Verdict::Failed) == state.is_tripped {
                state.pending_since = None;
            } else {
                self.turn_failure_alarm(id, failure, slots);
            }
        }
    }

    /// Also forgives the devices of a dead bus what they have missed.
    fn count_devices(&mut self, counts: &mut [DeviceCounts]) {
        let fieldbus = &mut self.state.fieldbus;
        counts.fill(DeviceCounts::default());
        for (device, state) in self.app.devices.iter().zip(&fieldbus.devices) {
            if device.stand_in.is_some() {
                continue;
            }
            let count = &mut counts[device.bus.index()];
            count.has_devices = true;
            match state.status {
                Status::Ok => count.answering += 1,
                Status::Trying if state.misses > 0 => count.missing += 1,
                Status::Trying => {}
                Status::Failed => {
                    count.failed += 1;
                    count.failed_alone += u32::from(state.own_misses >= device.patience.attempts);
                }
            }
        }
        for (device, state) in self.app.devices.iter().zip(&mut fieldbus.devices) {
            let bus = device.bus.index();
            let is_silent = shares_a_line(self.app, device.bus) && counts[bus].have_all_failed();
            if fieldbus.lines[bus].trouble.is_some() || (is_silent && counts[bus].failed > 1) {
                state.own_misses = 0;
            }
        }
    }

    fn bus_verdict(&self, bus: BusId, counts: DeviceCounts) -> Verdict {
        let line = &self.state.fieldbus.lines[bus.index()];
        if line.is_unopened() {
            return Verdict::Open;
        }
        if line.trouble.is_some() {
            return Verdict::Failed;
        }
        if counts.answering > 0 || !counts.has_devices || !shares_a_line(self.app, bus) {
            return Verdict::Sound;
        }
        if counts.have_all_failed() {
            // A lone device that is silent behind a working port has an alarm of its own.
            let is_lone_device = counts.failed == 1 && counts.failed_alone == 1;
            return if is_lone_device { Verdict::Sound } else { Verdict::Failed };
        }
        if counts.missing > 0 || self.state.now < TIME_TO_ASK {
            return Verdict::Open;
        }
        Verdict::Sound
    }

    fn device_verdict(&self, id: DeviceId, counts: &[DeviceCounts]) -> Verdict {
        let device = &self.app.devices[id.index()];
        let state = &self.state.fieldbus.devices[id.index()];
        if state.status == Status::Ok {
            return Verdict::Sound;
        }
        // While all the others are missing questions too, the bus may be to blame.
        let counts = counts[device.bus.index()];
        let is_bus_in_doubt =
            shares_a_line(self.app, device.bus) && counts.answering == 0 && counts.missing > 0;
        if state.own_misses < device.patience.attempts || is_bus_in_doubt {
            return Verdict::Open;
        }
        Verdict::Failed
    }

    fn write_verdict(&self, alarm: AlarmId, device: DeviceId, slots: &[f64]) -> Verdict {
        if self.given_up_write(device, slots).is_some() {
            return Verdict::Failed;
        }
        // After a restart, it takes a few writes to find a trouble again.
        let active_since = self.state.alarms[alarm.index()].active_since;
        let is_from_earlier_run = active_since.is_some_and(|since| since < self.state.epoch);
        if is_from_earlier_run && self.state.now < TIME_TO_ASK {
            Verdict::Open
        } else {
            Verdict::Sound
        }
    }

    /// The verdict differs from the alarm's state, which follows once its delay is over.
    #[cold]
    fn turn_failure_alarm(&mut self, id: AlarmId, failure: Failure, slots: &mut [f64]) {
        let settings = &self.app.alarms[id.index()].settings;
        let now = self.state.now;
        let state = &mut self.state.alarms[id.index()];
        if state.is_blocked() {
            state.pending_since = None;
            return;
        }
        if !state.turn_after(now, settings.on_delay, settings.off_delay) {
            return;
        }
        if state.is_tripped {
            let message = match settings.message.as_str() {
                "" => failure.describe(),
                message => message,
            };
            let cause = match self.particulars(failure, slots) {
                Some(particulars) => format!("{message} ({particulars})"),
                None => message.to_owned(),
            };
            self.announce(id, &cause);
        }
        self.settle_alarm(id, slots);
    }

    /// What a technician would ask next.
    fn particulars(&self, failure: Failure, slots: &[f64]) -> Option<String> {
        let fieldbus = &self.state.fieldbus;
        match failure {
            Failure::Device(id) => {
                let (_, outcome) = fieldbus.devices[id.index()].trouble.as_ref()?;
                Some(outcome.to_string())
            }
            Failure::Bus(id) => {
                let trouble = fieldbus.lines[id.index()].trouble.as_deref();
                Some(trouble.unwrap_or("none of its devices answers").to_owned())
            }
            Failure::Write(id) => {
                let (channel, trouble) = self.given_up_write(id, slots)?;
                Some(format!("{}: {trouble}", self.app.channels[channel.index()].name))
            }
            Failure::Program(_) => None,
        }
    }
}

impl DeviceCounts {
    fn have_all_failed(self) -> bool {
        self.failed > 0 && self.answering == 0 && self.missing == 0
    }
}

/// Whether silence from all its devices speaks against the bus. A broker's devices are never asked anything.
fn shares_a_line(app: &App, bus: BusId) -> bool {
    app.buses[bus.index()].framing != Framing::Mqtt
}
