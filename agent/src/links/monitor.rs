//! What a link shows on the bus monitor.
//!
//! The runtime notes the frames that it makes itself. A link that speaks its own protocol notes its
//! messages here, and the control thread adds them to the same list when it is next awake. So the
//! monitor wakes no thread, holds up no link, and adds nothing to a recording.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use plantroom_core::runtime::Direction;

use crate::control_handle::LinkId;

/// As many lines as the monitor keeps. One more takes the place of the oldest.
const MAX_WAITING: usize = 500;
/// A broker's message may be far longer than anyone reads, so only its start is kept.
const MAX_BYTES: usize = 256;
const MAX_CHARACTERS: usize = 200;

/// The lines of all links that the control thread has not yet taken, oldest first.
#[derive(Clone, Default)]
pub struct MonitorQueue(Arc<Mutex<VecDeque<MonitorLine>>>);

pub struct MonitorLine {
    pub link: LinkId,
    pub time: Instant,
    pub direction: Direction,
    pub party: Party,
    pub bytes: Vec<u8>,
    pub meaning: String,
    /// Since the question, for an answer.
    pub delay: Option<Duration>,
}

/// Who is at the other end.
#[derive(Clone, Debug, PartialEq)]
pub enum Party {
    /// By its place among the plan's devices.
    Device(usize),
    /// One that the project does not know, by its address.
    Stranger(String),
    /// The bus as a whole.
    Anyone,
}

/// One link's way to the monitor. No secret may go in, since every viewer can read it.
#[derive(Clone)]
pub struct Monitor {
    link: LinkId,
    queue: MonitorQueue,
}

/// Questions and answers with one party. It times each answer from the question before it.
pub struct Conversation {
    monitor: Monitor,
    party: Party,
    asked: Option<Instant>,
}

impl MonitorQueue {
    pub fn monitor_for(&self, link: LinkId) -> Monitor {
        Monitor { link, queue: self.clone() }
    }

    pub fn take(&self) -> VecDeque<MonitorLine> {
        std::mem::take(&mut self.lines())
    }

    fn push(&self, line: MonitorLine) {
        let mut lines = self.lines();
        if lines.len() >= MAX_WAITING {
            lines.pop_front();
        }
        lines.push_back(line);
    }

    fn lines(&self) -> MutexGuard<'_, VecDeque<MonitorLine>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Monitor {
    /// Notes a message that is neither a question nor an answer.
    pub fn note(&self, party: Party, direction: Direction, bytes: &[u8], meaning: &str) {
        self.queue.push(self.line(party, direction, bytes, meaning));
    }

    pub fn conversation_with(&self, party: Party) -> Conversation {
        Conversation { monitor: self.clone(), party, asked: None }
    }

    fn line(&self, party: Party, direction: Direction, bytes: &[u8], meaning: &str) -> MonitorLine {
        MonitorLine {
            link: self.link,
            time: Instant::now(),
            direction,
            party,
            bytes: bytes[..bytes.len().min(MAX_BYTES)].to_vec(),
            meaning: shortened(meaning),
            delay: None,
        }
    }
}

impl Conversation {
    /// Notes a question: one that is sent to a device, or one that is received from a master.
    pub fn question(&mut self, direction: Direction, bytes: &[u8], meaning: &str) {
        self.asked = Some(Instant::now());
        self.monitor.note(self.party.clone(), direction, bytes, meaning);
    }

    /// Notes what follows a question: its answer, its echo, or the end of waiting.
    pub fn answer(&self, direction: Direction, bytes: &[u8], meaning: &str) {
        let mut line = self.monitor.line(self.party.clone(), direction, bytes, meaning);
        line.delay = self.asked.map(|asked| asked.elapsed());
        self.monitor.queue.push(line);
    }
}

fn shortened(text: &str) -> String {
    match text.char_indices().nth(MAX_CHARACTERS) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_flood_of_long_messages_leaves_the_starts_of_the_latest() {
        let queue = MonitorQueue::default();
        let monitor = queue.monitor_for(LinkId(1));
        for number in 0..=MAX_WAITING {
            let meaning = format!("{number} {}", "é".repeat(1000));
            monitor.note(Party::Anyone, Direction::Received, meaning.as_bytes(), &meaning);
        }
        let lines = queue.take();
        assert_eq!(lines.len(), MAX_WAITING);
        assert!(lines[0].meaning.starts_with("1 é") && lines[0].meaning.ends_with("é…"));
        assert_eq!(lines[0].meaning.chars().count(), MAX_CHARACTERS + 1);
        assert_eq!(lines[0].bytes.len(), MAX_BYTES);
    }
}
