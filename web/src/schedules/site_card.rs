//! The frame around the editor of a target's calendar, curve or holidays: what differs from the project, and saving.

use leptos::prelude::*;

use super::site_editor::SiteEditor;
use crate::ide::Ide;
use crate::widgets::{Icon, icon, sentence};

#[component]
pub fn SiteCard(
    editor: SiteEditor,
    #[prop(into)] title: String,
    children: Children,
) -> impl IntoView {
    let differs = Memo::new(move |_| editor.in_force.get() != editor.in_project.get());
    let has_draft = Memo::new(move |_| editor.draft.read().is_some());
    view! {
        <section class="card site-card" aria-label=title.clone() data-name=editor.name.get_value()>
            <header>
                <h3>{title.clone()}</h3>
                <Show when=move || differs.get()>
                    <span class="tag">"Changed on site"</span>
                </Show>
            </header>
            {children()}
            <Show when=move || differs.get() && !editor.is_locked.get()>
                <ProjectDifference editor />
            </Show>
            <Show when=move || has_draft.get()>
                <SaveBar editor />
            </Show>
        </section>
    }
}

/// An engineer also sees what the project has, and can take the site's into it.
#[component]
fn ProjectDifference(editor: SiteEditor) -> impl IntoView {
    let is_for_operators = Ide::get().is_for_operators;
    let in_project = move || editor.in_project.get().map(|setting| setting.to_string());
    let go_back = move |_| {
        if let Some(setting) = editor.in_project.get_untracked() {
            editor.propose(setting);
        }
    };
    view! {
        <div class="project-difference">
            <Show when=move || !is_for_operators.get()>
                <p class="muted">"The project that runs has " {in_project}</p>
                <button on:click=move |_| editor.take_into_project()>"Take into the project"</button>
            </Show>
            <button on:click=go_back>"Back to the original"</button>
        </div>
    }
}

/// It stays in sight for as long as any of the card is.
#[component]
fn SaveBar(editor: SiteEditor) -> impl IntoView {
    let failure = Memo::new(move |_| editor.draft.get()?.failure);
    let is_overtaken = move || {
        let Some(draft) = editor.draft.get() else { return false };
        editor.in_force.get().is_some_and(|now| now != draft.base && now != draft.setting)
    };
    let message = move || {
        if editor.is_saving.get() {
            return view! { <p role="status">"Saving…"</p> }.into_any();
        }
        if let Some(reason) = failure.get() {
            return view! {
                <p role="alert">
                    <strong>"Saving failed. "</strong>
                    {sentence(&reason)}
                </p>
            }
            .into_any();
        }
        let text = if is_overtaken() {
            "Not saved yet. Someone else has changed this meanwhile, and saving replaces their change."
        } else {
            "Not saved yet."
        };
        view! { <p role="status">{text}</p> }.into_any()
    };
    view! {
        <div class="save-bar" class:failed=move || failure.read().is_some()>
            {icon(Icon::Warning)}
            {message}
            <button disabled=editor.is_saving on:click=move |_| editor.discard()>
                "Discard"
            </button>
            <button class="primary" disabled=editor.is_saving on:click=move |_| editor.save()>
                "Save"
            </button>
        </div>
    }
}
