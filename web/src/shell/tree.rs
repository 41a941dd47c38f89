//! The pane on the left: the pages, and the project's files.

use leptos::prelude::*;
use plantroom_core::compare::Change;
use plantroom_core::graphic;
use plantroom_core::language::Language;
use plantroom_core::picture::Picture;
use plantroom_core::project::MANIFEST;

use crate::actions::deletion::ask_to_delete_file;
use crate::actions::projects::{
    NEW_FILES, NewFile, add_files, ask_for_new_file, ask_for_new_picture,
};
use crate::ide::Ide;
use crate::pages::{PAGES, Page};
use crate::widgets::{Icon, IconButton, download, icon};
use crate::workspace::Workspace;

#[component]
pub fn Tree() -> impl IntoView {
    let ide = Ide::get();
    let workspace = ide.workspace;
    // A memo, so that typing into a file does not draw the list again.
    let paths = Memo::new(move |_| sorted_paths(workspace));
    let gone_paths = Memo::new(move |_| {
        let mut paths = ide.unpushed.paths();
        paths.retain(|path| ide.unpushed.file_change(path) == Some(Change::Removed));
        paths
    });
    let saved_note = move || {
        if workspace.is_saved.get() {
            "Saved in this browser"
        } else {
            "Not saved: export the project"
        }
    };
    view! {
        <nav class="tree" aria-label="Project tree">
            <header>
                <h2>"Plant"</h2>
            </header>
            <ul>{PAGES.iter().map(|page| page_row(ide, page)).collect_view()}</ul>
            <header>
                <h2>"Files"</h2>
            </header>
            <ul>{move || file_rows(paths.get())}{move || gone_paths.get().into_iter().map(gone_row).collect_view()}</ul>
            <div class="tree-actions">
                {NEW_FILES.map(|file| new_file_button(ide, file))}
                <button
                    class="plain"
                    title="New picture"
                    aria-label="New picture"
                    on:click=move |_| ask_for_new_picture(ide)
                >
                    {icon(Icon::Plus)}
                    "Picture"
                </button> <button class="plain" on:click=move |_| add_files(ide)>
                    {icon(Icon::Upload)}
                    "Add files"
                </button>
            </div>
            <footer class:error=move || !workspace.is_saved.get()>{saved_note}</footer>
        </nav>
    }
}

fn page_row(ide: Ide, page: &'static Page) -> impl IntoView {
    let is_current = move || ide.workspace.page.get() == page.id;
    view! {
        <li aria-current=move || is_current().to_string()>
            <button class="plain name" on:click=move |_| page.open(ide)>
                {icon(page.symbol)}
                <span>{page.label}</span>
            </button>
        </li>
    }
}

fn new_file_button(ide: Ide, file: NewFile) -> impl IntoView {
    view! {
        <button class="plain" title=file.title aria-label=file.title on:click=move |_| ask_for_new_file(ide, file)>
            {icon(Icon::Plus)}
            {file.label}
        </button>
    }
}

/// The project file first, then the files of each folder together.
fn sorted_paths(workspace: Workspace) -> Vec<String> {
    let mut paths: Vec<String> = workspace.project.read().files.keys().cloned().collect();
    paths.sort_by_key(|path| (path != MANIFEST, folder_of(path).to_owned()));
    paths
}

/// Each folder gets a heading before its first file.
fn file_rows(paths: Vec<String>) -> Vec<AnyView> {
    let mut rows = Vec::new();
    let mut folder = String::new();
    for path in paths {
        if folder_of(&path) != folder {
            folder = folder_of(&path).to_owned();
            rows.push(view! { <li class="folder">{folder.clone()}</li> }.into_any());
        }
        rows.push(view! { <FileRow path /> }.into_any());
    }
    rows
}

#[component]
fn FileRow(path: String) -> impl IntoView {
    let ide = Ide::get();
    let workspace = ide.workspace;
    let name = name_of(&path).to_owned();
    let is_nested = name != path;
    let symbol = symbol_of(&path);
    let path = StoredValue::new(path);
    let is_current = move || workspace.shows_file() && *workspace.path.read() == *path.read_value();
    let errors = Memo::new(move |_| {
        workspace.checked.read().errors().filter(|error| error.path == *path.read_value()).count()
    });
    let has_errors = move || errors.get() > 0;
    let change = Memo::new(move |_| ide.unpushed.file_change(&path.read_value()));
    view! {
        <li class:nested=is_nested aria-current=move || is_current().to_string()>
            <button class="plain name" title=path.get_value() on:click=move |_| workspace.open_file(path.get_value())>
                {icon(symbol)}
                <span>{name}</span>
                <Show when=has_errors>
                    <span class="count error">{errors}</span>
                </Show>
            </button>
            {move || change.get().map(change_mark)}
            <FileActions path />
        </li>
    }
}

/// While live, a file that only the gateway has.
fn gone_row(path: String) -> impl IntoView {
    view! {
        <li class="gone">
            <s>{path}</s>
            {change_mark(Change::Removed)}
        </li>
    }
}

fn change_mark(change: Change) -> impl IntoView {
    let sign = match change {
        Change::Added => "+",
        Change::Removed => "−",
        Change::Changed => "≠",
    };
    let label = format!("Not pushed: {}", change.word());
    view! {
        <span class="change-mark" data-change=change.word() role="img" title=label.clone() aria-label=label>
            {sign}
        </span>
    }
}

/// The project file can only be downloaded, since a project must have it under its name.
#[component]
fn FileActions(path: StoredValue<String>) -> impl IntoView {
    let ide = Ide::get();
    let label = move |verb: &str| format!("{verb} {}", name_of(&path.read_value()));
    let save = move || download_file(ide.workspace, &path.get_value());
    let rename = move || ask_to_rename(ide, path.get_value());
    let delete = move || ask_to_delete_file(ide, path.get_value());
    view! {
        <span class="row-actions">
            <IconButton symbol=Icon::Download label=label("Download") on_click=save />
            <Show when=move || *path.read_value() != MANIFEST>
                <IconButton symbol=Icon::Pencil label=label("Rename") on_click=rename />
                <IconButton symbol=Icon::Bin label=label("Delete") on_click=delete />
            </Show>
        </span>
    }
}

fn download_file(workspace: Workspace, path: &str) {
    let text = workspace.project.read_untracked().files.get(path).cloned().unwrap_or_default();
    download(name_of(path), &graphic::to_bytes(path, &text));
}

fn ask_to_rename(ide: Ide, from: String) {
    ide.dialogs.prompt("Rename file", "Path", from.clone(), move |to| {
        ide.workspace.rename_file(&from, to)
    });
}

fn symbol_of(path: &str) -> Icon {
    if path == MANIFEST {
        Icon::Settings
    } else if Language::of_path(path) == Some(Language::Diagram) {
        Icon::Blocks
    } else if Picture::owns_path(path) {
        Icon::Picture
    } else {
        Icon::File
    }
}

fn folder_of(path: &str) -> &str {
    path.rsplit_once('/').map_or("", |(folder, _)| folder)
}

fn name_of(path: &str) -> &str {
    path.rsplit_once('/').map_or(path, |(_, name)| name)
}
