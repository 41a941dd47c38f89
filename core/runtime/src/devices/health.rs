//! A device's counters and status. Every protocol's exchanges end here, whether the runtime made the frames or
//! the host did, so a device fails and recovers by the same rule on every bus.

use plantroom_fieldbus::{Fault, Outcome};
use plantroom_model::app::{DeviceId, Status};

use crate::context::RunContext;
use crate::event::EventKind;

/// How one exchange with a device has ended.
pub struct Exchange<'app> {
    pub device: DeviceId,
    /// The telegram or the point that it was about.
    pub subject: &'app str,
    pub outcome: Outcome,
    /// How many of the device's attempts it uses up. 0 shows that the device is alive, and gives them all back.
    pub misses: u16,
}

impl RunContext<'_> {
    /// Counts the exchange, and returns the status that its device now has.
    pub fn judge_device(&mut self, exchange: Exchange, slots: &mut [f64]) -> Status {
        let Exchange { device: id, subject, outcome, misses } = exchange;
        let device = &self.app.devices[id.index()];
        if let Some(counter) = outcome.counter() {
            slots[device.figures.plus(counter).index()] += 1.0;
        }

        let state = &mut self.state.fieldbus.devices[id.index()];
        if outcome == Outcome::Answered {
            // Another subject's trouble stands until that one succeeds.
            state.trouble.take_if(|(name, _)| name == subject);
        } else {
            state.trouble = Some((subject.to_owned(), outcome));
        }
        state.misses = if misses == 0 { 0 } else { state.misses.saturating_add(misses) };
        if misses == 0 {
            state.own_misses = 0;
        } else if outcome != Outcome::Failed(Fault::NoPort) {
            state.own_misses = state.own_misses.saturating_add(misses);
        }
        let status = Status::after(state.misses, device.patience);
        self.set_status(id, status, slots);
        status
    }

    /// Gives a device its status, and logs where it has failed or recovered.
    pub fn set_status(&mut self, id: DeviceId, status: Status, slots: &mut [f64]) {
        let device = &self.app.devices[id.index()];
        let state = &mut self.state.fieldbus.devices[id.index()];
        slots[device.figures.index()] = status.number();
        let before = std::mem::replace(&mut state.status, status);
        if before == Status::Failed && status == Status::Ok {
            self.log(EventKind::Device, &device.name, "OK again".to_owned());
            self.write_again(id);
        } else if before != Status::Failed
            && status == Status::Failed
            && let Some((_, outcome)) = state.trouble
        {
            self.log(EventKind::Device, &device.name, format!("FAILED: {outcome}"));
        }
    }
}
