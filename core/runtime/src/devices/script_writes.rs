//! The writes of a device's script: the telegrams that carry its parameters.
//!
//! The script decides what is sent and when. The gateway only repeats a telegram that was sent and did not arrive,
//! which is then *owed*, and lets a safe value go first. A repeat is built anew, so it carries the latest values.

use plantroom_base::time::Micros;
use plantroom_fieldbus::Outcome;
use plantroom_model::app::{Carrier, ChannelId, DeviceId, Status, TelegramId};

use super::delivery::is_refusal;
use crate::context::RunContext;
use crate::event::EventKind;
use crate::runtime::Runtime;
use crate::state::delivery::Stage;
use crate::state::fieldbus::Phase;

impl Runtime {
    /// The telegrams that a scheduler has asked for, and that have not arrived. It may never ask for them again.
    pub(crate) fn unsent_carriers(&self) -> impl Iterator<Item = &Carrier> {
        self.app.scripts.carriers.iter().filter(|carrier| {
            let state = &self.state.resources.fieldbus.telegrams[carrier.telegram.index()];
            let is_asked_for = state.phase != Phase::Idle && !state.is_repeat;
            !self.app.is_sent_by_clock(&self.app.telegrams[carrier.telegram.index()])
                && !carrier.parameters.is_empty()
                && (state.is_owed || is_asked_for)
        })
    }

    /// Takes over such a telegram by its full name, if the app still has it.
    pub(crate) fn take_over_unsent(&mut self, name: &str) {
        for carrier in &self.app.scripts.carriers {
            let index = carrier.telegram.index();
            if self.app.name_of_telegram(&self.app.telegrams[index]) == name {
                self.state.resources.fieldbus.telegrams[index].is_owed = true;
            }
        }
    }
}

impl<'app> RunContext<'app> {
    /// Notes that a user has changed a channel. A script's parameter is then pending until a telegram has taken it.
    pub fn note_user_parameter(&mut self, channel: ChannelId, [old, new]: [f64; 2]) {
        if !self.is_carried(channel) {
            return;
        }
        let delivery = self.delivery(channel);
        if delivery.value.is_none() && !delivery.is_pending {
            delivery.heard = Some(old);
        }
        delivery.is_pending = delivery.heard != Some(new) || delivery.stage == Stage::UnderWay;
        delivery.not_before = Micros::ZERO;
    }

    /// Marks a parameter that was pending before a push or a restart. False where no telegram carries it.
    pub fn take_over_pending_parameter(&mut self, channel: ChannelId) -> bool {
        let is_carried = self.is_carried(channel);
        if is_carried {
            self.delivery(channel).is_pending = true;
        }
        is_carried
    }

    /// Once a second, after the schedulers.
    pub(super) fn queue_carriers(&mut self, slots: &[f64]) {
        let app = self.app;
        if !self.state.fieldbus.tends_code {
            return;
        }
        for carrier in &app.scripts.carriers {
            let telegram = &app.telegrams[carrier.telegram.index()];
            if self.is_repeat_due(carrier, slots) {
                self.queue_repeat(carrier.telegram);
            }
            if self.has_safe_value_to_send(carrier, slots) {
                if app.is_sent_by_clock(telegram) {
                    self.queue(carrier.telegram);
                }
                self.put_device_first(telegram.device);
            }
        }
    }

    /// For a script's telegram whose turn has come. False for a repeat that is no longer owed.
    pub(super) fn takes_its_turn(&mut self, id: TelegramId) -> bool {
        let state = &mut self.state.fieldbus.telegrams[id.index()];
        let is_wanted = state.is_owed || !state.is_repeat;
        state.is_owed = false;
        state.is_repeat = false;
        is_wanted
    }

    /// Notes what the telegram, whose question has just been built, takes to its device.
    pub(super) fn begin_carrying(&mut self, id: TelegramId, slots: &[f64]) {
        let Some(carrier) = self.tended_carrier(id) else { return };
        let is_by_clock = self.app.is_sent_by_clock(&self.app.telegrams[id.index()]);
        // A scheduler has its reason for a command, such as a device that has lost the value.
        let is_command = !is_by_clock && !carrier.brings_readings;
        for &channel in &carrier.parameters {
            let value = self.value_of(channel, slots);
            let is_wanted = self.is_wanted(channel, slots);
            let delivery = self.delivery(channel);
            let is_news = is_command || delivery.is_pending || delivery.heard != Some(value);
            if (is_wanted && is_news) || delivery.trouble.is_some() {
                delivery.begin(value);
            }
        }
        if is_command {
            self.cancel_overtaken(carrier);
        }
    }

    /// Takes in how a script's telegram has ended, before its device is judged by it.
    pub(super) fn conclude_carrying(&mut self, id: TelegramId, outcome: Outcome, slots: &[f64]) {
        let was_asked_again =
            std::mem::take(&mut self.state.fieldbus.telegrams[id.index()].is_asked_again);
        let Some(carrier) = self.tended_carrier(id) else { return };
        let mut is_owed = false;
        for &channel in &carrier.parameters {
            let delivery = self.delivery(channel);
            let (Stage::UnderWay, Some(sent)) = (delivery.stage, delivery.value) else { continue };
            self.end_write(channel, outcome);
            if outcome != Outcome::Answered {
                // With no answer, the device may have carried it out all the same.
                if !is_refusal(outcome) {
                    self.delivery(channel).heard = None;
                }
                is_owed |= self.is_wanted(channel, slots);
                continue;
            }
            self.delivery(channel).heard = Some(sent);
            if sent == self.value_of(channel, slots) {
                self.note_delivered(channel, slots);
            } else {
                is_owed |= was_asked_again;
            }
        }
        self.state.fieldbus.telegrams[id.index()].is_owed = is_owed;
        if carrier.parameters.is_empty() && outcome != Outcome::Answered {
            self.report_lost_command(carrier, outcome);
        }
    }

