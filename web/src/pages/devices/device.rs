//! One device's card: its status, its counters, its values and its tools.

use leptos::prelude::*;
use plantroom_core::app::Status;
use plantroom_core::manifest::device_edits::type_of;
use plantroom_core::protocol::{Command, DeviceInfo, DeviceStatus};
use plantroom_core::simulator::Misbehaviour;
use plantroom_core::suggest::choice_named;

use super::device_form::{edit_device, is_remote};
use super::device_types::keep_as_type;
use super::device_values::DeviceValues;
use super::duplicate::duplicate_device;
use super::link_forms::edit_points;
use super::register_form::edit_register;
use super::register_import::{import_registers, paste_registers};
use crate::feed::Feed;
use crate::forms::confirm_removal;
use crate::ide::Ide;
use crate::live::translated;
use crate::widgets::{Icon, IconButton, SmallButton};

/// In the order of a status's counters. All but the first count errors.
const COUNTER_LABELS: [&str; 5] = ["answers", "timeouts", "checksum", "format", "exceptions"];

/// `index` is the device's in the catalog.
#[component]
pub fn DeviceCard(feed: Feed, index: usize, device: DeviceInfo) -> impl IntoView {
    let ide = Ide::get();
    let name = StoredValue::new(device.name.clone());
    let state =
        Memo::new(move |_| feed.frame.read().devices.get(index).cloned().unwrap_or_default());
    let status = Memo::new(move |_| state.read().status);
    // A device that is driven by a table of registers has a unit id, and the others have none.
    let has_registers = Memo::new(move |_| {
        ide.workspace.manifest().get(&["devices", &name.read_value(), "unit"]).is_some()
    });
    let shared_type = Memo::new(move |_| {
        Some(type_of(&ide.workspace.manifest(), &name.read_value())?.to_owned())
    });
    let has_points = move || is_remote(&ide.workspace.manifest(), &name.read_value());
    let edit = move || edit_device(ide, &name.get_value());
    let remove = move || confirm_removal(ide, &["devices"], &name.get_value());
    let duplicate = move || duplicate_device(ide, name.get_value());
    let model = StoredValue::new(translated(&device.model, &device.model_translations));
    let line = StoredValue::new(device.line.clone());
    let description = move || match shared_type.get() {
        Some(shared) => format!("{}, {shared} {}", model.read_value(), line.read_value()),
        None => format!("{} {}", model.read_value(), line.read_value()),
    };
    let is_wired = device.is_wired;
    let counters = if is_wired {
        "Wires stand in for it. Its status is that of the real devices.".into_any()
    } else {
        let counters = (0..COUNTER_LABELS.len()).map(|counter| counter_view(state, counter));
        counters.collect_view().into_any()
    };
    let accept = move || ide.tell(feed, Command::AcceptDevice { device: name.get_value() });
    let add_register = move || edit_register(ide, &name.get_value(), None);
    view! {
        <article class="card" aria-label=device.name.clone()>
            <header>
                {move || status_tag(status.get())} <h4>{device.name.clone()}</h4> <span class="muted" title=description>
                    {description}
                </span> <IconButton symbol=Icon::Copy label=format!("Duplicate {}", device.name) on_click=duplicate />
                <IconButton symbol=Icon::Pencil label=format!("Edit {}", device.name) on_click=edit />
                <IconButton symbol=Icon::Bin label=format!("Remove {}", device.name) on_click=remove />
            </header>
            <p class="counters">{counters}</p>
            <p class="trouble error">{move || state.read().trouble.clone()}</p>
            <DeviceValues feed device=device.name.clone() has_registers />
            <footer>
                <Show when=move || has_registers.get()>
                    <SmallButton label="Add register" on_click=add_register />
                    <SmallButton label="Import CSV" on_click=move || import_registers(ide, name.get_value()) />
                    <SmallButton label="Paste rows" on_click=move || paste_registers(ide, name.get_value()) />
                </Show>
                <Show when=move || has_registers.get() && shared_type.read().is_none()>
                    <SmallButton label="Keep as type" on_click=move || keep_as_type(ide, name.get_value()) />
                </Show>
                <Show when=has_points>
                    <SmallButton label="Points" on_click=move || edit_points(ide, &name.get_value()) />
                </Show>
                <Show when=move || state.read().has_stranger>
                    <SmallButton label="Accept as replacement" on_click=accept />
                </Show>
                <Show when=move || !is_wired>
                    <FaultChoice feed device=name.get_value() state />
                </Show>
            </footer>
        </article>
    }
}

fn status_tag(status: Status) -> impl IntoView {
    let (class, word) = match status {
        Status::Ok => ("tag sound", "OK"),
        Status::Trying => ("tag warning", "TRYING"),
        Status::Failed => ("tag error", "FAILED"),
    };
    view! { <span class=class>{word}</span> }
}

fn counter_view(state: Memo<DeviceStatus>, counter: usize) -> impl IntoView {
    let count = Memo::new(move |_| state.read().counters[counter]);
    let shows_errors = move || counter > 0 && count.get() > 0;
    view! {
        <span class:error=shows_errors>
            <b>{count}</b>
            " "
            {COUNTER_LABELS[counter]}
        </span>
    }
}

/// Has the device's virtual twin misbehave. A real device has no such choice.
#[component]
fn FaultChoice(feed: Feed, device: String, state: Memo<DeviceStatus>) -> impl IntoView {
    let ide = Ide::get();
    if !feed.is_simulated() {
        return None;
    }
    let current = Memo::new(move |_| state.read().fault);
    let misbehave = move |event| {
        let fault =
            choice_named(&Misbehaviour::NAMES, &event_target_value(&event)).unwrap_or_default();
        ide.tell(feed, Command::Fault { device: device.clone(), fault });
    };
    let option = |(label, fault): (&'static str, Misbehaviour)| {
        view! { <option prop:selected=move || current.get() == fault>{label}</option> }
    };
    Some(view! {
        <select class="small" aria-label="Simulated fault" on:change=misbehave>
            {Misbehaviour::NAMES.map(option)}
        </select>
    })
}
