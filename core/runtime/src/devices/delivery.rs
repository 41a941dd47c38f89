//! A write arrives, or someone is told. These rules hold for every kind of device.
//!
//! - A write that meets a busy or a silent device is tried again, and a user's value stays pending meanwhile.
//! - A value that is refused, or that the device does not keep, is written ever more rarely. It is then *given up*,
//!   which is logged and raises its device's alarm. A user's value is dropped, and a wire's goes on being tried.

use plantroom_base::number;
use plantroom_base::time::Micros;
use plantroom_fieldbus::Outcome;
use plantroom_model::app::{App, ChannelId, DeviceId, Owner, Resource, Role, VerifiedApp};

use crate::context::RunContext;
use crate::event::EventKind;
use crate::runtime::Runtime;
use crate::state::Resources;
use crate::state::delivery::{Delivery, Stage, WriteTrouble};

/// How long a busy device is left alone.
pub(super) const BUSY_PAUSE: Micros = Micros::millis(250);
/// How many writes in a row a living device may put off before that counts as a refusal.
const MAX_DELAYS: u16 = 20;
/// How often a device may lose one value before that is reported.
const MAX_LOSSES: u16 = 4;
const FIRST_PAUSE: Micros = Micros::SECOND;
/// A value's setbacks are forgotten once it has needed no write for this long.
const SETTLED_AFTER: Micros = Micros::seconds(60);

impl Runtime {
    /// Whether a user has set this value of a device, and the device has not taken it yet.
    pub fn is_pending(&self, channel: ChannelId) -> bool {
        self.state.resources.fieldbus.values[channel.index()].is_pending()
    }

    /// How many values a restart would send again: the pending ones, and those of programs' own writes.
    pub fn count_undelivered(&self) -> usize {
        self.pending_channels().count() + self.owed_words().count()
    }

    /// The values that are [pending](Self::is_pending).
    pub fn pending_channels(&self) -> impl Iterator<Item = ChannelId> {
        let values = self.app.devices.iter().flat_map(|device| &device.values);
        values.copied().filter(|&channel| self.is_pending(channel))
    }
}

