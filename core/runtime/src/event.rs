//! What the runtime tells its host, for the log.

use plantroom_base::time::WallTime;
use plantroom_model::app::Letter;
use serde::{Deserialize, Serialize};

use super::Plant;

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
        }
    }

    pub fn by(self, user: &str) -> Self {
        Self { text: format!("{} by {user}", self.text), user: user.to_owned(), ..self }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum EventKind {
    /// A program's `PRINT`.
    Print,
    /// A program's `LOGENTRY`.
    Entry,
    Raised,
    Cleared,
    Acknowledged,
    /// Something that a user did.
    Change,
    /// A device or a port has failed or recovered.
    Device,
    System,
    /// A message in the outbox. Its text is the phone number, a colon and the message.
    Sms,
    /// A program has gone past a limit.
    Fault,
    /// More messages in the outbox.
    Mail,
    Webhook,
}

impl EventKind {
    pub fn label(self) -> &'static str {
        match self {
            Self::Print => "print",
            Self::Entry => "entry",
            Self::Raised => "alarm",
            Self::Cleared => "cleared",
            Self::Acknowledged => "acknowledged",
            Self::Change => "change",
            Self::Device => "device",
            Self::System => "system",
            Self::Sms => "sms",
            Self::Fault => "fault",
            Self::Mail => "mail",
            Self::Webhook => "webhook",
        }
    }

    pub fn is_message(self) -> bool {
        matches!(self, Self::Sms | Self::Mail | Self::Webhook)
    }
}

/// Bounds the memory where the host takes events rarely. `PRINT` gets half, so it cannot crowd out alarms.
const MAX_WAITING: usize = 10_000;

impl Plant<'_> {
    pub(super) fn log(&mut self, kind: EventKind, name: &str, text: String) {
        self.keep(Event::new(self.state.wall_time(), kind, name, text));
    }

    /// Logs what `user` did; `values` are the old and the new.
    pub(super) fn log_change(
        &mut self,
        name: &str,
        what: String,
        user: &str,
        values: Option<[f64; 2]>,
    ) {
        self.keep(Event {
            values,
            ..Event::new(self.state.wall_time(), EventKind::Change, name, what).by(user)
        });
    }

    pub(super) fn keep(&mut self, event: Event) {
        let room = if event.kind == EventKind::Print { MAX_WAITING / 2 } else { MAX_WAITING };
        if self.events.len() < room {
            self.events.push(event);
        }
    }
}
