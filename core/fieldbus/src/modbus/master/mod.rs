//! One question at a time on a line that echoes, stutters, and carries noise and other units' frames.
//!
//! The master never trusts where a frame starts. It offers each stretch of received bytes that has the right size and
//! checksum to a [`Listener`], which knows what the answer should say. So it also carries the telegrams that a script
//! defines, which need not be Modbus.

mod listener;
mod pending;
mod question;

use std::ops::Range;

pub use listener::{Heard, Listener, Offer};
pub use pending::MAX_OFFERS;
use pending::{Echo, PendingQuestion};
use plantroom_base::time::Micros;
pub use question::Question;
use serde::{Deserialize, Serialize};

use super::frame::{Unwrapped, unwrap, without_crc, wrap};
use crate::checksum::Checksum;
use crate::frame::MAX_FRAME;
use crate::line::{Framing, Timing};
use crate::outcome::{Exception, Fault, Outcome};

/// Room for an echo and an answer. What a babbling line sends beyond it is dropped.
const MAX_RECEIVED: usize = 2 * MAX_FRAME;

/// How long a question is reckoned to take on its way over TCP.
const TCP_SENDING_TIME: Micros = Micros::millis(1);

/// The asking side of one bus. It is part of the runtime's stored state.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Master {
    /// No question may be sent before this.
    pub quiet_until: Micros,
    /// What the line has shown of whether it echoes.
    line_echoes: Option<bool>,
    /// Whether it has shown that only by a copy of a question that no answer followed.
    #[serde(default)]
    is_echo_guessed: bool,
    /// The id of the latest question over TCP.
    transaction: u16,
    received: Vec<u8>,
    pending: Option<PendingQuestion>,
}

impl Master {
    /// Starts to wait for the answer to `question`, and returns the bytes to send.
    pub fn ask(&mut self, question: Question, framing: Framing, now: Micros) -> Vec<u8> {
        if framing == Framing::Tcp {
            // The received bytes stay, since a stream that loses some cannot be read again.
            self.transaction = self.transaction.wrapping_add(1);
            let frame = wrap(self.transaction, without_crc(&question.bytes));
            self.pending = Some(PendingQuestion::new(question, now + TCP_SENDING_TIME));
            return frame;
        }
        self.received.clear();
        let frame = question.bytes.clone();
        let sent_at = now + question.line.duration(frame.len());
        self.pending = Some(PendingQuestion::new(question, sent_at));
        frame
    }

    /// When [`Self::poll`] has something to decide, if no bytes come first.
    pub fn next_due(&self) -> Option<Micros> {
        let pending = self.pending.as_ref()?;
        Some(pending.deadline.min(pending.silent_at))
    }

    /// Stops waiting. The line stays quiet for as long as the answer could still have come.
    pub fn abandon(&mut self) {
        if let Some(pending) = self.pending.take() {
            self.quiet_until = pending.deadline;
        }
    }

    /// Cuts the present wait, for an answer or for a quiet line, to `longest` from `now`.
    pub fn shorten_wait(&mut self, now: Micros, longest: Micros) {
        self.quiet_until = self.quiet_until.min(now + longest);
        if let Some(pending) = &mut self.pending {
            pending.deadline = pending.deadline.min(now + longest);
            pending.question.timeout = pending.question.timeout.min(longest);
        }
    }

    /// For a port that has been opened anew, perhaps on another adapter.
    pub fn reset(&mut self) {
        *self = Self { transaction: self.transaction, ..Self::default() };
    }

    /// Takes in `bytes`, which may be none, and returns the outcome once there is one.
    pub fn poll(
        &mut self,
        bytes: &[u8],
        framing: Framing,
        timing: &Timing,
        now: Micros,
        listener: &mut impl Listener,
    ) -> Option<Outcome> {
        if self.pending.is_none() && framing != Framing::Tcp {
            note_dropped(bytes, listener);
            return None;
        }
        let room = MAX_RECEIVED.saturating_sub(self.received.len());
        self.received.extend(bytes.iter().take(room));

        let found = if framing == Framing::Tcp {
            self.search_stream(listener)
        } else {
            self.search_line(bytes, timing, now, listener)
        };
        if found.is_none() && now < self.pending.as_ref()?.deadline {
            return None;
        }
        let mut pending = self.pending.take()?;
        let outcome = match found {
            Some(outcome) => outcome,
            None => self.give_up(&mut pending, framing, timing, listener),
        };
        self.quiet_until = now + silence_after(&pending.question, outcome, framing, timing);
        Some(outcome)
    }

