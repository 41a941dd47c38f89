//! Bringing projects and files into the IDE, and taking them out.

use leptos::prelude::*;
use plantroom_core::project::MANIFEST;
use plantroom_core::wmpro_http;

use super::wmpro_import;
use crate::failure::Failure;
use crate::ide::Ide;
use crate::widgets::{NamedBytes, PickError, download, pick_file, pick_files, pick_folder};
use crate::workspace::archive::{self, Import, ImportError};
use crate::workspace::{ApplicationKind, project_name};

/// A kind of file that the user can start.
#[derive(Clone, Copy)]
pub struct NewFile {
    /// For its button in the tree.
    pub label: &'static str,
    /// For its dialog, and the command palette.
    pub title: &'static str,
    kind: ApplicationKind,
}

pub const NEW_FILES: [NewFile; 5] = [
    NewFile { label: "Diagram", title: "New diagram", kind: ApplicationKind::DrawnProgram },
    NewFile { label: "Drawn block", title: "New drawn block", kind: ApplicationKind::DrawnPart },
    NewFile { label: "Program", title: "New program", kind: ApplicationKind::Program },
    NewFile { label: "Sub-application", title: "New sub-application", kind: ApplicationKind::Part },
    NewFile { label: "Ladder", title: "New ladder", kind: ApplicationKind::Ladder },
];

/// Asks for the application's name. The file's name is made from that.
pub fn ask_for_new_file(ide: Ide, file: NewFile) {
    let add = move |name: &str| ide.workspace.add_application(name, file.kind);
    ide.dialogs.prompt(file.title, "Name", String::new(), add);
}

/// Asks for the picture's title. The file's name is made from that.
pub fn ask_for_new_picture(ide: Ide) {
    let add = move |title: &str| ide.workspace.add_picture(title);
    ide.dialogs.prompt("New picture", "Title", String::new(), add);
}

/// Adds the floor plan or the photo that the user picks to the open project. `on_added` gets its path.
pub fn upload_graphic(ide: Ide, on_added: impl FnOnce(String) + 'static) {
    pick_file(move |picked| match add_graphic_from(ide, picked) {
        Ok(path) => on_added(path),
        Err(failure) => ide.toasts.error(format!("Nothing was added: {failure}")),
    });
}

pub fn ask_to_rename_project(ide: Ide) {
    let name = project_name(&ide.workspace.project.read_untracked());
    ide.dialogs
        .prompt("Rename project", "Name", name, move |name| ide.workspace.rename_project(name));
}

/// Downloads the open project as a zip.
pub fn export_project(ide: Ide) {
    let project = ide.workspace.project.read_untracked();
    match archive::export(&project) {
        Ok(bytes) => download(&format!("{}.zip", project_name(&project)), &bytes),
        Err(error) => ide.toasts.error(format!("The zip cannot be written: {error}")),
    }
}

/// Makes a new project of the files that the user picks.
pub fn import_project(ide: Ide) {
    pick_files(move |picked| create_or_report(ide, picked, archive::import));
}

/// Makes a new project of the folder that the user picks.
pub fn import_folder(ide: Ide) {
    pick_folder(move |picked| create_or_report(ide, picked, archive::import_folder));
}

/// Adds the files that the user picks to the open project.
pub fn add_files(ide: Ide) {
    pick_files(move |picked| {
        if let Err(failure) = add_from(ide, picked) {
            ide.toasts.error(format!("Nothing was added: {failure}"));
        }
    });
}

type Importer = fn(Vec<NamedBytes>) -> Result<Import, ImportError>;

fn create_or_report(ide: Ide, picked: Result<Vec<NamedBytes>, PickError>, importer: Importer) {
    if let Err(failure) = create_from(ide, picked, importer) {
        ide.toasts.error(format!("Nothing was imported: {failure}"));
    }
}

fn create_from(
    ide: Ide,
    picked: Result<Vec<NamedBytes>, PickError>,
    importer: Importer,
) -> Result<(), Failure> {
    let picked = picked?;
    let is_project = picked.iter().any(|file| file.name.ends_with(MANIFEST));
    if !is_project && picked.iter().any(|file| wmpro_http::is_backup(&file.name)) {
        return wmpro_import::ask_about(ide, picked);
    }
    let import = importer(picked)?;
    ide.workspace.create(import.project);
    report_skipped(ide, &import.skipped);
    Ok(())
}

fn add_from(ide: Ide, picked: Result<Vec<NamedBytes>, PickError>) -> Result<(), Failure> {
    let import = archive::read(picked?)?;
    ide.workspace.add_files(import.project)?;
    report_skipped(ide, &import.skipped);
    Ok(())
}

fn add_graphic_from(ide: Ide, picked: Result<NamedBytes, PickError>) -> Result<String, Failure> {
    let NamedBytes { name, bytes } = picked?;
    ide.workspace.add_graphic(&name, &bytes)?;
    Ok(name)
}

fn report_skipped(ide: Ide, skipped: &[ImportError]) {
    if skipped.is_empty() {
        return;
    }
    let reasons: Vec<_> = skipped.iter().map(ImportError::to_string).collect();
    ide.toasts.error(format!("Left out: {}", reasons.join("; ")));
}
