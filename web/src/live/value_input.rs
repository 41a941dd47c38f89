//! The field in which a live value is changed.
//!
//! Leaving the field sends nothing, since half a number could be a harmful setpoint. What was typed then stays on
//! show, marked as not set, until it is sent or discarded.

use leptos::ev::{self, Event, FocusEvent, KeyboardEvent};
use leptos::prelude::*;
use plantroom_core::protocol::{Command, PointInfo, Role};

use super::text::read_value;
use crate::feed::Feed;
use crate::ide::Ide;
use crate::widgets::{Icon, IconButton, select_input_text};

/// The command that sets one value.
pub fn set_command(name: String, value: f64) -> Command {
    Command::Set { values: [(name, value)].into() }
}

/// Follows the live value, except while the user has typed another. Enter or **Set** sends that.
#[component]
pub fn ValueInput(feed: Feed, info: StoredValue<PointInfo>, text: Memo<String>) -> impl IntoView {
    let ide = Ide::get();
    let draft = RwSignal::new(None::<String>);
    // A value that changes under the cursor would undo the selection, so focus holds it still.
    let is_held = RwSignal::new(false);
    let shown = Memo::new(move |before: Option<&String>| {
        if let Some(typed) = draft.get() {
            return typed;
        }
        match before {
            Some(before) if is_held.get() => before.clone(),
            _ => text.get(),
        }
    });
    let send = Callback::new(move |()| {
        let Some(typed) = draft.get_untracked() else { return };
        let info = info.get_value();
        match read_value(&info, &typed) {
            Ok(value) => {
                ide.tell(feed, set_command(info.name, value));
                draft.set(None);
            }
            Err(error) => ide.toasts.error(error),
        }
    });
    let on_key = move |event: KeyboardEvent| match event.key().as_str() {
        "Enter" => send.run(()),
        "Escape" if draft.read_untracked().is_some() => {
            // It would also close a sheet that the field stands in.
            event.prevent_default();
            draft.set(None);
        }
        _ => {}
    };
    let on_focus = move |event: FocusEvent| {
        is_held.set(true);
        select_input_text(event);
    };
    let on_input = move |event: Event| {
        is_held.set(false);
        draft.set(Some(event_target_value(&event)));
    };
    // An input also loses the focus when its row is taken away, and its signals are gone by then.
    let on_blur = move |_| _ = is_held.try_set(false);
    let name = info.get_value().name;
    tell_of_lost_draft(ide, name.clone(), draft);
    let has_draft = move || draft.read().is_some();
    view! {
        <input
            class="value-input"
            enterkeyhint="send"
            aria-label=name
            title="Type a value and press Enter"
            disabled=move || !feed.allows_change_of(&info.read_value())
            class:draft=has_draft
            prop:value=shown
            on:focus=on_focus
            on:input=on_input
            on:blur=on_blur
            on:keydown=on_key
        />
        <Show when=has_draft>
            <Unsent feed text draft send />
        </Show>
    }
}

/// Says that what stands in the field is not what the plant has. The browser asks before it leaves the page.
#[component]
fn Unsent(
    feed: Feed,
    text: Memo<String>,
    draft: RwSignal<Option<String>>,
    send: Callback<()>,
) -> impl IntoView {
    let leaving = window_event_listener(ev::beforeunload, |event| event.prevent_default());
    on_cleanup(move || leaving.remove());
    view! {
        <div class="unsent">
            <span role="status">"Not set: still "{text}</span>
            <button class="small primary" disabled=move || !feed.allows(Role::Operator) on:click=move |_| send.run(())>
                "Set"
            </button>
            <IconButton symbol=Icon::Close label="Discard" on_click=move || draft.set(None) />
        </div>
    }
}

/// The field goes when the user turns to another page, or when a push changes this one.
fn tell_of_lost_draft(ide: Ide, name: String, draft: RwSignal<Option<String>>) {
    on_cleanup(move || {
        if let Some(typed) = draft.try_get_untracked().flatten() {
            ide.toasts.error(format!("`{name}` was not set: {typed} was typed, but not sent."));
        }
    });
}
