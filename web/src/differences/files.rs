//! The files that differ, in a list beside the lines and the drawing of the one that is chosen.

use std::sync::Arc;

use leptos::prelude::*;
use plantroom_core::assist::Survey;
use plantroom_core::compare::{self, FileDifference};
use plantroom_core::language::Language;
use plantroom_core::project::{MANIFEST, Project};

use super::lines::changed_lines;
use super::sheet::changed_sheet;

/// For a dialog of the class `comparing`, in which it takes the room that is left.
#[component]
pub fn Differences(old: Arc<Project>, new: Arc<Project>) -> impl IntoView {
    let files = compare::files(&old, &new);
    if files.is_empty() {
        return view! { <p class="differences empty">"No file differs."</p> }.into_any();
    }
    // Memos, so that a version is compiled only when one of its sheets is shown.
    let old = Memo::new(move |_| Arc::new(Survey::of(Project::clone(&old))));
    let new = Memo::new(move |_| Arc::new(Survey::of(Project::clone(&new))));
    let chosen = RwSignal::new(0);
    let buttons = files
        .iter()
        .enumerate()
        .map(|(index, file)| file_button(file, index, chosen))
        .collect_view();
    let heading = format!("Changed files ({})", files.len());
    let content = move |index: usize| {
        let file = &files[index];
        let is_drawn =
            file.path == MANIFEST || Language::of_path(&file.path) == Some(Language::Diagram);
        let sheet = if is_drawn { changed_sheet(&old.get(), &new.get(), &file.path) } else { None };
        let lines = changed_lines(file.clone());
        view! {
            <section tabindex="0" aria-label=format!("Differences in {}", file.path)>
                {sheet}
                {lines}
            </section>
        }
    };
    view! {
        <div class="differences">
            <div class="files" role="group" aria-label="Changed files">
                <h3>{heading}</h3>
                {buttons}
            </div>
            // Each file gets an element of its own, so that it starts at its top.
            <For each=move || [chosen.get()] key=|&index| index children=content />
        </div>
    }
    .into_any()
}

fn file_button(
    file: &FileDifference,
    index: usize,
    chosen: RwSignal<usize>,
) -> impl IntoView + use<> {
    let word = file.change.word();
    view! {
        <button
            type="button"
            class="plain"
            title=file.path.clone()
            aria-pressed=move || (chosen.get() == index).to_string()
            on:click=move |_| chosen.set(index)
        >
            <span>{file.path.clone()}</span>
            <span class="tag" data-change=word>
                {word}
            </span>
        </button>
    }
}
