//! One column of an imported file: its heading, a cell as a sample, and the choice of what it means.

use leptos::prelude::*;

use super::sentence::sentence;

/// The choice that leaves a column out. It is marked, so that no column is lost unseen.
pub const UNUSED: &str = "unused";

/// For an element whose class is `column-choices`. `chosen` is one of `options`.
pub fn column_choice(
    heading: String,
    sample: String,
    options: Vec<String>,
    chosen: Memo<String>,
    on_choose: Box<dyn Fn(String)>,
) -> AnyView {
    let option = move |option: String| {
        let text = option.clone();
        view! { <option prop:selected=move || chosen.get() == option>{text}</option> }
    };
    view! {
        <label class="field" class:unused=move || chosen.get() == UNUSED>
            <b title=heading.clone()>{heading.clone()}</b>
            <select
                aria-label=format!("Meaning of {heading}")
                on:change=move |event| on_choose(event_target_value(&event))
            >
                {options.into_iter().map(option).collect_view()}
            </select>
            <span title=sample.clone()>{sample.clone()}</span>
        </label>
    }
    .into_any()
}

/// A list of what the user should know before going on.
pub fn remarks(texts: Vec<String>) -> AnyView {
    let items = texts.iter().map(|text| view! { <li>{sentence(text)}</li> });
    view! {
        <ul class="remarks" aria-label="Remarks">
            {items.collect_view()}
        </ul>
    }
    .into_any()
}
