//! The messages that wait: their order, their retries and the limit on floods.

use plantroom_core::app::Letter;
use plantroom_core::protocol::{Connection, ConnectionId, ConnectionKind};
use plantroom_core::runtime::{Event, EventKind};
use plantroom_core::time::{Micros, WallTime};
use serde::{Deserialize, Serialize};

/// For each connection. One more takes the place of the oldest.
const MAX_WAITING: u32 = 200;
const HOUR: Micros = Micros::seconds(3600);
const LONGEST_PAUSE: Micros = Micros::seconds(900);
/// With that pause, about three days.
const MAX_FAILURES: u32 = 300;

#[derive(Default, Serialize, Deserialize)]
pub struct Queue {
    messages: Vec<Message>,
    /// The last hour's deliveries. They are stored, so that restarts do not lift the limit.
    sent: Vec<(ConnectionId, WallTime)>,
    last_id: u64,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Message {
    pub id: u64,
    pub route: ConnectionId,
    pub time: WallTime,
    /// The alarm, report or program that it comes from.
    pub source: String,
    pub letter: Letter,
    /// How many like it this one stands for, beside itself.
    pub repeats: u32,
    failures: u32,
    #[serde(skip)]
    due: Option<WallTime>,
}

impl Message {
    pub fn new(route: ConnectionId, time: WallTime, source: &str, letter: Letter) -> Self {
        Self {
            id: 0,
            route,
            time,
            source: source.to_owned(),
            letter,
            repeats: 0,
            failures: 0,
            due: None,
        }
    }

    pub fn of(event: &Event) -> Option<Self> {
        let (kind, name, letter) = match (event.kind, event.letter.as_deref()) {
            (EventKind::Mail, Some(letter)) => (ConnectionKind::Mail, "", letter.clone()),
            (EventKind::Webhook, Some(letter)) => {
                (ConnectionKind::Webhook, &**letter.to.first()?, letter.clone())
            }
            (EventKind::Sms, _) => {
                let (number, text) = event.text.split_once(": ")?;
                // The first sentence tells one message from another, as a mail's subject does.
                let (subject, body) = text.split_once(". ").unwrap_or((text, ""));
                (
                    ConnectionKind::Modem,
                    "",
                    Letter {
                        to: vec![number.to_owned()],
                        subject: subject.to_owned(),
                        body: body.to_owned(),
                        ..Letter::default()
                    },
                )
            }
            _ => return None,
        };
        Some(Self::new(
            ConnectionId { kind, name: name.to_owned() },
            event.time,
            &event.name,
            letter,
        ))
    }

    /// The letter's, with a word on those that it stands for.
    pub fn body(&self) -> String {
        match self.repeats {
            0 => self.letter.body.clone(),
            count => {
                format!("{} ({} times in all)", self.letter.body, count + 1).trim_start().to_owned()
            }
        }
    }

    /// Subject and body in one.
    pub fn text(&self) -> String {
        Some(self.body()).filter(|body| !body.is_empty()).map_or_else(
            || self.letter.subject.clone(),
            |body| format!("{}. {body}", self.letter.subject),
        )
    }

    fn goes_with(&self, other: &Self) -> bool {
        (&self.route, &self.letter.to) == (&other.route, &other.letter.to)
    }
}

impl std::fmt::Display for Message {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "the message `{}` for {}", self.letter.subject, self.letter.to.join(", "))
    }
}

impl Queue {
    /// It takes the place of one like it that still waits, so a chattering alarm does not pile up, and its
    /// latest state comes last. Returns what had to make room.
    pub fn add(&mut self, mut message: Message, under_way: &[u64]) -> Option<Message> {
        let is_alike = |old: &Message| {
            old.goes_with(&message)
                && (&old.source, &old.letter.subject) == (&message.source, &message.letter.subject)
                && old.letter.history.is_none()
                && !under_way.contains(&old.id)
        };
        if let Some(old) =
            self.messages.iter().position(is_alike).map(|place| self.messages.remove(place))
        {
            (message.repeats, message.failures, message.due) =
                (old.repeats.saturating_add(1), old.failures, old.due);
        }
        let oldest = self
            .messages
            .iter()
            .position(|old| old.route == message.route && !under_way.contains(&old.id))
            .filter(|_| self.waiting(&message.route) >= MAX_WAITING);
        self.last_id += 1;
        self.messages.push(Message { id: self.last_id, ..message });
        oldest.map(|place| self.messages.remove(place))
    }

    /// Each recipient gets messages in their order, and one that fails holds up no other recipient.
    pub fn next(&self, connection: &Connection, now: WallTime) -> Option<&Message> {
        // A pause that seems too long means that the clock has been set back.
        let is_due = |message: &Message| {
            message.route == connection.id
                && message.due.is_none_or(|due| due <= now || due > now + LONGEST_PAUSE)
        };
        let first = self.messages.iter().enumerate().find(|(place, message)| {
            is_due(message)
                && !self.messages[..*place].iter().any(|earlier| earlier.goes_with(message))
        });
        first.map(|(_, message)| message).filter(|_| !self.is_flooded(connection, now))
    }

