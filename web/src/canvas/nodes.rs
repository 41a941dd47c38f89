//! The layer of nodes: blocks, the diagram's own terminals, devices and comments.

use std::hash::Hash;

use leptos::prelude::*;
use plantroom_core::diagram::Rectangle;
use plantroom_core::diagram::scene::Node;

use super::pin_values::output_value;
use super::state::Canvas;
use crate::drawing::node::{class_of, shapes};

/// Only a node whose appearance has changed is drawn again.
#[component]
pub fn Nodes() -> impl IntoView {
    let canvas = Canvas::get();
    let nodes = move || canvas.scene.read().nodes.clone();
    view! {
        <g>
            <For each=nodes key=appearance children=move |node| node_view(canvas, node) />
        </g>
    }
}

/// All that is drawn of a node. It leaves out the node's place in the text, which any edit moves.
fn appearance(node: &Node) -> impl Eq + Hash + use<> {
    let pins = node.inputs.iter().chain(&node.outputs);
    let pins: Vec<_> = pins.map(|pin| (pin.text(), pin.source.is_some())).collect();
    let texts = [node.name.clone(), node.caption.clone(), node.help.clone()];
    (texts, node.at, node.inputs.len(), pins)
}

fn node_view(canvas: Canvas, node: Node) -> impl IntoView {
    let place = format!("translate({} {})", node.at.0, node.at.1);
    // The group is moved to its place, and all inside it is drawn from the origin.
    let node = Node { at: (0, 0), ..node };
    let area = node.bounds();
    let name = StoredValue::new(node.name.clone());
    let is_selected = Memo::new(move |_| canvas.selection.read().contains(&*name.read_value()));
    let error = Memo::new(move |_| canvas.errors.read().get(&*name.read_value()).cloned());
    let help = node.help.clone();
    let tooltip = move || error.get().unwrap_or_else(|| help.clone());
    let badge = move || if error.read().is_some() { Some(error_badge(area)) } else { None };
    view! {
        <g
            class=format!("node {}", class_of(&node))
            data-name=node.name.clone()
            data-selected=move || is_selected.get().to_string()
            data-wrong=move || error.read().is_some().to_string()
            transform=place
        >
            <title>{tooltip}</title>
            {shapes(&node)}
            {output_values(canvas, &node)}
            {badge}
        </g>
    }
}

fn output_values(canvas: Canvas, node: &Node) -> Vec<impl IntoView + use<>> {
    let mut values = Vec::new();
    for (index, pin) in node.outputs.iter().enumerate() {
        if let Some(name) = pin.value.clone() {
            values.push(output_value(canvas, name, node.output_at(index)));
        }
    }
    values
}

/// It sits on the node's top right corner.
fn error_badge(area: Rectangle) -> impl IntoView {
    let place = format!("translate({} {})", area.right, area.top);
    view! {
        <g class="badge" transform=place>
            <circle r="8"></circle>
            <text y="4">"!"</text>
        </g>
    }
}