impl RunContext<'_> {
    /// Notes that a user has given the channel a value. Whatever came of earlier writes, this one is sent.
    pub fn note_user_value(&mut self, channel: ChannelId) {
        self.state.fieldbus.command(channel);
        if is_delivered(self.app, channel) && self.is_tended(channel) {
            self.state.fieldbus.values[channel.index()].in_device = None;
            let delivery = self.delivery(channel);
            delivery.try_again();
            delivery.is_pending = true;
            delivery.value = None;
        }
    }

    /// The first of the device's values whose write is given up, with the reason.
    pub fn given_up_write(
        &self,
        device: DeviceId,
        slots: &[f64],
    ) -> Option<(ChannelId, WriteTrouble)> {
        for &channel in &self.app.devices[device.index()].values {
            let Some(delivery) = &self.state.fieldbus.values[channel.index()].delivery else {
                continue;
            };
            let Some(trouble) = delivery.trouble else { continue };
            let settings = &self.app.channels[channel.index()];
            let is_written_by_code = settings.role != Role::Input
                || (settings.fed_by.is_some() && self.app.devices[device.index()].is_scripted());
            // Nothing can put right a value that has been dropped, so its trouble ends by itself.
            let is_dropped = !is_written_by_code && !self.is_given(channel, slots);
            if !is_dropped || self.state.now < delivery.written_at + SETTLED_AFTER {
                return Some((channel, trouble));
            }
        }
        None
    }

    /// Whether a wire, a program, a user or an override has given the channel a value for its device.
    pub(super) fn is_given(&self, channel: ChannelId, slots: &[f64]) -> bool {
        self.state.fieldbus.is_commanded(channel) || self.is_held(channel, slots)
    }

    pub(super) fn delivery(&mut self, channel: ChannelId) -> &mut Delivery {
        self.state.fieldbus.values[channel.index()].delivery.get_or_insert_default()
    }

    /// Takes in how the write that is under way has ended, before its device is judged by it.
    pub(super) fn end_write(&mut self, channel: ChannelId, outcome: Outcome) {
        let now = self.state.now;
        let delivery = self.delivery(channel);
        delivery.written_at = now;
        delivery.stage = Stage::Unsent;
        delivery.unsent.clear();
        match outcome {
            Outcome::Answered => self.note_accepted(channel),
            Outcome::Refused(exception) if exception.is_from_gateway() => {
                self.note_delay(channel, outcome)
            }
            Outcome::Refused(exception) if exception.is_busy() && self.is_tended(channel) => {
                self.note_delay(channel, outcome);
            }
            Outcome::Refused(_) => {
                self.delivery(channel).set_back(now, FIRST_PAUSE);
                self.give_up(channel, WriteTrouble::Unsuccessful(outcome));
            }
            Outcome::Failed(_) => self.note_delay(channel, outcome),
        }
    }

    /// The device has what is wanted of the channel. After that, an unwired value is the device's own again.
    pub(super) fn note_delivered(&mut self, channel: ChannelId, slots: &[f64]) {
        // What has arrived is the override's value. The user's waits behind it.
        if self.state.fieldbus.values[channel.index()].is_pending() && self.is_held(channel, slots)
        {
            return;
        }
        let settings = &self.app.channels[channel.index()];
        let state = &mut self.state.fieldbus.values[channel.index()];
        if settings.fed_by.is_none() && settings.is_read {
            state.is_commanded = false;
        }
        if let Some(delivery) = &mut state.delivery {
            delivery.is_pending = false;
        }
    }

    /// A reading shows that the device has the value of the last write.
    pub(super) fn note_held(&mut self, channel: ChannelId) {
        let now = self.state.now;
        let delivery = self.delivery(channel);
        delivery.stage = Stage::Held;
        if now >= delivery.written_at + SETTLED_AFTER {
            delivery.setbacks = 0;
        }
        self.end_trouble(channel);
    }

    /// A reading shows `found` in place of the value that the device has accepted.
    pub(super) fn note_lost(&mut self, channel: ChannelId, found: Option<f64>) {
        let now = self.state.now;
        let delivery = self.delivery(channel);
        let was_never_held = delivery.stage == Stage::Accepted;
        delivery.stage = Stage::Unsent;
        delivery.set_back(now, FIRST_PAUSE);
        if delivery.setbacks == 1 {
            // A device that has only been restarted gets its value back at once.
            delivery.not_before = now;
        }
        if delivery.setbacks >= MAX_LOSSES {
            self.give_up(channel, WriteTrouble::NotHeld);
        } else if was_never_held
            && delivery.was_set_by_user
            && let Some(found) = found
        {
            let text = format!("written, but the device then holds {}", number::exact(found));
            self.log(EventKind::Device, &self.app.channels[channel.index()].name, text);
        }
    }

    /// For a reading of a channel that nobody wants anything of. A program's next command then starts afresh.
    pub(super) fn note_unwanted(&mut self, channel: ChannelId) {
        let now = self.state.now;
        if let Some(delivery) = &mut self.state.fieldbus.values[channel.index()].delivery
            && now >= delivery.written_at + SETTLED_AFTER
        {
            delivery.setbacks = 0;
            delivery.trouble = None;
        }
    }

    /// Logs the trouble, unless it stands already, and drops a value that no wire will give again.
    pub(super) fn give_up(&mut self, channel: ChannelId, trouble: WriteTrouble) {
        let settings = &self.app.channels[channel.index()];
        let delivery = self.delivery(channel);
        let is_news = delivery.trouble != Some(trouble) || delivery.is_pending;
        delivery.trouble = Some(trouble);
        delivery.is_pending = false;
        if settings.fed_by.is_none() {
            self.state.fieldbus.values[channel.index()].is_commanded = false;
        }
        if is_news {
            self.log(EventKind::Device, &settings.name, format!("not written: {trouble}"));
        }
    }

    pub(super) fn end_trouble(&mut self, channel: ChannelId) {
        if let Some(delivery) = &mut self.state.fieldbus.values[channel.index()].delivery {
            delivery.trouble = None;
        }
    }

    /// For a device that has been away, and may have lost what it was given.
    pub(super) fn write_again(&mut self, id: DeviceId) {
        let device = &self.app.devices[id.index()];
        if !device.is_tended {
            return;
        }
        for channel in &device.values {
            let state = &mut self.state.fieldbus.values[channel.index()];
            if let Some(delivery) = &mut state.delivery
                && delivery.stage != Stage::UnderWay
            {
                delivery.try_again();
                // A register that is read will show by itself what it holds.
                if !self.app.channels[channel.index()].is_read {
                    state.in_device = None;
                }
            }
        }
    }

    pub(super) fn is_tended(&self, channel: ChannelId) -> bool {
        match self.app.channels[channel.index()].owner {
            Owner::Device(device) => self.app.devices[device.index()].is_tended,
            Owner::Program(_) => false,
        }
    }

    fn note_accepted(&mut self, channel: ChannelId) {
        let delivery = self.delivery(channel);
        delivery.stage = Stage::Accepted;
        delivery.delays = 0;
        delivery.was_set_by_user = delivery.is_pending;
        // Only a reading can show that a device now keeps its value.
        if matches!(delivery.trouble, Some(WriteTrouble::Unsuccessful(_))) {
            delivery.trouble = None;
            delivery.setbacks = 0;
        }
    }

    /// A dead device has an alarm of its own, so only the delays of one that answers other questions are counted.
    fn note_delay(&mut self, channel: ChannelId, outcome: Outcome) {
        let Owner::Device(device) = self.app.channels[channel.index()].owner else { return };
        let is_alive = self.state.fieldbus.devices[device.index()].misses == 0;
        if !is_alive || self.state.is_shutting_down {
            return;
        }
        let now = self.state.now;
        let delivery = self.delivery(channel);
        delivery.delays = delivery.delays.saturating_add(1);
        if delivery.delays < MAX_DELAYS {
            return;
        }
        // The device has not said no, so the value is not dropped, and is never left waiting for long.
        delivery.not_before = now + FIRST_PAUSE.times(delivery.delays.into()).min(SETTLED_AFTER);
        let trouble = WriteTrouble::Unsuccessful(outcome);
        if delivery.trouble.replace(trouble).is_none() {
            let name = &self.app.channels[channel.index()].name;
            self.log(EventKind::Device, name, format!("not written yet: {trouble}"));
        }
    }
}

