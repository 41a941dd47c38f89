//! Devices whose protocol the host speaks. It reports each reading, and asks what should be written.

use plantroom_base::time::Micros;
use plantroom_fieldbus::Framing;
use plantroom_fieldbus::master::{Fault, Outcome};
use plantroom_model::app::{BusId, ChannelId, Driver, Owner, Status};
use plantroom_vm as vm;

use crate::context::RunContext;
use crate::runtime::Runtime;

impl RunContext<'_> {
    pub(super) fn take_reading(
        &mut self,
        id: ChannelId,
        outcome: Result<f64, Outcome>,
        slots: &mut [f64],
    ) -> Option<()> {
        let (channel, now) = (self.app.channels.get(id.index())?, self.state.now);
        let Owner::Device(owner) = channel.owner else { return None };
        let device = &self.app.devices[owner.index()];
        let Driver::Remote { interval, .. } = device.driver else { return None };
        let (value, health) = (
            &mut self.state.fieldbus.values[id.index()],
            &mut self.state.fieldbus.devices[owner.index()],
        );
        let counter = match outcome.map(vm::finite) {
            Ok(reading) => {
                // What a user has set is written until the device has it. After that the device's own value counts.
                value.is_commanded &= channel.fed_by.is_some()
                    || reading as f32 != slots[channel.latch.index()] as f32;
                if !value.is_commanded {
                    vm::put(slots, channel.latch, reading);
                }
                // A broker sends changes only, so its values never go stale by themselves.
                let lifetime = interval
                    .filter(|_| self.app.buses[device.bus.index()].framing != Framing::Mqtt);
                (value.updated, value.misses) = (Some(now), 0);
                value.expires = now
                    + lifetime
                        .map_or(Micros::NEVER, |interval| interval.times(3) + Micros::seconds(10));
                health.misses = 0;
                health.trouble.take_if(|(name, _)| *name == channel.name);
                Some(1)
            }
            Err(outcome) => {
                // With no port there will be no more attempts to count.
                let misses = if outcome == Outcome::Failed(Fault::NoPort) {
                    device.patience.attempts
                } else {
                    1
                };
                value.misses = value.misses.saturating_add(misses);
                health.misses = if matches!(outcome, Outcome::Refused(_)) {
                    0
                } else {
                    health.misses.saturating_add(misses)
                };
                health.trouble = Some((channel.name.clone(), outcome));
                outcome.counter()
            }
        };
        counter.into_iter().for_each(|counter| slots[device.figures.plus(counter).index()] += 1.0);
        let status = Status::after(health.misses, device.patience);
        self.set_status(owner, status, slots);
        Some(())
    }

    pub(super) fn lose_link(&mut self, bus: BusId, slots: &mut [f64]) {
        let (app, is_lost) = (self.app, self.state.fieldbus.lines[bus.index()].trouble.is_some());
        for point in app
            .devices
            .iter()
            .filter(|device| is_lost && device.bus == bus)
            .flat_map(|device| device.remote_points())
        {
            self.take_reading(point.channel, Err(Outcome::Failed(Fault::NoPort)), slots);
        }
    }
}

impl Runtime {
    /// What a remote point should hold. None until a wire, a program, a user or an override has given it a value.
    pub fn wanted(&self, channel: ChannelId) -> Option<f64> {
        (self.state.resources.fieldbus.is_commanded(channel) || self.is_overridden(channel))
            .then(|| self.slot(self.app.channels[channel.index()].latch))
    }
}
