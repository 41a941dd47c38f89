//! A device's script at work: building questions, reading answers and scheduling telegrams.

use plantroom_base::time::Micros;
use plantroom_fieldbus::master::Offer;
use plantroom_fieldbus::{Checksum, MAX_FRAME};
use plantroom_model::app::{ChannelId, Content, Driver, FrameAction, TelegramAction, TelegramId};
use plantroom_vm::{FunctionId, truth};

use super::{Buses, Phase};
use crate::Plant;

/// The frame that a script is building or reading.
#[derive(Clone, Debug, Default)]
pub struct Frame {
    /// None where a question has left a byte unassigned.
    bytes: Vec<Option<u8>>,
    is_rejected: bool,
    /// While an answer is on trial, the values that it has assigned.
    delivered: Option<Vec<ChannelId>>,
}

impl Buses<'_, '_> {
    /// None where the script assigns no byte.
    pub(super) fn build_frame(
        &mut self,
        function: FunctionId,
        checksum: &Checksum,
    ) -> Option<Vec<u8>> {
        self.plant.transit.frame.bytes.clear();
        self.run(function);
        let mut bytes = std::mem::take(&mut self.plant.transit.frame.bytes);
        // Before a trailer, a script may leave room for the checksum or not.
        if let Some(place) =
            checksum.position(bytes.len()).map(|start| start..start + checksum.width())
            && bytes[place.clone()].iter().all(Option::is_none)
        {
            bytes.drain(place);
        }
        (!bytes.is_empty())
            .then(|| checksum.seal(bytes.into_iter().map(Option::unwrap_or_default).collect()))
    }

    /// Runs the telegram's parser on `frame`, and undoes what it assigned unless it accepts.
    pub(super) fn read_answer(&mut self, id: TelegramId, frame: &[u8], offer: Offer) -> bool {
        let app = self.plant.app;
        let telegram = &app.telegrams[id.index()];
        let (Content::Script { answer: parser, .. } | Content::Slot { message: parser, .. }) =
            telegram.content
        else {
            return false;
        };
        let Driver::Script { memory: (first, end), .. } =
            app.devices[telegram.device.index()].driver
        else {
            return false;
        };
        let before = self.slots[first.index()..end.index()].to_vec();
        let bytes = frame.iter().copied().map(Some).collect();
        self.plant.transit.frame = Frame { bytes, is_rejected: false, delivered: Some(Vec::new()) };
        self.run(parser);
        let Frame { is_rejected, delivered, .. } = std::mem::take(&mut self.plant.transit.frame);
        let delivered = delivered.unwrap_or_default();
        if is_rejected || (offer == Offer::MaybeEcho && !delivered.is_empty()) {
            self.slots[first.index()..end.index()].copy_from_slice(&before);
            return false;
        }
        self.plant.state.field.telegrams[id.index()].answer_size = frame.len() as u16;
        delivered.into_iter().for_each(|channel| self.plant.refresh(channel, Some(id)));
        true
    }
}

impl Plant<'_> {
    pub(crate) fn serve_frame(&mut self, action: FrameAction, argument: f64, slots: &[f64]) -> f64 {
        let frame = &mut self.transit.frame;
        let place = |index: f64, size: usize| {
            (0.0..=(MAX_FRAME - size) as f64)
                .contains(&index)
                .then(|| index as usize..index as usize + size)
        };
        let result = match action {
            FrameAction::Put(encoding, index) => {
                place(slots[index.index()], encoding.number.size()).map(|place| {
                    frame.bytes.resize(frame.bytes.len().max(place.end), None);
                    frame.bytes.splice(place, encoding.encode(argument).map(Some));
                    0.0
                })
            }
            FrameAction::Expect(encoding, index) => {
                let found = place(slots[index.index()], encoding.number.size())
                    .and_then(|place| frame.bytes.get(place));
                found
                    .filter(|found| found.iter().copied().eq(encoding.encode(argument).map(Some)))
                    .map(|_| 1.0)
            }
            FrameAction::Get(encoding) => {
                let found = place(argument, encoding.number.size())
                    .and_then(|place| frame.bytes.get(place));
                found.and_then(|found| {
                    encoding.decode(&found.iter().flatten().copied().collect::<Vec<_>>())
                })
            }
            FrameAction::Size => Some(frame.bytes.len() as f64),
            FrameAction::Timestamp => Some(self.state.now.as_seconds()),
        };
        frame.is_rejected |= result.is_none();
        result.unwrap_or_default()
    }

    pub(crate) fn serve_telegram(&mut self, id: TelegramId, action: TelegramAction) -> f64 {
        let state = self.state.field.telegrams[id.index()];
        match action {
            TelegramAction::Transmit => self.queue(id),
            TelegramAction::Send => {
                self.state.field.telegrams[id.index()].due = self.state.now
                    + self.app.telegrams[id.index()].interval.unwrap_or(Micros::NEVER);
                self.queue(id);
            }
            TelegramAction::Silence => self.state.field.telegrams[id.index()].due = Micros::NEVER,
            TelegramAction::TransmitWhenDue => self.queue_when_due(id),
            TelegramAction::SecondsIdle if state.phase == Phase::Idle => {
                return libm::round((self.state.now - state.idle_since).as_seconds());
            }
            TelegramAction::SecondsIdle => {}
            TelegramAction::Failures => return state.failures.into(),
            TelegramAction::IsIdle => {
                return truth(
                    state.phase == Phase::Idle && self.app.telegrams[id.index()].interval.is_some(),
                );
            }
            TelegramAction::IsQueued => return truth(state.phase == Phase::Queued),
            TelegramAction::IsSent => return truth(state.phase == Phase::Sent),
            TelegramAction::ErrorCode => return state.error_code.into(),
            TelegramAction::AnswerSize => return state.answer_size.into(),
        }
        0.0
    }

    /// A script has assigned a device's value.
    pub(crate) fn deliver(&mut self, channel: ChannelId) {
        match &mut self.transit.frame.delivered {
            Some(delivered) => delivered.push(channel),
            None => self.refresh(channel, None),
        }
    }
}
