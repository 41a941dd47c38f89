//! The devices page: each bus with its port, and each device with its status and values.

mod forms;
mod import;
mod links;
mod probe;

use leptos::prelude::*;
use plantroom_core::app::Status;
use plantroom_core::bus::Framing;
use plantroom_core::protocol::{
    BusInfo, Command, ConnectionId, ConnectionKind, DeviceInfo, PointInfo, PointKind,
};
use plantroom_core::simulator::Misbehaviour;
use plantroom_core::suggest::{choose, name_of};

use super::gateway::connections;
use super::settings_form::confirm_removal;
use super::value::{ValueCell, label};
use crate::feed::{Feed, Freshness};
use crate::ide::Ide;
use crate::widgets::{Icon, IconButton, icon, sentence};

const MAX_SERVED: usize = 200;

#[component]
pub fn Devices(feed: Feed) -> impl IntoView {
    let ide = Ide::get();
    let layout = Memo::new(move |_| {
        feed.catalog.with(|catalog| (catalog.buses.clone(), catalog.devices.clone()))
    });
    let buses = move || {
        let (buses, devices) = layout.get();
        let section = |(index, bus): (usize, BusInfo)| {
            let own = devices.iter().enumerate().filter(|(_, device)| device.bus == bus.name);
            let cards = own.map(|(index, device)| card(feed, index, device.clone())).collect_view();
            view! { <section aria-label=bus.name.clone()>{bus_heading(feed, index, bus.clone())}<div class="cards">{served_card(feed, &bus)}{cards}</div></section> }
        };
        buses.into_iter().enumerate().map(section).collect_view()
    };
    view! {
        <div class="page fed">
            <header>
                <h2>"Devices"</h2>
                <super::gateway::Unpushed />
                <button on:click=move |_| forms::bus(ide, None)>{icon(Icon::Plus)}"Add bus"</button>
                <button class="primary" on:click=move |_| forms::new_device(ide)>{icon(Icon::Plus)}"Add device"</button>
            </header>
            {buses}
            <p class="empty">{move || layout.read().0.is_empty().then_some("Add a Modbus device or a scripted one, or a bus for BACnet, Optomux, MQTT or WMShare. The simulator gives each device a virtual twin.")}</p>
        </div>
    }
}

fn bus_heading(feed: Feed, index: usize, bus: BusInfo) -> impl IntoView {
    let ide = Ide::get();
    let trouble =
        Memo::new(move |_| feed.frame.with(|frame| frame.ports.get(index).cloned().flatten()));
    let framing = choose(&Framing::NAMES, &bus.kind).unwrap_or_default();
    let (can_probe, kind) = (
        bus.slaves.is_empty() && matches!(framing, Framing::Serial | Framing::Tcp),
        bus.kind.clone(),
    );
    let has_port = feed.freshness.get_untracked() != Freshness::Simulated
        && !matches!(framing, Framing::Slots | Framing::Private);
    let role = if bus.slaves.is_empty() {
        String::new()
    } else {
        format!("· serves {}", bus.slaves.join(", "))
    };
    let name = StoredValue::new(bus.name.clone());
    view! {
        <div class="heading">
            <h3>{bus.name.clone()}</h3>
            <span class="muted">{format!("{} {} {role}", bus.kind, bus.line)}</span>
            <span class="trouble error">{move || trouble.get().map(|text| sentence(&text))}</span>
            {can_probe.then(|| view! { <button class="small" on:click=move |_| probe::open(ide, feed, name.get_value())>{icon(Icon::Search)}"Probe"</button> })}
            {(framing.is_link() && framing != Framing::Private).then(|| view! { <button class="small" on:click=move |_| links::served(ide, &name.read_value(), &kind)>"Served values"</button> })}
            {has_port.then(|| view! { <button class="small" on:click=move |_| connections::edit(ide, ConnectionId { kind: ConnectionKind::Bus, name: name.get_value() })>"Connection"</button> })}
            <IconButton symbol=Icon::Pencil label=format!("Edit {}", bus.name) on_click=move || forms::bus(ide, Some(&name.read_value())) />
            <IconButton symbol=Icon::Bin label=format!("Remove {}", bus.name) on_click=move || confirm_removal(ide, &["buses"], &name.read_value()) />
        </div>
    }
}

fn served_card(feed: Feed, bus: &BusInfo) -> impl IntoView + use<> {
    let row = |(key, index): &(String, usize)| {
        let point = feed.catalog.read_untracked().points.get(*index)?.clone();
        Some(
            view! { <tr><th scope="row"><code>{key.clone()}</code>" "<span class="muted">{point.name.clone()}</span></th><ValueCell feed=feed index=*index point=point.clone() /><td class="unit">{point.presentation.unit}</td></tr> },
        )
    };
    let rows = bus.served.iter().take(MAX_SERVED).map(row).collect_view();
    let note = if feed.freshness.get_untracked() == Freshness::Simulated {
        "A gateway would send these"
    } else {
        ""
    };
    let more = bus
        .served
        .len()
        .checked_sub(MAX_SERVED + 1)
        .map(|more| view! { <p class="muted">{format!("and {} more", more + 1)}</p> });
    (!bus.served.is_empty()).then(|| view! { <article class="card" aria-label="Served"><header><h4>"Served"</h4><span class="muted">{note}</span></header><table><tbody>{rows}</tbody></table>{more}</article> })
}

