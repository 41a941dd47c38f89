//! The layer of wires. A wire lights up while it carries a 1.

use leptos::prelude::*;
use plantroom_core::diagram::Point;
use plantroom_core::diagram::edit::wire_name;
use plantroom_core::diagram::scene::{Scene, Wire};

use super::state::Canvas;
use crate::drawing::wire_path;

/// In characters.
const LONGEST_LABEL: usize = 12;

/// A wire by its names, which stay the same while other nodes come and go.
///
/// It is its own key, so a wire is drawn again only if something about it has changed.
#[derive(Clone, PartialEq, Eq, Hash)]
struct NamedWire {
    /// The input that it feeds.
    sink: String,
    from_node: String,
    to_node: String,
    value: Option<String>,
    is_delayed: bool,
    corners: Vec<Point>,
    /// Where it runs in a bundle, the name of the output that it comes from.
    label: Option<String>,
}

/// What of a wire is in the selection.
#[derive(Clone, Copy, PartialEq)]
struct Selected {
    itself: bool,
    from_node: bool,
    to_node: bool,
}

#[component]
pub fn Wires() -> impl IntoView {
    let canvas = Canvas::get();
    let wires = move || {
        let scene = canvas.scene.read();
        scene.wires.iter().map(|wire| NamedWire::of(wire, &scene)).collect::<Vec<_>>()
    };
    view! {
        <g>
            <For each=wires key=NamedWire::clone children=move |wire| wire.view(canvas) />
        </g>
    }
}

impl NamedWire {
    fn of(wire: &Wire, scene: &Scene) -> Self {
        let (from_index, output) = wire.from;
        let (to_index, input) = wire.to;
        let from = &scene.nodes[from_index];
        let to = &scene.nodes[to_index];
        Self {
            sink: to.inputs[input].end.clone(),
            from_node: from.name.clone(),
            to_node: to.name.clone(),
            value: from.outputs[output].value.clone(),
            is_delayed: wire.is_delayed,
            corners: wire.corners.clone(),
            label: wire.is_bundled.then(|| from.outputs[output].label.clone()),
        }
    }

    fn view(self, canvas: Canvas) -> impl IntoView {
        let Self { sink, from_node, to_node, value, is_delayed, corners, label } = self;
        let name = wire_name(&sink);
        let selected = Memo::new(move |_| {
            let selection = canvas.selection.read();
            Selected {
                itself: selection.contains(&name),
                from_node: selection.contains(&from_node),
                to_node: selection.contains(&to_node),
            }
        });
        let is_enclosed = move || selected.get().from_node && selected.get().to_node;
        let is_touched = move || selected.get().from_node || selected.get().to_node;
        let index = Memo::new(move |_| canvas.index_of(value.as_ref()?));
        let is_on = Memo::new(move |_| {
            index.get().and_then(|index| canvas.ide.feed().value(index)) == Some(1.0)
        });
        let delay = if is_delayed { corners.last().copied().map(delay_mark) } else { None };
        let joints = label.is_some().then(|| joints(&corners));
        let label = label.zip(corners.last().copied()).map(|(text, end)| source_label(&text, end));
        view! {
            <g
                class="wire"
                data-sink=sink
                class:on=is_on
                class:delayed=is_delayed
                class:selected=move || selected.get().itself
                class:enclosed=is_enclosed
                class:touched=is_touched
            >
                <path d=wire_path(&corners)></path>
                {delay}
                {joints}
                {label}
            </g>
        }
    }
}

/// It stands just before the input at this place.
fn delay_mark((x, y): Point) -> impl IntoView {
    view! {
        <g class="delay" transform=format!("translate({} {y})", x - 13)>
            <title>"This wire closes a loop, so it carries the value of the tick before."</title>
            <circle r="7.5"></circle>
            <text y="3">"−1"</text>
        </g>
    }
}

/// It stands above the end of the wire, and is cut to the room there.
fn source_label(name: &str, (x, y): Point) -> impl IntoView + use<> {
    let mut shown: String = name.chars().take(LONGEST_LABEL).collect();
    if shown.len() < name.len() {
        shown.push('…');
    }
    view! {
        <text class="source" x=x - 22 y=y - 4>
            <title>{name.to_owned()}</title>
            {shown}
        </text>
    }
}

/// Dots where a wire enters and leaves its bundle, which tell that from crossing one.
fn joints(corners: &[Point]) -> impl IntoView + use<> {
    let &[_, entry, .., exit, _] = corners else { return None };
    Some([entry, exit].map(|(x, y)| view! { <circle class="joint" cx=x cy=y r="4.5"></circle> }))
}
