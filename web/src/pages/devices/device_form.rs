//! The forms for a device. It is driven by a table of registers or by a script, or it is remote.
//!
//! A remote device is one on a link: a bus for BACnet, Optomux, MQTT or WMShare.

use std::future::ready;

use leptos::prelude::*;
use plantroom_core::app::Writes;
use plantroom_core::bus::{Framing, Order, Parity};
use plantroom_core::manifest::device_edits;
use plantroom_core::manifest::edit::{DeviceType, Edit, device_types};
use plantroom_core::suggest::choice_named;

use crate::failure::Failure;
use crate::forms::{Setting, SettingsForm, text_of};
use crate::ide::Ide;
use crate::live::translated;
use crate::widgets::{ChoiceField, FormDialog};

/// The choices that are not one of the project's device types.
const TABLE_CHOICE: &str = "Modbus device, from a register table";
const REMOTE_CHOICE: &str = "BACnet, Optomux, MQTT or WMShare device";
/// It tells a type of the project file from a script's type of the same name.
const SHARED_SUFFIX: &str = " (register table)";
/// Of the fields of [`table_settings`].
const DEFAULTS: [&str; 4] = ["ABCD", "0 registers", "125", "any"];

/// Asks what drives the device, where there is a choice, and then for its settings.
pub fn add_device(ide: Ide) {
    let mut choices = vec![TABLE_CHOICE.to_owned()];
    if !link_buses(&ide.workspace.manifest_untracked()).is_empty() {
        choices.push(REMOTE_CHOICE.to_owned());
    }
    choices.extend(shared_types(ide).iter().map(|name| format!("{name}{SHARED_SUFFIX}")));
    choices.extend(project_types(ide).into_iter().map(|script| script.name));
    if choices.len() == 1 {
        ide.toasts.report(add_device_of(ide, TABLE_CHOICE));
    } else {
        ide.dialogs.open(move || view! { <TypeDialog ide options=choices.clone() /> });
    }
}

/// Opens the form that fits how the device is driven.
pub fn edit_device(ide: Ide, name: &str) {
    let manifest = ide.workspace.manifest_untracked();
    let settings = if is_remote(&manifest, name) {
        remote_settings(&manifest)
    } else {
        let shared = device_edits::type_of(&manifest, name);
        polled_settings(&manifest, type_of(ide, &manifest, name).as_ref(), shared)
    };
    SettingsForm::new(name, &["devices"], Some(name), settings).open(ide);
}

/// Opens the form for what the devices of a type have in common, apart from their registers.
pub fn edit_type(ide: Ide, name: &str) {
    SettingsForm::new(name, &["device_types"], Some(name), table_settings(DEFAULTS)).open(ide);
}

/// Whether the device is on a link and has no script, so that it has points and not registers.
pub fn is_remote(manifest: &Edit, device: &str) -> bool {
    let has_script = manifest.get(&["devices", device, "source"]).is_some();
    !has_script && link_buses(manifest).contains(&text_of(manifest, &["devices", device, "bus"]))
}

#[component]
fn TypeDialog(ide: Ide, options: Vec<String>) -> impl IntoView {
    let chosen = RwSignal::new(TABLE_CHOICE.to_owned());
    let next = move || ready(add_device_of(ide, &chosen.get_untracked()));
    view! {
        <FormDialog title="New device" action="Next" on_submit=next>
            <ChoiceField label="Type" value=chosen options />
        </FormDialog>
    }
}

fn add_device_of(ide: Ide, choice: &str) -> Result<(), Failure> {
    let new_form = |settings| SettingsForm::new("New device", &["devices"], None, settings);
    if choice == REMOTE_CHOICE {
        new_form(remote_settings(&ide.workspace.manifest_untracked())).open(ide);
        return Ok(());
    }
    ensure_a_bus(ide)?;
    let script = project_types(ide).into_iter().find(|script| script.name == choice);
    let shared = choice.strip_suffix(SHARED_SUFFIX);
    let manifest = ide.workspace.manifest_untracked();
    let mut form = new_form(polled_settings(&manifest, script.as_ref(), shared));
    if let Some(name) = shared {
        form.also_set("type", name);
    }
    if let Some(script) = script {
        form.also_set("source", &script.source);
        form.also_set("type", &script.name);
    }
    form.open(ide);
    Ok(())
}

