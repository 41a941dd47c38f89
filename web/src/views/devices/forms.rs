//! The forms for buses, devices and registers.

use leptos::prelude::*;
use plantroom_core::app::{Access, Writes};
use plantroom_core::bus::modbus::Table;
use plantroom_core::bus::{Framing, NumberType, Order, Parity};
use plantroom_core::manifest::edit::{DeviceType, Edit, device_types};

use crate::ide::Ide;
use crate::views::settings_form::{Setting, SettingsForm, text_of};
use crate::widgets::{Choice, Form};

const TABLE: &str = "Modbus device, from a register table";
const REMOTE: &str = "BACnet, Optomux, MQTT or WMShare device";

pub fn bus(ide: Ide, name: Option<&str>) {
    let lines = || vec!["", "serial", "optomux", "bacnet-mstp"];
    let framed = || vec!["", "serial", "tcp", "aeacom"];
    let settings = vec![
        Setting::choice("kind", "Kind", &Framing::NAMES, "serial"),
        Setting::number("baud", "Speed", "9600").only_for("kind", lines()),
        Setting::choice("parity", "Parity", &Parity::NAMES, "none").only_for("kind", lines()),
        Setting::number("stop_bits", "Stop bits", "1").only_for("kind", lines()),
        Setting::flag("echo", "The adapter echoes", "find out").only_for("kind", framed()),
        Setting::text("pause", "Silence before a frame", "3.5 characters")
            .only_for("kind", framed()),
        Setting::text("guard", "Silence after a timeout", "as long as the timeout")
            .only_for("kind", framed()),
        Setting::text("latency", "Longest gap in a frame", "25ms").only_for("kind", framed()),
        Setting::number("unit", "The gateway's address", "1")
            .only_for("kind", vec!["optomux", "bacnet-mstp"]),
        Setting::number("instance", "The gateway's device instance", "")
            .only_for("kind", vec!["bacnet-ip", "bacnet-mstp"]),
        Setting::text("prefix", "Its topics start with", "plantroom")
            .only_for("kind", vec!["mqtt"]),
        Setting::flag("discovery", "Home Assistant discovery", "no").only_for("kind", vec!["mqtt"]),
    ];
    SettingsForm::new(name.unwrap_or("New bus"), &["buses"], name, settings).open(ide);
}

/// Asks what drives the device, where there is a choice, and then for its settings.
pub fn new_device(ide: Ide) {
    let types = ide.workspace.project.with_untracked(device_types);
    let proceed = move |model: Option<DeviceType>| {
        if untrack(|| ide.workspace.manifest()).keys(&["buses"]).is_empty() {
            ide.workspace.configure(|edit| {
                edit.add(&["buses", "rs485"]);
                Ok(())
            })?;
        }
        let fixed = model
            .iter()
            .flat_map(|model| [("source", model.source.clone()), ("type", model.name.clone())])
            .collect();
        let form = SettingsForm {
            fixed,
            ..SettingsForm::new("New device", &["devices"], None, settings(ide, model.as_ref()))
        };
        form.open(ide);
        Ok(())
    };
    let has_links = !link_buses(&untrack(|| ide.workspace.manifest())).is_empty();
    if types.is_empty() && !has_links {
        return proceed(None).unwrap_or_else(|message: String| ide.toasts.error(message));
    }
    ide.dialogs.open(move || {
        let (chosen, types) = (RwSignal::new(TABLE.to_owned()), types.clone());
        let options = std::iter::once(TABLE.to_owned()).chain(has_links.then(|| REMOTE.to_owned())).chain(types.iter().map(|model| model.name.clone())).collect();
        let next = move || std::future::ready(match chosen.get_untracked() {
            chosen if chosen == REMOTE => { remote(ide, None); Ok(()) }
            chosen => proceed(types.iter().find(|model| model.name == chosen).cloned()),
        });
        view! { <Form title="New device" action="Next" on_submit=next><Choice label="Type" value=chosen options=options /></Form> }
    });
}

