//! What the control thread tells clients and the disk: notices, the log and the gateway's own alarms.

use std::collections::{BTreeMap, VecDeque};
use std::sync::{Arc, OnceLock};

use axum::extract::ws::Utf8Bytes;
use plantroom_core::alarm_history::GATEWAY_ALARM;
use plantroom_core::protocol::Notice;
use plantroom_core::runtime::{Event, EventKind};
use tokio::sync::broadcast;

use crate::wall_clock::wall_time;

/// The number of events that a new client is shown.
pub const RECENT_EVENTS: usize = 200;
/// Events beyond this many between two saves are shown, but not stored.
const MAX_UNSAVED: usize = 10_000;
/// A client that falls this many messages behind is dropped.
const BACKLOG: usize = 128;

pub struct Journal {
    subscribers: broadcast::Sender<Arc<Published>>,
    /// Oldest first.
    recent: VecDeque<Event>,
    unsaved: Vec<Event>,
    /// The text of each of the gateway's own alarms that is on, by its name.
    troubles: BTreeMap<&'static str, String>,
}

/// A notice for all clients. The first to send it writes its JSON, not the control thread.
pub struct Published {
    notice: Notice,
    json: OnceLock<Utf8Bytes>,
}

/// The state when a client joined, and every change from then on.
pub struct Subscription {
    pub greeting: Vec<Arc<Published>>,
    pub news: broadcast::Receiver<Arc<Published>>,
}

impl Journal {
    /// `recent` is newest first, as the bank lists them.
    pub fn new(recent: Vec<Event>) -> Self {
        Self {
            subscribers: broadcast::Sender::new(BACKLOG),
            recent: recent.into_iter().rev().collect(),
            unsaved: Vec::new(),
            troubles: BTreeMap::new(),
        }
    }

    /// The recent events are added to the end of `greeting`.
    pub fn subscribe(&self, mut greeting: Vec<Arc<Published>>) -> Subscription {
        let events = self.recent.iter().cloned().collect();
        greeting.push(Published::new(Notice::Events { events }));
        Subscription { greeting, news: self.subscribers.subscribe() }
    }

    /// The notice is not even made where nobody listens.
    pub fn publish(&self, notice: impl FnOnce() -> Arc<Published>) {
        if self.subscribers.receiver_count() > 0 {
            // The last client may leave just now, which is no fault.
            let _ = self.subscribers.send(notice());
        }
    }

    /// Shows events to the clients, and keeps them for the next save. `PRINT` is for watching, and is not stored.
    pub fn record(&mut self, events: Vec<Event>) {
        if events.is_empty() {
            return;
        }
        let room = MAX_UNSAVED.saturating_sub(self.unsaved.len());
        let to_store = events.iter().filter(|event| event.kind != EventKind::Print);
        self.unsaved.extend(to_store.take(room).cloned());

        let newest = &events[events.len().saturating_sub(RECENT_EVENTS)..];
        self.recent.extend(newest.iter().cloned());
        let surplus = self.recent.len().saturating_sub(RECENT_EVENTS);
        self.recent.drain(..surplus);

        self.publish(|| Published::new(Notice::Events { events }));
    }

    /// Logs something that happened to the gateway itself.
    pub fn announce(&mut self, text: String, by: Option<&str>) {
        let mut event = Event::new(wall_time(), EventKind::System, "", text);
        if let Some(user) = by {
            event = event.by(user);
        }
        tracing::info!("{}", event.text.escape_debug());
        self.record(vec![event]);
    }

    pub fn take_unsaved(&mut self) -> Vec<Event> {
        std::mem::take(&mut self.unsaved)
    }

    /// Raises one of the gateway's own alarms, or gives it a new text. The same text again is not logged.
    pub fn raise(&mut self, name: &'static str, text: String) {
        if self.troubles.get(name) == Some(&text) {
            return;
        }
        tracing::error!("{text}");
        self.troubles.insert(name, text.clone());
        self.record_alarm(EventKind::Raised, text);
    }

    /// Clears one of the gateway's own alarms, if it is on.
    pub fn clear(&mut self, name: &'static str) {
        if self.troubles.remove(name).is_some() {
            self.record_alarm(EventKind::Cleared, format!("{name} is in order again"));
        }
    }

    /// Raises the alarm where there is a trouble, and clears it where there is none.
    pub fn follow(&mut self, name: &'static str, trouble: Option<String>) {
        match trouble {
            Some(text) => self.raise(name, text),
            None => self.clear(name),
        }
    }

    pub fn troubles(&self) -> Vec<String> {
        self.troubles.values().cloned().collect()
    }

    fn record_alarm(&mut self, kind: EventKind, text: String) {
        self.record(vec![Event::new(wall_time(), kind, GATEWAY_ALARM, text)]);
    }
}

impl Published {
    pub fn new(notice: Notice) -> Arc<Self> {
        Arc::new(Self { notice, json: OnceLock::new() })
    }

    pub fn json(&self) -> Utf8Bytes {
        self.json.get_or_init(|| self.notice.to_json().into()).clone()
    }
}
