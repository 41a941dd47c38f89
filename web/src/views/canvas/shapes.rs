//! Nodes, wires and live values, in SVG.

use std::fmt::Write;

use leptos::prelude::*;
use plantroom_core::diagram::edit::wire_name;
use plantroom_core::diagram::scene::{Node, Pin, Scene, Shape};
use plantroom_core::diagram::{Kind, Point, Rectangle};
use plantroom_core::runtime::Quality;

use super::Canvas;
use crate::views::value::display;

const CORNER: i32 = 6;

/// A wire by its names, which stay the same while other nodes come and go.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Line {
    sink: String,
    nodes: [String; 2],
    value: Option<String>,
    is_delayed: bool,
    corners: Vec<Point>,
}

#[component]
pub fn Everything() -> impl IntoView {
    let canvas = Canvas::get();
    let look = |node: &Node| {
        let pins: Vec<_> = node
            .inputs
            .iter()
            .chain(&node.outputs)
            .map(|pin| (pin.text(), pin.source.is_some()))
            .collect();
        (
            node.name.clone(),
            node.caption.clone(),
            node.help.clone(),
            node.at,
            node.inputs.len(),
            pins,
        )
    };
    view! {
        <g><For each=move || lines(&canvas.scene.read()) key=Line::clone children=move |line| wire(canvas, line) /></g>
        <g><For each=move || canvas.scene.read().nodes.clone() key=look children=move |shown| node(canvas, shown) /></g>
        <g>{move || held_values(canvas)}</g>
    }
}

fn lines(scene: &Scene) -> Vec<Line> {
    let line = |wire: &plantroom_core::diagram::scene::Wire| {
        let (from, to) = (&scene.nodes[wire.from.0], &scene.nodes[wire.to.0]);
        Line {
            sink: to.inputs[wire.to.1].end.clone(),
            nodes: [from.name.clone(), to.name.clone()],
            value: from.outputs[wire.from.1].value.clone(),
            is_delayed: wire.is_delayed,
            corners: wire.corners.clone(),
        }
    };
    scene.wires.iter().map(line).collect()
}

fn wire(canvas: Canvas, Line { sink, nodes, value, is_delayed, corners }: Line) -> impl IntoView {
    let names = [nodes[0].clone(), nodes[1].clone(), wire_name(&sink)];
    let selected = Memo::new(move |_| {
        canvas.selection.with(|selection| names.each_ref().map(|name| selection.contains(name)))
    });
    let point = Memo::new(move |_| canvas.point(value.as_ref()?));
    let is_on = Memo::new(move |_| {
        point.get().and_then(|point| canvas.ide.feed().value(point)) == Some(1.0)
    });
    let delay = is_delayed.then(|| {
        let place = corners.last().map(|(x, y)| format!("translate({} {y})", x - 13));
        view! {
            <g class="delay" transform=place>
                <title>"This wire closes a loop, so it carries the value of the tick before."</title>
                <circle r="7.5"></circle><text y="3">"−1"</text>
            </g>
        }
    });
    view! {
        <g class="wire" data-sink=sink class:on=is_on class:delayed=is_delayed class:selected=move || selected.get()[2] class:enclosed=move || selected.get()[..2] == [true; 2] class:touched=move || selected.get()[..2].contains(&true)>
            <path d=path(&corners)></path>{delay}
        </g>
    }
}

fn node(canvas: Canvas, node: Node) -> impl IntoView {
    let (name, (x, y)) = (StoredValue::new(node.name.clone()), node.at);
    let is_selected = Memo::new(move |_| canvas.selection.read().contains(&*name.read_value()));
    let error = Memo::new(move |_| canvas.errors.read().get(&*name.read_value()).cloned());
    let place = format!("translate({x} {y})");
    let node = Node { at: (0, 0), ..node };
    let (area, help) = (node.bounds(), node.help.clone());
    let text =
        |class, x: i32, y: i32, text: String| view! { <text class=class x=x y=y>{text}</text> };
    let (class, heading) = match node.shape {
        Shape::Comment => (
            "comment",
            node.lines()
                .into_iter()
                .zip(1..)
                .map(|(line, row)| text("line", 10, row * 20, line))
                .collect(),
        ),
        Shape::Block(kind) if node.is_terminal() => (
            if kind == Kind::Parameter { "terminal parameter" } else { "terminal" },
            vec![text("name", area.right / 2, 24, node.name.clone())],
        ),
        shape => {
            let class = match shape {
                Shape::Block(Kind::Application) => "block",
                Shape::Block(Kind::Alarm) => "block alarm",
                _ => "block resource",
            };
            (
                class,
                vec![
                    text("name", 10, 19, node.name.clone()),
                    text("type", 10, 35, node.caption.clone()),
                ],
            )
        }
    };
    let rule = class.starts_with("block").then(|| view! { <path class="head" d=format!("M1 44V6q0-5 5-5H{}q5 0 5 5V44z", area.right - 6)></path> });
    let pin = |pin: &Pin, (x, y): Point, class: &'static str, inset: i32| {
        let label = if node.is_terminal() && pin.source.as_ref().is_none_or(Result::is_ok) {
            String::new()
        } else {
            pin.text()
        };
        let (label_x, class_of_label) =
            if node.is_terminal() { (x - 9, "output") } else { (x + inset, class) };
        view! {
            <circle class="pin" class:fed=pin.source.is_some() data-end=pin.end.clone() data-side=class cx=x cy=y r="4"></circle>
            {(!label.is_empty()).then(|| text(class_of_label, label_x, y + 4, label))}
        }
    };
    let inputs = node
        .inputs
        .iter()
        .enumerate()
        .map(|(index, input)| pin(input, node.input_at(index), "input", 9))
        .collect_view();
    let outputs = node
        .outputs
        .iter()
        .enumerate()
        .map(|(index, output)| pin(output, node.output_at(index), "output", -9))
        .collect_view();
    let values = node
        .outputs
        .iter()
        .enumerate()
        .filter_map(|(index, output)| {
            Some(live_value(canvas, output.value.clone()?, node.output_at(index)))
        })
        .collect_view();
    let badge = move || {
        error.read().is_some().then(|| view! { <g class="badge" transform=format!("translate({} {})", area.right, area.top)><circle r="8"></circle><text y="4">"!"</text></g> })
    };
    view! {
        <g class=format!("node {class}") data-name=node.name.clone() data-selected=move || is_selected.get().to_string() data-wrong=move || error.read().is_some().to_string() transform=place>
            <title>{move || error.get().unwrap_or_else(|| help.clone())}</title>
            {rectangle(area, "body", if node.is_terminal() { 12 } else { 6 })}{rule}{heading}{inputs}{outputs}{values}{badge}
        </g>
    }
}

