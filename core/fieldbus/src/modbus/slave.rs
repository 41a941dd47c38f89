//! Finds Modbus requests in what a slave hears, and frames its answers.
//!
//! A serial line also carries noise, other slaves' answers and perhaps the echo of our own. What a request means is
//! left to the caller, which hands it to [`respond`](super::respond).

use std::collections::BTreeMap;

use plantroom_base::time::Micros;
use serde::{Deserialize, Serialize};

use super::frame::{CRC_LENGTH, Unwrapped, unwrap, without_crc, wrap};
use super::request::{
    HEAD_LENGTH, PREFIX_LENGTH, READ_COILS, WRITE_COIL, WRITE_COILS, WRITE_REGISTER,
    WRITE_REGISTERS,
};
use super::response::EXCEPTION_FLAG;
use crate::checksum::Checksum;
use crate::line::{Framing, LineSettings, Timing};

const SHORTEST_FRAME: usize = PREFIX_LENGTH + CRC_LENGTH;
const LONGEST_FRAME: usize = 256;

/// The characters of silence that end a frame: Modbus's three and a half, rounded up.
const FRAME_GAP: u16 = 4;

/// A serial line is one peer.
const SERIAL_LINE: Peer = Peer(0);

/// One TCP connection to a slave. A serial line is one peer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Peer(pub u32);

/// A request that a slave has heard, with what it takes to send the answer back.
#[derive(Clone, Debug, PartialEq)]
pub struct Call {
    pub peer: Peer,
    /// 0 on a serial line.
    pub transaction: u16,
    /// The unit id and the PDU.
    pub message: Vec<u8>,
}

/// The answering side of one bus. It is part of the runtime's stored state.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Receiver {
    /// Each peer's bytes that are not yet a whole request.
    streams: BTreeMap<Peer, Vec<u8>>,
    /// When the serial line will have been silent long enough to end a frame.
    silent_at: Option<Micros>,
    last_answer: Option<SentAnswer>,
    /// What the line has shown of whether it echoes.
    line_echoes: Option<bool>,
}

/// An answer on a serial line, whose echo must not be taken for a request.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct SentAnswer {
    frame: Vec<u8>,
    /// Until when its echo may come.
    echo_deadline: Micros,
}

impl Receiver {
    /// When [`Self::receive_serial`] has something to decide, if no bytes come first.
    pub fn next_due(&self) -> Option<Micros> {
        self.silent_at
    }

    /// Drops what a closed connection left unfinished.
    pub fn forget(&mut self, peer: Peer) {
        self.streams.remove(&peer);
    }

    /// Takes in `bytes`, and returns every request that is now whole.
    pub fn receive_tcp(&mut self, peer: Peer, bytes: &[u8]) -> Vec<Call> {
        let stream = self.streams.entry(peer).or_default();
        stream.extend(bytes);
        let mut calls = Vec::new();
        loop {
            match unwrap(stream) {
                Unwrapped::Message { transaction, message } => {
                    calls.push(Call { peer, transaction, message });
                }
                Unwrapped::Incomplete => return calls,
                Unwrapped::Garbage => stream.clear(),
            }
        }
    }

    /// Takes in `bytes`, which may be none. Other slaves' answers and noise are passed over.
    pub fn receive_serial(
        &mut self,
        bytes: &[u8],
        line: LineSettings,
        timing: &Timing,
        now: Micros,
    ) -> Option<Call> {
        let stream = self.serial_stream();
        stream.extend(bytes);
        // Only an echo and a request need room, so a line that never falls silent cannot fill the memory.
        stream.drain(..stream.len().saturating_sub(2 * LONGEST_FRAME));
        if !bytes.is_empty() {
            self.silent_at = Some(now + timing.end_of_frame(line, FRAME_GAP));
        }
        let is_silent = self.silent_at.is_some_and(|time| time <= now);

        self.skip_echo(timing, now);
        if self.last_answer.is_some() {
            // The rest of the echo may still come, so the bytes stay even through a silence.
            if is_silent {
                self.silent_at = None;
            }
            return None;
        }

        let stream = self.serial_stream();
        // A request of unknown length is complete only once the line is silent.
        let is_complete = |frame: &[u8]| match frame_length(frame) {
            FrameLength::Known(length) => length == frame.len(),
            FrameLength::Unknown => is_silent,
            FrameLength::NotARequest => false,
        };
        let call = find_request(stream, is_complete);
        if call.is_some() || is_silent {
            stream.clear();
            self.silent_at = None;
        }
        call
    }

