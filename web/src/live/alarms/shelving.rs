//! The form that shelves an alarm.

use leptos::prelude::*;
use plantroom_core::protocol::Command;

use crate::feed::Feed;
use crate::live::confirmation::Confirmation;
use crate::live::duration_field::DurationChoice;
use crate::widgets::TextField;

/// `on_close` is called once the alarm is shelved, or the user has cancelled.
#[component]
pub fn ShelvingForm(feed: Feed, name: String, on_close: Callback<()>) -> impl IntoView {
    let duration = DurationChoice::new();
    let reason = RwSignal::new(String::new());
    let command = Callback::new(move |()| {
        let seconds = duration.seconds().unwrap_or_default();
        Ok(Command::Shelve { name: name.clone(), seconds, reason: reason.get_untracked() })
    });
    view! {
        <Confirmation feed action="Shelve" command on_close>
            {duration.field(None)}
            <TextField label="Reason" value=reason />
            <p class="muted">"It sends no messages until then. The plant still acts on it."</p>
        </Confirmation>
    }
}
