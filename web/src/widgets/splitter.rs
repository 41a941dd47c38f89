//! The handles between panes, which resize them by pointer or by arrow key.

use leptos::ev::{KeyboardEvent, PointerEvent};
use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::HtmlElement;

use super::events::capture_pointer;
use crate::settings::Settings;

/// In pixels.
const MIN_SIZE: i32 = 120;
const KEY_STEP: i32 = 20;

/// The edge of the window that a pane lies against.
#[derive(Clone, Copy, PartialEq)]
pub enum Edge {
    Left,
    Right,
    Bottom,
}

/// A handle that sets the CSS `variable` to its distance from `edge`, and remembers that.
#[component]
pub fn Splitter(edge: Edge, variable: &'static str, initial: i32) -> impl IntoView {
    let size = RwSignal::new(Settings::load().panes.get(variable).copied().unwrap_or(initial));
    let is_dragging = StoredValue::new(false);
    Effect::new(move || {
        // It fails only on a style that is read-only.
        let _ = HtmlElement::style(&root()).set_property(variable, &format!("{}px", size.get()));
    });
    let resize = move |wanted: i32| size.set(wanted.min(edge.room() * 3 / 4).max(MIN_SIZE));
    let remember = move || {
        Settings::change(|settings| {
            settings.panes.insert(variable.to_owned(), size.get_untracked());
        });
    };
    let grab = move |event: PointerEvent| {
        event.prevent_default();
        is_dragging.set_value(capture_pointer(&event));
    };
    let drag = move |event: PointerEvent| {
        if is_dragging.get_value() {
            resize(edge.distance_to(&event));
        }
    };
    let release = move |_| {
        is_dragging.set_value(false);
        remember();
    };
    let nudge = move |event: KeyboardEvent| {
        let movement = match event.key().as_str() {
            "ArrowLeft" | "ArrowUp" => -KEY_STEP,
            "ArrowRight" | "ArrowDown" => KEY_STEP,
            _ => return,
        };
        let growth = if edge == Edge::Left { movement } else { -movement };
        resize(size.get_untracked() + growth);
        remember();
    };
    let orientation = if edge == Edge::Bottom { "horizontal" } else { "vertical" };
    view! {
        <div
            class="splitter"
            role="separator"
            tabindex="0"
            aria-label="Resize"
            aria-valuenow=size
            aria-orientation=orientation
            on:pointerdown=grab
            on:pointermove=drag
            on:pointerup=release
            on:keydown=nudge
        ></div>
    }
}

impl Edge {
    /// The distance to the opposite edge.
    fn room(self) -> i32 {
        match self {
            Self::Left | Self::Right => root().client_width(),
            Self::Bottom => root().client_height(),
        }
    }

    fn distance_to(self, pointer: &PointerEvent) -> i32 {
        match self {
            Self::Left => pointer.client_x(),
            Self::Right => self.room() - pointer.client_x(),
            Self::Bottom => self.room() - pointer.client_y(),
        }
    }
}

fn root() -> HtmlElement {
    gloo::utils::document_element().unchecked_into()
}
