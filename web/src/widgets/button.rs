//! The kinds of button that recur all over the IDE.

use leptos::prelude::*;

use super::icon::{Icon, icon};

type OnClick = Box<dyn Fn()>;
type IsChosen = Box<dyn Fn() -> bool + Send + Sync>;

/// A square button with only a symbol. `label` is its tooltip, and what a screen reader says.
#[component]
pub fn IconButton(
    symbol: Icon,
    #[prop(into)] label: String,
    on_click: impl Fn() + 'static,
    #[prop(optional, into)] disabled: Signal<bool>,
) -> impl IntoView {
    icon_button(symbol, label, Box::new(on_click), disabled)
}

/// A low button with a fixed text, for a table's row or a heading.
#[component]
pub fn SmallButton(#[prop(into)] label: String, on_click: impl Fn() + 'static) -> impl IntoView {
    small_button(label, Box::new(on_click))
}

/// One tab of an element whose role is `tablist`.
pub fn tab_button(
    label: impl IntoView + 'static,
    is_selected: impl Fn() -> bool + Send + Sync + 'static,
    on_click: impl Fn() + 'static,
) -> AnyView {
    boxed_tab_button(label.into_any(), Box::new(is_selected), Box::new(on_click))
}

/// One choice of an element whose class is `segments`.
pub fn segment_button(
    label: &'static str,
    is_pressed: impl Fn() -> bool + Send + Sync + 'static,
    on_click: impl Fn() + 'static,
) -> AnyView {
    boxed_segment_button(label, Box::new(is_pressed), Box::new(on_click))
}

fn icon_button(
    symbol: Icon,
    label: String,
    on_click: OnClick,
    disabled: Signal<bool>,
) -> impl IntoView {
    view! {
        <button
            type="button"
            class="plain square"
            title=label.clone()
            aria-label=label
            disabled=disabled
            on:click=move |_| on_click()
        >
            {icon(symbol)}
        </button>
    }
}

fn small_button(label: String, on_click: OnClick) -> impl IntoView {
    view! {
        <button class="small" on:click=move |_| on_click()>
            {label}
        </button>
    }
}

fn boxed_tab_button(label: AnyView, is_selected: IsChosen, on_click: OnClick) -> AnyView {
    view! {
        <button role="tab" aria-selected=move || is_selected().to_string() on:click=move |_| on_click()>
            {label}
        </button>
    }
    .into_any()
}

fn boxed_segment_button(label: &'static str, is_pressed: IsChosen, on_click: OnClick) -> AnyView {
    view! {
        <button aria-pressed=move || is_pressed().to_string() on:click=move |_| on_click()>
            {label}
        </button>
    }
    .into_any()
}
