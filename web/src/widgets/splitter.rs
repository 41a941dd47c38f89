//! Resizing panes.

use leptos::prelude::*;
use wasm_bindgen::prelude::*;

use crate::settings::Settings;

/// The edge of the window that a pane lies against.
#[derive(Clone, Copy, PartialEq)]
pub enum Edge {
    Left,
    Right,
    Bottom,
}

/// A handle that sets the CSS `variable` to its distance from `edge`.
#[component]
pub fn Splitter(edge: Edge, variable: &'static str, initial: i32) -> impl IntoView {
    let size = RwSignal::new(Settings::load().panes.get(variable).copied().unwrap_or(initial));
    let is_dragging = StoredValue::new(false);
    let root = || gloo::utils::document_element().unchecked_into::<web_sys::HtmlElement>();
    Effect::new(move |_| {
        web_sys::HtmlElement::style(&root())
            .set_property(variable, &format!("{}px", size.get()))
            .ok()
    });
    let extent =
        move || if edge == Edge::Bottom { root().client_height() } else { root().client_width() };
    let resize = move |to: i32| size.set(to.min(extent() * 3 / 4).max(120));
    let remember = move || {
        Settings::change(|settings| {
            settings.panes.extend([(variable.to_owned(), size.get_untracked())])
        })
    };
    let drag = move |event: leptos::ev::PointerEvent| match edge {
        _ if !is_dragging.get_value() => {}
        Edge::Left => resize(event.client_x()),
        Edge::Right => resize(extent() - event.client_x()),
        Edge::Bottom => resize(extent() - event.client_y()),
    };
    let nudge = move |event: leptos::ev::KeyboardEvent| {
        let outwards = match event.key().as_str() {
            "ArrowLeft" | "ArrowUp" => 20,
            "ArrowRight" | "ArrowDown" => -20,
            _ => return,
        };
        resize(size.get_untracked() + if edge == Edge::Left { -outwards } else { outwards });
        remember();
    };
    view! {
        <div class="splitter" role="separator" tabindex="0" aria-label="Resize" aria-valuenow=size
            aria-orientation=if edge == Edge::Bottom { "horizontal" } else { "vertical" }
            on:pointerdown=move |event| {
                event.prevent_default();
                is_dragging.set_value(event_target::<web_sys::Element>(&event).set_pointer_capture(event.pointer_id()).is_ok());
            }
            on:pointermove=drag
            on:pointerup=move |_| { is_dragging.set_value(false); remember(); }
            on:keydown=nudge
        ></div>
    }
}

/// Calls `resized` whenever the element's size changes, for as long as the current view lives.
pub fn on_resize(element: &web_sys::HtmlDivElement, resized: impl FnMut() + 'static) {
    struct Observing(
        web_sys::ResizeObserver,
        #[expect(dead_code, reason = "kept alive")] Closure<dyn FnMut()>,
    );
    impl Drop for Observing {
        fn drop(&mut self) {
            self.0.disconnect();
        }
    }
    let callback = Closure::new(resized);
    if let Ok(observer) = web_sys::ResizeObserver::new(callback.as_ref().unchecked_ref()) {
        observer.observe(element);
        StoredValue::new_local(Observing(observer, callback));
    }
}
