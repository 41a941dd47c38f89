//! Pairs each of the master's questions with its own reply.
//!
//! A reply says neither who sends it nor what it answers, so one that comes late looks like the
//! answer to the next question. After a question that went without a proper reply, the line is
//! therefore *in doubt* for a while. Each reply is then followed by a *check*: a harmless question
//! to the same unit, whose answer has another shape. A unit answers in order, so if a further line
//! comes before the check's answer, one of the two was late, and the question is asked again.

use std::time::Duration;

use plantroom_core::bus::master::{Fault, Outcome};
use plantroom_core::bus::optomux::{self, Refusal, UnitKind, describe_reply, describe_request};
use plantroom_core::runtime::Direction;
use tokio::time::{Instant, timeout_at};

use super::line::{TextLine, shown};
use crate::links::{Conversation, TIMEOUT};
use crate::ports::serial::SerialError;

pub const CLEAR_POWER_UP: &str = "A";
pub const IDENTIFY: &str = "F";

/// No unit takes longer than this over a reply.
const DOUBT: Duration = Duration::from_secs(60);
/// How often a question is asked while its replies cannot be told from late ones.
const ASKINGS: usize = 3;
const IDENTITY_DIGITS: usize = 2;

pub struct Exchanges {
    line: TextLine,
    /// Whether the last question still lacks a proper reply.
    is_reply_owed: bool,
    in_doubt_until: Instant,
}

/// The unit that holds a point. A device with both kinds of point is two units.
pub struct Unit {
    pub address: u8,
    pub kind: UnitKind,
    /// A bit for each position that is written.
    pub outputs: u32,
    pub timeout: Duration,
}

/// The data of a unit's reply, or its refusal.
pub type Answer = Result<String, Refusal>;

/// What came between a reply and the answer to its check.
enum Check {
    Nothing,
    AnotherLine,
    Unanswered,
}

impl Exchanges {
    pub fn new(line: TextLine) -> Self {
        Self { line, is_reply_owed: false, in_doubt_until: Instant::now() }
    }

    pub async fn ask(
        &mut self,
        unit: &Unit,
        command: &str,
        conversation: &mut Conversation,
    ) -> Result<Answer, SerialError> {
        for _ in 0..ASKINGS {
            self.clear_the_line(conversation).await?;
            let request = self.send(unit, command, conversation).await?;
            let deadline = Instant::now() + unit.timeout;
            let Some(line) = self.receive(deadline, conversation).await? else {
                return Ok(Err(Refusal::Other(TIMEOUT)));
            };
            let meaning = describe_reply(&request, &line, unit.kind);
            self.is_reply_owed = meaning.is_none();
            conversation.answer(Direction::Received, &line, &shown(&line, meaning));
            let answer = optomux::reply(&line).map(str::to_owned);
            if Instant::now() >= self.in_doubt_until {
                return Ok(answer);
            }
            match self.check(unit, command, conversation).await? {
                Check::Nothing => return Ok(answer),
                Check::AnotherLine => {}
                Check::Unanswered => return Ok(Err(Refusal::Other(TIMEOUT))),
            }
        }
        Ok(Err(Refusal::Other(Outcome::Failed(Fault::Format))))
    }

    /// What came before a question cannot answer it.
    async fn clear_the_line(&mut self, conversation: &Conversation) -> Result<(), SerialError> {
        if self.is_reply_owed {
            self.in_doubt_until = Instant::now() + DOUBT;
        }
        for line in self.line.take_waiting().await? {
            note_late(&line, conversation);
        }
        Ok(())
    }

    async fn check(
        &mut self,
        unit: &Unit,
        command: &str,
        conversation: &mut Conversation,
    ) -> Result<Check, SerialError> {
        // A unit is identified only straight after its power-up has been cleared, so clearing it again hides nothing.
        let (check, digits) =
            if command == IDENTIFY { (CLEAR_POWER_UP, 0) } else { (IDENTIFY, IDENTITY_DIGITS) };
        let request = self.send(unit, check, conversation).await?;
        let deadline = Instant::now() + unit.timeout;
        let mut between = Check::Nothing;
        while let Some(line) = self.receive(deadline, conversation).await? {
            if optomux::reply(&line).is_ok_and(|data| data.len() == digits) {
                let meaning = describe_reply(&request, &line, unit.kind);
                conversation.answer(Direction::Received, &line, &shown(&line, meaning));
                self.is_reply_owed = false;
                return Ok(between);
            }
            note_late(&line, conversation);
            between = Check::AnotherLine;
        }
        Ok(Check::Unanswered)
    }

    /// Returns the line that was sent.
    async fn send(
        &mut self,
        unit: &Unit,
        command: &str,
        conversation: &mut Conversation,
    ) -> Result<Vec<u8>, SerialError> {
        let request = optomux::request(unit.address, command);
        let meaning = describe_request(&request, unit.kind);
        conversation.question(Direction::Sent, &request, &shown(&request, meaning));
        self.is_reply_owed = true;
        self.line.send(&request).await?;
        Ok(request)
    }

    /// The next line from a unit, or none at the `deadline`.
    async fn receive(
        &mut self,
        deadline: Instant,
        conversation: &Conversation,
    ) -> Result<Option<Vec<u8>>, SerialError> {
        while let Ok(received) = timeout_at(deadline, self.line.receive()).await {
            let line = received?;
            // An adapter may hand the request back.
            if !line.starts_with(b">") {
                return Ok(Some(line));
            }
            conversation.answer(Direction::Echo, &line, &shown(&line, None));
        }
        Ok(None)
    }
}

fn note_late(line: &[u8], conversation: &Conversation) {
    let meaning = Some("late or unasked".to_owned());
    conversation.answer(Direction::Dropped, line, &shown(line, meaning));
}
