//! What the runtime tells its host, for the log.

use plantroom_base::time::WallTime;
use plantroom_model::app::Letter;
use serde::{Deserialize, Serialize};

/// One line of the log, or one message for the outbox.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Event {
    pub time: WallTime,
    pub kind: EventKind,
    /// The program or value that it is about.
    pub name: String,
    pub text: String,
    /// Who caused it, where someone did.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub user: String,
    /// For a changed value: the old and the new.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub values: Option<[f64; 2]>,
    /// For a mail or a webhook: all of it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub letter: Option<Box<Letter>>,
    /// For a comment on one time that an alarm tripped: when that was.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub raised_at: Option<WallTime>,
}

impl Event {
    pub fn new(time: WallTime, kind: EventKind, name: &str, text: String) -> Self {
        Self {
            time,
            kind,
            name: name.to_owned(),
            text,
            user: String::new(),
            values: None,
            letter: None,
            raised_at: None,
        }
    }

    /// Names the user who caused it, in the text too.
    pub fn by(self, user: &str) -> Self {
        Self { text: format!("{} by {user}", self.text), user: user.to_owned(), ..self }
    }
}

/// What an event tells of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, strum::IntoStaticStr)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
pub enum EventKind {
    /// A line that a program prints, for its author.
    Print,
    /// A line that a program writes to the alarm log.
    Entry,
    /// An alarm has tripped.
    #[strum(serialize = "alarm")]
    Raised,
    Cleared,
    Acknowledged,
    /// Something that a user did.
    Change,
    /// A device or a port has failed or recovered.
    Device,
    /// Something that the host has to tell, like a start.
    System,
    /// A message in the outbox. Its text is the phone number, a colon and the message.
    Sms,
    /// A program has gone past a limit.
    Fault,
    /// A mail in the outbox.
    Mail,
    /// A webhook call in the outbox.
    Webhook,
    /// What a user has written about an alarm.
    Comment,
    /// An alarm has been shelved, or is so no longer.
    Shelving,
    /// Further recipients have been told of an alarm.
    Escalated,
}

impl EventKind {
    /// The kinds that make up an alarm's history.
    pub const OF_ALARMS: [Self; 6] = [
        Self::Raised,
        Self::Cleared,
        Self::Acknowledged,
        Self::Comment,
        Self::Shelving,
        Self::Escalated,
    ];

    /// The word that the log shows.
    pub fn label(self) -> &'static str {
        self.into()
    }

    /// Whether it belongs in the outbox.
    pub fn is_message(self) -> bool {
        matches!(self, Self::Sms | Self::Mail | Self::Webhook)
    }
}
