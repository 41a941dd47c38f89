//! A node's outline, texts and pins. Each is drawn from the node's own top left corner.

use leptos::prelude::*;
use plantroom_core::diagram::scene::{Node, Pin, Shape};
use plantroom_core::diagram::{Kind, Point};

use super::svg::rectangle;

/// From a pin to its label.
const LABEL_GAP: i32 = 9;
const COMMENT_LINE_HEIGHT: i32 = 20;

/// The style sheet knows each by its name, and ends an `output` label at its place.
#[derive(Clone, Copy, strum::IntoStaticStr)]
#[strum(serialize_all = "lowercase")]
enum PinSide {
    Input,
    Output,
}

/// The whole node at its place, for a drawing that takes no input.
pub fn still_node(node: &Node) -> impl IntoView + use<> {
    let place = format!("translate({} {})", node.at.0, node.at.1);
    let node = Node { at: (0, 0), ..node.clone() };
    view! {
        <g class=format!("node {}", class_of(&node)) transform=place>
            {shapes(&node)}
        </g>
    }
}

/// The node must stand at the origin.
pub fn shapes(node: &Node) -> impl IntoView + use<> {
    let radius = if node.is_terminal() { 12 } else { 6 };
    (rectangle(node.bounds(), "body", radius), head(node), texts(node), pins(node))
}

pub fn class_of(node: &Node) -> &'static str {
    match node.shape {
        Shape::Comment => "comment",
        Shape::Block(Kind::Parameter) if node.is_terminal() => "terminal parameter",
        Shape::Block(_) if node.is_terminal() => "terminal",
        Shape::Block(Kind::Application) => "block",
        Shape::Block(Kind::Alarm) => "block alarm",
        Shape::Block(_) | Shape::Device => "block resource",
    }
}

/// The tinted band behind a block's name and type.
fn head(node: &Node) -> Option<impl IntoView + use<>> {
    if node.shape == Shape::Comment || node.is_terminal() {
        return None;
    }
    let outline = format!("M1 44V6q0-5 5-5H{}q5 0 5 5V44z", node.bounds().right - 6);
    Some(view! { <path class="head" d=outline></path> })
}

fn texts(node: &Node) -> Vec<impl IntoView + use<>> {
    let mut texts = Vec::new();
    if node.shape == Shape::Comment {
        for (row, line) in (1..).zip(node.lines()) {
            texts.push(text("line", (10, row * COMMENT_LINE_HEIGHT), line));
        }
    } else if node.is_terminal() {
        texts.push(text("name", (node.bounds().right / 2, 24), node.name.clone()));
    } else {
        texts.push(text("name", (10, 19), node.name.clone()));
        texts.push(text("type", (10, 35), node.caption.clone()));
    }
    texts
}

fn text(class: &'static str, (x, y): Point, text: String) -> impl IntoView {
    view! {
        <text class=class x=x y=y>
            {text}
        </text>
    }
}

fn pins(node: &Node) -> Vec<impl IntoView + use<>> {
    let mut pins = Vec::new();
    for (index, pin) in node.inputs.iter().enumerate() {
        pins.push(pin_view(node, pin, node.input_at(index), PinSide::Input));
    }
    for (index, pin) in node.outputs.iter().enumerate() {
        pins.push(pin_view(node, pin, node.output_at(index), PinSide::Output));
    }
    pins
}

fn pin_view(node: &Node, pin: &Pin, at: Point, side: PinSide) -> impl IntoView + use<> {
    let (x, y) = at;
    let side_name: &'static str = side.into();
    view! {
        <circle
            class="pin"
            class:fed=pin.source.is_some()
            data-end=pin.end.clone()
            data-side=side_name
            cx=x
            cy=y
            r="4"
        ></circle>
        {pin_label(node, pin, at, side)}
    }
}

/// A block's pin is labelled on the inside. A terminal's shows only a constant, to its left.
fn pin_label(
    node: &Node,
    pin: &Pin,
    (x, y): Point,
    side: PinSide,
) -> Option<impl IntoView + use<>> {
    let has_constant = matches!(pin.source, Some(Err(_)));
    let label = pin.text();
    if label.is_empty() || (node.is_terminal() && !has_constant) {
        return None;
    }
    let side = if node.is_terminal() { PinSide::Output } else { side };
    let label_x = match side {
        PinSide::Input => x + LABEL_GAP,
        PinSide::Output => x - LABEL_GAP,
    };
    Some(text(side.into(), (label_x, y + 4), label))
}
