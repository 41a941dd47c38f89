//! Messages that are too long for one frame: joining those that arrive, and sending the device's answers in parts.

use std::time::{Duration, Instant};

use bacnet_encoding::apdu::{AbortPdu, Apdu, ComplexAck, ConfirmedRequest, SegmentAck};
use bacnet_encoding::segmentation::{SegmentedPduType, max_segment_payload, split_payload};
use bacnet_types::enums::AbortReason;
use bytes::{Bytes, BytesMut};

use super::messages::RETRIES;
use super::network::{Inbound, Peer};

/// The most segments of one message that the gateway takes, and sends.
pub const MAX_SEGMENTS: u8 = 64;
/// For a segment's acknowledgement.
pub const SEGMENT_TIMEOUT: Duration = Duration::from_secs(2);

/// The standard's wait for the next segment.
const ASSEMBLY_TIMEOUT: Duration = SEGMENT_TIMEOUT.saturating_mul(4);
/// How many messages may be under way in each direction.
const MAX_UNDER_WAY: usize = 16;
/// How many segments the gateway offers to send before it waits.
const WINDOW: u8 = 4;
/// The bytes that an answer in one piece has before its data.
const COMPLEX_ACK_HEADER: usize = 3;

/// The messages whose first segments have arrived. Each segment is acknowledged before the next is sent.
#[derive(Default)]
pub struct Assemblies(Vec<Assembly>);

/// What comes of one message that arrives.
#[derive(Default)]
pub struct Progress {
    /// To be sent back.
    pub receipt: Option<Apdu>,
    pub whole: Option<Inbound>,
}

/// The device's answers whose last segment has not been acknowledged.
#[derive(Default)]
pub struct Transfers(Vec<Transfer>);

struct Assembly {
    peer: Peer,
    /// The latest segment that was taken.
    last: Segment,
    data: BytesMut,
    heard: Instant,
}

#[derive(Clone)]
struct Segment {
    is_request: bool,
    invoke_id: u8,
    number: u8,
    is_last: bool,
    data: Bytes,
}

struct Transfer {
    peer: Peer,
    segments: Vec<ComplexAck>,
    /// How many have been acknowledged, and how many more may be sent.
    done: usize,
    window: usize,
    sent: Instant,
    retries_left: u8,
}

impl Assemblies {
    /// A message in one piece is whole at once.
    pub fn take(&mut self, message: Inbound) -> Progress {
        let Some(segment) = Segment::of(&message.apdu) else {
            return Progress { receipt: None, whole: Some(message) };
        };
        self.0.retain(|assembly| assembly.heard.elapsed() < ASSEMBLY_TIMEOUT);
        let place = self.0.iter().position(|assembly| assembly.is_for(&message.from, &segment));
        let earlier = place.map(|place| self.0.swap_remove(place));
        let mut data = match earlier {
            _ if segment.number == 0 && self.0.len() >= MAX_UNDER_WAY => {
                return segment.aborted(AbortReason::OUT_OF_RESOURCES);
            }
            _ if segment.number == 0 => BytesMut::new(),
            _ if segment.number >= MAX_SEGMENTS => {
                return segment.aborted(AbortReason::BUFFER_OVERFLOW);
            }
            Some(assembly) if segment.number == assembly.last.number + 1 => assembly.data,
            Some(assembly) => {
                let negative_ack = segment.number > assembly.last.number;
                let receipt =
                    Apdu::SegmentAck(SegmentAck { negative_ack, ..assembly.last.receipt() });
                self.0.push(assembly);
                return Progress { receipt: Some(receipt), whole: None };
            }
            None => return segment.aborted(AbortReason::INVALID_APDU_IN_THIS_STATE),
        };
        data.extend_from_slice(&segment.data);
        let receipt = Some(Apdu::SegmentAck(segment.receipt()));
        if segment.is_last {
            return Progress { receipt, whole: Some(joined(message, data.freeze())) };
        }
        self.0.push(Assembly { peer: message.from, last: segment, data, heard: Instant::now() });
        Progress { receipt, whole: None }
    }
}

