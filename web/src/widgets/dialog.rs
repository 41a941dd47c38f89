//! Modal dialogs, one at a time, and the two plain kinds: a confirmation and a prompt.

use std::future::ready;
use std::sync::Arc;
use std::time::Duration;

use futures::FutureExt;
use leptos::prelude::*;

use super::dialog_slot::DialogSlot;
use super::field::TextField;
use super::form::{FormDialog, Submission};
use crate::failure::Failure;

/// Opens and closes dialogs. Opening one replaces the one before.
#[derive(Clone, Copy)]
pub struct Dialogs {
    slot: DialogSlot,
}

type OnConfirm = Arc<dyn Fn() -> Submission + Send + Sync>;
type OnAnswer = Arc<dyn Fn(&str) -> Result<(), Failure> + Send + Sync>;

impl Dialogs {
    /// Also gives the slot to the views below, so that a form can close itself.
    pub fn new() -> Self {
        let slot = DialogSlot { content: RwSignal::new(None) };
        provide_context(slot);
        Self { slot }
    }

    /// The signals that `content` makes live as long as the dialog does.
    pub fn open<V: IntoView + 'static>(self, content: impl Fn() -> V + Send + Sync + 'static) {
        self.slot.content.set(Some(ViewFn::from(move || content().into_any())));
    }

    /// Opens it after the dialog in hand has closed.
    pub fn open_next<V: IntoView + 'static>(self, content: impl Fn() -> V + Send + Sync + 'static) {
        set_timeout(move || self.open(content), Duration::ZERO);
    }

    pub fn close(self) {
        self.slot.clear();
    }

    /// Asks before something that cannot be undone. `action` labels the button that does it.
    pub fn confirm<F>(
        self,
        title: String,
        text: &str,
        action: &'static str,
        on_confirm: impl Fn() -> F + Send + Sync + 'static,
    ) where
        F: Future<Output = Result<(), Failure>> + 'static,
    {
        let on_confirm = Arc::new(move || on_confirm().boxed_local());
        self.open_confirmation(title, text.to_owned(), action, on_confirm);
    }

    /// Asks for one line of text. `on_answer` gets it trimmed.
    pub fn prompt(
        self,
        title: &'static str,
        label: &'static str,
        initial: String,
        on_answer: impl Fn(&str) -> Result<(), Failure> + Send + Sync + 'static,
    ) {
        self.open_prompt(title, label, initial, Arc::new(on_answer));
    }

    /// The open dialog. It is not drawn again when a signal that it read while opening changes.
    pub fn view(self) -> impl IntoView {
        move || self.slot.content.get().map(|content| untrack(|| content.run()))
    }

    fn open_confirmation(
        self,
        title: String,
        text: String,
        action: &'static str,
        on_confirm: OnConfirm,
    ) {
        self.open(move || {
            let text = text.clone();
            let on_confirm = Arc::clone(&on_confirm);
            view! {
                <FormDialog title=title.clone() action on_submit=move || on_confirm()>
                    <p>{text}</p>
                </FormDialog>
            }
        });
    }

    fn open_prompt(
        self,
        title: &'static str,
        label: &'static str,
        initial: String,
        on_answer: OnAnswer,
    ) {
        self.open(move || {
            let text = RwSignal::new(initial.clone());
            let on_answer = Arc::clone(&on_answer);
            let submit = move || ready(on_answer(text.get_untracked().trim()));
            view! {
                <FormDialog title action="OK" on_submit=submit>
                    <TextField label value=text />
                </FormDialog>
            }
        });
    }
}
