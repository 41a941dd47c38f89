//! Importing a vendor's register list, or rows from a spreadsheet, with a preview of how they are understood.

mod columns;
mod live;
mod questions;
mod rows;
mod state;

use std::future::ready;

use leptos::prelude::*;
use plantroom_core::bus::import::RegisterList;
use plantroom_core::manifest::device_edits::registers_path;

use crate::ide::Ide;
use crate::widgets::{
    FormDialog, NamedBytes, ParagraphField, PickedText, pick_file, remarks, sentence,
};
use state::{Import, ImportError};

/// Has the user pick a CSV file. Its registers are added to those of the device, or of its type.
pub fn import_registers(ide: Ide, device: String) {
    pick_file(move |picked| match picked {
        Ok(NamedBytes { bytes, .. }) => ide.dialogs.open(move || {
            let file = PickedText::new(bytes.clone());
            let text = Signal::derive(move || Ok(file.text.get()?));
            import_dialog(ide, device.clone(), text, file.code_page_field().into_any())
        }),
        Err(failure) => ide.toasts.error(format!("Nothing was imported: {failure}")),
    });
}

/// The same for rows that the user has copied in a spreadsheet, with their headings or without.
pub fn paste_registers(ide: Ide, device: String) {
    ide.dialogs.open(move || {
        let pasted = RwSignal::new(String::new());
        let text = Signal::derive(move || Ok(pasted.get()));
        let label = "Rows from a spreadsheet".to_owned();
        let field = view! { <ParagraphField label value=pasted placeholder="Paste them here" /> };
        import_dialog(ide, device.clone(), text, field.into_any())
    });
}

/// `source` is the field in which the user changes `text`.
fn import_dialog(
    ide: Ide,
    device: String,
    text: Signal<Result<String, ImportError>>,
    source: AnyView,
) -> AnyView {
    let manifest = ide.workspace.manifest_untracked();
    let path = registers_path(&manifest, &device, None);
    let title = match path {
        ["device_types", name, _] => format!("Import registers into the type {name}"),
        _ => format!("Import registers into {device}"),
    };
    let mut taken_names = manifest.keys(&path);
    taken_names.extend(manifest.keys(&["devices", &device, "registers"]));
    let list = Memo::new(move |_| read_list(&text.get()?));
    let import = Import::new(list, taken_names.into_iter().collect());
    let live = live::Readings::new(ide, import, &manifest, &device);
    let submit = move || {
        ready(ide.workspace.configure(|manifest| Ok(import.add_registers(manifest, &device)?)))
    };
    let trouble = move || match &*list.read() {
        Err(ImportError::Empty) | Ok(_) => None,
        Err(error) => Some(view! { <p class="form-error">{sentence(&error.to_string())}</p> }),
    };
    let is_hidden = move || list.read().is_err();
    view! {
        <FormDialog title action="Import" class="wide import" on_submit=submit>
            <div class="fields four" data-help="register-lists.md">
                {source}
                {questions::defaults(import)}
            </div>
            {trouble}
            <div class="import-steps" data-help="register-lists.md" hidden=is_hidden>
                {columns::columns(import)}
                <div class="questions">
                    {questions::numbering(import)} {questions::factor(import)} {questions::types(import)}
                </div>
                {live.view()}
                {move || remarks(import.remarks())}
                {rows::rows(import)}
            </div>
        </FormDialog>
    }
    .into_any()
}

fn read_list(text: &str) -> Result<RegisterList, ImportError> {
    if text.trim().is_empty() {
        return Err(ImportError::Empty);
    }
    Ok(RegisterList::parse_any(text)?)
}
