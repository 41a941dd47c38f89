//! Finding the devices on one of the gateway's BACnet buses.

use leptos::prelude::*;
use plantroom_core::bus::bacnet::FoundDevice;
use plantroom_core::manifest::found_points::known_device;
use plantroom_core::protocol::Command;

use super::object_browser::open_object_browser;
use crate::feed::Feed;
use crate::ide::Ide;
use crate::widgets::{AfterSubmit, FormDialog, TextField};

const HEADINGS: [&str; 6] =
    ["Instance", "Name", "Model", "Address", "In the project as", "Objects"];

#[derive(Clone)]
enum Progress {
    NotStarted,
    Searching,
    Found(Vec<FoundDevice>),
}

pub fn open_discovery(ide: Ide, feed: Feed, bus: String) {
    ide.dialogs.open(move || view! { <DiscoveryDialog ide feed bus=bus.clone() /> });
}

#[component]
fn DiscoveryDialog(ide: Ide, feed: Feed, bus: String) -> impl IntoView {
    let title = format!("Discover devices on {bus}");
    let bus = StoredValue::new(bus);
    let address = RwSignal::new(String::new());
    let progress = RwSignal::new(Progress::NotStarted);
    let search = move || async move {
        progress.set(Progress::Searching);
        let address = Some(address.get_untracked()).filter(|text| !text.trim().is_empty());
        let answer = feed.ask(Command::Discover { bus: bus.get_value(), address }).await;
        // The dialog may have been closed meanwhile.
        progress.try_set(Progress::NotStarted);
        progress.try_set(Progress::Found(answer?.devices.unwrap_or_default()));
        Ok(())
    };
    let summary = move || match &*progress.read() {
        Progress::NotStarted => "Leave the address empty to ask every device.".to_owned(),
        Progress::Searching => "Searching…".to_owned(),
        Progress::Found(devices) if devices.is_empty() => {
            "No device has answered. If one is on another subnet, give its address.".to_owned()
        }
        Progress::Found(devices) => format!("Devices found: {}.", devices.len()),
    };
    let table = move || match progress.get() {
        Progress::Found(devices) if !devices.is_empty() => {
            Some(device_table(ide, feed, &bus.get_value(), devices))
        }
        _ => None,
    };
    view! {
        <FormDialog title action="Search" class="wide" after_submit=AfterSubmit::StayOpen on_submit=search>
            <TextField label="Address or instance" value=address placeholder="all devices" />
            {table}
            <p class="muted" role="status">
                {summary}
            </p>
        </FormDialog>
    }
}

fn device_table(ide: Ide, feed: Feed, bus: &str, devices: Vec<FoundDevice>) -> AnyView {
    let manifest = ide.workspace.manifest_untracked();
    let row = |device: FoundDevice| {
        let model = format!("{} {}", device.vendor, device.model);
        let known = known_device(&manifest, bus, &device).unwrap_or_default();
        let cells = [device.name.clone(), model, device.place.clone(), known];
        let instance = device.instance;
        let bus = bus.to_owned();
        let browse = move |_| open_object_browser(ide, feed, bus.clone(), device.clone());
        view! {
            <tr>
                <th scope="row">{instance}</th>
                {cells.map(|text| view! { <td>{text}</td> })}
                <td>
                    <button type="button" class="small" aria-label=format!("Browse {instance}") on:click=browse>
                        "Browse"
                    </button>
                </td>
            </tr>
        }
    };
    view! {
        <div class="preview found">
            <table class="list" aria-label="Devices found">
                <thead>
                    <tr>{HEADINGS.map(|heading| view! { <th>{heading}</th> })}</tr>
                </thead>
                <tbody>{devices.into_iter().map(row).collect_view()}</tbody>
            </table>
        </div>
    }
    .into_any()
}
