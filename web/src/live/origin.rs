//! The word in a pane's corner that keeps a simulated value from being taken for a real one.

use leptos::prelude::*;

use crate::feed::{Feed, Freshness};

/// Says in a word where a pane's values come from.
#[component]
pub fn Origin(feed: Feed) -> impl IntoView {
    let word = move || match feed.freshness.get() {
        Freshness::Simulated => "Simulated",
        Freshness::Live => "Live",
        Freshness::Stale if feed.has_app() => "Stale",
        Freshness::Stale => "Offline",
    };
    view! { <span class="origin">{word}</span> }
}
