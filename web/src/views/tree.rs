//! The project's files.

use leptos::prelude::*;
use plantroom_core::language::Language;
use plantroom_core::project::MANIFEST;

use super::projects::report_skipped;
use crate::ide::{Ide, Mode};
use crate::widgets::{Icon, IconButton, download, icon, pick_files};
use crate::workspace::{ApplicationKind, Page, archive};

/// Each button's label, and its dialog's title.
pub const NEW_FILES: [(&str, &str, ApplicationKind); 4] = [
    ("Diagram", "New diagram", ApplicationKind::DrawnProgram),
    ("Drawn block", "New drawn block", ApplicationKind::DrawnPart),
    ("Program", "New program", ApplicationKind::Program),
    ("Sub-application", "New sub-application", ApplicationKind::Part),
];

pub const PAGES: [(Page, Icon, &str); 7] = [
    (Page::Wiring, Icon::Blocks, "Wiring"),
    (Page::Summary, Icon::Gauge, "Summary"),
    (Page::Resources, Icon::Settings, "Resources"),
    (Page::Devices, Icon::Device, "Devices"),
    (Page::Scenarios, Icon::Check, "Scenarios"),
    (Page::History, Icon::Chart, "History"),
    (Page::Gateway, Icon::Server, "Administration"),
];

#[component]
pub fn Tree() -> impl IntoView {
    let ide = Ide::get();
    let workspace = ide.workspace;
    // The project file first, then the files of each folder together.
    let paths = Memo::new(move |_| {
        let mut paths: Vec<String> =
            workspace.project.with(|project| project.files.keys().cloned().collect());
        paths.sort_by_key(|path| (path != MANIFEST, folder_of(path).to_owned()));
        paths
    });
    let rows = move || {
        let mut folder = String::new();
        let row = |path: String| {
            let is_new_folder =
                std::mem::replace(&mut folder, folder_of(&path).to_owned()) != folder;
            let heading = is_new_folder.then(|| view! { <li class="folder">{folder.clone()}</li> });
            (heading, view! { <FileRow path=path /> })
        };
        paths.get().into_iter().map(row).collect_view()
    };
    let add_files = move |_| {
        pick_files(move |picked| {
            let added = picked.and_then(archive::read).and_then(|import| {
                workspace.add_files(import.project).map(|()| report_skipped(ide, &import.skipped))
            });
            added.unwrap_or_else(|message| {
                ide.toasts.error(format!("Nothing was added: {message}"))
            });
        });
    };
    view! {
        <nav class="tree" aria-label="Project tree">
            <header><h2>"Plant"</h2></header>
            <ul>{PAGES.map(|(page, symbol, label)| view! {
                <li aria-current=move || (workspace.page.get() == page).to_string()>
                    <button class="plain name" on:click=move |_| show(ide, page)>{icon(symbol)}<span>{label}</span></button>
                </li>
            })}</ul>
            <header><h2>"Files"</h2></header>
            <ul>{rows}</ul>
            <div class="tree-actions">
                {NEW_FILES.map(|(label, title, kind)| view! { <button class="plain" title=title aria-label=title on:click=move |_| ask_for_file(ide, title, kind)>{icon(Icon::Plus)}{label}</button> })}
                <button class="plain" on:click=add_files>{icon(Icon::Upload)}"Add files"</button>
            </div>
            <footer class:error=move || !workspace.is_saved.get()>
                {move || if workspace.is_saved.get() { "Saved in this browser" } else { "Not saved: export the project" }}
            </footer>
        </nav>
    }
}

pub fn ask_for_file(ide: Ide, title: &'static str, kind: ApplicationKind) {
    ide.dialogs.prompt(title, "Name", String::new(), move |name| {
        ide.workspace.add_application(name, kind)
    });
}

/// Two pages are a gateway's, so the rest of the window should be too.
pub fn show(ide: Ide, page: Page) {
    ide.workspace.check();
    ide.workspace.page.set(page);
    if matches!(page, Page::History | Page::Gateway)
        && ide.gateway.account.read_untracked().is_some()
    {
        ide.mode.set(Mode::Gateway);
    }
}

#[component]
fn FileRow(path: String) -> impl IntoView {
    let ide = Ide::get();
    let workspace = ide.workspace;
    let (name, is_manifest) =
        (path.rsplit('/').next().unwrap_or(&path).to_owned(), path == MANIFEST);
    let is_nested = name != path;
    let (path, name) = (StoredValue::new(path), StoredValue::new(name));
    let errors = Memo::new(move |_| {
        let is_here = |problem: &&crate::workspace::Problem| {
            problem.diagnostic.is_error() && problem.path == *path.read_value()
        };
        workspace.checked.with(|checked| checked.problems.iter().filter(is_here).count())
    });
    let rename = move || {
        let from = path.get_value();
        ide.dialogs.prompt("Rename file", "Path", from.clone(), move |to| {
            workspace.move_file(&from, Some(to))
        });
    };
    let delete = move || {
        let (path, text) =
            (path.get_value(), "Its program is taken out of the project too.".to_owned());
        ide.dialogs.confirm(format!("Delete {path}?"), text, "Delete", move || {
            std::future::ready(workspace.move_file(&path, None))
        });
    };
    let save = move || {
        let text = workspace
            .project
            .with_untracked(|project| project.files.get(&*path.read_value()).cloned());
        download(&name.read_value(), text.unwrap_or_default().as_bytes());
    };
    view! {
        <li class:nested=is_nested aria-current=move || (workspace.page.get() == Page::Editor && *workspace.path.read() == *path.read_value()).to_string()>
            <button class="plain name" title=path.get_value() on:click=move |_| workspace.open_file(path.get_value())>
                {icon(match Language::of_path(&path.read_value()) { _ if is_manifest => Icon::Settings, Some(Language::Diagram) => Icon::Blocks, _ => Icon::File })}
                <span>{name.get_value()}</span>
                {move || (errors.get() > 0).then(|| view! { <span class="count error">{errors}</span> })}
            </button>
            <span class="row-actions">
                <IconButton symbol=Icon::Download label=format!("Download {}", name.get_value()) on_click=save />
                {(!is_manifest).then(|| view! {
                    <IconButton symbol=Icon::Pencil label=format!("Rename {}", name.get_value()) on_click=rename />
                    <IconButton symbol=Icon::Bin label=format!("Delete {}", name.get_value()) on_click=delete />
                })}
            </span>
        </li>
    }
}

fn folder_of(path: &str) -> &str {
    path.rsplit_once('/').map_or("", |(folder, _)| folder)
}
