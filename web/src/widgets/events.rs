//! What several views ask of a browser's event.

use leptos::ev::{FocusEvent, KeyboardEvent, PointerEvent};
use leptos::prelude::*;

/// Whether Ctrl is held, or Cmd, which stands in for it on a Mac.
pub fn has_command_key(event: &KeyboardEvent) -> bool {
    event.ctrl_key() || event.meta_key()
}

/// Sends the pointer's moves to the pressed element until it is let go. Returns whether it could.
pub fn capture_pointer(event: &PointerEvent) -> bool {
    event_target::<web_sys::Element>(event).set_pointer_capture(event.pointer_id()).is_ok()
}

/// Selects all of the input that has just got the focus, so that typing replaces it.
pub fn select_input_text(event: FocusEvent) {
    event_target::<web_sys::HtmlInputElement>(&event).select();
}
