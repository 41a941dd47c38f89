//! A device's script at work: building questions and reading answers.

use std::ops::Range;

use plantroom_fieldbus::modbus::master::Offer;
use plantroom_fieldbus::{Checksum, Encoding, MAX_FRAME};
use plantroom_model::app::{ChannelId, Content, DerivedValue, Driver, FrameAction, TelegramId};
use plantroom_vm::FunctionId;

use super::runner::DeviceRunner;
use crate::bus_buffers::ScriptFrame;
use crate::context::RunContext;

impl DeviceRunner<'_> {
    /// Runs code that builds a frame, and adds the checksum. None where the code assigns no byte.
    pub fn build_frame(&mut self, function: FunctionId, checksum: &Checksum) -> Option<Vec<u8>> {
        self.context.bus_buffers.frame.bytes.clear();
        self.run(function);
        let mut bytes = std::mem::take(&mut self.context.bus_buffers.frame.bytes);
        // Before a trailer, a script may leave room for the checksum or not.
        if let Some(start) = checksum.position(bytes.len()) {
            let room = start..start + checksum.width();
            if bytes[room.clone()].iter().all(Option::is_none) {
                bytes.drain(room);
            }
        }
        if bytes.is_empty() {
            return None;
        }
        Some(checksum.seal(bytes.into_iter().map(Option::unwrap_or_default).collect()))
    }

    /// Runs the telegram's parser on `bytes`, and undoes what it assigned unless it accepts.
    pub fn read_answer(&mut self, id: TelegramId, bytes: &[u8], offer: Offer) -> bool {
        let app = self.context.app;
        let telegram = &app.telegrams[id.index()];
        let parser = match telegram.content {
            Content::Script { answer, .. } => answer,
            Content::Slot { message, .. } => message,
            Content::Read(_) | Content::Write | Content::Send { .. } => return false,
        };
        let driver = &app.devices[telegram.device.index()].driver;
        let Driver::Script { memory: (first, end), .. } = driver else { return false };
        let memory = first.index()..end.index();
        let before = self.slots[memory.clone()].to_vec();

        self.context.bus_buffers.frame = ScriptFrame {
            bytes: bytes.iter().copied().map(Some).collect(),
            is_rejected: false,
            delivered: Some(Vec::new()),
        };
        self.run(parser);
        let frame = std::mem::take(&mut self.context.bus_buffers.frame);
        let delivered = frame.delivered.unwrap_or_default();

        // A copy of the question may be a device's receipt, but no value is believed from it.
        if frame.is_rejected || (offer == Offer::MaybeEcho && !delivered.is_empty()) {
            self.slots[memory].copy_from_slice(&before);
            return false;
        }
        self.context.state.fieldbus.telegrams[id.index()].answer_size = bytes.len() as u16;
        for channel in delivered {
            self.context.refresh_assigned(channel, Some(id), self.slots);
        }
        true
    }
}

