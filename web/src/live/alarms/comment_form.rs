//! The field in which a comment on an alarm is written.

use leptos::ev::SubmitEvent;
use leptos::prelude::*;
use plantroom_core::protocol::{Command, Role};
use plantroom_core::time::WallTime;

use crate::feed::Feed;
use crate::ide::Ide;

/// The text stays in the field until the target has taken it.
#[component]
pub fn CommentForm(feed: Feed, name: String, raised_at: Option<WallTime>) -> impl IntoView {
    let ide = Ide::get();
    let text = RwSignal::new(String::new());
    let is_sending = RwSignal::new(false);
    let submit = move |event: SubmitEvent| {
        event.prevent_default();
        let comment =
            Command::Comment { name: name.clone(), text: text.get_untracked(), raised_at };
        is_sending.set(true);
        ide.attempt(async move {
            let result = feed.execute(comment).await;
            is_sending.try_set(false);
            if result.is_ok() {
                text.try_set(String::new());
            }
            result
        });
    };
    on_cleanup(move || {
        let is_typed = text.try_get_untracked().is_some_and(|text| !text.trim().is_empty());
        if is_typed && is_sending.try_get_untracked() == Some(false) {
            ide.toasts.error("The comment was typed, but not sent.");
        }
    });
    let is_forbidden = move || !feed.allows(Role::Operator);
    let cannot_send = move || is_forbidden() || is_sending.get() || text.read().trim().is_empty();
    view! {
        <form class="tool-row" on:submit=submit>
            <input
                aria-label="Comment"
                placeholder="What you found, or did"
                enterkeyhint="send"
                disabled=is_forbidden
                bind:value=text
            />
            <button type="submit" disabled=cannot_send>
                "Add"
            </button>
        </form>
    }
}
