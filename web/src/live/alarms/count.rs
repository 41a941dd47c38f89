//! The number of alarms that need attention, for a tab's label.

use leptos::prelude::*;

use crate::feed::Feed;

/// Nothing while there is none. The gateway's own count, and shelved ones do not.
pub fn alarm_count(feed: Feed) -> AnyView {
    let count = Memo::new(move |_| {
        let frame = feed.frame.read();
        let active = frame.alarms.iter().filter(|alarm| alarm.active_since.is_some());
        active.filter(|alarm| alarm.shelf.is_none()).count() + frame.troubles.len()
    });
    let has_any = move || count.get() > 0;
    view! {
        <Show when=has_any>
            <span class="count error">{count}</span>
        </Show>
    }
    .into_any()
}
