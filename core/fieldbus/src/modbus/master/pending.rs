//! A question that has been sent: its deadlines, its echo, and the search for its answer on a serial line.

use std::ops::Range;

use plantroom_base::time::Micros;
use serde::{Deserialize, Serialize};

use super::listener::{Heard, Listener, Offer};
use super::question::{Question, spans_ending_at};
use crate::checksum::Checksum;
use crate::frame::MAX_FRAME;
use crate::line::{Framing, Timing};
use crate::outcome::{Fault, Outcome};

/// How many candidates for the answer are offered at once. It bounds the work that noise can cause.
pub const MAX_OFFERS: usize = 16;

/// So few bytes are noise, and no attempt to answer.
const MAX_STRAY_BYTES: usize = 2;

/// A question that has been sent and has no outcome yet.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct PendingQuestion {
    pub question: Question,
    pub deadline: Micros,
    /// An answer that has begun may move the deadline, but not past this.
    latest_deadline: Micros,
    /// When the line will have been silent long enough to end a frame.
    pub silent_at: Micros,
    /// How many received bytes have been tried as the end of an answer.
    bytes_tried: usize,
    pub echo: Echo,
    /// What has been taken out as the echo: a copy of the question, and all that came before it.
    #[serde(default)]
    cut: Vec<u8>,
    /// Whether the listener has turned down a frame of the right size and checksum.
    was_rejected: bool,
}

/// Whether the question has come back.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) enum Echo {
    Unseen,
    Seen,
    /// One copy of the question has come, on a line that is not known to echo.
    Doubtful,
}

impl PendingQuestion {
    /// `sent_at` is when the question's last byte will have left.
    pub fn new(question: Question, sent_at: Micros) -> Self {
        let deadline = if question.expects_answer() { sent_at + question.timeout } else { sent_at };
        let answer_duration = question.line.duration(question.longest_answer().min(MAX_FRAME));
        Self {
            question,
            deadline,
            latest_deadline: deadline + answer_duration,
            silent_at: Micros::NEVER,
            bytes_tried: 0,
            echo: Echo::Unseen,
            cut: Vec::new(),
            was_rejected: false,
        }
    }

    /// Bytes have come, so the wait goes on until the line is silent again.
    pub fn note_traffic(&mut self, timing: &Timing, now: Micros) {
        let silence = timing.end_of_frame(self.question.line, self.question.gap);
        self.silent_at = now + silence;
        let extended = self.silent_at.min(self.latest_deadline + silence);
        self.deadline = self.deadline.max(extended);
    }

    /// Looks for the answer in `received`, after taking the question's echo out of it.
    ///
    /// `line_echoes` is none while it is not known whether the line echoes.
    pub fn search(
        &mut self,
        received: &mut Vec<u8>,
        line_echoes: Option<bool>,
        now: Micros,
        listener: &mut impl Listener,
    ) -> Option<(Range<usize>, Outcome)> {
        let is_last_chance = now >= self.deadline;
        let is_silent = is_last_chance || now >= self.silent_at;
        if is_silent {
            self.silent_at = Micros::NEVER;
        }

        if self.echo == Echo::Unseen && line_echoes != Some(false) {
            if let Some(end) = self.end_of_echo(received) {
                listener.note(Heard::Echo, &received[..end]);
                self.cut = received.drain(..end).collect();
                self.echo = if line_echoes.is_some() { Echo::Seen } else { Echo::Doubtful };
                self.bytes_tried = 0;
            } else if self.question.bytes.starts_with(received) && !is_last_chance {
                // The rest of the echo may still come.
                return None;
            }
        }

        let untried_ends = self.bytes_tried + 1..=received.len();
        self.bytes_tried = received.len();
        if let Some((span, exception)) = self.question.find_refusal(received, untried_ends.clone())
        {
            return Some((span, Outcome::Refused(exception)));
        }
        let candidates = if self.question.needs_no_silence() {
            spans_ending_at(untried_ends, self.question.shortest_answer()).collect()
        } else if is_silent {
            self.question.spans_before_silence(received.len())
        } else {
            return None;
        };
        let span = self.offer_each(candidates, received, listener)?;
        Some((span, Outcome::Answered))
    }

    /// Looks for an answer that holds its own question, which has then been cut as an echo. Returns all that came, and
    /// where the answer is in that.
    ///
    /// This is for the deadline, since a true echo may be followed by its answer until then.
    pub fn search_around_copy(
        &mut self,
        leftover: &[u8],
        listener: &mut impl Listener,
    ) -> Option<(Vec<u8>, Range<usize>)> {
        if self.cut.is_empty() {
            return None;
        }
        let copy = self.cut.len().checked_sub(self.question.bytes.len())?..self.cut.len();
        let all = [&self.cut, leftover].concat();
        let mut candidates = self.question.spans_before_silence(all.len());
        candidates.retain(|span| {
            if span.start > copy.start || span.end < copy.end {
                return false;
            }
            // A driver that takes or leaves the line may add such a byte to an echo, and some checksums still hold.
            let beside = [&all[span.start..copy.start], &all[copy.end..span.end]].concat();
            !matches!(beside[..], [] | [0x00 | 0xFF])
        });
        // A rejection here is no sign that the device has tried to answer.
        let was_rejected = self.was_rejected;
        let answer = self.offer_each(candidates, &all, listener);
        self.was_rejected = was_rejected;
        Some((all, answer?))
    }

    /// What to report at the deadline, when `leftover` is all that came.
    pub fn outcome_at_deadline(&self, leftover: &[u8], framing: Framing) -> Outcome {
        let question = &self.question;
        if !question.expects_answer() {
            return Outcome::Answered;
        }
        let is_sound = question.checksum.holds(leftover);
        let is_from_another_unit = question.checksum == Checksum::MODBUS
            && is_sound
            && leftover.first() != question.bytes.first();
        if framing == Framing::Tcp || is_from_another_unit {
            return Outcome::Failed(Fault::Timeout);
        }
        if self.was_rejected {
            return Outcome::Failed(Fault::Format);
        }
        if leftover.len() <= MAX_STRAY_BYTES {
            return Outcome::Failed(Fault::Timeout);
        }
        if is_sound || leftover.len() < question.shortest_answer() {
            return Outcome::Failed(Fault::Format);
        }
        Outcome::Failed(Fault::Checksum)
    }

    /// Where the first copy of the question ends in `received`.
    fn end_of_echo(&self, received: &[u8]) -> Option<usize> {
        let sent = &self.question.bytes;
        if sent.is_empty() {
            return None;
        }
        let start = received.windows(sent.len()).position(|window| window == sent)?;
        Some(start + sent.len())
    }

    /// Offers the candidates that have the right size and checksum, and returns the one that the listener takes.
    fn offer_each(
        &mut self,
        candidates: Vec<Range<usize>>,
        received: &[u8],
        listener: &mut impl Listener,
    ) -> Option<Range<usize>> {
        let question = &self.question;
        let is_sound = |span: &Range<usize>| {
            question.fits(span.len()) && question.checksum.holds(&received[span.clone()])
        };
        for span in candidates.into_iter().filter(is_sound).take(MAX_OFFERS) {
            if listener.offer(&received[span.clone()], Offer::Plain) {
                return Some(span);
            }
            self.was_rejected = true;
        }
        None
    }
}