    /// The bytes that carry `message` back, to be sent at `time`.
    pub fn answer(
        &mut self,
        call: &Call,
        message: Vec<u8>,
        framing: Framing,
        line: LineSettings,
        timing: &Timing,
        time: Micros,
    ) -> Vec<u8> {
        if framing == Framing::Tcp {
            return wrap(call.transaction, &message);
        }
        let frame = Checksum::MODBUS.seal(message);
        // Storing a write delays its answer, so an echo that is known to come gets all the time it needs.
        let wait = if timing.echo.or(self.line_echoes) == Some(true) {
            Micros::NEVER
        } else {
            timing.latency.times(8)
        };
        let echo_deadline = time + line.duration(frame.len()) + wait;
        self.last_answer = Some(SentAnswer { frame: frame.clone(), echo_deadline });
        frame
    }

    fn serial_stream(&mut self) -> &mut Vec<u8> {
        self.streams.entry(SERIAL_LINE).or_default()
    }

    /// Takes the last answer's echo out of the stream, and learns from it whether the line echoes.
    ///
    /// The last answer is kept only while all that has come could be the start of its echo.
    fn skip_echo(&mut self, timing: &Timing, now: Micros) {
        let Some(answer) = self.last_answer.take() else { return };
        if timing.echo.or(self.line_echoes) == Some(false) {
            return;
        }
        let is_in_time = now <= answer.echo_deadline;
        let stream = self.serial_stream();
        if is_in_time && stream.starts_with(&answer.frame) {
            stream.drain(..answer.frame.len());
            // An answer to function 5 or 6 equals its request, so it may be a repeat instead.
            if !matches!(answer.frame.get(1), Some(&(WRITE_COIL | WRITE_REGISTER))) {
                self.line_echoes.get_or_insert(true);
            }
        } else if is_in_time && answer.frame.starts_with(stream) {
            self.last_answer = Some(answer);
        } else if !stream.is_empty() {
            self.line_echoes.get_or_insert(false);
        }
    }
}

/// What a frame's function says of its length as a request.
enum FrameLength {
    Known(usize),
    Unknown,
    NotARequest,
}

/// A request ends where the bytes do, but noise may stand before it.
fn find_request(stream: &[u8], is_complete: impl Fn(&[u8]) -> bool) -> Option<Call> {
    let last_start = stream.len().checked_sub(SHORTEST_FRAME)?;
    for start in 0..=last_start {
        let frame = &stream[start..];
        if is_complete(frame) && Checksum::MODBUS.holds(frame) {
            let message = without_crc(frame).to_vec();
            return Some(Call { peer: SERIAL_LINE, transaction: 0, message });
        }
    }
    None
}

/// `frame` has at least [`SHORTEST_FRAME`] bytes.
fn frame_length(frame: &[u8]) -> FrameLength {
    match frame[1] {
        READ_COILS..=WRITE_REGISTER => FrameLength::Known(HEAD_LENGTH + CRC_LENGTH),
        WRITE_COILS | WRITE_REGISTERS => {
            // The byte after the head counts those that follow it.
            let data_length = frame.get(HEAD_LENGTH).copied().unwrap_or_default();
            FrameLength::Known(HEAD_LENGTH + 1 + usize::from(data_length) + CRC_LENGTH)
        }
        EXCEPTION_FLAG.. => FrameLength::NotARequest,
        _ => FrameLength::Unknown,
    }
}
