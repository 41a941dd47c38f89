//! How far a device's value can be trusted.

use plantroom_base::time::Micros;
use plantroom_model::app::{App, ChannelId, Owner, Quality, Status, TelegramId};
use serde::{Deserialize, Serialize};

use super::{Field, is_timed};
use crate::{Plant, Runtime};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct ValueState {
    pub updated: Option<Micros>,
    /// When the next reading is long overdue.
    pub expires: Micros,
    pub misses: u16,
    /// The telegram that last brought it.
    pub telegram: Option<TelegramId>,
    /// For an input: whether it has been given a value, which a register then writes.
    pub is_commanded: bool,
    /// For a register that can be written: what the device is believed to hold.
    pub in_device: Option<Vec<u16>>,
}

impl ValueState {
    pub fn miss(&mut self) {
        self.misses = self.misses.saturating_add(1);
    }
}

impl Field {
    fn quality(&self, app: &App, channel: ChannelId, now: Micros) -> Quality {
        let (Owner::Device(id), state) =
            (app.channels[channel.index()].owner, &self.values[channel.index()])
        else {
            return Quality::Good;
        };
        // With no telegram, it was assigned by a scheduler or in the simulator, or before a push.
        let has_failed = self.devices[id.index()].status == Status::Failed
            && (state.telegram.is_some() || state.misses > 0);
        match state.updated {
            _ if has_failed || state.misses >= app.devices[id.index()].patience.attempts => {
                Quality::Failed
            }
            None => Quality::Unknown,
            Some(_) if state.misses > 0 || now > state.expires => Quality::Stale,
            Some(_) => Quality::Good,
        }
    }

    pub fn take_over_value(&mut self, channel: ChannelId, old: &Self, before: ChannelId) {
        let before = &old.values[before.index()];
        // The register may have moved, so nothing that was waiting to be written is taken along.
        self.values[channel.index()] =
            ValueState { telegram: None, is_commanded: false, in_device: None, ..before.clone() };
    }

    pub fn is_commanded(&self, channel: ChannelId) -> bool {
        self.values[channel.index()].is_commanded
    }

    pub fn command(&mut self, channel: ChannelId) {
        self.values[channel.index()].is_commanded = true;
    }
}

impl Plant<'_> {
    pub(crate) fn refresh(&mut self, channel: ChannelId, by: Option<TelegramId>) {
        let now = self.state.now;
        let telegram = by
            .map(|id| &self.app.telegrams[id.index()])
            .filter(|telegram| is_timed(self.app, telegram) || telegram.demand.is_some());
        let lifetime = telegram.and_then(|telegram| {
            Some(telegram.interval?.times(3) + telegram.timeout + Micros::seconds(2))
        });
        let state = &mut self.state.field.values[channel.index()];
        (state.updated, state.expires, state.misses, state.telegram) =
            (Some(now), now + lifetime.unwrap_or(Micros::NEVER), 0, by);
    }

    pub(crate) fn age(&self, channel: ChannelId) -> f64 {
        let state = &self.state.field.values[channel.index()];
        state
            .updated
            .filter(|_| state.misses == 0)
            .map_or(f64::INFINITY, |updated| (self.state.now - updated).as_seconds())
    }

    /// An input is as usable as the device's value that it is wired from. An overridden value is what its user wants used, whatever the device does.
    pub(crate) fn is_usable(&self, channel: ChannelId, slots: &[f64]) -> bool {
        let own = &self.app.channels[channel.index()];
        let source = own.device_source.filter(|_| !own.is_read).unwrap_or(channel);
        let is_overridden = [channel, source]
            .iter()
            .any(|id| slots[self.app.channels[id.index()].latch.held().index()] != 0.0);
        is_overridden
            || matches!(
                self.state.field.quality(self.app, source, self.state.now),
                Quality::Good | Quality::Stale
            )
    }
}

impl Runtime {
    /// The quality and the age of a device's value, or of an input that is wired from one.
    pub fn reading(&self, channel: ChannelId) -> Option<(Quality, Option<Micros>)> {
        let own = &self.app.channels[channel.index()];
        let is_register = matches!(own.owner, Owner::Device(id) if !self.app.devices[id.index()].registers().is_empty());
        let source = if own.is_read || is_register { channel } else { own.device_source? };
        let (field, now) = (&self.state.resources.field, self.now());
        let age = field.values[source.index()].updated.map(|updated| now - updated);
        (!self.is_overridden(channel) && !self.is_overridden(source))
            .then(|| (field.quality(&self.app, source, now), age))
    }

    /// For the simulator: gives a device's value as if it had just been read.
    pub fn simulate_reading(&mut self, channel: ChannelId, value: f64) {
        let (mut plant, slots) = self.split();
        plantroom_vm::put(slots, plant.app.channels[channel.index()].latch, value);
        plant.refresh(channel, None);
    }
}
