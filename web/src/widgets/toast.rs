//! Short messages in the corner.

use gloo::timers::callback::Timeout;
use leptos::prelude::*;

use super::{Icon, IconButton};

#[derive(Clone, Copy)]
pub struct Toasts {
    shown: RwSignal<Vec<Toast>>,
    counter: StoredValue<u32>,
}

#[derive(Clone)]
struct Toast {
    id: u32,
    class: &'static str,
    text: String,
}

impl Toasts {
    pub fn new() -> Self {
        Self { shown: RwSignal::default(), counter: StoredValue::new(0) }
    }

    pub fn info(self, text: impl Into<String>) {
        self.show("toast", text.into(), 4000);
    }

    pub fn error(self, text: impl Into<String>) {
        self.show("toast error", text.into(), 12_000);
    }

    pub fn view(self) -> impl IntoView {
        view! {
            <div class="toasts" role="status">
                <For each=move || self.shown.get() key=|toast| toast.id let:toast>
                    <div class=toast.class>
                        <span>{super::dialog::sentence(&toast.text)}</span>
                        <IconButton symbol=Icon::Close label="Dismiss" on_click=move || self.dismiss(toast.id) />
                    </div>
                </For>
            </div>
        }
    }

    fn show(self, class: &'static str, text: String, duration_ms: u32) {
        self.counter.update_value(|counter| *counter += 1);
        let id = self.counter.get_value();
        self.shown.update(|shown| {
            shown.retain(|toast| toast.text != text);
            shown.push(Toast { id, class, text });
        });
        Timeout::new(duration_ms, move || self.dismiss(id)).forget();
    }

    fn dismiss(self, id: u32) {
        self.shown.update(|shown| shown.retain(|toast| toast.id != id));
    }
}
