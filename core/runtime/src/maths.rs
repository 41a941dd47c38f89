//! Channels' maths functions: when each moves on and starts over, and what it remembers.

use plantroom_base::number;
use plantroom_base::time::Micros;
use plantroom_model::app::{Channel, ChannelId, Maths, Owner};
use plantroom_vm as vm;

use crate::context::RunContext;
use crate::error::CommandError;
use crate::runtime::Runtime;

impl Runtime {
    /// What the channel's maths function remembers in one of its three numbered places, counted from 0.
    pub fn maths_state(&self, id: ChannelId, place: usize) -> Option<f64> {
        let function = self.app.channels[id.index()].settings.maths?.function;
        self.state.resources.tallies.get(&id)?.state(function, place)
    }

    /// Changes that, as after the service of a machine whose hours are counted. The channel shows it in a second.
    pub fn set_maths_state(
        &mut self,
        name: &str,
        place: usize,
        value: f64,
        by: &str,
    ) -> Result<(), CommandError> {
        let id = self.channel_named(name)?;
        if !value.is_finite() {
            return Err(CommandError::NotFinite { name: name.to_owned() });
        }
        let Some(old) = self.maths_state(id, place) else {
            return Err(CommandError::NoMathsState { name: name.to_owned() });
        };
        let mut context = self.context();
        context.set_maths_state(id, place, vm::finite(value));
        let what = format!(
            "maths parameter {} set from {} to {}",
            place + 1,
            number::exact(old),
            number::exact(value)
        );
        context.log_change(&context.app.channels[id.index()].name, what, by, Some([old, value]));
        Ok(())
    }
}

impl RunContext<'_> {
    /// Moves each channel's maths function on by one second.
    #[inline]
    pub fn apply_maths(&mut self, channels: &[ChannelId], slots: &mut [f64]) {
        for &id in channels {
            self.step_maths(id, slots);
        }
    }

    pub fn step_maths(&mut self, id: ChannelId, slots: &mut [f64]) {
        let channel = &self.app.channels[id.index()];
        // A counter or a filter must not take in the 0 of a device that has not been read yet.
        if channel.device_source.is_some() && !self.state.fieldbus.is_commanded(id) {
            return;
        }
        let Some(maths) = &channel.settings.maths else { return };
        let length = channel.maths_length(|slot| slots[slot.index()]);
        let period = self.period_of(channel, maths);
        let Some(tally) = self.state.tallies.get_mut(&id) else { return };
        let is_over = if length > 0.0 {
            tally.samples() >= length
        } else {
            period.is_some_and(|period| tally.period != 0 && tally.period != period)
        };
        if is_over {
            tally.start_over();
        }
        if let Some(period) = period {
            tally.period = period;
        }
        let function = channel.function(|slot| slots[slot.index()]).unwrap_or(maths.function);
        vm::put(slots, channel.latch, function.step(tally));
    }

    /// See [`Service::BeforeMaths`](plantroom_model::app::Service::BeforeMaths).
    pub fn before_maths(&self, id: ChannelId, shown: f64, slots: &[f64]) -> f64 {
        let channel = &self.app.channels[id.index()];
        let Owner::Program(program) = channel.owner else { return shown };
        let is_held = slots[channel.latch.held().index()] != 0.0;
        let is_safe = channel.settings.safe.is_some() && self.is_halted(Some(program));
        match self.state.tallies.get(&id) {
            Some(tally) if !is_held && !is_safe => tally.input,
            _ => shown,
        }
    }

    /// 0 where the function remembers nothing in that place.
    pub fn maths_state(&self, id: ChannelId, place: usize) -> f64 {
        let Some(maths) = self.app.channels[id.index()].settings.maths else { return 0.0 };
        let Some(tally) = self.state.tallies.get(&id) else { return 0.0 };
        tally.state(maths.function, place).unwrap_or_default()
    }

    pub fn set_maths_state(&mut self, id: ChannelId, place: usize, value: f64) {
        if let Some(maths) = self.app.channels[id.index()].settings.maths
            && let Some(tally) = self.state.tallies.get_mut(&id)
        {
            tally.set_state(maths.function, place, value);
        }
    }

    /// A number that changes whenever the clock or a database makes the function start over.
    ///
    /// It is stored with the tally, so a period that ends during an outage is noticed. 0 is kept for a tally that has
    /// not begun.
    fn period_of(&mut self, channel: &Channel, maths: &Maths) -> Option<i64> {
        if let Some(period) = maths.period {
            let length = (period.0 / Micros::SECOND.0).max(1) as i64;
            return Some(self.local_seconds().div_euclid(length) + 1);
        }
        if !maths.follows_database || channel.saves.is_empty() {
            return None;
        }
        let now = self.local_seconds();
        Some(channel.saves.iter().map(|saves| saves.period_at(now)).sum())
    }
}
