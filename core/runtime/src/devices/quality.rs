//! How far a device's value can be trusted, for users and for code.

use plantroom_base::time::Micros;
use plantroom_model::app::{ChannelId, Owner, Quality, Register, TelegramId};
use plantroom_vm as vm;

use crate::context::RunContext;
use crate::runtime::Runtime;

impl Runtime {
    /// The quality and the age of a device's value, or of an input that is wired from one.
    ///
    /// None for any other channel, and while an override hides the device's value.
    pub fn reading(&self, channel: ChannelId) -> Option<(Quality, Option<Micros>)> {
        let own = &self.app.channels[channel.index()];
        let is_register = match own.owner {
            Owner::Device(id) => !self.app.devices[id.index()].registers().is_empty(),
            Owner::Program(_) => false,
        };
        let source = if own.is_read || is_register { channel } else { own.device_source? };
        if self.is_overridden(channel) || self.is_overridden(source) {
            return None;
        }
        let fieldbus = &self.state.resources.fieldbus;
        let now = self.now();
        let age = fieldbus.values[source.index()].updated.map(|updated| now - updated);
        Some((fieldbus.quality(&self.app, source, now), age))
    }

    /// For the simulator: gives a device's value as if it had just been read.
    pub fn simulate_reading(&mut self, channel: ChannelId, value: f64) {
        let (mut context, slots) = self.split();
        if context.admit_reading(channel, value) {
            vm::put(slots, context.app.channels[channel.index()].latch, value);
            context.refresh(channel, None);
        }
    }
}

impl RunContext<'_> {
    /// Notes that a device's value has just arrived, with the telegram that brought it.
    pub fn refresh(&mut self, channel: ChannelId, by: Option<TelegramId>) {
        let now = self.state.now;
        let lifetime = by.map_or(Micros::NEVER, |telegram| self.lifetime_of_values(telegram));
        let state = &mut self.state.fieldbus.values[channel.index()];
        state.updated = Some(now);
        state.expires = now + lifetime;
        state.misses = 0;
        state.telegram = by;
    }

    /// Like [`Self::refresh`], for a register that may be written more rarely than its telegram is sent.
    pub(super) fn refresh_write_only(&mut self, register: &Register, by: TelegramId) {
        self.refresh(register.channel, Some(by));
        if let Some(interval) = register.repeat {
            let state = &mut self.state.fieldbus.values[register.channel.index()];
            state.expires = state.expires.max(self.state.now + interval.times(3));
        }
    }

    /// In seconds. Infinite where the value has not been read, or has been missed since.
    pub fn age(&self, channel: ChannelId) -> f64 {
        let state = &self.state.fieldbus.values[channel.index()];
        match state.updated {
            Some(updated) if state.misses == 0 && state.flaw(self.state.now).is_none() => {
                (self.state.now - updated).as_seconds()
            }
            _ => f64::INFINITY,
        }
    }

    /// An input is as usable as the device's value that it is wired from.
    pub fn is_usable(&self, channel: ChannelId, slots: &[f64]) -> bool {
        let own = &self.app.channels[channel.index()];
        let source = if own.is_read { channel } else { own.device_source.unwrap_or(channel) };
        // An overridden value is what its user wants used, whatever the device does.
        if self.is_held(channel, slots) || self.is_held(source, slots) {
            return true;
        }
        let quality = self.state.fieldbus.quality(self.app, source, self.state.now);
        matches!(quality, Quality::Good | Quality::Stale)
    }

    /// How long until they go stale. There is no telling where a script's scheduler sends the telegram.
    fn lifetime_of_values(&self, id: TelegramId) -> Micros {
        let telegram = &self.app.telegrams[id.index()];
        let is_regular = self.app.is_sent_by_clock(telegram) || telegram.demand.is_some();
        match telegram.interval {
            Some(interval) if is_regular => {
                interval.times(3) + telegram.timeout + Micros::seconds(2)
            }
            _ => Micros::NEVER,
        }
    }
}
