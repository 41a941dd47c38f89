//! What the control thread tells clients and the disk: notices, the log and the gateway's own alarms.

use std::collections::{BTreeMap, VecDeque};
use std::sync::{Arc, OnceLock};

use axum::extract::ws::Utf8Bytes;
use plantroom_core::protocol::Notice;
use plantroom_core::runtime::{Event, EventKind};
use tokio::sync::broadcast;

use super::clock;

/// The events that a new client is shown.
pub const RECENT: usize = 200;
const MAX_UNSAVED: usize = 10_000;
/// A client that falls this many messages behind is dropped.
const BACKLOG: usize = 128;

pub struct Journal {
    subscribers: broadcast::Sender<Arc<Published>>,
    recent: VecDeque<Event>,
    unsaved: Vec<Event>,
    troubles: BTreeMap<&'static str, String>,
}

/// A notice for all clients. The first to send it writes its JSON, not the control thread.
pub struct Published {
    notice: Notice,
    json: OnceLock<Utf8Bytes>,
}

impl Journal {
    /// `recent` is newest first.
    pub fn new(recent: Vec<Event>) -> Self {
        let recent = recent.into_iter().rev().collect();
        Self {
            subscribers: broadcast::channel(BACKLOG).0,
            recent,
            unsaved: Vec::new(),
            troubles: BTreeMap::new(),
        }
    }

    pub fn subscribe(&self) -> (Arc<Published>, broadcast::Receiver<Arc<Published>>) {
        (
            Published::new(Notice::Events { events: self.recent.iter().cloned().collect() }),
            self.subscribers.subscribe(),
        )
    }

    pub fn publish(&self, notice: impl FnOnce() -> Arc<Published>) {
        if self.subscribers.receiver_count() > 0 {
            // The last client may leave just now, which is no fault.
            let _ = self.subscribers.send(notice());
        }
    }

    /// `PRINT` is for watching, and is not stored.
    pub fn record(&mut self, events: Vec<Event>) {
        if events.is_empty() {
            return;
        }
        let room = MAX_UNSAVED.saturating_sub(self.unsaved.len());
        self.unsaved.extend(
            events.iter().filter(|event| event.kind != EventKind::Print).take(room).cloned(),
        );
        self.recent.extend(events.iter().skip(events.len().saturating_sub(RECENT)).cloned());
        self.recent.drain(..self.recent.len().saturating_sub(RECENT));
        self.publish(|| Published::new(Notice::Events { events }));
    }

    /// Logs something that happened to the gateway itself.
    pub fn announce(&mut self, text: String, by: Option<&str>) {
        let event = Event::new(clock::wall_time(), EventKind::System, "", text);
        let event = by.into_iter().fold(event, Event::by);
        tracing::info!("{}", event.text.escape_debug());
        self.record(vec![event]);
    }

    pub fn take_unsaved(&mut self) -> Vec<Event> {
        std::mem::take(&mut self.unsaved)
    }

    /// Raises one of the gateway's own alarms, or clears it.
    pub fn alert(&mut self, name: &'static str, trouble: Option<String>) {
        let (kind, text) = match trouble {
            Some(text) if self.troubles.get(name) == Some(&text) => return,
            Some(text) => {
                tracing::error!("{text}");
                self.troubles.insert(name, text.clone());
                (EventKind::Raised, text)
            }
            None if self.troubles.remove(name).is_some() => {
                (EventKind::Cleared, format!("{name} is in order again"))
            }
            None => return,
        };
        self.record(vec![Event::new(clock::wall_time(), kind, "gateway", text)]);
    }

    pub fn troubles(&self) -> Vec<String> {
        self.troubles.values().cloned().collect()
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
