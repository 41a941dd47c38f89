//! A button that drops down a list of actions.

use leptos::ev::{self, KeyboardEvent};
use leptos::prelude::*;
use wasm_bindgen::JsCast;

use super::icon::{Icon, icon};

/// It closes on a choice, on Escape, and when the pointer or the focus goes elsewhere.
#[component]
pub fn Menu(
    #[prop(into)] label: Signal<String>,
    /// The button's own name. It covers the label, which stands beside it for a screen reader.
    name: &'static str,
    /// Drawn afresh each time that the menu opens.
    children: ChildrenFn,
) -> impl IntoView {
    let root = NodeRef::<leptos::html::Div>::new();
    let is_open = RwSignal::new(false);
    let close_unless_inside = move |target: Option<web_sys::EventTarget>| {
        let node = target.and_then(|target| target.dyn_into::<web_sys::Node>().ok());
        let is_inside = root.get_untracked().is_some_and(|root| root.contains(node.as_ref()));
        if !is_inside {
            is_open.set(false);
        }
    };
    let presses =
        window_event_listener(ev::pointerdown, move |event| close_unless_inside(event.target()));
    let focuses =
        window_event_listener(ev::focusin, move |event| close_unless_inside(event.target()));
    on_cleanup(move || {
        presses.remove();
        focuses.remove();
    });
    let close_on_escape = move |event: KeyboardEvent| {
        if event.key() == "Escape" {
            is_open.set(false);
        }
    };
    let toggle = move |_| is_open.set(!is_open.get_untracked());
    let items = move || {
        if !is_open.get() {
            return None;
        }
        Some(view! {
            <div role="menu" on:click=move |_| is_open.set(false)>
                {children()}
            </div>
        })
    };
    view! {
        <div class="menu" node_ref=root on:keydown=close_on_escape>
            <span class="menu-label">{label}</span>
            <button
                class="plain"
                aria-label=name
                aria-haspopup="menu"
                aria-expanded=move || is_open.get().to_string()
                on:click=toggle
            >
                {icon(Icon::Chevron)}
            </button>
            {items}
        </div>
    }
}

/// One action of a [`Menu`]. It leaves room for a symbol even where it has none.
#[component]
pub fn MenuItem(
    #[prop(into)] label: String,
    #[prop(optional_no_strip)] symbol: Option<Icon>,
    on_click: impl Fn() + 'static,
) -> impl IntoView {
    menu_item(label, symbol, Box::new(on_click))
}

fn menu_item(label: String, symbol: Option<Icon>, on_click: Box<dyn Fn()>) -> impl IntoView {
    view! {
        <button role="menuitem" on:click=move |_| on_click()>
            <span class="menu-icon">{symbol.map(icon)}</span>
            {label}
        </button>
    }
}
