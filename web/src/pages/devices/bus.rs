//! One bus: its heading with its tools, what the gateway serves on it, and its devices.

use leptos::prelude::*;
use plantroom_core::bus::Framing;
use plantroom_core::protocol::{BusInfo, ConnectionId, ConnectionKind, DeviceInfo};
use plantroom_core::suggest::choice_named;

use super::bus_form::edit_bus;
use super::device::DeviceCard;
use super::discovery::open_discovery;
use super::link_forms::edit_served_values;
use super::probe::open_probe;
use super::scan::open_scan;
use crate::actions::connection::edit_connection;
use crate::feed::Feed;
use crate::forms::confirm_removal;
use crate::ide::Ide;
use crate::live::ValueCell;
use crate::widgets::{Icon, IconButton, SmallButton, icon, sentence};

const MAX_SERVED_ROWS: usize = 200;

/// `index` is the bus's in the catalog, and `devices` are all of the catalog's.
pub fn bus_section(
    feed: Feed,
    index: usize,
    bus: BusInfo,
    devices: &[DeviceInfo],
) -> impl IntoView + use<> {
    let mut cards = Vec::new();
    for (index, device) in devices.iter().enumerate() {
        if device.bus == bus.name {
            cards.push(view! { <DeviceCard feed index device=device.clone() /> });
        }
    }
    view! {
        <section aria-label=bus.name.clone()>
            <BusHeading feed index bus=bus.clone() />
            <div class="cards">
                <ServedCard feed served=bus.served.clone() />
                {cards}
            </div>
        </section>
    }
}

#[component]
fn BusHeading(feed: Feed, index: usize, bus: BusInfo) -> impl IntoView {
    let ide = Ide::get();
    let name = StoredValue::new(bus.name.clone());
    let trouble = Memo::new(move |_| feed.frame.read().ports.get(index)?.clone());
    let mut description = format!("{} {} ", bus.kind, bus.line);
    if !bus.slaves.is_empty() {
        description += &format!("· serves {}", bus.slaves.join(", "));
    }
    let edit = move || edit_bus(ide, Some(&name.get_value()));
    let remove = move || confirm_removal(ide, &["buses"], &name.get_value());
    view! {
        <div class="heading">
            <h3>{bus.name.clone()}</h3>
            <span class="muted">{description}</span>
            <span class="trouble error">{move || trouble.get().map(|text| sentence(&text))}</span>
            {tools(ide, feed, &bus)}
            <IconButton symbol=Icon::Pencil label=format!("Edit {}", bus.name) on_click=edit />
            <IconButton symbol=Icon::Bin label=format!("Remove {}", bus.name) on_click=remove />
        </div>
    }
}

/// The buttons that only some kinds of bus have.
fn tools(ide: Ide, feed: Feed, bus: &BusInfo) -> Vec<AnyView> {
    let name = StoredValue::new(bus.name.clone());
    let framing = choice_named(&Framing::NAMES, &bus.kind).unwrap_or_default();
    let mut tools = Vec::new();
    // Only a bus's master may ask.
    if bus.slaves.is_empty() && matches!(framing, Framing::Serial | Framing::Tcp) {
        let probe = move |_| open_probe(ide, feed, name.get_value());
        let button = view! {
            <button class="small" on:click=probe>
                {icon(Icon::Search)}
                "Probe"
            </button>
        };
        tools.push(button.into_any());
        let scan = move || open_scan(ide, feed, name.get_value(), framing);
        tools.push(view! { <SmallButton label="Scan" on_click=scan /> }.into_any());
    }
    if framing.is_bacnet() && !feed.is_simulated() {
        let discover = move || open_discovery(ide, feed, name.get_value());
        tools.push(view! { <SmallButton label="Discover" on_click=discover /> }.into_any());
    }
    if framing.is_link() && framing != Framing::Private {
        let kind = bus.kind.clone();
        let edit = move || edit_served_values(ide, &name.get_value(), &kind);
        tools.push(view! { <SmallButton label="Served values" on_click=edit /> }.into_any());
    }
    if !feed.is_simulated() && !matches!(framing, Framing::Slots | Framing::Private) {
        let id = move || ConnectionId { kind: ConnectionKind::Bus, name: name.get_value() };
        let edit = move || edit_connection(ide, id());
        tools.push(view! { <SmallButton label="Connection" on_click=edit /> }.into_any());
    }
    tools
}

/// `served` has each value's key on the bus, and its index in the catalog.
#[component]
fn ServedCard(feed: Feed, served: Vec<(String, usize)>) -> impl IntoView {
    if served.is_empty() {
        return None;
    }
    let mut rest = None;
    if served.len() > MAX_SERVED_ROWS {
        let text = format!("and {} more", served.len() - MAX_SERVED_ROWS);
        rest = Some(view! { <p class="muted">{text}</p> });
    }
    let row = |(key, index)| served_row(feed, key, index);
    let rows = served.into_iter().take(MAX_SERVED_ROWS).filter_map(row).collect_view();
    let note = if feed.is_simulated() { "A gateway would send these" } else { "" };
    Some(view! {
        <article class="card" aria-label="Served">
            <header>
                <h4>"Served"</h4>
                <span class="muted">{note}</span>
            </header>
            <table>
                <tbody>{rows}</tbody>
            </table>
            {rest}
        </article>
    })
}

fn served_row(feed: Feed, key: String, index: usize) -> Option<impl IntoView> {
    let point = feed.point(index)?;
    let name = point.info.name.clone();
    let unit = point.info.presentation.unit.clone();
    Some(view! {
        <tr>
            <th scope="row">
                <code>{key}</code>
                " "
                <span class="muted">{name}</span>
            </th>
            <ValueCell feed point />
            <td class="unit">{unit}</td>
        </tr>
    })
}
