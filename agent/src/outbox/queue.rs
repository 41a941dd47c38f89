//! The messages that wait: their order, their retries and the limit on floods. It reads no clock
//! and no file, and is stored whole as `outbox.json`.

use std::collections::BTreeSet;

use plantroom_core::protocol::{Connection, ConnectionId};
use plantroom_core::time::{Micros, WallTime};
use serde::{Deserialize, Serialize};

use super::failure::Retry;
use super::message::Message;

/// For each connection. One more takes the place of the oldest.
const MAX_WAITING: u32 = 200;
const HOUR: Micros = Micros::seconds(3600);
/// The pause before a retry doubles from two seconds up to this.
const LONGEST_PAUSE: Micros = Micros::seconds(900);
/// With that pause, about three days.
const MAX_FAILURES: u32 = 300;
/// A server that asks for a longer rest is tried after this all the same, since an alarm is waiting.
const LONGEST_REST: Micros = Micros::seconds(6 * 3600);

#[derive(Default, Serialize, Deserialize)]
pub struct Queue {
    /// Oldest first.
    messages: Vec<Message>,
    /// The last hour's deliveries. They are stored, so that restarts do not lift the limit.
    sent: Vec<(ConnectionId, WallTime)>,
    last_id: u64,
    /// Until when each server has asked to be left alone.
    #[serde(default)]
    rests: Vec<(ConnectionId, WallTime)>,
}

impl Queue {
    /// The message takes the place of one like it that still waits, so a chattering alarm does not
    /// pile up, and its latest state comes last. Those whose ids are `under_way` are left alone.
    /// Returns what had to make room.
    pub fn add(&mut self, mut message: Message, under_way: &[u64]) -> Option<Message> {
        let is_waiting = |old: &Message| !under_way.contains(&old.id);
        if let Some(old) = self.remove_first(|old| is_waiting(old) && message.replaces(old)) {
            message.repeats = old.repeats.saturating_add(1);
            // Those whom the old one has reached need not wait for a recipient who fails.
            if old.done_with.is_empty() {
                message.failures = old.failures;
                message.due = old.due;
            }
        }
        let mut dropped = None;
        if self.waiting(&message.route) >= MAX_WAITING {
            dropped = self.remove_first(|old| is_waiting(old) && old.route == message.route);
        }
        self.last_id += 1;
        message.id = self.last_id;
        self.messages.push(message);
        dropped
    }

    /// What to deliver now, and to whom. Each recipient gets messages in their order, and one that
    /// fails holds up no other recipient.
    pub fn next(&self, connection: &Connection, now: WallTime) -> Option<(&Message, Vec<String>)> {
        if self.is_flooded(connection, now) || self.is_resting(&connection.id, now) {
            return None;
        }
        let mut held_up = BTreeSet::new();
        for message in self.messages.iter().filter(|message| message.route == connection.id) {
            let open = message.open_recipients();
            let mut free = open.clone();
            free.retain(|recipient| !held_up.contains(recipient));
            // One with no recipient at all must be tried too, or it would never be given up.
            if is_due(message, now) && (!free.is_empty() || open.is_empty()) {
                return Some((message, free));
            }
            held_up.extend(open);
        }
        None
    }

    pub fn get(&self, id: u64) -> Option<&Message> {
        self.messages.iter().find(|message| message.id == id)
    }

    pub fn waiting(&self, route: &ConnectionId) -> u32 {
        self.messages.iter().filter(|message| message.route == *route).count() as u32
    }

    /// Whether the connection has had as many deliveries in the last hour as it allows.
    pub fn is_flooded(&self, connection: &Connection, now: WallTime) -> bool {
        let Ok(limit) = connection.get("per_hour").parse::<usize>() else { return false };
        let own = self.sent.iter().filter(|(route, _)| *route == connection.id);
        own.filter(|(_, time)| is_within_the_hour(*time, now)).count() >= limit
    }

    /// The connection of the first message that has failed at least so many times.
    pub fn failing_route(&self, failures: u32) -> Option<&ConnectionId> {
        let message = self.messages.iter().find(|message| message.failures >= failures)?;
        Some(&message.route)
    }

    /// Notes that the message needs no further attempt for these recipients, and drops it once
    /// that holds for all. Returns whether they are its first, which is when it counts as sent.
    pub fn note_delivery(&mut self, id: u64, recipients: Vec<String>, now: WallTime) -> bool {
        let Some(message) = self.messages.iter_mut().find(|message| message.id == id) else {
            return false;
        };
        if recipients.is_empty() {
            return false;
        }
        let is_first = message.done_with.is_empty();
        message.done_with.extend(recipients);
        if is_first {
            self.sent.retain(|(_, time)| is_within_the_hour(*time, now));
            self.sent.push((message.route.clone(), now));
        }
        self.remove_first(|message| message.id == id && message.open_recipients().is_empty());
        is_first
    }

