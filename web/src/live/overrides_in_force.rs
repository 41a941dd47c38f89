//! The overrides that are on: how many there are, and who is behind each.

use leptos::prelude::*;
use plantroom_core::protocol::OverrideStatus;

use super::text::moment_text;
use crate::feed::Feed;
use crate::ide::Ide;
use crate::widgets::{Icon, icon};
use crate::workspace::PageId;

/// The page that lists them.
pub const OVERRIDES_PAGE: PageId = PageId("overrides");

/// A button to the list. Nothing while the whole plant is on Auto.
#[component]
pub fn OverrideCount(feed: Feed) -> impl IntoView {
    let ide = Ide::get();
    let count = Memo::new(move |_| feed.frame.read().overrides.len());
    let has_any = move || count.get() > 0;
    let text = move || match count.get() {
        1 => "1 override".to_owned(),
        count => format!("{count} overrides"),
    };
    view! {
        <Show when=has_any>
            <button class="override-count" on:click=move |_| ide.show_page(OVERRIDES_PAGE)>
                {icon(Icon::Hand)}
                <span>{text}<span class="in-force">" in force"</span></span>
            </button>
        </Show>
    }
}

/// Who began it, when, and until when.
pub fn override_facts(feed: Feed, status: &OverrideStatus) -> String {
    if status.by_program {
        return "held by its program".to_owned();
    }
    let mut facts = Vec::new();
    if let Some(name) = &status.by {
        facts.push(format!("by {name}"));
    }
    if let Some(since) = status.since {
        facts.push(format!("since {}", moment_text(feed, since)));
    }
    facts.push(match status.until {
        Some(until) => format!("until {}", moment_text(feed, until)),
        None => "until released".to_owned(),
    });
    facts.join(" · ")
}