pub fn device(ide: Ide, name: &str) {
    let manifest = untrack(|| ide.workspace.manifest());
    if is_remote(&manifest, name) {
        return remote(ide, Some(name));
    }
    let text = |key| manifest.get(&["devices", name, key]).and_then(|item| item.as_str());
    let is_its = |model: &DeviceType| {
        Some(&*model.source) == text("source")
            && text("type").is_none_or(|named| named == model.name)
    };
    let model = ide.workspace.project.with_untracked(device_types).into_iter().find(is_its);
    SettingsForm::new(name, &["devices"], Some(name), settings(ide, model.as_ref())).open(ide);
}

pub fn is_remote(manifest: &Edit, device: &str) -> bool {
    manifest.get(&["devices", device, "source"]).is_none()
        && link_buses(manifest).contains(&text_of(manifest, &["devices", device, "bus"]))
}

fn link_buses(manifest: &Edit) -> Vec<String> {
    let is_link = |bus: &String| {
        plantroom_core::suggest::choose(
            &Framing::NAMES,
            &text_of(manifest, &["buses", bus, "kind"]),
        )
        .is_ok_and(Framing::is_link)
    };
    manifest.keys(&["buses"]).into_iter().filter(is_link).collect()
}

fn remote(ide: Ide, name: Option<&str>) {
    let settings = vec![
        Setting::one_of("bus", "Bus", link_buses(&untrack(|| ide.workspace.manifest())), ""),
        Setting::text("address", "Address, instance or topic", "").starting(1),
        Setting::text("interval", "Interval", "1s"),
        Setting::text("timeout", "Timeout", "the protocol's"),
    ];
    SettingsForm::new(name.unwrap_or("New device"), &["devices"], name, settings).open(ide);
}

pub fn register(ide: Ide, device: &str, name: Option<&str>) {
    let settings = vec![
        Setting::choice("table", "Table", &Table::NAMES, "holding"),
        Setting::number("address", "Address, from 0", ""),
        Setting::choice("type", "Type", &NumberType::NAMES, "uint16"),
        Setting::choice("order", "Byte order", &Order::NAMES, "the device's"),
        Setting::number("bit", "Only this bit", ""),
        Setting::number("scale", "Scale", "1"),
        Setting::number("offset", "Offset", "0"),
        Setting::text("unit", "Unit", ""),
        Setting::number("decimals", "Decimals", ""),
        Setting::choice("access", "Access", &Access::NAMES, "read"),
        Setting::text("interval", "Read every", "as the device"),
        Setting::text("node", "Node", ""),
        Setting::text("description", "Description", ""),
    ];
    SettingsForm::new(
        name.unwrap_or("New register"),
        &["devices", device, "registers"],
        name,
        settings,
    )
    .open(ide);
}

fn settings(ide: Ide, model: Option<&DeviceType>) -> Vec<Setting> {
    let mut settings = vec![Setting::one_of(
        "bus",
        "Bus",
        untrack(|| ide.workspace.manifest()).keys(&["buses"]),
        "",
    )];
    match model {
        Some(model) => {
            settings.extend(
                model
                    .parameters
                    .iter()
                    .map(|name| Setting::number(name, name, "0").within("parameters")),
            );
            let interval = |name: &String| {
                Setting::text(name, &format!("Send {name} every"), "as the others")
                    .within("telegrams")
            };
            settings.extend(model.telegrams.iter().map(interval));
        }
        None => settings.extend([
            Setting::number("unit", "Unit id", "").starting(1),
            Setting::choice("order", "Byte order", &Order::NAMES, "ABCD"),
            Setting::number("max_gap", "Read across gaps of", "0 registers"),
            Setting::number("max_registers", "Registers in one read", "125"),
            Setting::choice("writes", "Write functions", &Writes::NAMES, "any"),
        ]),
    }
    settings.extend([
        Setting::text("interval", "Interval", "1s"),
        Setting::text("timeout", "Timeout", if model.is_some() { "the script's" } else { "500ms" }),
        Setting::text("pause", "Rest between questions", "0s"),
        Setting::number(
            "baud",
            "Speed",
            if model.is_some() { "the script's" } else { "the bus's" },
        ),
        Setting::choice(
            "parity",
            "Parity",
            &Parity::NAMES,
            if model.is_some() { "the script's" } else { "the bus's" },
        ),
    ]);
    settings
}