fn card(feed: Feed, index: usize, device: DeviceInfo) -> impl IntoView {
    let ide = Ide::get();
    let name = StoredValue::new(device.name.clone());
    let state = Memo::new(move |_| {
        feed.frame.with(|frame| frame.devices.get(index).cloned().unwrap_or_default())
    });
    let status = Memo::new(move |_| match state.read().status {
        Status::Ok => ("tag sound", "OK"),
        Status::Trying => ("tag warning", "TRYING"),
        Status::Failed => ("tag error", "FAILED"),
    });
    let counters = ["answers", "timeouts", "checksum", "format", "exceptions"].into_iter().enumerate().map(move |(place, word)| {
        let count = Memo::new(move |_| state.read().counters[place]);
        view! { <span class:error={move || place > 0 && count.get() > 0}><b>{count}</b>" "{word}</span> }
    });
    let is_table = Memo::new(move |_| {
        ide.workspace.manifest().get(&["devices", &name.read_value(), "unit"]).is_some()
    });
    let nodes = Memo::new(move |_| {
        feed.catalog.with(|catalog| by_node(&catalog.points, &name.read_value()))
    });
    let tables = move || {
        let node = |(node, points): (String, Vec<(usize, PointInfo)>)| {
            let heading = (!node.is_empty())
                .then(|| view! { <tr class="node"><th colspan="5">{node}</th></tr> });
            view! { <tbody>{heading}{points.into_iter().map(|(index, point)| value_row(feed, index, point, is_table)).collect_view()}</tbody> }
        };
        nodes.get().into_iter().map(node).collect_view()
    };
    let fault = Memo::new(move |_| name_of(&Misbehaviour::NAMES, state.read().fault));
    let misbehave = move |event| {
        let fault = choose(&Misbehaviour::NAMES, &event_target_value(&event)).unwrap_or_default();
        ide.tell(feed, Command::Fault { device: name.get_value(), fault });
    };
    view! {
        <article class="card" aria-label=device.name.clone()>
            <header>
                <span class=move || status.get().0>{move || status.get().1}</span>
                <h4>{device.name.clone()}</h4>
                <span class="muted">{format!("{} {}", device.model, device.line)}</span>
                <IconButton symbol=Icon::Pencil label=format!("Edit {}", device.name) on_click=move || forms::device(ide, &name.read_value()) />
                <IconButton symbol=Icon::Bin label=format!("Remove {}", device.name) on_click=move || confirm_removal(ide, &["devices"], &name.read_value()) />
            </header>
            <p class="counters">{counters.collect_view()}</p>
            <p class="trouble error">{move || state.read().trouble.clone()}</p>
            <table>{tables}</table>
            <footer>
                {move || is_table.get().then(|| view! {
                    <button class="small" on:click=move |_| forms::register(ide, &name.read_value(), None)>"Add register"</button>
                    <button class="small" on:click=move |_| import::pick(ide, name.get_value())>"Import CSV"</button>
                })}
                {move || forms::is_remote(&ide.workspace.manifest(), &name.read_value()).then(|| view! { <button class="small" on:click=move |_| links::points(ide, &name.read_value())>"Points"</button> })}
                {(feed.freshness.get_untracked() == Freshness::Simulated).then(|| view! {
                    <select class="small" aria-label="Simulated fault" on:change=misbehave>
                        {Misbehaviour::NAMES.map(|(word, _)| view! { <option prop:selected=move || fault.get() == word>{word}</option> })}
                    </select>
                })}
            </footer>
        </article>
    }
}

/// The device's values by NODE, in the order of their first appearance, with each node's settings after it.
fn by_node(points: &[PointInfo], device: &str) -> Vec<(String, Vec<(usize, PointInfo)>)> {
    let is_own = |point: &PointInfo| {
        matches!(point.kind, PointKind::Input | PointKind::Output)
            && point.name.split('.').next() == Some(device)
    };
    let mut own: Vec<_> =
        points.iter().cloned().enumerate().filter(|(_, point)| is_own(point)).collect();
    own.sort_by_key(|(_, point)| (point.presentation.menu, !point.presentation.node.is_empty()));
    let mut nodes: Vec<(String, Vec<_>)> = Vec::new();
    for (index, point) in own {
        let node = match (point.presentation.menu, point.presentation.node.as_str()) {
            (true, "") => "Settings".to_owned(),
            (true, node) => format!("{node} settings"),
            (false, node) => node.to_owned(),
        };
        match nodes.iter_mut().find(|(known, _)| *known == node) {
            Some((_, points)) => points.push((index, point)),
            None => nodes.push((node, vec![(index, point)])),
        }
    }
    nodes
}

fn value_row(feed: Feed, index: usize, point: PointInfo, is_table: Memo<bool>) -> impl IntoView {
    let ide = Ide::get();
    let age = Memo::new(move |_| {
        feed.reading(index)
            .and_then(|reading| reading.age)
            .map(|age| format!("{:.0} s", age.floor()))
    });
    let name = StoredValue::new(point.name.clone());
    let on_register = move |act: fn(Ide, &str, &str)| {
        name.get_value()
            .split_once('.')
            .into_iter()
            .for_each(|(device, register)| act(ide, device, register))
    };
    view! {
        <tr data-name=point.name.clone()>
            <th scope="row" title=point.name.clone()>{label(&point)}</th>
            <ValueCell feed=feed index=index point=point.clone() />
            <td class="unit">{point.presentation.unit.clone()}</td>
            <td class="age" title="Since it was last read">{age}</td>
            <td class="row-actions">{move || is_table.get().then(|| view! {
                <IconButton symbol=Icon::Pencil label=format!("Edit {}", name.get_value())
                    on_click=move || on_register(|ide, device, register| forms::register(ide, device, Some(register))) />
                <IconButton symbol=Icon::Bin label=format!("Remove {}", name.get_value())
                    on_click=move || on_register(|ide, device, register| confirm_removal(ide, &["devices", device, "registers"], register)) />
            })}</td>
        </tr>
    }
}
