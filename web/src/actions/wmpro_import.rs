//! The dialog that makes a project of a WMPro's backup and its scripts, and shows beforehand what is left out.

use std::future::ready;

use leptos::prelude::*;
use plantroom_core::wmpro_http::{self, Import, ImportChoices, LeftOut};

use crate::failure::Failure;
use crate::ide::Ide;
use crate::widgets::{FormDialog, NamedBytes, TextField, pick_files, remarks, sentence};
use crate::workspace::archive;

#[derive(Debug, thiserror::Error)]
enum BackupError {
    #[error("choose one backup.par, together with the controller's scripts")]
    NotOneBackup,
    #[error("{0}")]
    Refused(String),
}

/// Has the user pick the backup and the scripts, or a zip of them.
pub fn import_wmpro(ide: Ide) {
    pick_files(move |picked| {
        if let Err(failure) =
            picked.map_err(Failure::from).and_then(|picked| ask_about(ide, picked))
        {
            ide.toasts.error(format!("Nothing was imported: {failure}"));
        }
    });
}

pub fn ask_about(ide: Ide, picked: Vec<NamedBytes>) -> Result<(), Failure> {
    let archive::Import { project: files, mut skipped } = archive::read(picked)?;
    // Without a script that cannot be read, the project would lack a part of the plant.
    if let Some(unread) = skipped.pop() {
        return Err(unread.into());
    }
    let backups: Vec<_> = files.iter().filter(|file| wmpro_http::is_backup(file.path)).collect();
    let [backup] = backups[..] else { return Err(BackupError::NotOneBackup.into()) };
    let scripts = files.iter().filter(|file| wmpro_http::is_script(file.path));
    let scripts: Vec<_> =
        scripts.map(|file| (file.path.to_owned(), file.text.to_owned())).collect();
    let title = format!("Import {}", backup.path);
    let text = backup.text.to_owned();
    ide.dialogs.open(move || import_dialog(ide, title.clone(), text.clone(), scripts.clone()));
    Ok(())
}

fn import_dialog(
    ide: Ide,
    title: String,
    backup: String,
    scripts: Vec<(String, String)>,
) -> AnyView {
    let names: Vec<_> = scripts.iter().map(|(path, _)| path.as_str()).collect();
    let script_names = if names.is_empty() { "none".to_owned() } else { names.join(", ") };
    let zone = RwSignal::new(String::new());
    let import = Memo::new(move |_| {
        let choices = ImportChoices { scripts: scripts.clone(), time_zone: zone.get() };
        wmpro_http::import(&backup, &choices).map_err(|error| error.to_string())
    });
    let outcome = move || match &*import.read() {
        Ok(import) => outcome_view(import),
        Err(words) => view! { <p class="form-error">{sentence(words)}</p> }.into_any(),
    };
    let create = move || -> Result<(), Failure> {
        ide.workspace.create(import.get_untracked().map_err(BackupError::Refused)?.project);
        Ok(())
    };
    view! {
        <FormDialog title action="Import" class="wide import" on_submit=move || ready(create())>
            <div class="fields four" data-help="wmpro-http.md">
                <TextField label="The plant's time zone" value=zone placeholder="Like Europe/Stockholm" />
            </div>
            <p class="muted">"Scripts: " {script_names}</p>
            {outcome}
        </FormDialog>
    }
    .into_any()
}

fn outcome_view(import: &Import) -> AnyView {
    let has_nothing_left_out = import.left_out.is_empty();
    let ending = if has_nothing_left_out { "Nothing is left out." } else { "These are left out:" };
    let summary = format!("Lines to import: {}. {ending}", import.applied);
    view! {
        {remarks(import.notes.clone())}
        <p>{summary}</p>
        <div class="preview" tabindex="0" hidden=has_nothing_left_out>
            <table class="list left-out" aria-label="Left out">
                <thead>
                    <tr>
                        <th>"Parameters"</th>
                        <th>"Why"</th>
                        <th>"Lines"</th>
                    </tr>
                </thead>
                <tbody>{import.left_out.iter().map(left_out_row).collect_view()}</tbody>
            </table>
        </div>
    }
    .into_any()
}

fn left_out_row(left_out: &LeftOut) -> AnyView {
    let LeftOut { lines, parameters, reason, is_harmless } = left_out.clone();
    view! {
        <tr class:muted=is_harmless>
            <td>{parameters}</td>
            <td>{sentence(&reason)}</td>
            <td>{lines}</td>
        </tr>
    }
    .into_any()
}
