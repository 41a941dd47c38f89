//! The table of a device's values, under the headings that its script or its registers give them.

use leptos::prelude::*;
use plantroom_core::manifest::device_edits::registers_path;
use plantroom_core::protocol::{PointInfo, PointKind};

use super::register_form::edit_register;
use crate::feed::{Feed, IndexedPoint};
use crate::forms::confirm_removal;
use crate::ide::Ide;
use crate::live::{ValueCell, point_label};
use crate::widgets::{Icon, IconButton};

/// The values of one of the device's nodes, or its settings.
#[derive(Clone, PartialEq)]
struct Section {
    /// Empty for the values that belong to no node.
    heading: String,
    points: Vec<IndexedPoint>,
}

/// Where the device has registers, each value's row can edit its own.
#[component]
pub fn DeviceValues(feed: Feed, device: String, has_registers: Memo<bool>) -> impl IntoView {
    let sections = Memo::new(move |_| sections_of(&feed.catalog.read().points, &device));
    let bodies = move || {
        let body = |section| section_view(feed, section, has_registers);
        sections.get().into_iter().map(body).collect_view()
    };
    view! { <table>{bodies}</table> }
}

/// Values come before settings. Among each, those with no node are first, then each node's.
fn sections_of(points: &[PointInfo], device: &str) -> Vec<Section> {
    let mut own = Vec::new();
    for (index, info) in points.iter().enumerate() {
        let is_value = matches!(info.kind, PointKind::Input | PointKind::Output);
        if is_value && info.name.split('.').next() == Some(device) {
            own.push(IndexedPoint { index, info: info.clone() });
        }
    }
    own.sort_by_key(|point| {
        (point.info.presentation.menu, !point.info.presentation.node.is_empty())
    });
    let mut sections: Vec<Section> = Vec::new();
    for point in own {
        let heading = heading_of(&point.info);
        match sections.iter_mut().find(|section| section.heading == heading) {
            Some(section) => section.points.push(point),
            None => sections.push(Section { heading, points: vec![point] }),
        }
    }
    sections
}

fn heading_of(point: &PointInfo) -> String {
    let node = &point.presentation.node;
    if !point.presentation.menu {
        node.clone()
    } else if node.is_empty() {
        "Settings".to_owned()
    } else {
        format!("{node} settings")
    }
}

fn section_view(feed: Feed, section: Section, has_registers: Memo<bool>) -> impl IntoView {
    let mut heading = None;
    if !section.heading.is_empty() {
        heading = Some(view! {
            <tr class="node">
                <th colspan="5">{section.heading}</th>
            </tr>
        });
    }
    let rows = section.points.into_iter().map(|point| row(feed, point, has_registers));
    view! { <tbody>{heading}{rows.collect_view()}</tbody> }
}

fn row(feed: Feed, point: IndexedPoint, has_registers: Memo<bool>) -> impl IntoView {
    let index = point.index;
    let info = &point.info;
    let name = StoredValue::new(info.name.clone());
    let age = Memo::new(move |_| Some(format!("{:.0} s", feed.reading(index)?.age?.floor())));
    view! {
        <tr data-name=info.name.clone()>
            <th scope="row" title=info.name.clone()>
                {point_label(info)}
            </th>
            <ValueCell feed point=point.clone() />
            <td class="unit">{info.presentation.unit.clone()}</td>
            <td class="age" title="Since it was last read">
                {age}
            </td>
            <td class="row-actions">
                <Show when=move || has_registers.get()>
                    <RegisterActions full_name=name.get_value() />
                </Show>
            </td>
        </tr>
    }
}

#[component]
fn RegisterActions(full_name: String) -> impl IntoView {
    let ide = Ide::get();
    let (device, register) = full_name.split_once('.')?;
    let device = StoredValue::new(device.to_owned());
    let register = StoredValue::new(register.to_owned());
    let edit = move || edit_register(ide, &device.get_value(), Some(&register.get_value()));
    let remove = move || {
        let manifest = ide.workspace.manifest_untracked();
        let device = device.get_value();
        let register = register.get_value();
        confirm_removal(ide, &registers_path(&manifest, &device, Some(&register)), &register);
    };
    Some(view! {
        <IconButton symbol=Icon::Pencil label=format!("Edit {full_name}") on_click=edit />
        <IconButton symbol=Icon::Bin label=format!("Remove {full_name}") on_click=remove />
    })
}