    /// Over TCP, the transaction id tells a late answer from the right one.
    fn search_stream(&mut self, listener: &mut impl Listener) -> Option<Outcome> {
        loop {
            let (transaction, message) = match unwrap(&mut self.received) {
                Unwrapped::Message { transaction, message } => (transaction, message),
                Unwrapped::Incomplete => return None,
                Unwrapped::Garbage => {
                    listener.note(Heard::Dropped, &self.received);
                    self.received.clear();
                    return self.pending.is_some().then_some(Outcome::Failed(Fault::Format));
                }
            };
            let frame = wrap(transaction, &message);
            if let Some(pending) = &self.pending
                && transaction == self.transaction
            {
                listener.note(Heard::Answer, &frame);
                return Some(judge_tcp_answer(&pending.question, message, listener));
            }
            listener.note(Heard::Dropped, &frame);
        }
    }

    /// On a serial line, only its size, its checksum and the silence after it mark the answer.
    fn search_line(
        &mut self,
        new_bytes: &[u8],
        timing: &Timing,
        now: Micros,
        listener: &mut impl Listener,
    ) -> Option<Outcome> {
        let pending = self.pending.as_mut()?;
        if !new_bytes.is_empty() {
            pending.note_traffic(timing, now);
        }
        let line_echoes = timing.echo.or(self.line_echoes);
        let (answer, outcome) = pending.search(&mut self.received, line_echoes, now, listener)?;

        // Bytes before the answer may be an echo that noise has damaged, so they prove nothing.
        if pending.echo != Echo::Unseen {
            self.line_echoes = Some(true);
            self.is_echo_guessed = false;
        } else if answer.start < 2 {
            self.line_echoes = Some(false);
        }
        note_answer(&self.received, answer, listener);
        Some(outcome)
    }

    /// Ends a question whose deadline has passed.
    fn give_up(
        &mut self,
        pending: &mut PendingQuestion,
        framing: Framing,
        timing: &Timing,
        listener: &mut impl Listener,
    ) -> Outcome {
        let leftover = std::mem::take(&mut self.received);
        if self.may_lack_echo(&pending.question, timing)
            && let Some((received, answer)) = pending.search_around_copy(&leftover, listener)
        {
            self.line_echoes = Some(false);
            note_answer(&received, answer, listener);
            return Outcome::Answered;
        }
        note_dropped(&leftover, listener);
        if pending.echo == Echo::Doubtful && leftover.is_empty() {
            // Some answers equal their question, as that to a write of one register does.
            let question = &pending.question;
            if question.fits(question.bytes.len())
                && listener.offer(&question.bytes, Offer::MaybeEcho)
            {
                return Outcome::Answered;
            }
            self.line_echoes = Some(timing.echo.unwrap_or(true));
            self.is_echo_guessed = true;
        }
        pending.outcome_at_deadline(&leftover, framing)
    }

    /// Whether a copy of the question can be a part of its answer. It takes a checksum to overturn a guess.
    fn may_lack_echo(&self, question: &Question, timing: &Timing) -> bool {
        if timing.echo.is_some() {
            return false;
        }
        self.line_echoes.is_none() || (self.is_echo_guessed && question.checksum.width() > 0)
    }
}

/// The listener knows RTU frames only, so the message gets a CRC before it is offered.
fn judge_tcp_answer(
    question: &Question,
    message: Vec<u8>,
    listener: &mut impl Listener,
) -> Outcome {
    if let Some(exception) = Exception::of(&question.bytes, &message) {
        return Outcome::Refused(exception);
    }
    let frame = Checksum::MODBUS.seal(message);
    if question.fits(frame.len()) && listener.offer(&frame, Offer::Plain) {
        return Outcome::Answered;
    }
    Outcome::Failed(Fault::Format)
}

/// How long the line must stay quiet before the next question.
fn silence_after(
    question: &Question,
    outcome: Outcome,
    framing: Framing,
    timing: &Timing,
) -> Micros {
    let pause = timing.pause(framing, question.line);
    if matches!(outcome, Outcome::Failed(_)) && framing == Framing::Serial {
        // The answer may still come, and would be taken for that to the next question.
        return pause.max(timing.guard.unwrap_or(question.timeout));
    }
    pause
}

/// Tells the listener of the answer, and of the bytes around it.
fn note_answer(received: &[u8], answer: Range<usize>, listener: &mut impl Listener) {
    note_dropped(&received[..answer.start], listener);
    listener.note(Heard::Answer, &received[answer.clone()]);
    note_dropped(&received[answer.end..], listener);
}

fn note_dropped(bytes: &[u8], listener: &mut impl Listener) {
    if !bytes.is_empty() {
        listener.note(Heard::Dropped, bytes);
    }
}
