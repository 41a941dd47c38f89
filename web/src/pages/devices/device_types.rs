//! The project's device types: tables of registers that several devices share.

use leptos::prelude::*;
use plantroom_core::manifest::device_edits::{devices_of_type, make_type, type_name_for};

use super::device_form::edit_type;
use crate::forms::confirm_removal;
use crate::ide::Ide;
use crate::widgets::{Icon, IconButton};

#[derive(Clone, PartialEq)]
struct TypeSummary {
    name: String,
    registers: usize,
    devices: usize,
}

/// Asks for a name, and moves the device's registers into a type of that name.
pub fn keep_as_type(ide: Ide, device: String) {
    let offered = type_name_for(&ide.workspace.manifest_untracked(), &device);
    ide.dialogs.prompt("Keep the registers as a type", "Name of the type", offered, move |name| {
        ide.workspace.configure(|manifest| Ok(make_type(manifest, &device, name)?))
    });
}

/// Shows nothing in a project that has no types.
#[component]
pub fn DeviceTypes() -> impl IntoView {
    let ide = Ide::get();
    let types = Memo::new(move |_| {
        let manifest = ide.workspace.manifest();
        let summary = |name: String| TypeSummary {
            registers: manifest.keys(&["device_types", &name, "registers"]).len(),
            devices: devices_of_type(&manifest, &name).len(),
            name,
        };
        manifest.keys(&["device_types"]).into_iter().map(summary).collect::<Vec<_>>()
    });
    let rows = move || types.get().into_iter().map(|summary| row(ide, summary)).collect_view();
    view! {
        <Show when=move || !types.read().is_empty()>
            <section aria-label="Device types">
                <div class="heading">
                    <h3>"Device types"</h3>
                </div>
                <table class="list">
                    <tbody>{rows}</tbody>
                </table>
            </section>
        </Show>
    }
}

fn row(ide: Ide, summary: TypeSummary) -> impl IntoView {
    let TypeSummary { name, registers, devices } = summary;
    let stored = StoredValue::new(name.clone());
    let edit = move || edit_type(ide, &stored.get_value());
    let remove = move || confirm_removal(ide, &["device_types"], &stored.get_value());
    view! {
        <tr>
            <th scope="row">{name.clone()}</th>
            <td class="wide muted">{format!("Registers: {registers}. Devices: {devices}.")}</td>
            <td class="buttons">
                <IconButton symbol=Icon::Pencil label=format!("Edit the type {name}") on_click=edit />
                <IconButton symbol=Icon::Bin label=format!("Remove the type {name}") on_click=remove />
            </td>
        </tr>
    }
}
