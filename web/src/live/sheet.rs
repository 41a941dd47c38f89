//! A modal panel about one thing in the plant. On a phone it comes up from the bottom.

use leptos::ev::MouseEvent;
use leptos::prelude::*;

use super::contact::ContactWarning;
use crate::feed::Feed;
use crate::ide::Ide;
use crate::widgets::{Icon, IconButton, modal_dialog_ref};

/// It covers the window's warning of lost contact and its toasts, so it has both of its own.
#[component]
pub fn Sheet(feed: Feed, #[prop(into)] title: String, children: Children) -> impl IntoView {
    let ide = Ide::get();
    let dialog = modal_dialog_ref();
    let close = move || ide.dialogs.close();
    // Its content fills the dialog, so a click on the dialog itself is one on the backdrop.
    let close_from_outside = move |event: MouseEvent| {
        if event.target() == dialog.get_untracked().map(Into::into) {
            close();
        }
    };
    view! {
        <dialog
            node_ref=dialog
            class="side-sheet"
            aria-label=title.clone()
            on:close=move |_| close()
            on:click=close_from_outside
        >
            <header>
                <h2>{title.clone()}</h2>
                <IconButton symbol=Icon::Close label="Close" on_click=close />
            </header>
            <ContactWarning feed />
            <div class="side-sheet-body fed" tabindex="0">
                {children()}
            </div>
            {ide.toasts.view()}
        </dialog>
    }
}
