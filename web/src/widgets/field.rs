//! The labelled fields of a form. Each keeps its value in a signal that the form owns.

use leptos::prelude::*;

/// One line of text.
#[component]
pub fn TextField(
    #[prop(into)] label: String,
    value: RwSignal<String>,
    #[prop(optional)] placeholder: &'static str,
    /// The input's HTML type.
    #[prop(default = "text")]
    kind: &'static str,
) -> impl IntoView {
    view! {
        <label class="field">
            <span>{label}</span>
            <input type=kind placeholder=placeholder spellcheck="false" autocomplete="off" bind:value=value />
        </label>
    }
}

/// Several lines of text, across the whole form.
#[component]
pub fn ParagraphField(
    label: String,
    value: RwSignal<String>,
    placeholder: &'static str,
) -> impl IntoView {
    view! {
        <label class="field paragraph">
            <span>{label}</span>
            <textarea rows="3" placeholder=placeholder bind:value=value></textarea>
        </label>
    }
}

/// A field whose value is one of `options`. An empty option shows as `placeholder`.
#[component]
pub fn ChoiceField(
    #[prop(into)] label: String,
    value: RwSignal<String>,
    options: Vec<String>,
    #[prop(optional)] placeholder: &'static str,
) -> impl IntoView {
    let option = move |option: String| {
        let text = if option.is_empty() { placeholder.to_owned() } else { option.clone() };
        let is_chosen = value.get_untracked() == option;
        view! {
            <option value=option selected=is_chosen>
                {text}
            </option>
        }
    };
    view! {
        <label class="field">
            <span>{label.clone()}</span>
            <select aria-label=label on:change=move |event| value.set(event_target_value(&event))>
                {options.into_iter().map(option).collect_view()}
            </select>
        </label>
    }
}

/// A box to tick, with its label after it.
#[component]
pub fn Checkbox(label: &'static str, value: RwSignal<bool>) -> impl IntoView {
    view! {
        <label class="check">
            <input type="checkbox" bind:checked=value />
            {label}
        </label>
    }
}

/// The names in one of the core's tables of choices, as a [`ChoiceField`]'s options.
pub fn names_of<T>(choices: &[(&str, T)]) -> Vec<String> {
    choices.iter().map(|&(name, _)| name.to_owned()).collect()
}
