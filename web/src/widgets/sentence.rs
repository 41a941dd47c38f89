//! Messages as the user reads them.

use leptos::prelude::*;

/// Shows one of the core's messages with a capital letter, and what stands in backticks as code.
pub fn sentence(message: &str) -> impl IntoView + use<> {
    let mut parts = Vec::new();
    let mut is_code = false;
    for part in capitalised(message).split('`') {
        let text = part.to_owned();
        if is_code {
            parts.push(view! { <code>{text}</code> }.into_any());
        } else {
            parts.push(text.into_any());
        }
        is_code = !is_code;
    }
    parts
}

fn capitalised(text: &str) -> String {
    let mut characters = text.chars();
    let Some(first) = characters.next() else { return String::new() };
    first.to_uppercase().chain(characters).collect()
}
