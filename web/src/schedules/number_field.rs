//! A field for one number of a curve or a calendar.

use leptos::prelude::*;
use plantroom_core::number;

use super::edited::Edited;
use crate::ide::Ide;

/// Each keystroke that gives a number is taken, so there is no Enter to forget. `advice` follows a refusal.
pub fn number_field(label: String, edited: Edited<f64>, advice: &'static str) -> impl IntoView {
    let toasts = Ide::get().toasts;
    // While it is some, the field is left as the user types it.
    let typed = RwSignal::new(None::<String>);
    let take = move |event| {
        let text = event_target_value(&event);
        if let Some(number) = number::parse(&text) {
            edited.change(|own| *own = number);
        }
        typed.set(Some(text));
    };
    let is_refused =
        move || typed.get().is_some_and(|text| number::parse(&text) != Some(edited.value.get()));
    let leave = move |_| {
        if typed.is_disposed() {
            return;
        }
        if untrack(is_refused) {
            let text = typed.get_untracked().unwrap_or_default();
            toasts.error(format!("`{text}` was not taken. {advice}"));
        }
        typed.set(None);
    };
    view! {
        <input
            aria-label=label
            aria-invalid=move || is_refused().to_string()
            autocomplete="off"
            prop:value=move || typed.get().unwrap_or_else(|| number::exact(edited.value.get()))
            on:input=take
            on:blur=leave
        />
    }
}
