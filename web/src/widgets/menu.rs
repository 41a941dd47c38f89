//! A button that drops down a list of actions.

use leptos::prelude::*;
use wasm_bindgen::JsCast;

use super::{Icon, icon};

#[component]
pub fn Menu(
    #[prop(into)] label: Signal<String>,
    name: &'static str,
    children: ChildrenFn,
) -> impl IntoView {
    let (root, is_open) = (NodeRef::<leptos::html::Div>::new(), RwSignal::new(false));
    let close_unless_inside = move |target: Option<web_sys::EventTarget>| {
        let node = target.and_then(|target| target.dyn_into::<web_sys::Node>().ok());
        if !root.get_untracked().is_some_and(|root| root.contains(node.as_ref())) {
            is_open.set(false);
        }
    };
    let listeners = [
        window_event_listener(leptos::ev::pointerdown, move |event| {
            close_unless_inside(event.target())
        }),
        window_event_listener(leptos::ev::focusin, move |event| {
            close_unless_inside(event.target())
        }),
    ];
    on_cleanup(move || listeners.into_iter().for_each(WindowListenerHandle::remove));
    view! {
        <div class="menu" node_ref=root on:keydown=move |event| if event.key() == "Escape" { is_open.set(false) }>
            <button class="plain" aria-label=name aria-haspopup="menu" aria-expanded=move || is_open.get().to_string()
                on:click=move |_| is_open.update(|is_open| *is_open = !*is_open)>
                <span>{label}</span>{icon(Icon::Chevron)}
            </button>
            {move || is_open.get().then(|| view! {
                <div role="menu" on:click=move |_| is_open.set(false)>{children()}</div>
            })}
        </div>
    }
}

#[component]
pub fn MenuItem(
    #[prop(into)] label: String,
    #[prop(optional_no_strip)] symbol: Option<Icon>,
    on_click: impl Fn() + 'static,
) -> impl IntoView {
    view! {
        <button role="menuitem" on:click=move |_| on_click()>
            <span class="menu-icon">{symbol.map(icon)}</span>{label}
        </button>
    }
}