    /// Returns the message where it is given up.
    pub fn note_failure(&mut self, id: u64, retry: Retry, now: WallTime) -> Option<Message> {
        let message = self.messages.iter_mut().find(|message| message.id == id)?;
        message.failures += 1;
        if let Retry::After(rest) = retry {
            self.rests.retain(|(route, _)| *route != message.route);
            self.rests.push((message.route.clone(), now + rest.min(LONGEST_REST)));
        }
        if retry == Retry::Never || message.failures >= MAX_FAILURES {
            return self.remove_first(|message| message.id == id);
        }
        let pause = Micros::seconds(2u64.saturating_pow(message.failures));
        message.due = Some(now + pause.min(LONGEST_PAUSE));
        None
    }

    /// Makes every message due, and drops those whose connection is gone. Returns how many it dropped.
    pub fn reconsider(&mut self, connections: &[Connection]) -> usize {
        let before = self.messages.len();
        self.messages.retain(|message| connections.iter().any(|known| known.id == message.route));
        for message in &mut self.messages {
            message.due = None;
        }
        before - self.messages.len()
    }

    /// For a connection that has been changed, and may now lead to another server.
    pub fn end_rest(&mut self, route: &ConnectionId) {
        self.rests.retain(|(resting, _)| resting != route);
    }

    fn is_resting(&self, route: &ConnectionId, now: WallTime) -> bool {
        // A rest that seems too long means that the clock has been set back.
        let lasts = |until: WallTime| now < until && until <= now + LONGEST_REST;
        self.rests.iter().any(|(resting, until)| resting == route && lasts(*until))
    }

    fn remove_first(&mut self, is_wanted: impl Fn(&Message) -> bool) -> Option<Message> {
        let place = self.messages.iter().position(is_wanted)?;
        Some(self.messages.remove(place))
    }
}

fn is_due(message: &Message, now: WallTime) -> bool {
    let Some(due) = message.due else { return true };
    // A pause that seems too long means that the clock has been set back.
    due <= now || due > now + LONGEST_PAUSE
}

fn is_within_the_hour(time: WallTime, now: WallTime) -> bool {
    now - HOUR < time && time <= now
}

#[cfg(test)]
mod tests {
    use plantroom_core::protocol::ConnectionKind;
    use plantroom_core::runtime::{Event, EventKind};

    use super::*;

    const NOW: WallTime = WallTime(1_800_000_000_000);

    fn modem(per_hour: &str) -> Connection {
        Connection {
            id: ConnectionId { kind: ConnectionKind::Modem, name: String::new() },
            settings: [("per_hour".to_owned(), per_hour.to_owned())].into(),
        }
    }

    /// Each text is `NUMBER: TEXT`, and the ids count from 1.
    fn queue_of(texts: &[impl ToString]) -> Queue {
        let mut queue = Queue::default();
        for text in texts {
            let event = Event::new(NOW, EventKind::Sms, "A", text.to_string());
            queue.add(Message::of(&event).expect("it is a message"), &[]);
        }
        queue
    }

    /// Delivers all that may go, and returns the texts.
    fn drain(queue: &mut Queue, connection: &Connection, now: WallTime) -> Vec<String> {
        let mut texts = Vec::new();
        while let Some((message, recipients)) = queue.next(connection, now) {
            texts.push(message.text());
            queue.note_delivery(message.id, recipients, now);
        }
        texts
    }

    #[test]
    fn a_chattering_alarm_is_told_once_and_its_last_state_last() {
        let mut queue = queue_of(&["1: On. 10:00", "1: Off. 10:01", "1: On. 10:02"]);
        let texts = drain(&mut queue, &modem("9"), NOW);
        assert_eq!(texts, ["Off. 10:01", "On. 10:02 (2 times in all)"]);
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
        for _ in 0..2 {
            assert!(queue.note_failure(1, Retry::Later, NOW).is_none());
        }
        assert_eq!(drain(&mut queue, &modem("9"), NOW + Micros::seconds(3)), ["c"]);
        assert_eq!(drain(&mut queue, &modem("9"), NOW + Micros::seconds(4)), ["a", "b"]);
    }

    #[test]
    fn a_rest_that_a_server_asks_for_holds_for_all_its_messages_and_outlasts_a_restart() {
        let mut queue = queue_of(&["1: a", "2: b"]);
        queue.note_failure(1, Retry::After(HOUR), NOW);
        let stored = serde_json::to_string(&queue).expect("it is JSON");
        let mut queue: Queue = serde_json::from_str(&stored).expect("it is a queue");
        assert!(drain(&mut queue, &modem("9"), NOW + Micros::seconds(3599)).is_empty());
        assert_eq!(drain(&mut queue, &modem("9"), NOW + HOUR), ["a", "b"]);
    }

    #[test]
    fn a_full_queue_drops_its_oldest() {
        let texts: Vec<_> = (0..=MAX_WAITING).map(|number| format!("1: {number}")).collect();
        let delivered = drain(&mut queue_of(&texts), &modem("999"), NOW);
        assert_eq!(delivered.len(), MAX_WAITING as usize);
        assert_eq!(delivered[0], "1");
    }
}
