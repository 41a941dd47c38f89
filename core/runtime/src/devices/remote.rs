//! Devices whose protocol the host speaks. It reports each reading, and `remote_writes` tells it what to write.
//!
//! A reading changes the same records as the answer to a telegram does, so quality and status mean
//! the same for every protocol.

use plantroom_base::time::Micros;
use plantroom_fieldbus::{Fault, Framing, Outcome};
use plantroom_model::app::{BusId, ChannelId, DeviceId, Driver, Owner, Role};
use plantroom_vm as vm;

use super::health::Exchange;
use crate::context::RunContext;
use crate::runtime::Runtime;
use crate::state::findings::Flaw;

/// A value goes stale after this many intervals with no reading, and a margin for a slow link.
const INTERVALS_UNTIL_STALE: u64 = 3;
const STALE_MARGIN: Micros = Micros::seconds(10);

impl Runtime {
    /// What a remote point should hold. None until a wire, a program, a user or an override has
    /// given it a value.
    pub fn wanted(&self, channel: ChannelId) -> Option<f64> {
        if !self.state.resources.fieldbus.is_commanded(channel) && !self.is_overridden(channel) {
            return None;
        }
        Some(self.slot(self.app.channels[channel.index()].latch))
    }
}

impl RunContext<'_> {
    /// Takes in how an attempt to read a point has ended. A channel that is no remote
    /// point is ignored, since a recording may name any.
    pub(super) fn take_reading(
        &mut self,
        channel: ChannelId,
        reading: Result<f64, Outcome>,
        slots: &mut [f64],
    ) {
        let Some(device) = self.remote_device_of(channel) else { return };
        let app = self.app;
        let subject = &app.channels[channel.index()].name;
        let exchange = match reading {
            Ok(value) => {
                self.take_remote_value(device, channel, vm::finite(value), slots);
                Exchange { device, subject, outcome: Outcome::Answered, misses: 0 }
            }
            Err(outcome) => {
                let attempts = self.attempts_used_by(outcome, device);
                let state = &mut self.state.fieldbus.values[channel.index()];
                match outcome {
                    Outcome::Refused(exception) => state.miss_for(Flaw::Refused(exception)),
                    _ => state.misses = state.misses.saturating_add(attempts),
                }
                // A device that refuses is alive, though its point has no value.
                let misses = if matches!(outcome, Outcome::Refused(_)) { 0 } else { attempts };
                Exchange { device, subject, outcome, misses }
            }
        };
        self.judge_device(exchange, slots);
    }

    /// Fails every remote point of a bus whose port does not work.
    pub(super) fn lose_link(&mut self, bus: BusId, slots: &mut [f64]) {
        if self.state.fieldbus.lines[bus.index()].trouble.is_none() {
            return;
        }
        let app = self.app;
        for device in app.devices.iter().filter(|device| device.bus == bus) {
            for point in device.remote_points() {
                self.take_reading(point.channel, Err(Outcome::Failed(Fault::NoPort)), slots);
            }
        }
    }

    pub(super) fn remote_device_of(&self, channel: ChannelId) -> Option<DeviceId> {
        let Owner::Device(id) = self.app.channels.get(channel.index())?.owner else { return None };
        match self.app.devices[id.index()].driver {
            Driver::Remote { .. } => Some(id),
            _ => None,
        }
    }

    fn take_remote_value(
        &mut self,
        device: DeviceId,
        id: ChannelId,
        value: f64,
        slots: &mut [f64],
    ) {
        let channel = &self.app.channels[id.index()];
        let now = self.state.now;
        let lifetime = self.remote_lifetime(device);
        if channel.role == Role::Input {
            self.compare_with_sent(device, id, value, slots);
        }
        if !self.admit_reading(id, value) {
            return;
        }
        let state = &mut self.state.fieldbus.values[id.index()];
        if !state.is_commanded {
            vm::put(slots, channel.latch, value);
        }
        state.updated = Some(now);
        state.expires = now + lifetime;
        state.misses = 0;
    }

    fn attempts_used_by(&self, outcome: Outcome, device: DeviceId) -> u16 {
        match outcome {
            // With no port there will be no more attempts to count.
            Outcome::Failed(Fault::NoPort) => self.app.devices[device.index()].patience.attempts,
            _ => 1,
        }
    }

    /// How long a reading of the device stays good.
    fn remote_lifetime(&self, id: DeviceId) -> Micros {
        let device = &self.app.devices[id.index()];
        // A broker sends changes only, so its values never go stale by themselves.
        let is_polled = self.app.buses[device.bus.index()].framing != Framing::Mqtt;
        match device.driver {
            Driver::Remote { interval: Some(interval), .. } if is_polled => {
                interval.times(INTERVALS_UNTIL_STALE) + STALE_MARGIN
            }
            _ => Micros::NEVER,
        }
    }
}