impl Transfers {
    /// What to send first of an answer: all of it, its first segment, or why it cannot be sent. `room` is the longest
    /// message that both ends take.
    pub fn begin(
        &mut self,
        peer: &Peer,
        request: &ConfirmedRequest,
        answer: ComplexAck,
        room: u16,
    ) -> Apdu {
        self.end(peer, request.invoke_id);
        if COMPLEX_ACK_HEADER + answer.service_ack.len() <= room.into() {
            return Apdu::ComplexAck(answer);
        }
        let invoke_id = request.invoke_id;
        let abort =
            |abort_reason| Apdu::Abort(AbortPdu { sent_by_server: true, invoke_id, abort_reason });
        if !request.segmented_response_accepted {
            return abort(AbortReason::SEGMENTATION_NOT_SUPPORTED);
        }
        let most = request.max_segments.unwrap_or(MAX_SEGMENTS).min(MAX_SEGMENTS);
        let size = max_segment_payload(room, SegmentedPduType::ComplexAck);
        let parts = match split_payload(&answer.service_ack, size) {
            Ok(parts) if parts.len() <= most.into() => parts,
            _ => return abort(AbortReason::BUFFER_OVERFLOW),
        };
        if self.0.len() >= MAX_UNDER_WAY {
            return abort(AbortReason::OUT_OF_RESOURCES);
        }
        let mut segments = Vec::new();
        for (number, part) in parts.iter().enumerate() {
            segments.push(ComplexAck {
                segmented: true,
                more_follows: number + 1 < parts.len(),
                sequence_number: Some(number as u8),
                proposed_window_size: Some(WINDOW),
                service_ack: part.clone(),
                ..answer
            });
        }
        let first = Apdu::ComplexAck(segments[0].clone());
        let sent = Instant::now();
        self.0.push(Transfer {
            peer: peer.clone(),
            segments,
            done: 0,
            window: 1,
            sent,
            retries_left: RETRIES,
        });
        first
    }

    /// The segments to send after this acknowledgement.
    pub fn acknowledge(&mut self, peer: &Peer, ack: &SegmentAck) -> Vec<Apdu> {
        let Some(transfer) =
            self.0.iter_mut().find(|transfer| transfer.is_for(peer, ack.invoke_id))
        else {
            return Vec::new();
        };
        let done = usize::from(ack.sequence_number) + 1;
        // A repeated acknowledgement asks for nothing. What is missing goes again at the timeout.
        if done <= transfer.done || done > transfer.done + transfer.window {
            return Vec::new();
        }
        if done >= transfer.segments.len() {
            self.end(peer, ack.invoke_id);
            return Vec::new();
        }
        transfer.done = done;
        transfer.window = ack.actual_window_size.clamp(1, WINDOW).into();
        transfer.retries_left = RETRIES;
        transfer.next_window()
    }

    pub fn end(&mut self, peer: &Peer, invoke_id: u8) {
        self.0.retain(|transfer| !transfer.is_for(peer, invoke_id));
    }

    /// The segments whose acknowledgement is overdue. They count as sent again.
    pub fn take_repeats(&mut self) -> Vec<(Peer, Apdu)> {
        let is_overdue = |transfer: &Transfer| transfer.sent.elapsed() >= SEGMENT_TIMEOUT;
        self.0.retain(|transfer| !is_overdue(transfer) || transfer.retries_left > 0);
        let mut repeats = Vec::new();
        for transfer in self.0.iter_mut().filter(|transfer| is_overdue(transfer)) {
            transfer.retries_left = transfer.retries_left.saturating_sub(1);
            for segment in transfer.next_window() {
                repeats.push((transfer.peer.clone(), segment));
            }
        }
        repeats
    }
}

impl Assembly {
    fn is_for(&self, peer: &Peer, segment: &Segment) -> bool {
        self.peer == *peer
            && self.last.is_request == segment.is_request
            && self.last.invoke_id == segment.invoke_id
    }
}

