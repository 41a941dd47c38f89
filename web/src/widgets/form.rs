//! The frame of a dialog that is filled in and submitted: its title, its error and its buttons.

use futures::FutureExt;
use futures::future::LocalBoxFuture;
use leptos::ev::SubmitEvent;
use leptos::html::Dialog;
use leptos::prelude::*;
use leptos::task::spawn_local;

use super::dialog_slot::DialogSlot;
use super::sentence::sentence;
use crate::failure::Failure;

/// The work that submitting a form has started.
pub type Submission = LocalBoxFuture<'static, Result<(), Failure>>;

/// What a dialog does when its work has succeeded.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum AfterSubmit {
    #[default]
    Close,
    /// For a dialog that shows a result.
    StayOpen,
}

/// A dialog that stays open, showing the reason, when `on_submit` fails.
#[component]
pub fn FormDialog<F: Future<Output = Result<(), Failure>> + 'static>(
    #[prop(into)] title: String,
    /// The label of the button that submits.
    action: &'static str,
    on_submit: impl Fn() -> F + 'static,
    #[prop(optional)] class: &'static str,
    #[prop(optional)] after_submit: AfterSubmit,
    children: Children,
) -> impl IntoView {
    let on_submit = Box::new(move || on_submit().boxed_local());
    form_dialog(title, action, on_submit, class, after_submit, children)
}

/// A reference that opens its `<dialog>` as a modal one, as soon as that is on the page.
pub fn modal_dialog_ref() -> NodeRef<Dialog> {
    let dialog = NodeRef::<Dialog>::new();
    Effect::new(move || {
        if let Some(dialog) = dialog.get() {
            // It fails only where the dialog has left the page again.
            let _ = dialog.show_modal();
        }
    });
    dialog
}

fn form_dialog(
    title: String,
    action: &'static str,
    on_submit: Box<dyn Fn() -> Submission>,
    class: &'static str,
    after_submit: AfterSubmit,
    children: Children,
) -> impl IntoView {
    let slot = expect_context::<DialogSlot>();
    let dialog = modal_dialog_ref();
    let error = RwSignal::new(None::<String>);
    let is_busy = RwSignal::new(false);
    let finish = move |result: Result<(), Failure>| {
        // The user may have closed this dialog meanwhile, and opened another.
        if is_busy.is_disposed() {
            return;
        }
        is_busy.set(false);
        match result {
            Ok(()) if after_submit == AfterSubmit::Close => slot.clear(),
            Ok(()) => error.set(None),
            Err(failure) => error.set(Some(failure.to_string())),
        }
    };
    let submit = move |event: SubmitEvent| {
        event.prevent_default();
        is_busy.set(true);
        let submission = on_submit();
        spawn_local(async move { finish(submission.await) });
    };
    // A refusal is of the fields as they were.
    let forget_error = move |_| {
        error.try_set(None);
    };
    let error_line = move || {
        let message = error.get()?;
        Some(view! {
            <p class="form-error" role="alert">
                {sentence(&message)}
            </p>
        })
    };
    let leave_label = match after_submit {
        AfterSubmit::Close => "Cancel",
        AfterSubmit::StayOpen => "Close",
    };
    view! {
        <dialog node_ref=dialog class=class aria-label=title.clone() on:close=move |_| slot.clear()>
            <form on:submit=submit on:input=forget_error>
                <h2>{title.clone()}</h2>
                {children()}
                {error_line}
                <footer>
                    <button type="button" on:click=move |_| slot.clear()>
                        {leave_label}
                    </button>
                    <button type="submit" class="primary" disabled=is_busy>
                        {action}
                    </button>
                </footer>
            </form>
        </dialog>
    }
}
