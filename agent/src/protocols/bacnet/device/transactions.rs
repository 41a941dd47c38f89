//! The device's confirmed notifications that await their answer.
//!
//! An invoke id is never given out while a peer still owes an answer to it. Only a few are open with one peer, and the
//! rest wait with those who want to send them.

use std::time::Instant;

use bacnet_encoding::apdu::Apdu;
use bacnet_types::enums::ConfirmedServiceChoice;
use bytes::Bytes;
use plantroom_core::bus::Framing;

use crate::protocols::bacnet::messages::{APDU_TIMEOUT, CLIENT_INVOKE_IDS, RETRIES, confirmed};
use crate::protocols::bacnet::network::{Destination, Peer};

/// How many changes of value may be open with one peer.
const WINDOW_ON_IP: usize = 32;
const WINDOW_ON_MSTP: usize = 2;

pub struct Transactions {
    open: Vec<Transaction>,
    window: usize,
    last_invoke_id: u8,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Ending {
    /// A refusal is an answer too. Sending the same again would not help.
    Answered,
    GivenUp,
}

struct Transaction {
    peer: Peer,
    invoke_id: u8,
    request: Apdu,
    sent: Instant,
    retries_left: u8,
}

impl Transactions {
    pub fn on(kind: Framing) -> Self {
        let window = if kind == Framing::BacnetMstp { WINDOW_ON_MSTP } else { WINDOW_ON_IP };
        Self { open: Vec::new(), window, last_invoke_id: u8::MAX }
    }

    /// Events do not ask this, so that a flood of changes cannot hold an alarm back.
    pub fn has_room_for(&self, peer: &Peer) -> bool {
        self.open.iter().filter(|open| open.peer == *peer).count() < self.window
    }

    /// The request to send, after its invoke id. None where the peer has no id free.
    pub fn begin(
        &mut self,
        peer: &Peer,
        service: ConfirmedServiceChoice,
        data: Bytes,
    ) -> Option<(u8, Apdu)> {
        let after_last = (self.last_invoke_id..=u8::MAX).skip(1);
        let mut in_turn = after_last.chain(CLIENT_INVOKE_IDS..=self.last_invoke_id);
        let invoke_id = in_turn.find(|&id| !self.open.iter().any(|open| open.is(peer, id)))?;
        self.last_invoke_id = invoke_id;
        let request = confirmed(invoke_id, service, data);
        self.open.push(Transaction {
            peer: peer.clone(),
            invoke_id,
            request: request.clone(),
            sent: Instant::now(),
            retries_left: RETRIES,
        });
        Some((invoke_id, request))
    }

    /// Returns whether it was open.
    pub fn end(&mut self, peer: &Peer, invoke_id: u8) -> bool {
        self.open.extract_if(.., |open| open.is(peer, invoke_id)).count() > 0
    }

    pub fn take_given_up(&mut self) -> Vec<(Peer, u8)> {
        let given_up = self.open.extract_if(.., |open| open.retries_left == 0 && open.is_overdue());
        given_up.map(|open| (open.peer, open.invoke_id)).collect()
    }

    /// They count as sent again.
    pub fn take_repeats(&mut self) -> Vec<(Destination, Apdu)> {
        let mut repeats = Vec::new();
        for open in &mut self.open {
            if open.retries_left > 0 && open.is_overdue() {
                open.retries_left -= 1;
                open.sent = Instant::now();
                repeats.push((Destination::Peer(open.peer.clone()), open.request.clone()));
            }
        }
        repeats
    }
}

impl Transaction {
    fn is(&self, peer: &Peer, invoke_id: u8) -> bool {
        self.invoke_id == invoke_id && self.peer == *peer
    }

    fn is_overdue(&self) -> bool {
        self.sent.elapsed() >= APDU_TIMEOUT
    }
}
