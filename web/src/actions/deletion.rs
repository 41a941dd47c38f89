//! Deleting a file, with the offer to remove what refers to it.

use std::future::ready;
use std::sync::Arc;

use leptos::prelude::*;
use plantroom_core::assist::Deletion;

use crate::differences::Differences;
use crate::failure::Failure;
use crate::ide::Ide;
use crate::widgets::{Checkbox, FormDialog};

pub fn ask_to_delete_file(ide: Ide, path: String) {
    match deletion_of(ide, &path) {
        Ok(deletion) => {
            ide.dialogs.open(move || view! { <DeletionDialog ide path=path.clone() deletion=deletion.clone() /> });
        }
        Err(failure) => ide.toasts.error(failure),
    }
}

fn deletion_of(ide: Ide, path: &str) -> Result<Deletion, Failure> {
    ide.workspace.check();
    Ok(Deletion::of(&ide.workspace.survey.get_untracked(), path)?)
}

#[component]
fn DeletionDialog(ide: Ide, path: String, deletion: Deletion) -> impl IntoView {
    let title = format!("Delete {path}?");
    let is_thorough = RwSignal::new(true);
    let delete = move || -> Result<(), Failure> {
        // Another tab may have changed the project since the dialog opened.
        let Deletion { plain, thorough } = deletion_of(ide, &path)?;
        ide.workspace.replace(if is_thorough.get_untracked() { thorough } else { plain });
        Ok(())
    };
    let mut offer = None;
    if deletion.plain != deletion.thorough {
        offer = Some(view! {
            <Checkbox label="Also remove what refers to it, as shown below" value=is_thorough />
            <Differences old=Arc::new(deletion.plain) new=Arc::new(deletion.thorough) />
        });
    }
    let class = if offer.is_some() { "comparing" } else { "" };
    view! {
        <FormDialog title action="Delete" class on_submit=move || ready(delete())>
            <p>"Its program is taken out of the project too."</p>
            {offer}
        </FormDialog>
    }
}
