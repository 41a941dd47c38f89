//! Importing a vendor's register list, with a preview of how each row is understood.

use std::future::ready;

use leptos::prelude::*;
use plantroom_core::bus::import::{Choices, Entry, Numbering, RegisterList};
use plantroom_core::bus::modbus::Table;
use plantroom_core::bus::{NumberType, Order};
use plantroom_core::manifest::edit::Edit;
use plantroom_core::suggest::{choice_named, name_of};
use plantroom_core::table::LineError;
use plantroom_core::text;

use crate::failure::Failure;
use crate::ide::Ide;
use crate::widgets::{
    ChoiceField, FormDialog, NamedBytes, PickError, names_of, pick_file, sentence,
};

const NUMBERINGS: [(Numbering, &str); 3] = [
    (Numbering::ZeroBased, "0-based: as they go on the wire"),
    (Numbering::OneBased, "1-based: the first register is 1"),
    (Numbering::Modicon, "4xxxx: 40001 is the first holding register"),
];
const HEADINGS: [&str; 7] = ["Name", "Listed as", "On the wire", "Type", "Scale", "Unit", "Access"];
const MAX_PREVIEW_ROWS: usize = 1000;

/// A row of the list, or why it cannot be a register.
type ListRow = Result<Entry, LineError>;

/// Why nothing is imported. A single bad row is only marked in the preview, and left out.
#[derive(Debug, thiserror::Error)]
enum RegisterImportError {
    #[error("{name}: {cause}")]
    Unreadable { name: String, cause: Failure },
    #[error("say how the list numbers its registers")]
    NoNumbering,
    #[error("no row can be imported")]
    NoSoundRow,
}

/// Has the user pick a CSV file. Its registers are added to those that the device has.
pub fn import_registers(ide: Ide, device: String) {
    pick_file(move |picked| match read_picked(picked) {
        Ok(list) => ide
            .dialogs
            .open(move || view! { <ImportDialog ide device=device.clone() list=list.clone() /> }),
        Err(failure) => ide.toasts.error(format!("Nothing was imported: {failure}")),
    });
}

fn read_picked(picked: Result<NamedBytes, PickError>) -> Result<RegisterList, Failure> {
    let NamedBytes { name, bytes } = picked?;
    Ok(read_list(&bytes).map_err(|cause| RegisterImportError::Unreadable { name, cause })?)
}

fn read_list(bytes: &[u8]) -> Result<RegisterList, Failure> {
    Ok(RegisterList::parse(&text::decode(bytes)?)?)
}

#[component]
fn ImportDialog(ide: Ide, device: String, list: RegisterList) -> impl IntoView {
    let title = format!("Import registers into {device}");
    // None is chosen for the user: a wrong one reads the neighbouring register without complaint.
    let numbering = RwSignal::new(None::<Numbering>);
    let table = RwSignal::new("holding".to_owned());
    let order = RwSignal::new("ABCD".to_owned());
    let taken_names = ide.workspace.manifest().keys(&["devices", &device, "registers"]);
    let rows = Memo::new(move |_| {
        let choices = Choices {
            numbering: numbering.get().unwrap_or(Numbering::ZeroBased),
            table: choice_named(&Table::NAMES, &table.read()).unwrap_or_default(),
            order: choice_named(&Order::NAMES, &order.read()).unwrap_or_default(),
        };
        list.entries(choices, taken_names.iter().cloned().collect())
    });
    let import = move || {
        ready(ide.workspace.configure(|manifest| {
            numbering.get_untracked().ok_or(RegisterImportError::NoNumbering)?;
            Ok(add_registers(manifest, &device, &rows.get_untracked())?)
        }))
    };
    let summary = move || {
        numbering.get()?;
        Some(summary(&rows.read()))
    };
    view! {
        <FormDialog title action="Import" class="wide" on_submit=import>
            <div class="fields">
                <NumberingChoice numbering />
                <div class="fields">
                    <ChoiceField label="Table, where none is named" value=table options=names_of(&Table::NAMES) />
                    <ChoiceField label="Byte order" value=order options=names_of(&Order::NAMES) />
                </div>
            </div>
            <Preview rows numbering />
            <p class="muted">{summary}</p>
        </FormDialog>
    }
}

fn add_registers(
    manifest: &mut Edit,
    device: &str,
    rows: &[ListRow],
) -> Result<(), RegisterImportError> {
    if rows.iter().all(Result::is_err) {
        return Err(RegisterImportError::NoSoundRow);
    }
    for entry in rows.iter().flatten() {
        manifest.set(&["devices", device, "registers"], &entry.name, entry.to_toml());
    }
    Ok(())
}

fn summary(rows: &[ListRow]) -> String {
    let sound = rows.iter().filter(|row| row.is_ok()).count();
    match rows.len() - sound {
        0 => format!("Registers to import: {sound}."),
        faulty => format!("Registers to import: {sound}; {faulty} marked in red will be left out."),
    }
}

#[component]
fn NumberingChoice(numbering: RwSignal<Option<Numbering>>) -> impl IntoView {
    let radio = |(choice, label): (Numbering, &'static str)| {
        let choose = move |_| numbering.set(Some(choice));
        view! {
            <label>
                <input type="radio" name="numbering" on:change=choose />
                {label}
            </label>
        }
    };
    view! {
        <fieldset>
            <legend>"How does the list number its registers?"</legend>
            {NUMBERINGS.map(radio)}
        </fieldset>
    }
}

#[component]
fn Preview(rows: Memo<Vec<ListRow>>, numbering: RwSignal<Option<Numbering>>) -> impl IntoView {
    let headings = HEADINGS.map(|heading| view! { <th>{heading}</th> });
    let body = move || {
        let row = |row: ListRow| match row {
            Ok(entry) => entry_row(entry, numbering.get()).into_any(),
            Err(error) => error_row(&error).into_any(),
        };
        rows.get().into_iter().take(MAX_PREVIEW_ROWS).map(row).collect_view()
    };
    view! {
        <div class="preview">
            <table class="list" aria-label="Preview">
                <thead>
                    <tr>{headings}</tr>
                </thead>
                <tbody>{body}</tbody>
            </table>
        </div>
    }
}

fn entry_row(entry: Entry, numbering: Option<Numbering>) -> impl IntoView {
    let on_the_wire = match numbering {
        Some(_) => format!("{} {}", name_of(&Table::NAMES, entry.table), entry.address),
        None => "?".to_owned(),
    };
    let number_type = entry.number.map_or("bit", |number| name_of(&NumberType::NAMES, number));
    let access = if entry.is_writable { "write" } else { "read" };
    view! {
        <tr>
            <th scope="row">{entry.name}</th>
            <td>{entry.listed}</td>
            <td>{on_the_wire}</td>
            <td>{number_type}</td>
            <td>{entry.scale}</td>
            <td>{entry.unit}</td>
            <td>{access}</td>
        </tr>
    }
}

fn error_row(error: &LineError) -> impl IntoView + use<> {
    view! {
        <tr>
            <td class="wide form-error" colspan=HEADINGS.len()>
                {sentence(&error.to_string())}
            </td>
        </tr>
    }
}
