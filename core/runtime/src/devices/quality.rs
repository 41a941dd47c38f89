//! How far a device's value can be trusted, for users and for code.

use plantroom_base::time::Micros;
use plantroom_model::app::{ChannelId, Owner, Point, Quality, Register, Resource, TelegramId};
use plantroom_vm as vm;

use crate::context::RunContext;
use crate::runtime::Runtime;

/// How far a channel can be trusted.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Trust {
    pub quality: Quality,
    /// Since `origin` was last read.
    pub age: Option<Micros>,
    /// The device's value that decides it, which may be the channel itself.
    pub origin: ChannelId,
    /// Whether it holds its wire's default. It is then good.
    pub is_substitute: bool,
}

impl Runtime {
    /// The quality and the age of a device's value, of an input that is wired from one, and of any other channel
    /// while it is not good. That has the age of the device's value which it has its quality from.
    ///
    /// None otherwise, and while an override hides the device's value.
    pub fn reading(&self, channel: ChannelId) -> Option<(Quality, Option<Micros>)> {
        let trust = self.trust(channel)?;
        Some((trust.quality, trust.age))
    }

    /// The same, with where it comes from.
    pub fn trust(&self, channel: ChannelId) -> Option<Trust> {
        if self.is_overridden(channel) {
            return None;
        }
        let own = &self.app.channels[channel.index()];
        let is_register = match own.owner {
            Owner::Device(id) => !self.app.devices[id.index()].registers().is_empty(),
            Owner::Program(_) => false,
        };
        let may_be_substitute = own.has_default && self.app.is_delivered_by_wires(channel);
        if (own.is_read || is_register) && !may_be_substitute {
            return Some(self.device_trust(channel));
        }
        let noted = self.noted_trust(channel);
        let Some(source) = own.device_source.filter(|&source| !self.is_overridden(source)) else {
            return noted;
        };
        let present = self.device_trust(source);
        if own.has_default && !present.quality.is_usable() {
            return Some(Trust { quality: Quality::Good, is_substitute: true, ..present });
        }
        match noted {
            // The device has delivered again, but the wire has not copied that yet.
            Some(noted) if !noted.quality.is_usable() && present.quality.is_usable() => Some(noted),
            _ => Some(present),
        }
    }

    /// Whether the point's value is unknown, has failed or is yet to be decided, and so must not be served.
    pub fn is_unusable(&self, point: &Point) -> bool {
        if self.is_undecided(point) {
            return true;
        }
        let Resource::Channel(id) = point.resource else { return false };
        // The flow leaves out what is only sent to a device, which is never read and yet is known.
        let is_traced =
            self.app.channels[id.index()].is_read || self.app.flow.node_of(id).is_some();
        is_traced && self.trust(id).is_some_and(|trust| !trust.quality.is_usable())
    }

    /// A device's value is also as bad as the parameters that its script works it out from.
    fn device_trust(&self, channel: ChannelId) -> Trust {
        let own = self.own_trust(channel);
        match self.noted_trust(channel) {
            Some(noted) if noted.quality.severity() > own.quality.severity() => noted,
            _ => own,
        }
    }

    /// What the last tick has found against the channel.
    fn noted_trust(&self, channel: ChannelId) -> Option<Trust> {
        let doubt = self.state.resources.doubt(channel)?;
        Some(Trust { quality: doubt.quality, ..self.own_trust(doubt.origin) })
    }

    fn own_trust(&self, origin: ChannelId) -> Trust {
        let fieldbus = &self.state.resources.fieldbus;
        let now = self.now();
        Trust {
            quality: fieldbus.quality(&self.app, origin, now),
            age: fieldbus.values[origin.index()].updated.map(|updated| now - updated),
            origin,
            is_substitute: false,
        }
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
        state.is_self_made = false;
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

    /// A channel is as usable as the devices' values that it comes from.
    pub fn is_usable(&mut self, channel: ChannelId, slots: &[f64]) -> bool {
        let own = &self.app.channels[channel.index()];
        let is_worked_out = !own.is_read || self.app.is_delivered_by_wires(channel);
        if is_worked_out && self.app.flow.node_of(channel).is_some() {
            return self.bad_origin(channel, slots).is_none();
        }
        if self.app.scripts.derived_value(channel).is_some() {
            return self.can_judge(channel, slots);
        }
        let source = if own.is_read { channel } else { own.device_source.unwrap_or(channel) };
        // An overridden value is what its user wants used, whatever the device does.
        if self.is_held(channel, slots) || self.is_held(source, slots) {
            return true;
        }
        let quality = self.state.fieldbus.quality(self.app, source, self.state.now);
        quality.is_usable()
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
