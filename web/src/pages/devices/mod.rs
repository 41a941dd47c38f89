//! The Devices page: each bus with its port, and each device with its status and values.
//!
//! What it shows is the target's app, and what its forms edit is the project. On a gateway the two
//! differ until the next push.

mod bus;
mod bus_form;
mod device;
mod device_form;
mod device_types;
mod device_values;
mod discovery;
mod duplicate;
mod link_forms;
mod object_browser;
mod probe;
mod register_form;
mod register_import;
mod scan;
mod scan_findings;

use leptos::prelude::*;

use super::page::Page;
use crate::canvas::step_buttons;
use crate::differences::UnpushedSettings;
use crate::feed::Feed;
use crate::ide::{Ide, Target};
use crate::widgets::{Icon, icon};
use crate::workspace::PageId;
use bus::bus_section;
use device_types::DeviceTypes;

pub const PAGE: Page = Page {
    id: PageId::DEVICES,
    label: "Devices",
    symbol: Icon::Device,
    help: "buses.md",
    has_dock: true,
    is_for_gateway: false,
    view: |ide| view! { <DevicesPage feed=ide.feed() /> }.into_any(),
};

#[component]
fn DevicesPage(feed: Feed) -> impl IntoView {
    let ide = Ide::get();
    // Memos, so that an app with the same buses and devices does not draw the page again.
    let buses = Memo::new(move |_| feed.catalog.read().buses.clone());
    let devices = Memo::new(move |_| feed.catalog.read().devices.clone());
    let sections = move || {
        let devices = devices.get();
        let section = |(index, bus)| bus_section(feed, index, bus, &devices);
        buses.get().into_iter().enumerate().map(section).collect_view()
    };
    let hint = move || {
        if !buses.read().is_empty() {
            return "";
        }
        "Add a Modbus device or a scripted one, or a bus for BACnet, Optomux, MQTT or WMShare. \
         The simulator gives each device a virtual twin."
    };
    let has_unpushed_changes =
        move || ide.target.get() == Target::Gateway && !ide.gateway_runs_project();
    view! {
        <div class="page fed">
            <header>
                <h2>"Devices"</h2>
                <Show when=has_unpushed_changes>
                    <span class="tag warning">"Changes show here after a push"</span>
                </Show>
                {step_buttons(ide.workspace)}
                <button on:click=move |_| bus_form::edit_bus(ide, None)>{icon(Icon::Plus)}"Add bus"</button>
                <button class="primary" on:click=move |_| device_form::add_device(ide)>
                    {icon(Icon::Plus)}
                    "Add device"
                </button>
            </header>
            <UnpushedSettings tables=&["buses", "devices", "device_types", "slaves"] />
            {sections}
            <DeviceTypes />
            <p class="empty">{hint}</p>
        </div>
    }
}
