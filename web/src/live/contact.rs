//! The warning that the gateway no longer answers, so that what is on show is old.

use leptos::prelude::*;

use crate::feed::Feed;
use crate::ide::Ide;
use crate::widgets::{Icon, icon};

/// Nothing while frames arrive, and nothing while there are no values to mistrust.
#[component]
pub fn ContactWarning(feed: Feed) -> impl IntoView {
    let gateway = Ide::get().gateway;
    let is_lost = Memo::new(move |_| feed.is_stale() && feed.has_app());
    let details = move || {
        let time = feed.format_time(feed.now(), "%a %H:%M:%S");
        let remedy =
            if gateway.link.get().needs_sign_in() { "Sign in again." } else { "Reconnecting…" };
        format!(" These values are from {time}, and nothing can be changed. {remedy}")
    };
    view! {
        <Show when=move || is_lost.get()>
            <div class="banner lost" role="alert">
                {icon(Icon::Warning)}
                <p>
                    <strong>{move || format!("No contact with {}.", gateway.address())}</strong>
                    {details}
                </p>
            </div>
        </Show>
    }
}
