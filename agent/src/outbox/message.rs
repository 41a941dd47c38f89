//! One message on its way out. It is stored in `outbox.json`, so its fields keep their names.

use std::fmt;

use plantroom_core::app::Letter;
use plantroom_core::protocol::{ConnectionId, ConnectionKind};
use plantroom_core::runtime::{Event, EventKind};
use plantroom_core::time::WallTime;
use serde::{Deserialize, Serialize};

#[derive(Clone, Serialize, Deserialize)]
pub struct Message {
    /// The queue gives it.
    pub id: u64,
    /// The connection that it goes through.
    pub route: ConnectionId,
    pub time: WallTime,
    /// The alarm, report or program that it comes from.
    pub source: String,
    pub letter: Letter,
    /// How many like it this one stands for, beside itself.
    pub repeats: u32,
    /// The attempts to deliver it that have failed.
    pub failures: u32,
    /// The recipients who have got it, or who never can.
    #[serde(default)]
    pub done_with: Vec<String>,
    /// When it may be tried again. It is not stored, so a restart tries at once.
    #[serde(skip)]
    pub due: Option<WallTime>,
}

impl Message {
    pub fn new(route: ConnectionId, time: WallTime, source: &str, letter: Letter) -> Self {
        let source = source.to_owned();
        Self {
            id: 0,
            route,
            time,
            source,
            letter,
            repeats: 0,
            failures: 0,
            done_with: Vec::new(),
            due: None,
        }
    }

    /// None for an event that is no message.
    pub fn of(event: &Event) -> Option<Self> {
        let (kind, letter) = match event.kind {
            EventKind::Mail => (ConnectionKind::Mail, event.letter.as_deref()?.clone()),
            EventKind::Webhook => (ConnectionKind::Webhook, event.letter.as_deref()?.clone()),
            EventKind::Sms => (ConnectionKind::Modem, letter_of_sms(&event.text)?),
            _ => return None,
        };
        // A webhook's letter is addressed to its connection.
        let name = if kind.has_name() { letter.to.first()?.clone() } else { String::new() };
        Some(Self::new(ConnectionId { kind, name }, event.time, &event.name, letter))
    }

    /// The letter's, with a word on those that it stands for.
    pub fn body(&self) -> String {
        if self.repeats == 0 {
            return self.letter.body.clone();
        }
        let body = format!("{} ({} times in all)", self.letter.body, self.repeats + 1);
        body.trim_start().to_owned()
    }

    /// Subject and body in one.
    pub fn text(&self) -> String {
        let body = self.body();
        if body.is_empty() {
            return self.letter.subject.clone();
        }
        format!("{}. {body}", self.letter.subject)
    }

    /// Those who are still to get it, each once.
    pub fn open_recipients(&self) -> Vec<String> {
        let mut open = Vec::new();
        for recipient in self.letter.to.iter().chain(&self.letter.cc).chain(&self.letter.bcc) {
            if !self.done_with.contains(recipient) && !open.contains(recipient) {
                open.push(recipient.clone());
            }
        }
        open
    }

    fn has_same_recipients(&self, other: &Self) -> bool {
        self.route == other.route && self.letter.to == other.letter.to
    }

    /// Whether this one says all that the `older` did. A report never does, since each has a
    /// stretch of history of its own.
    pub fn replaces(&self, older: &Self) -> bool {
        self.has_same_recipients(older)
            && self.source == older.source
            && self.letter.subject == older.letter.subject
            && older.letter.history.is_none()
    }
}

impl fmt::Display for Message {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(
            formatter,
            "the message `{}` for {}",
            self.letter.subject,
            self.open_recipients().join(", ")
        )
    }
}

/// The event's text is `NUMBER: TEXT`.
fn letter_of_sms(event_text: &str) -> Option<Letter> {
    let (number, text) = event_text.split_once(": ")?;
    // The first sentence tells one message from another, as a mail's subject does.
    let (subject, body) = text.split_once(". ").unwrap_or((text, ""));
    Some(Letter {
        to: vec![number.to_owned()],
        subject: subject.to_owned(),
        body: body.to_owned(),
        ..Letter::default()
    })
}
