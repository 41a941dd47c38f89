//! The project menu: switch, create, import, export and delete.

use leptos::prelude::*;

use crate::ide::Ide;
use crate::widgets::{Icon, Menu, MenuItem, download, pick_files};
use crate::workspace::{self, EXAMPLES, Workspace, archive};

#[component]
pub fn ProjectMenu() -> impl IntoView {
    let ide = Ide::get();
    let workspace = ide.workspace;
    let name =
        Memo::new(move |_| workspace.checked.with(|checked| workspace::name_of(&checked.project)));
    Effect::new(move || document().set_title(&format!("{} · Plantroom", name.get())));
    let stored = move || {
        let item = move |(id, name): (String, String)| {
            let mark = (id == workspace.id.get_untracked()).then_some(Icon::Check);
            view! { <MenuItem label=name symbol=mark on_click=move || workspace.switch_to(&id) /> }
        };
        Workspace::projects().into_iter().map(item).collect_view()
    };
    let examples = move || {
        let item = move |&(folder, _): &(&'static str, _)| {
            let label = workspace::name_of(&workspace::example(folder));
            view! { <MenuItem label=label on_click=move || { workspace.create(workspace::example(folder)); } /> }
        };
        EXAMPLES.iter().map(item).collect_view()
    };
    let create = move || {
        ide.dialogs.prompt("New project", "Name", String::new(), move |name| {
            workspace.create(workspace::blank(if name.is_empty() { "Untitled" } else { name }));
            Ok(())
        });
    };
    let delete = move || {
        let text =
            "It is removed from this browser for good. A gateway that runs it is not affected."
                .to_owned();
        ide.dialogs.confirm(
            format!("Delete {}?", name.get_untracked()),
            text,
            "Delete",
            move || async move {
                workspace.delete();
                Ok(())
            },
        );
    };
    view! {
        <Menu name="Project" label=name>
            <h3>"In this browser"</h3>
            {stored()}
            <hr />
            <MenuItem label="New project…" symbol=Some(Icon::Plus) on_click=create />
            <MenuItem label="OpenBAS wizard…" symbol=Some(Icon::Blocks) on_click=move || super::openbas::start_wizard(ide) />
            <MenuItem label="Import files or a zip…" symbol=Some(Icon::Upload) on_click=move || import(ide) />
            <MenuItem label="Export as a zip" symbol=Some(Icon::Download) on_click=move || export(ide) />
            <MenuItem label="Delete this project…" symbol=Some(Icon::Bin) on_click=delete />
            <hr />
            <h3>"Start from an example"</h3>
            {examples()}
        </Menu>
    }
}

pub fn export(ide: Ide) {
    let project = ide.workspace.project.read_untracked();
    match archive::export(&project) {
        Ok(bytes) => download(&format!("{}.zip", workspace::name_of(&project)), &bytes),
        Err(error) => ide.toasts.error(format!("The zip cannot be written: {error}")),
    }
}

pub fn import(ide: Ide) {
    pick_files(move |picked| match picked.and_then(archive::import) {
        Ok(import) => {
            ide.workspace.create(import.project);
            report_skipped(ide, &import.skipped);
        }
        Err(message) => ide.toasts.error(format!("Nothing was imported: {message}")),
    });
}

pub fn report_skipped(ide: Ide, skipped: &[String]) {
    if !skipped.is_empty() {
        ide.toasts.error(format!("Left out: {}", skipped.join("; ")));
    }
}
