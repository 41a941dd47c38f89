//! What differs from another version, drawn over a sheet. Each mark has a word or a line of its own beside its colour.

use leptos::prelude::*;
use plantroom_core::compare::{Change, ChangedConstant, MarkedNode, MarkedWire, SceneDifference};
use plantroom_core::diagram::Rectangle;

use super::node::still_node;
use super::svg::{rectangle, wire_path};

/// From a node to the frame around it.
const FRAME_GAP: i32 = 5;

/// `old_label` stands before what an input had in the old version, like `was`.
pub fn difference_marks(difference: &SceneDifference, old_label: &str) -> impl IntoView + use<> {
    let wires = difference.wires.iter().map(wire_mark).collect_view();
    let nodes = difference.nodes.iter().map(node_mark).collect_view();
    let constants = difference
        .constants
        .iter()
        .map(|constant| constant_mark(constant, old_label))
        .collect_view();
    view! { <g class="marks">{wires}{nodes}{constants}</g> }
}

/// What the marks cover; none where there are none.
pub fn marked_area(difference: &SceneDifference) -> Option<Rectangle> {
    let corners = difference.wires.iter().flat_map(|wire| &wire.corners);
    let corners = corners.map(|&corner| Rectangle::between(corner, corner));
    difference
        .nodes
        .iter()
        .map(|marked| marked.node.bounds())
        .chain(corners)
        .reduce(Rectangle::union)
}

/// A frame round the thing called `name`, with the word for its change.
pub fn outline(name: &str, area: Rectangle, change: Change) -> impl IntoView + use<> {
    let frame = area.grown(FRAME_GAP);
    view! {
        <g class="mark" data-change=change.word() data-of=name.to_owned()>
            {rectangle(frame, "mark-frame", 9)}
            <text x=frame.left + 4 y=frame.top - 4>
                {change.word()}
            </text>
        </g>
    }
}

fn node_mark(marked: &MarkedNode) -> impl IntoView + use<> {
    let node = &marked.node;
    let mut ghost = None;
    if marked.change == Change::Removed {
        ghost = Some(view! { <g class="ghost">{still_node(node)}</g> });
    }
    (ghost, outline(&node.name, node.bounds(), marked.change))
}

fn wire_mark(wire: &MarkedWire) -> impl IntoView + use<> {
    let path = wire_path(&wire.corners);
    let (x, y) = wire.corners.last().copied().unwrap_or_default();
    // An input may have one of each, so the signs stand side by side.
    let (sign, gap) = if wire.change == Change::Added { ("+", 10) } else { ("×", 22) };
    view! {
        <g class="mark" data-change=wire.change.word() data-wire=wire.sink.clone()>
            <path d=path></path>
            <text class="before-pin" x=x - gap y=y + 13>
                {sign}
            </text>
        </g>
    }
}

fn constant_mark(constant: &ChangedConstant, old_label: &str) -> impl IntoView + use<> {
    let (x, y) = constant.at;
    let text = format!("{old_label} {}", constant.old);
    view! {
        <g class="mark" data-change="changed" data-constant=constant.sink.clone()>
            <circle cx=x cy=y r="7"></circle>
            <text class="before-pin" x=x - 10 y=y + constant_drop(constant)>
                {text}
            </text>
        </g>
    }
}

/// A terminal has its new constant to the left of its pin, so the old one goes below that.
fn constant_drop(constant: &ChangedConstant) -> i32 {
    if constant.sink.contains('.') { 4 } else { 17 }
}
