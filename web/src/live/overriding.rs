//! Holding a channel at a value by hand, and letting it go again.

use leptos::prelude::*;
use plantroom_core::protocol::Command;
use plantroom_core::time::Micros;

use super::text::value_text;
use crate::feed::{Feed, IndexedPoint};
use crate::forms::{read_number, read_optional_duration};
use crate::ide::Ide;
use crate::widgets::{FormDialog, Icon, IconButton, TextField};

/// Overrides the point, or releases it if it is overridden. Nothing where the project forbids that.
#[component]
pub fn OverrideButton(feed: Feed, point: IndexedPoint) -> impl IntoView {
    let ide = Ide::get();
    let IndexedPoint { index, info } = point;
    if !info.can_override {
        return None;
    }
    let info = StoredValue::new(info);
    let is_overridden = Memo::new(move |_| feed.is_overridden(index));
    let toggle = move || {
        let info = info.get_value();
        if is_overridden.get_untracked() {
            ide.tell(feed, Command::Release { name: info.name });
            return;
        }
        let value = untrack(|| feed.value(index)).unwrap_or_default();
        let current = value_text(&info, value);
        ide.dialogs.open(move || override_dialog(feed, info.name.clone(), current.clone()));
    };
    Some(move || {
        let verb = if is_overridden.get() { "Release" } else { "Override" };
        let label = format!("{verb} {}", info.read_value().name);
        view! { <IconButton symbol=Icon::Hand label on_click=toggle /> }
    })
}

fn override_dialog(feed: Feed, name: String, current: String) -> impl IntoView {
    let title = format!("Override {name}");
    let name = StoredValue::new(name);
    let value = RwSignal::new(current);
    let duration = RwSignal::new("1h".to_owned());
    let submit = move || async move {
        let seconds = read_optional_duration(&duration.get_untracked())?.map(Micros::as_seconds);
        let value = read_number(&value.get_untracked())?;
        feed.execute(Command::Override { name: name.get_value(), value, seconds }).await
    };
    view! {
        <FormDialog title action="Override" on_submit=submit>
            <TextField label="Hold it at" value />
            <TextField label="For" value=duration placeholder="Until released" />
        </FormDialog>
    }
}
