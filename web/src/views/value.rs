//! One live value in a table: its text, its quality, and a field to change it where it can be.

use leptos::prelude::*;
use plantroom_core::number;
use plantroom_core::protocol::{Command, PointInfo, PointKind, Role};
use plantroom_core::runtime::Quality;

use crate::feed::{Feed, Freshness};
use crate::ide::Ide;

#[component]
pub fn ValueCell(feed: Feed, index: usize, point: PointInfo) -> impl IntoView {
    let (ide, is_free, kind) = (Ide::get(), point.fed_by.is_none(), point.kind);
    let point = StoredValue::new(point);
    let quality = Memo::new(move |_| feed.reading(index).map(|reading| reading.quality));
    let text = Memo::new(move |_| match (feed.value(index), feed.reading(index)) {
        (_, Some(reading)) if reading.age.is_none() && is_free => "–".to_owned(),
        (value, _) => value.map(|value| display(&point.read_value(), value)).unwrap_or_default(),
    });
    // In the simulator, typing over a device's value sets what its twin measures.
    let is_editable = Memo::new(move |_| match kind {
        PointKind::Input | PointKind::Parameter => is_free,
        _ => quality.get().is_some() && feed.freshness.get() == Freshness::Simulated,
    });
    let doubt = move || match quality.get()? {
        Quality::Good => None,
        Quality::Unknown => Some(view! { <span class="tag">"unread"</span> }),
        Quality::Stale => Some(view! { <span class="tag warning">"stale"</span> }),
        Quality::Failed => Some(view! { <span class="tag error">"failed"</span> }),
    };
    view! {
        <td class="value" class:doubted=move || quality.get().is_some_and(|quality| quality != Quality::Good)
            title=move || feed.reading(index).and_then(|reading| reading.doubt())>
            {doubt}
            {move || match is_editable.get() {
                _ if kind == PointKind::Event => view! {
                    <button class="small" aria-label=format!("Raise {}", point.read_value().name.trim_end_matches(".RAISE")) disabled=move || !feed.allows(Role::Engineer)
                        on:click=move |_| ide.tell(feed, Command::Set { values: [(point.get_value().name, 1.0)].into() })>
                        {move || if text.get() == "0" { "Raise" } else { "Raised" }}
                    </button>
                }.into_any(),
                true => view! { <ValueInput feed=feed point=point text=text /> }.into_any(),
                false => view! { <output>{text}</output> }.into_any(),
            }}
        </td>
    }
}

/// Follows the live value, except while the user is typing in it. Enter sends; Escape and leaving do not.
#[component]
fn ValueInput(feed: Feed, point: StoredValue<PointInfo>, text: Memo<String>) -> impl IntoView {
    let ide = Ide::get();
    let draft = RwSignal::new(None::<String>);
    let send = move |typed: String| {
        let PointInfo { name, presentation, .. } = point.get_value();
        let labelled =
            presentation.labels.iter().position(|label| label.eq_ignore_ascii_case(typed.trim()));
        match labelled.map_or_else(|| read_number(&typed), |index| Ok(index as f64)) {
            Ok(value) => {
                ide.tell(feed, Command::Set { values: [(name, value)].into() });
                draft.set(None);
            }
            Err(message) => ide.toasts.error(message),
        }
    };
    let on_key = move |event: leptos::ev::KeyboardEvent| match event.key().as_str() {
        "Enter" => draft.get_untracked().into_iter().for_each(send),
        "Escape" => draft.set(None),
        _ => {}
    };
    // A value that changes under the cursor would undo the selection, so focus holds it still.
    let is_focused = RwSignal::new(false);
    let shown = Memo::new(move |held: Option<&String>| match (draft.get(), held) {
        (Some(typed), _) => typed,
        (None, Some(held)) if is_focused.get() => held.clone(),
        (None, _) => text.get(),
    });
    view! {
        <input class="value-input" enterkeyhint="send" aria-label=point.get_value().name title="Type a value and press Enter"
            disabled=move || !feed.allows(Role::Operator) class:draft=move || draft.read().is_some() prop:value=shown
            on:focus=move |event| { is_focused.set(true); event_target::<web_sys::HtmlInputElement>(&event).select(); }
            on:input=move |event| { is_focused.set(false); draft.set(Some(event_target_value(&event))); }
            on:blur=move |_| { is_focused.try_set(false); draft.try_set(None); }
            on:keydown=on_key />
    }
}

pub fn read_number(text: &str) -> Result<f64, String> {
    number::parse(text).ok_or_else(|| format!("`{text}` is not a number"))
}

pub fn display(point: &PointInfo, value: f64) -> String {
    let label = point
        .presentation
        .labels
        .get(value as usize)
        .filter(|_| value >= 0.0 && value.fract() == 0.0);
    match (point.kind, value != 0.0) {
        (PointKind::Alarm, true) => "Active".to_owned(),
        (PointKind::Alarm, false) => "OK".to_owned(),
        (PointKind::Calendar, true) => "On".to_owned(),
        (PointKind::Calendar, false) => "Off".to_owned(),
        _ => label.cloned().unwrap_or_else(|| number::rounded(value, point.presentation.decimals)),
    }
}

/// What the value is called for people, in the browser's language where its device has that.
pub fn label(point: &PointInfo) -> String {
    let language = window().navigator().language().unwrap_or_default();
    let translated = point
        .presentation
        .translations
        .iter()
        .find(|(code, _)| language.split('-').next() == Some(code));
    let described = translated.map_or(&point.presentation.description, |(_, text)| text);
    if described.is_empty() {
        point.name.split_once('.').map_or(&*point.name, |(_, own)| own)
    } else {
        described
    }
    .to_owned()
}