    /// At a shutdown, no next second will come to repeat a telegram that has just ended.
    pub(super) fn repeat_before_shutdown(&mut self, id: TelegramId, outcome: Outcome) {
        let device = self.app.telegrams[id.index()].device;
        let has_failed = self.state.fieldbus.devices[device.index()].status == Status::Failed;
        if self.state.fieldbus.telegrams[id.index()].is_owed && !has_failed && !is_refusal(outcome)
        {
            self.rest_if_busy(device, outcome);
            self.queue_repeat(id);
        }
    }

    fn is_repeat_due(&self, carrier: &Carrier, slots: &[f64]) -> bool {
        let state = &self.state.fieldbus.telegrams[carrier.telegram.index()];
        if !state.is_owed || (carrier.is_supervised && state.failures > 0) {
            return false;
        }
        let mut must_wait = false;
        for &channel in &carrier.parameters {
            let Some(delivery) = &self.state.fieldbus.values[channel.index()].delivery else {
                continue;
            };
            let value = self.value_of(channel, slots);
            if delivery.value.is_some_and(|sent| sent != value) {
                return true;
            }
            must_wait |= !delivery.may_write(value, self.state.now);
        }
        !must_wait
    }

    fn has_safe_value_to_send(&self, carrier: &Carrier, slots: &[f64]) -> bool {
        let fieldbus = &self.state.fieldbus;
        let is_unsent_safe_value = |&channel: &ChannelId| {
            let Some(delivery) = &fieldbus.values[channel.index()].delivery else { return false };
            delivery.heard != Some(self.value_of(channel, slots))
                && delivery.trouble.is_none()
                && self.state.is_going_safe(self.app, channel, slots)
        };
        fieldbus.device_of(carrier.telegram, self.app).misses == 0
            && carrier.parameters.iter().any(is_unsent_safe_value)
    }

    /// Its own telegrams keep their order, since one may unlock the device for the next.
    fn put_device_first(&mut self, device: DeviceId) {
        let app = self.app;
        let queue = &mut self.state.fieldbus.lines[app.devices[device.index()].bus.index()].queue;
        queue.make_contiguous().sort_by_key(|id| app.telegrams[id.index()].device != device);
    }

    /// An owed command must not follow a `later` one that may mean the opposite, as "on" would follow "off".
    fn cancel_overtaken(&mut self, later: &Carrier) {
        let app = self.app;
        let later_telegram = &app.telegrams[later.telegram.index()];
        for earlier in &app.scripts.carriers {
            let state = &mut self.state.fieldbus.telegrams[earlier.telegram.index()];
            let is_shared = |channel: &ChannelId| later.parameters.contains(channel);
            if !state.is_owed
                || app.telegrams[earlier.telegram.index()].device != later_telegram.device
                || !(later.parameters.is_empty() || earlier.parameters.iter().any(is_shared))
            {
                continue;
            }
            state.is_owed = false;
            for &channel in earlier.parameters.iter().filter(|&channel| !is_shared(channel)) {
                self.delivery(channel).is_pending = false;
                let text =
                    format!("not written: the driver has sent {} since", later_telegram.name);
                self.log(EventKind::Device, &app.channels[channel.index()].name, text);
            }
        }
    }

    /// Nobody but its script can tell whether a command with no parameter still applies, so it is not repeated.
    fn report_lost_command(&mut self, carrier: &Carrier, outcome: Outcome) {
        let telegram = &self.app.telegrams[carrier.telegram.index()];
        let fieldbus = &self.state.fieldbus;
        let is_news = fieldbus.telegrams[carrier.telegram.index()].failures == 0;
        if is_news && !carrier.is_supervised && !self.app.is_sent_by_clock(telegram) {
            let name = self.app.name_of_telegram(telegram);
            self.log(EventKind::Device, &name, format!("not written: {outcome}"));
        }
    }

    /// Whether a wire, a program or a user wants the parameter in the device. The project's own values are settings.
    fn is_wanted(&self, channel: ChannelId, slots: &[f64]) -> bool {
        self.app.channels[channel.index()].fed_by.is_some()
            || self.is_given(channel, slots)
            || self.state.fieldbus.values[channel.index()].is_pending()
    }

    fn is_carried(&self, channel: ChannelId) -> bool {
        self.state.fieldbus.tends_code && self.app.scripts.carriers_of(channel).next().is_some()
    }

    fn value_of(&self, channel: ChannelId, slots: &[f64]) -> f64 {
        slots[self.app.channels[channel.index()].latch.index()]
    }

    fn tended_carrier(&self, id: TelegramId) -> Option<&'app Carrier> {
        if self.state.fieldbus.tends_code { self.app.scripts.carrier(id) } else { None }
    }
}