impl Segment {
    /// None for a message in one piece.
    fn of(apdu: &Apdu) -> Option<Self> {
        match apdu {
            Apdu::ConfirmedRequest(request) if request.segmented => Some(Self {
                is_request: true,
                invoke_id: request.invoke_id,
                number: request.sequence_number.unwrap_or(0),
                is_last: !request.more_follows,
                data: request.service_request.clone(),
            }),
            Apdu::ComplexAck(ack) if ack.segmented => Some(Self {
                is_request: false,
                invoke_id: ack.invoke_id,
                number: ack.sequence_number.unwrap_or(0),
                is_last: !ack.more_follows,
                data: ack.service_ack.clone(),
            }),
            _ => None,
        }
    }

    fn receipt(&self) -> SegmentAck {
        SegmentAck {
            negative_ack: false,
            sent_by_server: self.is_request,
            invoke_id: self.invoke_id,
            sequence_number: self.number,
            actual_window_size: 1,
        }
    }

    fn aborted(&self, abort_reason: AbortReason) -> Progress {
        let abort =
            AbortPdu { sent_by_server: self.is_request, invoke_id: self.invoke_id, abort_reason };
        Progress { receipt: Some(Apdu::Abort(abort)), whole: None }
    }
}

impl Transfer {
    fn is_for(&self, peer: &Peer, invoke_id: u8) -> bool {
        self.peer == *peer && self.segments[0].invoke_id == invoke_id
    }

    fn next_window(&mut self) -> Vec<Apdu> {
        self.sent = Instant::now();
        let window = self.segments.iter().skip(self.done).take(self.window);
        window.cloned().map(Apdu::ComplexAck).collect()
    }
}

/// The last segment, made into the whole message.
fn joined(mut message: Inbound, data: Bytes) -> Inbound {
    match &mut message.apdu {
        Apdu::ConfirmedRequest(request) => {
            request.segmented = false;
            request.service_request = data;
        }
        Apdu::ComplexAck(ack) => {
            ack.segmented = false;
            ack.service_ack = data;
        }
        _ => {}
    }
    message
}

#[cfg(test)]
mod tests {
    use bacnet_types::enums::ConfirmedServiceChoice;

    use super::*;
    use crate::protocols::bacnet::messages::{complex_ack, confirmed};

    #[test]
    fn an_answer_arrives_whole_though_a_segment_is_lost_and_another_comes_twice() {
        let peer = Peer::on_mstp(1);
        let service = ConfirmedServiceChoice::READ_PROPERTY;
        let Apdu::ConfirmedRequest(mut request) = confirmed(1, service, Bytes::new()) else {
            panic!()
        };
        request.segmented_response_accepted = true;
        let data: Bytes = (0..120).collect();
        let Apdu::ComplexAck(answer) = complex_ack(&request, data.clone()) else { panic!() };
        let mut transfers = Transfers::default();
        let mut assemblies = Assemblies::default();
        let mut deliver = |apdu: &Apdu| {
            let progress = assemblies.take(Inbound {
                from: peer.clone(),
                apdu: apdu.clone(),
                bytes: Bytes::new(),
            });
            let Some(Apdu::SegmentAck(receipt)) = progress.receipt else { panic!() };
            (receipt, progress.whole)
        };

        let (receipt, _) = deliver(&transfers.begin(&peer, &request, answer, 50));
        assert_eq!(transfers.acknowledge(&peer, &receipt).len(), 1);
        transfers.0[0].sent -= SEGMENT_TIMEOUT;
        let (_, second) = transfers.take_repeats().remove(0);
        let (receipt, _) = deliver(&second);
        let (repeated, _) = deliver(&second);
        let last = transfers.acknowledge(&peer, &receipt).remove(0);
        assert!(transfers.acknowledge(&peer, &repeated).is_empty());
        let (receipt, whole) = deliver(&last);
        assert!(
            matches!(whole.map(|whole| whole.apdu), Some(Apdu::ComplexAck(ack)) if ack.service_ack == data)
        );
        transfers.acknowledge(&peer, &receipt);
        assert!(transfers.0.is_empty());
    }
}
