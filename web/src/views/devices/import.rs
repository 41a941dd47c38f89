//! Importing a vendor's register list, with a preview.

use leptos::prelude::*;
use plantroom_core::bus::import::{Choices, Entry, Numbering, RegisterList};
use plantroom_core::bus::modbus::Table;
use plantroom_core::bus::{NumberType, Order};
use plantroom_core::suggest::{choose, name_of};
use plantroom_core::table::LineError;
use plantroom_core::text;

use crate::ide::Ide;
use crate::widgets::{Choice, Form, pick_files, sentence};

const NUMBERINGS: [(Numbering, &str); 3] = [
    (Numbering::ZeroBased, "0-based: as they go on the wire"),
    (Numbering::OneBased, "1-based: the first register is 1"),
    (Numbering::Modicon, "4xxxx: 40001 is the first holding register"),
];

pub fn pick(ide: Ide, device: String) {
    pick_files(move |picked| {
        let read = picked.and_then(|files| {
            let (name, bytes) = files.first().ok_or("no file was chosen")?;
            text::decode(bytes)
                .map_err(|error| error.to_string())
                .and_then(|text| RegisterList::parse(&text).map_err(|error| error.to_string()))
                .map_err(|cause| format!("{name}: {cause}"))
        });
        match read {
            Ok(list) => ide.dialogs.open(move || preview(ide, device.clone(), list.clone())),
            Err(message) => ide.toasts.error(format!("Nothing was imported: {message}")),
        }
    });
}

fn preview(ide: Ide, device: String, list: RegisterList) -> impl IntoView {
    // No numbering is chosen for the user: a wrong one reads the neighbouring register without complaint.
    let numbering = RwSignal::new(None::<Numbering>);
    let (table, order) = (RwSignal::new("holding".to_owned()), RwSignal::new("ABCD".to_owned()));
    let taken = ide.workspace.manifest().keys(&["devices", &device, "registers"]);
    let entries = Memo::new(move |_| {
        let choices = Choices {
            numbering: numbering.get().unwrap_or(Numbering::ZeroBased),
            table: choose(&Table::NAMES, &table.read()).unwrap_or_default(),
            order: choose(&Order::NAMES, &order.read()).unwrap_or_default(),
        };
        list.entries(choices, taken.iter().cloned().collect())
    });
    let title = format!("Import registers into {device}");
    let import = move || {
        std::future::ready(ide.workspace.configure(|edit| {
            numbering.get_untracked().ok_or("say how the list numbers its registers")?;
            let sound: Vec<_> = entries.get_untracked().into_iter().flatten().collect();
            sound.iter().for_each(|entry| {
                edit.set(&["devices", &device, "registers"], &entry.name, entry.to_toml())
            });
            if sound.is_empty() { Err("no row can be imported".to_owned()) } else { Ok(()) }
        }))
    };
    let summary = move || {
        let faults = entries.read().iter().filter(|entry| entry.is_err()).count();
        let left_out = if faults > 0 {
            format!("; {faults} marked in red will be left out")
        } else {
            String::new()
        };
        numbering
            .get()
            .map(|_| format!("Registers to import: {}{left_out}.", entries.read().len() - faults))
    };
    let rows = move || {
        entries.get().into_iter().take(1000).map(|entry| row(entry, numbering.get())).collect_view()
    };
    view! {
        <Form title=title action="Import" class="wide" on_submit=import>
            <div class="fields">
                <fieldset>
                    <legend>"How does the list number its registers?"</legend>
                    {NUMBERINGS.map(|(choice, text)| view! {
                        <label><input type="radio" name="numbering" on:change=move |_| numbering.set(Some(choice)) />{text}</label>
                    })}
                </fieldset>
                <div class="fields">
                    <Choice label="Table, where none is named" value=table options=Table::NAMES.map(|(name, _)| name.to_owned()).into() />
                    <Choice label="Byte order" value=order options=Order::NAMES.map(|(name, _)| name.to_owned()).into() />
                </div>
            </div>
            <div class="preview">
                <table class="list" aria-label="Preview">
                    <thead><tr><th>"Name"</th><th>"Listed as"</th><th>"On the wire"</th><th>"Type"</th><th>"Scale"</th><th>"Unit"</th><th>"Access"</th></tr></thead>
                    <tbody>{rows}</tbody>
                </table>
            </div>
            <p class="muted">{summary}</p>
        </Form>
    }
}

fn row(entry: Result<Entry, LineError>, numbering: Option<Numbering>) -> AnyView {
    match entry {
        Ok(entry) => view! {
            <tr>
                <th scope="row">{entry.name}</th>
                <td>{entry.listed}</td>
                <td>{numbering.map_or("?".to_owned(), |_| format!("{} {}", name_of(&Table::NAMES, entry.table), entry.address))}</td>
                <td>{entry.number.map_or("bit", |number| name_of(&NumberType::NAMES, number))}</td>
                <td>{entry.scale}</td>
                <td>{entry.unit}</td>
                <td>{if entry.is_writable { "write" } else { "read" }}</td>
            </tr>
        }
        .into_any(),
        Err(error) => view! { <tr><td class="wide form-error" colspan="7">{sentence(&error.to_string())}</td></tr> }.into_any(),
    }
}
