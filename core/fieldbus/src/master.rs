//! One question at a time on a line that echoes, stutters, and carries noise and other units' frames.
//!
//! The master never trusts where a frame starts. It offers each stretch of received bytes that has
//! the right size and checksum to a [`Listener`], which knows what the answer should say.

use plantroom_base::time::Micros;
use serde::{Deserialize, Serialize};

use super::modbus::{self, Exception, Unwrapped};
use super::{Checksum, Framing, LineSettings, MAX_FRAME, Timing, find};

/// How far into the received bytes an answer may start, and how many candidates are offered at once.
const MAX_OFFSET: usize = 512;
pub const MAX_OFFERS: usize = 16;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Question {
    /// With its checksum.
    pub bytes: Vec<u8>,
    pub line: LineSettings,
    pub checksum: Checksum,
    /// The answer's least and greatest size, with its checksum. With 0, no answer is expected.
    pub sizes: (usize, usize),
    pub timeout: Micros,
    /// The characters of silence that end a frame.
    pub gap: u16,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Outcome {
    Answered,
    Refused(Exception),
    Failed(Fault),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Fault {
    Timeout,
    Checksum,
    Format,
    NoPort,
}

impl Outcome {
    /// Which of a device's figures counts it.
    pub fn counter(self) -> Option<u32> {
        match self {
            Self::Answered => Some(1),
            Self::Failed(Fault::Timeout) => Some(2),
            Self::Failed(Fault::Checksum) => Some(3),
            Self::Failed(Fault::Format) => Some(4),
            Self::Refused(_) => Some(5),
            Self::Failed(Fault::NoPort) => None,
        }
    }

    /// 0, or the exception code that a Modbus gateway would give.
    pub fn error_code(self) -> u8 {
        match self {
            Self::Answered => 0,
            Self::Refused(Exception(code)) => code.max(1),
            Self::Failed(Fault::NoPort) => 10,
            Self::Failed(_) => 11,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Offer {
    Plain,
    /// The bytes equal the question, so they may be its echo, and must deliver no value.
    MaybeEcho,
}

/// What became of some received bytes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Heard {
    Answer,
    Echo,
    Dropped,
}

pub trait Listener {
    /// Takes `frame` as the answer if it is one, and otherwise changes nothing.
    fn offer(&mut self, frame: &[u8], offer: Offer) -> bool;
    fn note(&mut self, heard: Heard, bytes: &[u8]);
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Master {
    /// No question may be sent before this.
    pub quiet_until: Micros,
    /// What the line has shown of whether it echoes.
    echoes: Option<bool>,
    transaction: u16,
    received: Vec<u8>,
    waiting: Option<Waiting>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Waiting {
    question: Question,
    deadline: Micros,
    /// An answer that has begun may move the deadline, but not past this.
    last_deadline: Micros,
    /// When the line will have been silent long enough to end a frame.
    silent_at: Micros,
    /// How many received bytes have been tried as the end of an answer.
    tried: usize,
    echo: Echo,
    was_rejected: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
enum Echo {
    Unseen,
    Seen,
    /// One copy of the question has come, on a line that is not known to echo.
    Doubtful,
}

impl Master {
    /// Returns the bytes to send.
    pub fn ask(&mut self, question: Question, framing: Framing, now: Micros) -> Vec<u8> {
        let mut bytes = question.bytes.clone();
        let mut deadline = now + question.line.duration(bytes.len());
        if framing == Framing::Tcp {
            self.transaction = self.transaction.wrapping_add(1);
            (bytes, deadline) =
                (modbus::wrap(self.transaction, without_crc(&bytes)), now + Micros::millis(1));
        } else {
            self.received.clear();
        }
        if question.sizes.1 > 0 {
            deadline = deadline + question.timeout;
        }
        let last_deadline = deadline + question.line.duration(question.sizes.1.min(MAX_FRAME));
        let silent_at = Micros::NEVER;
        self.waiting = Some(Waiting {
            question,
            deadline,
            last_deadline,
            silent_at,
            tried: 0,
            echo: Echo::Unseen,
            was_rejected: false,
        });
        bytes
    }

    /// When [`Self::poll`] has something to decide, if no bytes come first.
    pub fn next_due(&self) -> Option<Micros> {
        self.waiting.as_ref().map(|waiting| waiting.deadline.min(waiting.silent_at))
    }

    /// Stops waiting. The line stays quiet for as long as the answer could still have come.
    pub fn abandon(&mut self) {
        if let Some(waiting) = self.waiting.take() {
            self.quiet_until = waiting.deadline;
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
        if self.waiting.is_none() && framing != Framing::Tcp {
            if !bytes.is_empty() {
                listener.note(Heard::Dropped, bytes);
            }
            return None;
        }
        self.received.extend(bytes.iter().take(2 * MAX_FRAME - self.received.len()));
        let found = if framing == Framing::Tcp {
            self.search_stream(listener)
        } else {
            self.search_line(bytes, timing, now, listener)
        };
        let outcome = match found {
            None if now >= self.waiting.as_ref()?.deadline => {
                self.give_up(framing, timing, listener)?
            }
            found => found?,
        };
        let question = self.waiting.take()?.question;
        let is_in_doubt = matches!(outcome, Outcome::Failed(_)) && framing == Framing::Serial;
        let guard =
            if is_in_doubt { timing.guard.unwrap_or(question.timeout) } else { Micros::ZERO };
        self.quiet_until = now + guard.max(timing.pause(framing, question.line));
        Some(outcome)
    }

    /// Over TCP, the transaction id tells a late answer from the right one.
    fn search_stream(&mut self, listener: &mut impl Listener) -> Option<Outcome> {
        loop {
            let (transaction, message) = match modbus::unwrap(&mut self.received) {
                Unwrapped::Message { transaction, message } => (transaction, message),
                Unwrapped::Incomplete => return None,
                Unwrapped::Garbage => {
                    listener.note(Heard::Dropped, &std::mem::take(&mut self.received));
                    return self.waiting.as_ref().map(|_| Outcome::Failed(Fault::Format));
                }
            };
            let Some(Waiting { question, .. }) =
                self.waiting.as_ref().filter(|_| transaction == self.transaction)
            else {
                listener.note(Heard::Dropped, &modbus::wrap(transaction, &message));
                continue;
            };
            listener.note(Heard::Answer, &modbus::wrap(transaction, &message));
            if let Some(exception) = Exception::of(&question.bytes, &message) {
                return Some(Outcome::Refused(exception));
            }
            let frame = Checksum::MODBUS.seal(message);
            let is_taken = question.fits(frame.len()) && listener.offer(&frame, Offer::Plain);
            return Some(if is_taken { Outcome::Answered } else { Outcome::Failed(Fault::Format) });
        }
    }

    fn search_line(
        &mut self,
        fresh: &[u8],
        timing: &Timing,
        now: Micros,
        listener: &mut impl Listener,
    ) -> Option<Outcome> {
        let waiting = self.waiting.as_mut()?;
        let received = &mut self.received;
        if !fresh.is_empty() {
            let silence = timing.end_of_frame(waiting.question.line, waiting.question.gap);
            waiting.silent_at = now + silence;
            waiting.deadline =
                waiting.deadline.max(waiting.silent_at.min(waiting.last_deadline + silence));
        }
        let is_last_chance = now >= waiting.deadline;
        let is_silent = is_last_chance || now >= waiting.silent_at;
        if is_silent {
            waiting.silent_at = Micros::NEVER;
        }
        let echoes = timing.echo.or(self.echoes);
        if waiting.echo == Echo::Unseen && echoes != Some(false) {
            let question = &waiting.question.bytes;
            if let Some(start) = find(received, question) {
                listener.note(
                    Heard::Echo,
                    &received.drain(..start + question.len()).collect::<Vec<_>>(),
                );
                (waiting.echo, waiting.tried) =
                    (if echoes.is_some() { Echo::Seen } else { Echo::Doubtful }, 0);
            } else if question.starts_with(received) && !is_last_chance {
                return None;
            }
        }
        let (range, outcome) = waiting.find_answer(received, is_silent, listener)?;
        for (heard, part) in [
            (Heard::Dropped, 0..range.start),
            (Heard::Answer, range.clone()),
            (Heard::Dropped, range.end..received.len()),
        ] {
            if !part.is_empty() {
                listener.note(heard, &received[part]);
            }
        }
        // Bytes before the answer may be an echo that noise has damaged, so they prove nothing.
        if waiting.echo != Echo::Unseen || range.start < 2 {
            self.echoes = Some(waiting.echo != Echo::Unseen);
        }
        Some(outcome)
    }

    fn give_up(
        &mut self,
        framing: Framing,
        timing: &Timing,
        listener: &mut impl Listener,
    ) -> Option<Outcome> {
        let Waiting { question, echo, was_rejected, .. } = self.waiting.as_ref()?;
        let rest = std::mem::take(&mut self.received);
        if !rest.is_empty() {
            listener.note(Heard::Dropped, &rest);
        }
        if *echo == Echo::Doubtful && rest.is_empty() {
            if question.fits(question.bytes.len())
                && listener.offer(&question.bytes, Offer::MaybeEcho)
            {
                return Some(Outcome::Answered);
            }
            self.echoes = timing.echo.or(Some(true));
        }
        let is_sound = question.checksum.holds(&rest);
        let is_another_units = question.checksum == Checksum::MODBUS
            && is_sound
            && rest.first() != question.bytes.first();
        Some(match question.sizes {
            (_, 0) => Outcome::Answered,
            _ if framing == Framing::Tcp || is_another_units => Outcome::Failed(Fault::Timeout),
            _ if *was_rejected => Outcome::Failed(Fault::Format),
            // A stray byte or two is not an attempt to answer.
            _ if rest.len() <= 2 => Outcome::Failed(Fault::Timeout),
            (least, _) if is_sound || rest.len() < least => Outcome::Failed(Fault::Format),
            _ => Outcome::Failed(Fault::Checksum),
        })
    }
}

impl Question {
    fn fits(&self, length: usize) -> bool {
        length > 0 && (self.sizes.0..=self.sizes.1).contains(&length)
    }
}

impl Waiting {
    fn find_answer(
        &mut self,
        received: &[u8],
        is_silent: bool,
        listener: &mut impl Listener,
    ) -> Option<(std::ops::Range<usize>, Outcome)> {
        let question = &self.question;
        let (checksum, (least, most)) = (question.checksum, question.sizes);
        let untried = std::mem::replace(&mut self.tried, received.len()) + 1..=received.len();
        let ending_at = |ends: std::ops::RangeInclusive<usize>, size: usize| {
            ends.filter_map(move |end| Some(end.checked_sub(size)?..end))
        };

        // Sixteen bits of checksum on a frame of known size need not wait for the silence after it.
        // Anything weaker could match by chance inside a longer frame, so it must end where the bytes do.
        let candidates: Vec<_> =
            if least == most && checksum.width() == 2 && checksum.position(least).is_some() {
                ending_at(untried.clone(), least).collect()
            } else if is_silent {
                let ends = [received.len(), received.len().saturating_sub(1)];
                let spans = ends
                    .into_iter()
                    .flat_map(|end| (0..end.min(MAX_OFFSET)).map(move |start| start..end));
                // With no checksum at all, only one stray byte is forgiven.
                spans
                    .filter(|span| {
                        checksum.position(span.len()).is_some() || received.len() - span.len() <= 1
                    })
                    .collect()
            } else {
                Vec::new()
            };
        let sound = candidates
            .into_iter()
            .filter(|span| question.fits(span.len()) && checksum.holds(&received[span.clone()]));
        let refusal = |span: std::ops::Range<usize>| {
            let frame = &received[span.clone()];
            let exception = Exception::of(&question.bytes, without_crc(frame))
                .filter(|_| checksum == Checksum::MODBUS && checksum.holds(frame))?;
            Some((span, Outcome::Refused(exception)))
        };
        if let Some(refused) = ending_at(untried, 5).find_map(refusal) {
            return Some(refused);
        }
        for span in sound.take(MAX_OFFERS) {
            if listener.offer(&received[span.clone()], Offer::Plain) {
                return Some((span, Outcome::Answered));
            }
            self.was_rejected = true;
        }
        None
    }
}

pub fn without_crc(frame: &[u8]) -> &[u8] {
    &frame[..frame.len().saturating_sub(2)]
}

impl std::fmt::Display for Fault {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(match self {
            Self::Timeout => "no answer",
            Self::Checksum => "the answer's checksum is wrong",
            Self::Format => "the answer has the wrong size or content",
            Self::NoPort => "the bus has no working port",
        })
    }
}

impl std::fmt::Display for Outcome {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Self::Answered => f.write_str("answered"),
            Self::Refused(exception) => exception.fmt(f),
            Self::Failed(fault) => fault.fmt(f),
        }
    }
}
