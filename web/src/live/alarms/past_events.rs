//! The log's events about alarms: what a gateway has stored, and what this page has heard of since.

use leptos::prelude::*;
use plantroom_core::protocol::Command;
use plantroom_core::runtime::Event;
use plantroom_core::time::WallTime;

use crate::feed::Feed;
use crate::ide::Ide;

/// How many of the newest stored events may also have come unasked.
const MAX_OVERLAP: usize = 500;

/// Those about the alarm `name`, or about any, oldest first. In the simulator's past, they end at the moment on show.
pub fn follow_alarm_events(
    feed: Feed,
    name: Option<String>,
    from: Signal<Option<WallTime>>,
) -> Memo<Vec<Event>> {
    let stored = RwSignal::new(Vec::new());
    if !feed.is_simulated() {
        fetch_into(stored, feed, name.clone(), from);
    }
    Memo::new(move |_| {
        let from = from.get();
        let to = feed.rewound_to.get();
        let stored = stored.read();
        let heard = feed.alarm_events.read();
        let is_wanted = |event: &&Event| {
            name.as_ref().is_none_or(|name| event.name == *name)
                && from.is_none_or(|from| event.time >= from)
                && to.is_none_or(|to| event.time <= to)
        };
        let later = heard.iter().filter(|event| comes_after(event, &stored));
        stored.iter().chain(later).filter(is_wanted).cloned().collect()
    })
}

/// It asks again whenever contact comes back, since events may have been missed.
fn fetch_into(
    stored: RwSignal<Vec<Event>>,
    feed: Feed,
    name: Option<String>,
    from: Signal<Option<WallTime>>,
) {
    let ide = Ide::get();
    Effect::new(move || {
        let asked_from = from.get();
        if feed.is_stale() {
            return;
        }
        let command = Command::AlarmEvents { name: name.clone(), from: asked_from };
        ide.attempt(async move {
            let mut events = feed.ask(command).await?.events.unwrap_or_default();
            events.reverse();
            // Another period may have been chosen meanwhile, or the view may be gone.
            if !stored.is_disposed() && from.try_get_untracked() == Some(asked_from) {
                stored.set(events);
            }
            Ok(())
        });
    });
}

fn comes_after(event: &Event, stored: &[Event]) -> bool {
    let Some(newest) = stored.last() else { return true };
    event.time >= newest.time && !stored.iter().rev().take(MAX_OVERLAP).any(|known| known == event)
}