impl RunContext<'_> {
    /// An action that fails rejects the frame, and returns 0.
    pub fn serve_frame(&mut self, action: FrameAction, argument: f64, slots: &[f64]) -> f64 {
        let frame = &mut self.bus_buffers.frame;
        let result = match action {
            FrameAction::Put(encoding, index) => {
                frame.put(encoding, slots[index.index()], argument)
            }
            FrameAction::Expect(encoding, index) => {
                frame.confirm(encoding, slots[index.index()], argument)
            }
            FrameAction::Get(encoding) => frame.get(encoding, argument),
            FrameAction::Size => Some(frame.bytes.len() as f64),
            FrameAction::Timestamp => Some(self.state.now.as_seconds()),
        };
        if result.is_none() {
            frame.is_rejected = true;
        }
        result.unwrap_or_default()
    }

    /// A script has assigned a device's value. From an answer, it counts only once that is accepted.
    pub fn deliver(&mut self, channel: ChannelId, slots: &[f64]) {
        match &mut self.bus_buffers.frame.delivered {
            Some(delivered) => delivered.push(channel),
            None => self.refresh_assigned(channel, None, slots),
        }
    }

    /// A script does not declare what a telegram brings. So it misses what it brought last, and what none has.
    pub fn miss_script_values(&mut self, telegram: TelegramId) {
        let device = &self.app.devices[self.app.telegrams[telegram.index()].device.index()];
        for channel in &device.values {
            let state = &mut self.state.fieldbus.values[channel.index()];
            if !state.is_self_made && state.telegram.is_none_or(|last| last == telegram) {
                state.miss();
            }
        }
    }

    /// Notes a value that the answer to `by` has assigned, or else the scheduler. It is no better than its telegrams.
    fn refresh_assigned(&mut self, channel: ChannelId, by: Option<TelegramId>, slots: &[f64]) {
        if !self.state.fieldbus.tends_code {
            self.refresh(channel, by);
            return;
        }
        let Some(derived) = self.app.scripts.derived_value(channel) else {
            self.refresh_from(channel, by, by);
            return;
        };
        let own_telegrams = if by.is_none() { &derived.brought_by[..] } else { &[] };
        let mut misses = 0;
        let mut lacks_an_answer = false;
        let mut telegram = by;
        for &id in own_telegrams.iter().chain(&derived.rests_on) {
            let state = &self.state.fieldbus.telegrams[id.index()];
            misses = misses.max(state.failures);
            lacks_an_answer |= state.answer_size == 0;
            telegram.get_or_insert(id);
        }
        // Only the wait at a start holds it back, or a telegram that is never sent would keep it unknown for good.
        let is_premature = self.waiting(slots).is_awaited(channel)
            && (lacks_an_answer || self.has_unread_parameter(derived, slots));
        if !is_premature {
            self.refresh_from(channel, by, telegram);
        }
        self.state.fieldbus.values[channel.index()].misses = misses;
    }

    /// The value's age goes `by` the telegram that has brought it, and it fails with the one that it `rests_on`.
    fn refresh_from(
        &mut self,
        channel: ChannelId,
        by: Option<TelegramId>,
        rests_on: Option<TelegramId>,
    ) {
        self.refresh(channel, by);
        let state = &mut self.state.fieldbus.values[channel.index()];
        state.telegram = rests_on;
        state.is_self_made = rests_on.is_none();
    }

    /// Whether one of its parameters comes from another device's value that is still awaited.
    fn has_unread_parameter(&mut self, value: &DerivedValue, slots: &[f64]) -> bool {
        let device = self.app.channels[value.channel.index()].owner;
        for &parameter in &value.parameters {
            if let Some(origin) = self.bad_origin(parameter, slots)
                && self.app.channels[origin.index()].owner != device
                && self.waiting(slots).is_awaited(origin)
            {
                return true;
            }
        }
        false
    }
}

/// Each returns the service's result, or none where the frame is to be rejected.
impl ScriptFrame {
    fn put(&mut self, encoding: Encoding, index: f64, value: f64) -> Option<f64> {
        let place = place_of(encoding, index)?;
        if self.bytes.len() < place.end {
            self.bytes.resize(place.end, None);
        }
        self.bytes.splice(place, encoding.encode(value).map(Some));
        Some(0.0)
    }

    fn confirm(&self, encoding: Encoding, index: f64, value: f64) -> Option<f64> {
        let found = self.bytes.get(place_of(encoding, index)?)?;
        let expected = encoding.encode(value).map(Some);
        if found.iter().copied().eq(expected) { Some(1.0) } else { None }
    }

    fn get(&self, encoding: Encoding, index: f64) -> Option<f64> {
        let found = self.bytes.get(place_of(encoding, index)?)?;
        let assigned: Vec<u8> = found.iter().flatten().copied().collect();
        encoding.decode(&assigned)
    }
}

/// The bytes that a number at `index` takes. None where they lie outside the longest frame.
fn place_of(encoding: Encoding, index: f64) -> Option<Range<usize>> {
    let size = encoding.number.size();
    let last_start = (MAX_FRAME - size) as f64;
    if !(0.0..=last_start).contains(&index) {
        return None;
    }
    let start = index as usize;
    Some(start..start + size)
}
