//! A small form that sends one command. It stands in the page or the sheet, where a dialog could not open.

use leptos::ev::SubmitEvent;
use leptos::prelude::*;
use plantroom_core::protocol::{Command, Role};

use crate::failure::Failure;
use crate::feed::Feed;
use crate::ide::Ide;
use crate::widgets::sentence;

/// It stays open, with the reason, when the command cannot be made or is refused.
#[component]
pub fn Confirmation(
    feed: Feed,
    /// The label of the button that sends.
    action: &'static str,
    command: Callback<(), Result<Command, Failure>>,
    on_close: Callback<()>,
    children: Children,
) -> impl IntoView {
    let ide = Ide::get();
    let refusal = RwSignal::new(None::<String>);
    let submit = move |event: SubmitEvent| {
        event.prevent_default();
        let command = command.run(());
        ide.attempt(async move {
            let result = async { feed.execute(command?).await }.await;
            // With the form gone, a toast must tell of a failure.
            if refusal.is_disposed() {
                return result;
            }
            match result {
                Ok(()) => on_close.run(()),
                Err(failure) => refusal.set(Some(failure.to_string())),
            }
            Ok(())
        });
    };
    view! {
        <form class="confirmation" on:submit=submit>
            {children()}
            <p class="form-error" role="alert">
                {move || refusal.get().map(|text| sentence(&text))}
            </p>
            <footer>
                <button type="button" on:click=move |_| on_close.run(())>
                    "Cancel"
                </button>
                <button type="submit" class="primary" disabled=move || !feed.allows(Role::Operator)>
                    {action}
                </button>
            </footer>
        </form>
    }
}
