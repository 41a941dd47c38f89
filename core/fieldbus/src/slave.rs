//! Finds Modbus requests in what a slave hears, and frames its answers.

use std::collections::BTreeMap;

use plantroom_base::time::Micros;
use serde::{Deserialize, Serialize};

use super::master::without_crc;
use super::modbus::{self, Unwrapped};
use super::{Checksum, Framing, LineSettings, Timing};

/// The longest RTU frame.
const MAX_LENGTH: usize = 256;

/// One TCP connection to a slave. A serial line is one peer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Peer(pub u32);

#[derive(Clone, Debug, PartialEq)]
pub struct Call {
    pub peer: Peer,
    pub transaction: u16,
    /// The unit id and the PDU.
    pub message: Vec<u8>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Receiver {
    streams: BTreeMap<Peer, Vec<u8>>,
    /// When the serial line will have been silent long enough to end a frame.
    silent_at: Option<Micros>,
    /// The last answer, and until when its echo may come.
    sent: Option<(Vec<u8>, Micros)>,
    echoes: Option<bool>,
}

impl Receiver {
    pub fn next_due(&self) -> Option<Micros> {
        self.silent_at
    }

    pub fn forget(&mut self, peer: Peer) {
        self.streams.remove(&peer);
    }

    pub fn receive_tcp(&mut self, peer: Peer, bytes: &[u8]) -> Vec<Call> {
        let stream = self.streams.entry(peer).or_default();
        stream.extend(bytes);
        let mut calls = Vec::new();
        loop {
            match modbus::unwrap(stream) {
                Unwrapped::Message { transaction, message } => {
                    calls.push(Call { peer, transaction, message })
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
        let stream = self.streams.entry(Peer::default()).or_default();
        stream.extend(bytes);
        stream.drain(..stream.len().saturating_sub(2 * MAX_LENGTH));
        if !bytes.is_empty() {
            self.silent_at = Some(now + timing.end_of_frame(line, 4));
        }
        if let Some((sent, until)) =
            self.sent.take().filter(|_| timing.echo.or(self.echoes) != Some(false))
        {
            if stream.starts_with(&sent) && now <= until {
                // An answer to function 5 or 6 equals its request, so it may be a repeat instead.
                self.echoes = self.echoes.or((!matches!(sent.get(1), Some(5 | 6))).then_some(true));
                stream.drain(..sent.len());
            } else if sent.starts_with(stream) && now <= until {
                self.sent = Some((sent, until));
                self.silent_at = self.silent_at.filter(|&time| time > now);
                return None;
            } else if !stream.is_empty() {
                self.echoes = self.echoes.or(Some(false));
            }
        }
        let is_silent = self.silent_at.is_some_and(|time| time <= now);
        // A request ends where the bytes do. One of unknown length is complete only once the line is silent.
        let is_request =
            |frame: &&[u8]| request_length(frame).map_or(is_silent, |length| length == frame.len());
        let frames = (0..stream.len().saturating_sub(3)).map(|start| &stream[start..]);
        let frame = frames.filter(is_request).find(|frame| Checksum::MODBUS.holds(frame));
        let call = frame.map(|frame| Call {
            peer: Peer::default(),
            transaction: 0,
            message: without_crc(frame).to_vec(),
        });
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
            return modbus::wrap(call.transaction, &message);
        }
        let frame = Checksum::MODBUS.seal(message);
        // Storing a write delays its answer, so an echo that is known to come gets all the time it needs.
        let wait = if timing.echo.or(self.echoes) == Some(true) {
            Micros::NEVER
        } else {
            timing.latency.times(8)
        };
        self.sent = Some((frame.clone(), time + line.duration(frame.len()) + wait));
        frame
    }
}

/// None for a function whose requests have no length that is known here.
fn request_length(frame: &[u8]) -> Option<usize> {
    match frame[1] {
        1..=6 => Some(8),
        15 | 16 => Some(9 + usize::from(frame.get(6).copied().unwrap_or_default())),
        // An exception is an answer, never a request.
        0x80.. => Some(0),
        _ => None,
    }
}