/// Whether the channel is a register or a remote point that the gateway writes.
pub fn is_delivered(app: &App, channel: ChannelId) -> bool {
    let Owner::Device(device) = app.channels[channel.index()].owner else { return false };
    app.devices[device.index()].written_channels().any(|written| written == channel)
}

/// Whether the device itself has said no, and not only "not now".
pub(super) fn is_refusal(outcome: Outcome) -> bool {
    matches!(outcome, Outcome::Refused(exception) if !exception.is_from_gateway() && !exception.is_busy())
}

impl Resources {
    /// Whether the channel is on its way from another value to its safe one, or to that of its wire's source.
    pub(super) fn is_going_safe(&self, app: &VerifiedApp, id: ChannelId, slots: &[f64]) -> bool {
        let channel = &app.channels[id.index()];
        let Some(delivery) = &self.fieldbus.values[id.index()].delivery else { return false };
        let is_unchanged = delivery.value == Some(slots[channel.latch.index()]);
        if delivery.value.is_none() || (is_unchanged && delivery.setbacks > 0) {
            return false;
        }
        let is_safe = |id: ChannelId| {
            let channel = &app.channels[id.index()];
            channel.settings.safe == Some(slots[channel.latch.index()])
        };
        let source = channel.fed_by.as_ref().and_then(|name| app.points().find(name));
        is_safe(id)
            || source
                .is_some_and(|point| matches!(point.resource, Resource::Channel(id) if is_safe(id)))
    }
}
