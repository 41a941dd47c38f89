//! Why a scenario has failed.

use leptos::prelude::*;
use plantroom_core::number;
use plantroom_core::scenario::Failure;

use crate::widgets::sentence;

/// The line that failed, the reason, and the values that it mentions as they were then.
pub fn failure_details(failure: Failure) -> impl IntoView {
    let mut values = String::new();
    for (name, value) in &failure.values {
        values += &format!(" · {name} = {}", number::rounded(*value, None));
    }
    view! {
        <p>
            <code>{failure.place.text}</code>
        </p>
        <p class="muted">{sentence(&failure.reason)}", at "{failure.time}{values}</p>
    }
}