/// A project's first device gets a serial bus without the user's asking for one.
fn ensure_a_bus(ide: Ide) -> Result<(), Failure> {
    if !ide.workspace.manifest_untracked().keys(&["buses"]).is_empty() {
        return Ok(());
    }
    ide.workspace.configure(|manifest| {
        manifest.add(&["buses", "rs485"]);
        Ok(())
    })
}

/// The device types that the project file declares.
fn shared_types(ide: Ide) -> Vec<String> {
    ide.workspace.manifest_untracked().keys(&["device_types"])
}

/// The device types that the project's scripts declare.
fn project_types(ide: Ide) -> Vec<DeviceType> {
    device_types(&ide.workspace.project.read_untracked())
}

/// None for a device that has no script. One whose file holds a single type need not name it.
fn type_of(ide: Ide, manifest: &Edit, device: &str) -> Option<DeviceType> {
    let text = |key| manifest.get(&["devices", device, key])?.as_str();
    let source = text("source")?;
    let is_named = |script: &DeviceType| text("type").is_none_or(|name| name == script.name);
    project_types(ide).into_iter().find(|script| script.source == source && is_named(script))
}

fn link_buses(manifest: &Edit) -> Vec<String> {
    let mut buses = manifest.keys(&["buses"]);
    buses.retain(|bus| {
        let kind = text_of(manifest, &["buses", bus, "kind"]);
        choice_named(&Framing::NAMES, &kind).is_ok_and(Framing::is_link)
    });
    buses
}

fn remote_settings(manifest: &Edit) -> Vec<Setting> {
    vec![
        Setting::one_of("bus", "Bus", link_buses(manifest), ""),
        Setting::text("address", "Address, instance or topic", "").starting_as("1"),
        Setting::text("interval", "Interval", "1s"),
        Setting::text("timeout", "Timeout", "the protocol's"),
        Setting::number("priority", "BACnet priority of writes", "16"),
    ]
}

/// For a device that the runtime asks itself: by its script, or with none, by its registers.
/// `shared` names the type that it takes those from.
fn polled_settings(
    manifest: &Edit,
    script: Option<&DeviceType>,
    shared: Option<&str>,
) -> Vec<Setting> {
    let mut settings = vec![Setting::one_of("bus", "Bus", manifest.keys(&["buses"]), "")];
    if let Some(script) = script {
        settings.extend(script_settings(script));
    } else {
        settings.push(Setting::number("unit", "Unit id", "").starting_as("1"));
        settings.extend(table_settings(if shared.is_some() {
            ["the type's"; 4]
        } else {
            DEFAULTS
        }));
    }
    let default_timeout = if script.is_some() { "the script's" } else { "500ms" };
    let default_line = if script.is_some() { "the script's" } else { "the bus's" };
    settings.extend([
        Setting::text("interval", "Interval", "1s"),
        Setting::text("timeout", "Timeout", default_timeout),
        Setting::text("pause", "Rest between questions", "0s"),
        Setting::number("baud", "Speed", default_line),
        Setting::choice("parity", "Parity", &Parity::NAMES, default_line),
    ]);
    settings
}

/// It takes what each field shows while it is empty.
fn table_settings([order, gap, registers, writes]: [&'static str; 4]) -> Vec<Setting> {
    vec![
        Setting::choice("order", "Byte order", &Order::NAMES, order),
        Setting::number("max_gap", "Read across gaps of", gap),
        Setting::number("max_registers", "Registers in one read", registers),
        Setting::choice("writes", "Write functions", &Writes::NAMES, writes),
    ]
}

fn script_settings(script: &DeviceType) -> Vec<Setting> {
    let mut settings = Vec::new();
    for name in &script.parameters {
        settings.push(Setting::number(name, name, "0").within("parameters"));
    }
    for (name, title) in script.telegrams.iter().zip(&script.telegram_titles) {
        let title = translated(&title.description, &title.translations);
        let label = format!("Send {} every", if title.is_empty() { name } else { &title });
        settings.push(Setting::text(name, &label, "as the others").within("telegrams"));
    }
    settings
}
