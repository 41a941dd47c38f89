//! The writes of devices whose protocol the host speaks. The host asks what is due, and reports how each has ended.
//!
//! A device that is asked answers a write, and is read straight after it. A broker only passes a write on, so there
//! a value has arrived only once its device announces it.

use plantroom_base::time::Micros;
use plantroom_fieldbus::{Framing, Outcome};
use plantroom_model::app::{App, BusId, ChannelId, DeviceId, Owner, Status};

use super::delivery::BUSY_PAUSE;
use crate::context::RunContext;
use crate::runtime::Runtime;
use crate::state::delivery::{Stage, WriteTrouble};

/// How long a device behind a broker has to announce a value before it is first sent again.
const ANNOUNCEMENT_TIMEOUT: Micros = Micros::seconds(10);
/// After how many sendings with no announcement the write is given up.
const MAX_UNANNOUNCED: u16 = 3;

/// What the host should write to a remote point now.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DueWrite {
    pub value: f64,
    /// Whether it is a safe value, which goes before all else.
    pub is_safe: bool,
}

impl Runtime {
    /// For a remote point that is written. It stays due until [`crate::PortEvent::Written`] tells of it.
    pub fn due_write(&self, channel: ChannelId) -> Option<DueWrite> {
        let value = self.wanted(channel)?;
        let resources = &self.state.resources;
        if let Some(delivery) = &resources.fieldbus.values[channel.index()].delivery
            && delivery.value == Some(value)
            && (delivery.stage == Stage::Held
                || (delivery.stage == Stage::Accepted && !is_behind_broker(&self.app, channel))
                || self.now() < delivery.not_before)
        {
            return None;
        }
        Some(DueWrite { value, is_safe: resources.is_going_safe(&self.app, channel, self.slots()) })
    }

    /// Whether no remote device that may still take a value is waiting for one. A shutdown waits for this.
    pub fn are_remote_writes_done(&self) -> bool {
        for (device, state) in self.app.devices.iter().zip(self.devices()) {
            if state.status == Status::Failed || self.port_trouble(device.bus).is_some() {
                continue;
            }
            let is_remote = !device.remote_points().is_empty();
            if is_remote && device.written_channels().any(|channel| self.is_write_awaited(channel))
            {
                return false;
            }
        }
        true
    }

    pub fn is_shutting_down(&self) -> bool {
        self.state.resources.is_shutting_down
    }

    /// A value that has had a setback gets one more write, and is not waited for after that.
    fn is_write_awaited(&self, channel: ChannelId) -> bool {
        if self.due_write(channel).is_some() {
            return true;
        }
        let Some(delivery) = &self.state.resources.fieldbus.values[channel.index()].delivery else {
            return false;
        };
        self.wanted(channel).is_some()
            && match delivery.stage {
                Stage::Unsent | Stage::UnderWay => delivery.setbacks == 0,
                // The first sending counts as a setback until it is announced.
                Stage::Accepted => is_behind_broker(&self.app, channel) && delivery.setbacks <= 1,
                Stage::Held => false,
            }
    }
}

impl RunContext<'_> {
    /// Takes in how a write of `value` has ended. A channel that is no remote point is ignored.
    pub(super) fn take_written(
        &mut self,
        channel: ChannelId,
        value: f64,
        outcome: Outcome,
        slots: &mut [f64],
    ) {
        let Some(device) = self.remote_device_of(channel) else { return };
        let now = self.state.now;
        let is_wanted = value == slots[self.app.channels[channel.index()].latch.index()];
        self.delivery(channel).begin(value);
        if !is_wanted && self.delivery(channel).is_pending {
            // A user has set another value since, and what became of this one says nothing of that.
            self.delivery(channel).try_again();
            return;
        }
        self.end_write(channel, outcome);
        if outcome != Outcome::Answered {
            let delivery = self.delivery(channel);
            delivery.not_before = delivery.not_before.max(now + BUSY_PAUSE);
            self.take_reading(channel, Err(outcome), slots);
        } else if is_behind_broker(self.app, channel) {
            self.await_announcement(device, channel, slots);
        } else if is_wanted {
            self.note_delivered(channel, slots);
        }
    }

    /// Takes in that a point that is also written reads `reading`.
    pub(super) fn compare_with_sent(
        &mut self,
        device: DeviceId,
        channel: ChannelId,
        reading: f64,
        slots: &[f64],
    ) {
        let is_announced = is_behind_broker(self.app, channel);
        let points = self.app.devices[device.index()].remote_points();
        let scale =
            points.iter().find(|point| point.channel == channel).map_or(1.0, |point| point.scale);
        let delivery = self.delivery(channel);
        let before = delivery.heard.replace(reading);
        let is_as_written = delivery.value.is_some_and(|written| match delivery.stage {
            Stage::Accepted if !is_announced => is_rounded(written / scale, reading / scale),
            Stage::Held => before == Some(reading) || is_same(written, reading),
            _ => is_same(written, reading),
        });
        match delivery.stage {
            Stage::Accepted | Stage::Held if is_as_written => self.note_held(channel),
            // The announcement may have been made before the write arrived.
            Stage::Accepted if is_announced => {}
            Stage::Accepted | Stage::Held => self.note_lost(channel, Some(reading)),
            Stage::Unsent | Stage::UnderWay => {}
        }

        if !self.is_given(channel, slots) {
            self.note_unwanted(channel);
        } else if is_same(slots[self.app.channels[channel.index()].latch.index()], reading) {
            // A user's value is written even so, since a device may have it only by default.
            let delivery = self.delivery(channel);
            if delivery.has_arrived() || !delivery.is_pending {
                self.note_delivered(channel, slots);
            }
        }
    }

    /// A port that has been opened anew may lead to devices that know nothing of earlier writes.
    pub(super) fn rewrite_remote_points(&mut self, bus: BusId) {
        for (index, device) in self.app.devices.iter().enumerate() {
            if device.bus == bus && !device.remote_points().is_empty() {
                self.write_again(DeviceId::at(index));
            }
        }
    }

    fn await_announcement(&mut self, device: DeviceId, channel: ChannelId, slots: &[f64]) {
        let now = self.state.now;
        let is_offline = self.state.fieldbus.devices[device.index()].status == Status::Failed;
        let delivery = self.delivery(channel);
        if let (Some(written), Some(heard)) = (delivery.value, delivery.heard)
            && is_same(written, heard)
            && !is_offline
        {
            // A device announces only changes.
            self.note_held(channel);
            self.note_delivered(channel, slots);
        } else if is_offline {
            // It has an alarm of its own, and is sent the value again when it is back.
            delivery.not_before = now + ANNOUNCEMENT_TIMEOUT;
        } else {
            delivery.set_back(now, ANNOUNCEMENT_TIMEOUT);
            if delivery.setbacks > MAX_UNANNOUNCED {
                self.give_up(channel, WriteTrouble::NotHeld);
            }
        }
    }
}

fn is_behind_broker(app: &App, channel: ChannelId) -> bool {
    let Owner::Device(device) = app.channels[channel.index()].owner else { return false };
    app.buses[app.devices[device.index()].bus.index()].framing == Framing::Mqtt
}

/// Many devices hold only 32 bits, so no more are compared.
fn is_same(written: f64, reading: f64) -> bool {
    written as f32 == reading as f32
}

/// Whether a point that holds whole numbers, or only on and off, would make `reading` of `written`. Both are unscaled.
fn is_rounded(written: f64, reading: f64) -> bool {
    is_same(written, reading)
        || (written - reading).abs() < 1.0
        || (reading == 1.0 && written != 0.0)
}
