//! The place of the one dialog that can be open. `dialog` fills it, and a `form` empties it.

use leptos::prelude::*;

/// What draws the open dialog, if there is one. It is found through Leptos's context.
#[derive(Clone, Copy)]
pub struct DialogSlot {
    pub content: RwSignal<Option<ViewFn>>,
}

impl DialogSlot {
    pub fn clear(self) {
        self.content.set(None);
    }
}