    pub fn get(&self, id: u64) -> Option<&Message> {
        self.messages.iter().find(|message| message.id == id)
    }

    pub fn waiting(&self, route: &ConnectionId) -> u32 {
        self.messages.iter().filter(|message| message.route == *route).count() as u32
    }

    pub fn is_flooded(&self, connection: &Connection, now: WallTime) -> bool {
        let recent = self
            .sent
            .iter()
            .filter(|(route, time)| *route == connection.id && is_recent(*time, now));
        connection.get("per_hour").parse().is_ok_and(|limit: usize| recent.count() >= limit)
    }

    pub fn failing(&self, failures: u32) -> Option<&ConnectionId> {
        self.messages
            .iter()
            .find(|message| message.failures >= failures)
            .map(|message| &message.route)
    }

    pub fn delivered(&mut self, id: u64, now: WallTime) {
        self.sent.retain(|(_, time)| is_recent(*time, now));
        self.sent.extend(
            self.messages
                .extract_if(.., |message| message.id == id)
                .map(|message| (message.route, now)),
        );
    }

    /// Returns whether it is given up.
    pub fn failed(&mut self, id: u64, is_final: bool, now: WallTime) -> bool {
        for message in self.messages.iter_mut().filter(|message| message.id == id) {
            message.failures += 1;
            message.due =
                Some(now + Micros::seconds(1 << message.failures.min(10)).min(LONGEST_PAUSE));
        }
        self.messages
            .extract_if(.., |message| {
                message.id == id && (is_final || message.failures >= MAX_FAILURES)
            })
            .count()
            > 0
    }

    /// Makes all due, and drops those whose connection is gone. Returns whether it dropped any.
    pub fn reconsider(&mut self, exists: impl Fn(&ConnectionId) -> bool) -> bool {
        self.messages.iter_mut().for_each(|message| message.due = None);
        self.messages.extract_if(.., |message| !exists(&message.route)).count() > 0
    }
}

fn is_recent(time: WallTime, now: WallTime) -> bool {
    now - HOUR < time && time <= now
}

#[cfg(test)]
mod tests {
    use super::*;

    const NOW: WallTime = WallTime(1_800_000_000_000);

    fn modem(per_hour: &str) -> Connection {
        Connection {
            id: ConnectionId { kind: ConnectionKind::Modem, name: String::new() },
            settings: [("per_hour".to_owned(), per_hour.to_owned())].into(),
        }
    }

    fn queue_of(texts: &[&str]) -> Queue {
        let mut queue = Queue::default();
        texts
            .iter()
            .filter_map(|text| {
                Message::of(&Event::new(NOW, EventKind::Sms, "A", (*text).to_owned()))
            })
            .for_each(|message| drop(queue.add(message, &[])));
        queue
    }

    fn drain(queue: &mut Queue, connection: &Connection, now: WallTime) -> Vec<String> {
        std::iter::from_fn(|| {
            queue.next(connection, now).cloned().inspect(|message| queue.delivered(message.id, now))
        })
        .map(|message| message.text())
        .collect()
    }

    #[test]
    fn a_chattering_alarm_is_told_once_and_its_last_state_last() {
        let mut queue = queue_of(&["1: On. 10:00", "1: Off. 10:01", "1: On. 10:02"]);
        assert_eq!(
            drain(&mut queue, &modem("9"), NOW),
            ["Off. 10:01", "On. 10:02 (2 times in all)"]
        );
    }

    #[test]
    fn a_flood_waits_for_the_next_hour() {
        let mut queue = queue_of(&["1: a", "1: b", "1: c"]);
        assert_eq!(drain(&mut queue, &modem("2"), NOW), ["a", "b"]);
        assert_eq!(drain(&mut queue, &modem("2"), NOW + HOUR), ["c"]);
    }

    #[test]
    fn a_failure_holds_up_only_its_own_recipient_and_for_ever_longer() {
        let mut queue = queue_of(&["1: a", "1: b", "2: c"]);
        assert!(!queue.failed(1, false, NOW) && !queue.failed(1, false, NOW));
        assert_eq!(drain(&mut queue, &modem("9"), NOW + Micros::seconds(3)), ["c"]);
        assert_eq!(drain(&mut queue, &modem("9"), NOW + Micros::seconds(4)), ["a", "b"]);
    }

    #[test]
    fn a_full_queue_drops_its_oldest() {
        let texts: Vec<_> = (0..=MAX_WAITING).map(|number| format!("1: {number}")).collect();
        let texts = drain(
            &mut queue_of(&texts.iter().map(String::as_str).collect::<Vec<_>>()),
            &modem("999"),
            NOW,
        );
        assert_eq!((texts.len(), &*texts[0]), (MAX_WAITING as usize, "1"));
    }
}
