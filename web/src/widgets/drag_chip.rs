//! A button in a palette, which can be clicked or be dragged to a place.

use leptos::ev::{MouseEvent, PointerEvent};
use leptos::prelude::*;

use super::events::capture_pointer;

/// A press that moves no further than this, in pixels, is a click.
const DRAG_THRESHOLD: i32 = 4;

/// How a chip was used.
pub enum ChipUse<'e> {
    /// By a click or by a key.
    Picked,
    /// It was dragged, and let go where the event says.
    Dropped(&'e MouseEvent),
}

/// `drawing` stands before the label. While the chip is dragged, a copy of the label follows the pointer.
pub fn drag_chip(
    label: String,
    help: String,
    drawing: Option<AnyView>,
    on_use: Box<dyn Fn(ChipUse)>,
) -> AnyView {
    let pressed_at = StoredValue::new(None::<(i32, i32)>);
    let dragged_to = RwSignal::new(None::<(i32, i32)>);
    let press = move |event: PointerEvent| {
        let is_held = event.button() == 0 && capture_pointer(&event);
        pressed_at.set_value(is_held.then(|| (event.client_x(), event.client_y())));
    };
    let drag = move |event: PointerEvent| {
        let Some(start) = pressed_at.get_value() else { return };
        let at = (event.client_x(), event.client_y());
        if (at.0 - start.0).abs() + (at.1 - start.1).abs() > DRAG_THRESHOLD {
            dragged_to.set(Some(at));
        }
    };
    let let_go = move || {
        pressed_at.set_value(None);
        dragged_to.set(None);
    };
    // A drag ends in a click too, and so does the Enter key.
    let click = move |event: MouseEvent| {
        let was_dragged = dragged_to.read_untracked().is_some();
        let_go();
        on_use(if was_dragged { ChipUse::Dropped(&event) } else { ChipUse::Picked });
    };
    let ghost_label = label.clone();
    let ghost = move || {
        let (x, y) = dragged_to.get()?;
        Some(view! {
            <span class="chip ghost" style=format!("left: {}px; top: {}px", x - 40, y - 14)>
                {ghost_label.clone()}
            </span>
        })
    };
    view! {
        <button
            class="chip"
            title=help
            on:pointerdown=press
            on:pointermove=drag
            on:click=click
            on:pointercancel=move |_| let_go()
        >
            {drawing}
            {label}
        </button>
        {ghost}
    }
    .into_any()
}
