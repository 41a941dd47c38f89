//! The marks that forms and lists show, while live, on what the gateway does not run.

use leptos::prelude::*;
use plantroom_core::compare::SettingDifference;

use crate::ide::Ide;

/// Lists the keys that differ from the gateway's, in some tables at the top of the project file.
#[component]
pub fn UnpushedSettings(tables: &'static [&'static str]) -> impl IntoView {
    let settings = Ide::get().unpushed.settings;
    move || {
        let is_listed =
            |setting: &&SettingDifference| tables.iter().any(|table| setting.is_within(&[table]));
        unpushed_list(
            settings.read().iter().filter(is_listed).map(|setting| setting.describe(1)).collect(),
        )
    }
}

/// Each text has the gateway's value before its arrow. Nothing where there are none.
pub fn unpushed_list(texts: Vec<String>) -> Option<impl IntoView> {
    if texts.is_empty() {
        return None;
    }
    let items = texts.into_iter().map(|text| view! { <li>{text}</li> }).collect_view();
    Some(view! {
        <section class="unpushed" aria-label="Not pushed">
            <strong>"Not pushed"</strong>
            <span class="muted">" gateway → project"</span>
            <ul tabindex="0">{items}</ul>
        </section>
    })
}

/// The words beside something that differs from the gateway's, for as long as it does.
pub fn unpushed_tag(differs: impl Fn() -> bool + Send + Sync + 'static) -> AnyView {
    boxed_tag(Memo::new(move |_| differs()))
}

fn boxed_tag(differs: Memo<bool>) -> AnyView {
    (move || differs.get().then(|| view! { <span class="tag warning">"Not pushed"</span> }))
        .into_any()
}
