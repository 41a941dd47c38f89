//! Opening the gateway's app as a project, without making a second one of the same name.

use std::future::ready;
use std::sync::Arc;

use leptos::prelude::*;
use plantroom_core::compile::compile;
use plantroom_core::manifest::edit::gather_task_files;
use plantroom_core::project::Project;
use plantroom_core::protocol::Command;

use super::deploy::remember_base;
use crate::differences::Differences;
use crate::failure::Failure;
use crate::ide::Ide;
use crate::settings::Settings;
use crate::unpushed::Sources;
use crate::widgets::{Checkbox, FormDialog};
use crate::workspace::{project_name, store};

/// A project in this browser.
#[derive(Clone)]
struct Stored {
    id: String,
    project: Project,
}

/// Opens a project that has the same files, or offers to update the one of that name, or else makes a new one.
pub fn pull(ide: Ide) {
    ide.attempt(async move {
        let mut pulled = Sources::fetch(ide.gateway.feed, Command::Pull).await?;
        // A project file can name only a folder that lies inside the project.
        gather_task_files(Arc::make_mut(&mut pulled.project));
        let name = project_name(&pulled.project);
        let mut namesakes = stored_projects(ide);
        namesakes.retain(|stored| project_name(&stored.project) == name);
        if let Some(same) =
            namesakes.iter().find(|stored| stored.project.files == pulled.project.files)
        {
            if ide.workspace.switch_to(&same.id) {
                remember_base(ide, pulled.fingerprint);
                ide.toasts.info(format!("{name} in this browser is what the gateway runs."));
            }
        } else if let Some(own) = namesakes.into_iter().next() {
            ide.dialogs
                .open(move || view! { <UpdateDialog ide own=own.clone() pulled=pulled.clone() /> });
        } else if ide.workspace.create(Project::clone(&pulled.project)) {
            remember_base(ide, pulled.fingerprint);
            ide.toasts.info("The gateway's app is open as a new project.");
        }
        Ok(())
    });
}

/// The open one first, as it is now, and then the others from the newest.
fn stored_projects(ide: Ide) -> Vec<Stored> {
    let open_id = ide.workspace.id.get_untracked();
    let mut all =
        vec![Stored { id: open_id.clone(), project: ide.workspace.project.get_untracked() }];
    for id in store::ids().into_iter().rev().filter(|id| *id != open_id) {
        all.extend(store::load(&id).map(|project| Stored { id, project }));
    }
    all
}

#[component]
fn UpdateDialog(ide: Ide, own: Stored, pulled: Sources) -> impl IntoView {
    let name = project_name(&own.project);
    let has_own_work = has_unpushed_work(&own);
    let keeps_copy = RwSignal::new(has_own_work);
    let mut text = format!("This browser has a project {name}, which gets the gateway's files.");
    if has_own_work {
        text += " It has changes that were not pushed from here.";
    }
    let old = Arc::new(own.project);
    let new = Arc::clone(&pulled.project);
    let update = move || -> Result<(), Failure> {
        if !ide.workspace.switch_to(&own.id) {
            return Ok(());
        }
        if keeps_copy.get_untracked() {
            let copy = ide.workspace.store_copy()?;
            ide.toasts.info(format!("The project as it was is kept as {copy}."));
        }
        ide.workspace.replace(Project::clone(&pulled.project));
        remember_base(ide, pulled.fingerprint.clone());
        Ok(())
    };
    view! {
        <FormDialog
            title=format!("Pull into {name}?")
            action="Pull"
            class="comparing"
            on_submit=move || ready(update())
        >
            <p>{text}</p>
            <Checkbox label="Keep this browser's version as a copy" value=keeps_copy />
            <Differences old new />
        </FormDialog>
    }
}

/// Whether it differs from the version that it was last pushed as, or pulled from.
fn has_unpushed_work(own: &Stored) -> bool {
    let Some(base) = Settings::load().bases.remove(&own.id) else { return true };
    compile(&own.project).image.is_none_or(|image| image.fingerprint() != base)
}
