//! What follows the pointer. It lies on layers of its own, so that a drag does not paint the sheet.

use leptos::prelude::*;
use plantroom_core::diagram::{Point, Rectangle, Router};
use wasm_bindgen::JsValue;

use super::gesture::{Anchor, Gesture};
use super::state::Canvas;
use crate::drawing::{rectangle, wire_path};

/// A wire that has one end in the dragged selection, and one outside it.
#[derive(PartialEq)]
enum StretchedWire {
    SourceMoves { from: Point, to: Point },
    SinkMoves { from: Point, to: Point },
}

/// Two SVG elements over the sheet. Both are empty while there is no gesture.
#[component]
pub fn MovingLayers() -> impl IntoView {
    let canvas = Canvas::get();
    view! {
        <SketchLayer canvas />
        <CarriedLayer canvas />
    }
}

/// The wires that change their shape with the pointer, and the band that selects.
#[component]
fn SketchLayer(canvas: Canvas) -> impl IntoView {
    let stretched = Memo::new(move |_| stretched_wires(canvas));
    let wires = move || match canvas.gesture.get() {
        // A wire is routed from its output, whichever end the user began at.
        Gesture::Wire { anchor: Anchor::Input(_), from, to } => route(to, from),
        Gesture::Wire { from, to, .. } => route(from, to),
        _ => {
            let offset = canvas.drag_offset.get();
            stretched.read().iter().map(|wire| wire.route(offset)).collect()
        }
    };
    let band = move || match canvas.gesture.get() {
        Gesture::Band { from, to } => Some(rectangle(Rectangle::between(from, to), "band", 0)),
        _ => None,
    };
    let transform = move || canvas.viewport.get().transform();
    view! {
        <svg class="moving">
            <g transform=transform>
                <path class="sketch" d=wires></path>
                {band}
            </g>
        </svg>
    }
}

/// The dragged selection. It is copied once, and the browser then only shifts the picture of it.
#[component]
fn CarriedLayer(canvas: Canvas) -> impl IntoView {
    let copies = NodeRef::<leptos::svg::G>::new();
    Effect::new(move || {
        let Some(copies) = copies.get() else { return };
        copies.set_text_content(None);
        if canvas.is_dragging.get()
            && let Some(surface) = canvas.surface.get_untracked()
        {
            // Without the copies the drag still works, and only cannot be seen.
            let _ = copy_selection(&surface, &copies);
        }
    });
    let shift = move || {
        let (x, y) = canvas.drag_offset.get();
        let zoom = canvas.viewport.get().zoom;
        let pixels = |distance: i32| (f64::from(distance) * zoom).round();
        format!("translate({}px, {}px)", pixels(x), pixels(y))
    };
    let transform = move || canvas.viewport.get().transform();
    view! {
        <svg class="moving carried" style:transform=shift>
            <g node_ref=copies transform=transform></g>
        </svg>
    }
}

fn copy_selection(surface: &web_sys::Element, into: &web_sys::Element) -> Result<(), JsValue> {
    let originals = surface.query_selector_all(".wire.enclosed, .node[data-selected=true]")?;
    for index in 0..originals.length() {
        if let Some(original) = originals.get(index) {
            into.append_child(&original.clone_node_with_deep(true)?)?;
        }
    }
    Ok(())
}

fn stretched_wires(canvas: Canvas) -> Vec<StretchedWire> {
    if !canvas.is_dragging.get() {
        return Vec::new();
    }
    let scene = canvas.scene.read();
    let selection = canvas.selection.read();
    let moves = |(node, _pin): (usize, usize)| selection.contains(&scene.nodes[node].name);
    let mut stretched = Vec::new();
    for wire in &scene.wires {
        let [from, .., to] = wire.corners[..] else { continue };
        match (moves(wire.from), moves(wire.to)) {
            (true, false) => stretched.push(StretchedWire::SourceMoves { from, to }),
            (false, true) => stretched.push(StretchedWire::SinkMoves { from, to }),
            _ => {}
        }
    }
    stretched
}

impl StretchedWire {
    fn route(&self, offset: Point) -> String {
        let moved = |(x, y): Point| (x + offset.0, y + offset.1);
        match *self {
            Self::SourceMoves { from, to } => route(moved(from), to),
            Self::SinkMoves { from, to } => route(from, moved(to)),
        }
    }
}

/// A sketch avoids no node, which keeps it quick.
fn route(from: Point, to: Point) -> String {
    wire_path(&Router::default().route(from, to))
}
