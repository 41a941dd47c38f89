//! The project menu: switch, create, rename, import, export and delete.

use leptos::prelude::*;

use crate::actions::projects::{
    ask_to_rename_project, export_project, import_folder, import_project,
};
use crate::actions::wizard::start_wizard;
use crate::actions::wmpro_import::import_wmpro;
use crate::ide::Ide;
use crate::widgets::{Icon, Menu, MenuItem};
use crate::workspace::templates::{EXAMPLES, Example, blank_project};
use crate::workspace::{Workspace, project_name, store};

/// It is labelled with the open project's name, which it also gives the browser's tab.
#[component]
pub fn ProjectMenu() -> impl IntoView {
    let ide = Ide::get();
    let workspace = ide.workspace;
    let name = Memo::new(move |_| project_name(&workspace.checked.read().project));
    Effect::new(move || {
        let warning = if ide.is_live.get() { "REAL PLANT · " } else { "" };
        document().set_title(&format!("{warning}{} · Plantroom", name.get()));
    });
    let delete = move || ask_to_delete(ide, &name.get_untracked());
    view! {
        <Menu name="Project" label=name>
            <h3>"In this browser"</h3>
            {stored_project_items(workspace)}
            <hr />
            <MenuItem label="New project…" symbol=Some(Icon::Plus) on_click=move || ask_to_create(ide) />
            <MenuItem label="OpenBAS wizard…" symbol=Some(Icon::Blocks) on_click=move || start_wizard(ide) />
            <MenuItem label="Import files or a zip…" symbol=Some(Icon::Upload) on_click=move || import_project(ide) />
            <MenuItem
                label="Open a folder as a project…"
                symbol=Some(Icon::Upload)
                on_click=move || import_folder(ide)
            />
            <MenuItem label="Import a WMPro's backup…" symbol=Some(Icon::Upload) on_click=move || import_wmpro(ide) />
            <MenuItem label="Export as a zip" symbol=Some(Icon::Download) on_click=move || export_project(ide) />
            <MenuItem
                label="Rename this project…"
                symbol=Some(Icon::Pencil)
                on_click=move || ask_to_rename_project(ide)
            />
            <MenuItem label="Delete this project…" symbol=Some(Icon::Bin) on_click=delete />
            <hr />
            <h3>"Start from an example"</h3>
            {EXAMPLES.iter().map(|example| example_item(workspace, example)).collect_view()}
        </Menu>
    }
}

fn stored_project_items(workspace: Workspace) -> impl IntoView {
    let mut items = Vec::new();
    for id in store::ids() {
        let Some(project) = store::load(&id) else { continue };
        let label = project_name(&project);
        let symbol = if id == workspace.id.get_untracked() { Some(Icon::Check) } else { None };
        let open = move || {
            workspace.switch_to(&id);
        };
        items.push(view! { <MenuItem label symbol on_click=open /> });
    }
    items
}

fn example_item(workspace: Workspace, example: &'static Example) -> impl IntoView {
    let open = move || {
        workspace.create(example.project());
    };
    view! { <MenuItem label=project_name(&example.project()) on_click=open /> }
}

fn ask_to_create(ide: Ide) {
    ide.dialogs.prompt("New project", "Name", String::new(), move |name| {
        ide.workspace.create(blank_project(if name.is_empty() { "Untitled" } else { name }));
        Ok(())
    });
}

fn ask_to_delete(ide: Ide, name: &str) {
    let text = "It is removed from this browser for good. A gateway that runs it is not affected.";
    ide.dialogs.confirm(format!("Delete {name}?"), text, "Delete", move || async move {
        ide.workspace.delete();
        Ok(())
    });
}
