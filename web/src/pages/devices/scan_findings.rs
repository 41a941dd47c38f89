//! What a scan has found, with a way to make a device of each unit.

use leptos::prelude::*;
use plantroom_core::protocol::ScanResult;
use plantroom_core::scanned_device::{self, ScannedUnit};

use crate::ide::Ide;
use crate::widgets::sentence;

/// Nothing until something has been found. Its rows stay while the scan goes on, so that a name can be typed meanwhile.
#[component]
pub fn Findings(bus: String, found: Memo<Vec<ScanResult>>) -> impl IntoView {
    let bus = StoredValue::new(bus);
    let key = |result: &ScanResult| (result.unit, line_text(result), result.reply.describe());
    view! {
        <Show when=move || !found.read().is_empty()>
            <div class="preview">
                <table class="list" aria-label="Units found">
                    <thead>
                        <tr>
                            <th>"Unit id"</th>
                            <th>"Line"</th>
                            <th class="wide">"Reply"</th>
                            <th>"Device"</th>
                        </tr>
                    </thead>
                    <tbody>
                        <For each=move || found.get() key=key let:result>
                            <Finding bus=bus.get_value() result />
                        </For>
                    </tbody>
                </table>
            </div>
        </Show>
    }
}

#[component]
fn Finding(bus: String, result: ScanResult) -> impl IntoView {
    let ide = Ide::get();
    let unit = StoredValue::new(ScannedUnit { bus, unit: result.unit, line: result.line });
    // The project may have a device that the target does not run yet, and the target one that a program declares.
    let running = result.device.clone();
    let device = Memo::new(move |_| {
        scanned_device::find(&ide.workspace.manifest(), &unit.read_value()).or(running.clone())
    });
    let is_unit = result.reply.is_from_unit();
    let device_cell = move || match device.get() {
        Some(name) => name.into_any(),
        None if is_unit => view! { <NewDevice unit=unit.get_value() /> }.into_any(),
        None => ().into_any(),
    };
    view! {
        <tr>
            <th scope="row">{result.unit}</th>
            <td>{line_text(&result)}</td>
            <td class="wide">{sentence(&result.reply.describe())}</td>
            <td>{device_cell}</td>
        </tr>
    }
}

#[component]
fn NewDevice(unit: ScannedUnit) -> impl IntoView {
    let ide = Ide::get();
    let name = RwSignal::new(format!("Unit{}", unit.unit));
    let name_label = format!("Name for unit {}", unit.unit);
    let add_label = format!("Add unit {}", unit.unit);
    let trouble = RwSignal::new(String::new());
    let unit = StoredValue::new(unit);
    let add = move || {
        let name = name.get_untracked();
        let unit = unit.get_value();
        let added = ide
            .workspace
            .configure(|manifest| Ok(scanned_device::add(manifest, name.trim(), &unit)?));
        match added {
            Ok(()) => ide.workspace.check(),
            Err(failure) => trouble.set(failure.to_string()),
        }
    };
    // Enter would otherwise submit the dialog, and so start the scan again.
    let add_on_enter = move |event: leptos::ev::KeyboardEvent| {
        if event.key() == "Enter" {
            event.prevent_default();
            add();
        }
    };
    view! {
        <input class="small" aria-label=name_label spellcheck="false" bind:value=name on:keydown=add_on_enter />
        " "
        <button type="button" class="small" aria-label=add_label on:click=move |_| add()>
            "Add"
        </button>
        <p class="form-error" role="alert">
            {move || sentence(&trouble.read())}
        </p>
    }
}

fn line_text(result: &ScanResult) -> String {
    result.line.map_or("TCP".to_owned(), |line| line.to_string())
}
