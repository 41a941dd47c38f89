//! Short messages in the corner, which go away by themselves.

use std::fmt::Display;

use gloo::timers::callback::Timeout;
use leptos::prelude::*;

use super::button::IconButton;
use super::icon::Icon;
use super::sentence::sentence;

const INFO_MS: u32 = 4000;
const ERROR_MS: u32 = 12_000;

/// The messages on show. One that comes again takes the place of its earlier self.
#[derive(Clone, Copy)]
pub struct Toasts {
    shown: RwSignal<Vec<Toast>>,
    last_id: StoredValue<u32>,
}

#[derive(Clone)]
struct Toast {
    id: u32,
    class: &'static str,
    text: String,
}

impl Toasts {
    pub fn new() -> Self {
        Self { shown: RwSignal::default(), last_id: StoredValue::new(0) }
    }

    pub fn info(self, message: impl Display) {
        self.show("toast", message.to_string(), INFO_MS);
    }

    /// An error stays longer than other messages do.
    pub fn error(self, message: impl Display) {
        self.show("toast error", message.to_string(), ERROR_MS);
    }

    /// Shows the error, if there is one.
    pub fn report(self, result: Result<(), impl Display>) {
        if let Err(error) = result {
            self.error(error);
        }
    }

    /// The corner where they appear. A screen reader reads out each new one.
    pub fn view(self) -> impl IntoView {
        view! {
            <div class="toasts" role="status">
                <For each=move || self.shown.get() key=|toast| toast.id let:toast>
                    <div class=toast.class>
                        <span>{sentence(&toast.text)}</span>
                        <IconButton symbol=Icon::Close label="Dismiss" on_click=move || self.dismiss(toast.id) />
                    </div>
                </For>
            </div>
        }
    }

    fn show(self, class: &'static str, text: String, duration_ms: u32) {
        let id = self.last_id.get_value() + 1;
        self.last_id.set_value(id);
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