/// An output's value, above the start of its wires.
fn live_value(canvas: Canvas, value: String, (x, y): Point) -> impl IntoView {
    let name = value.clone();
    let point = Memo::new(move |_| canvas.point(&value));
    let text = Memo::new(move |_| point.get().and_then(|point| describe(canvas, point)));
    view! { <text class="live" data-value=name x=x + 8 y=y - 6>{text}</text> }
}

/// The inputs that are overridden, or free and set to something.
fn held_values(canvas: Canvas) -> impl IntoView {
    let inputs = Memo::new(move |_| {
        let scene = canvas.scene.read();
        let pins = scene.nodes.iter().flat_map(|node| {
            let own = (node.shape == Shape::Block(Kind::Input))
                .then(|| (Some(node.name.clone()), false, node.input_at(0)));
            node.inputs
                .iter()
                .enumerate()
                .map(|(index, pin)| (pin.value.clone(), pin.source.is_none(), node.input_at(index)))
                .chain(own)
        });
        pins.filter_map(|(value, is_free, at)| Some((canvas.point(&value?)?, is_free, at)))
            .collect::<Vec<_>>()
    });
    let held = Memo::new(move |_| {
        let (frame, inputs) = (canvas.ide.feed().frame.read(), inputs.read());
        let label = |&(point, is_free, at): &(usize, bool, Point)| {
            let is_overridden = frame.overridden.contains(&point);
            (is_overridden || (is_free && *frame.values.get(point)? != 0.0))
                .then(|| Some((describe(canvas, point)?, is_overridden, at)))?
        };
        inputs.iter().filter_map(label).collect::<Vec<_>>()
    });
    move || {
        let label = |(text, is_overridden, (x, y)): (String, bool, Point)| {
            let text = if is_overridden { format!("held {text}") } else { text };
            view! { <text class="live output" class:held=is_overridden x=x - 8 y=y - 6>{text}</text> }
        };
        held.get().into_iter().map(label).collect_view()
    }
}

fn describe(canvas: Canvas, point: usize) -> Option<String> {
    let feed = canvas.ide.feed();
    let (catalog, value) = (feed.catalog.read(), feed.value(point)?);
    let info = catalog.points.get(point)?;
    // A wire has little room, so a value with no decimals of its own gets two at most.
    let text = display(
        info,
        if info.presentation.decimals.is_none() && value.abs() >= 0.1 {
            (value * 100.0).round() / 100.0
        } else {
            value
        },
    );
    Some(match feed.reading(point).map(|reading| reading.quality) {
        Some(Quality::Unknown) => "unread".to_owned(),
        Some(Quality::Failed) => "failed".to_owned(),
        Some(Quality::Stale) => format!("{text} stale"),
        _ => format!("{text} {}", info.presentation.unit).trim_end().to_owned(),
    })
}

pub fn rectangle(area: Rectangle, class: &'static str, radius: i32) -> impl IntoView {
    view! { <rect class=class x=area.left y=area.top width=area.right - area.left height=area.bottom - area.top rx=radius></rect> }
}

/// Straight stretches with rounded corners.
pub fn path(corners: &[Point]) -> String {
    let [first, .., last] = corners else { return String::new() };
    let mut path = format!("M{} {}", first.0, first.1);
    for three in corners.windows(3) {
        let ((x, y), length) =
            (three[1], |other: Point| (other.0 - three[1].0).abs() + (other.1 - three[1].1).abs());
        let radius = CORNER.min(length(three[0]) / 2).min(length(three[2]) / 2);
        let [before, after] = [three[0], three[2]].map(|other| {
            (x + (other.0 - x).signum() * radius, y + (other.1 - y).signum() * radius)
        });
        let _ = write!(path, "L{} {}Q{x} {y} {} {}", before.0, before.1, after.0, after.1);
    }
    format!("{path}L{} {}", last.0, last.1)
}
