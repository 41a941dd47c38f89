//! What follows the pointer. It lies on layers of its own, so that a drag does not paint the sheet again.

use leptos::prelude::*;
use plantroom_core::diagram::{Point, Rectangle, Router};

use super::Canvas;
use super::pointer::{Anchor, Gesture};
use super::shapes::{path, rectangle};

#[component]
pub fn Moving() -> impl IntoView {
    let (canvas, copies) = (Canvas::get(), NodeRef::<leptos::svg::G>::new());
    // The selection is copied once, and the browser then only shifts the picture of it.
    Effect::new(move |_| {
        let (copies, is_dragging) = (copies.get()?, canvas.is_dragging.get());
        copies.set_text_content(None);
        let surface = canvas.surface.get_untracked().filter(|_| is_dragging)?;
        let originals =
            surface.query_selector_all(".wire.enclosed, .node[data-selected=true]").ok()?;
        (0..originals.length()).try_for_each(|index| {
            copies
                .append_child(&originals.get(index)?.clone_node_with_deep(true).ok()?)
                .ok()
                .map(drop)
        })
    });
    let shift = move || {
        let ((x, y), zoom) = (canvas.offset.get(), canvas.view.get().zoom);
        format!(
            "translate({}px, {}px)",
            (f64::from(x) * zoom).round(),
            (f64::from(y) * zoom).round()
        )
    };
    // Each end of a wire that has just one in the selection, with whether it is that one.
    let stretched = Memo::new(move |_| {
        let (scene, selection) = (canvas.scene.read(), canvas.selection.read());
        let ends = scene.wires.iter().filter(|_| canvas.is_dragging.get()).filter_map(|wire| {
            let [from, to] =
                [wire.from.0, wire.to.0].map(|node| selection.contains(&scene.nodes[node].name));
            (from != to).then_some([(*wire.corners.first()?, from), (*wire.corners.last()?, to)])
        });
        ends.collect::<Vec<_>>()
    });
    let wires = move || {
        let route = |from, to| path(&Router::default().route(from, to));
        let by = canvas.offset.get();
        let moved =
            |((x, y), moves): (Point, bool)| if moves { (x + by.0, y + by.1) } else { (x, y) };
        match canvas.gesture.get() {
            Gesture::Wire { anchor: Anchor::Input(_), from, to } => route(to, from),
            Gesture::Wire { from, to, .. } => route(from, to),
            _ => stretched.read().iter().map(|&[from, to]| route(moved(from), moved(to))).collect(),
        }
    };
    let band = move || match canvas.gesture.get() {
        Gesture::Band(from, to) => Some(rectangle(Rectangle::between(from, to), "band", 0)),
        _ => None,
    };
    view! {
        <svg class="moving"><g transform=move || canvas.transform()><path class="sketch" d=wires></path>{band}</g></svg>
        <svg class="moving carried" style:transform=shift><g node_ref=copies transform=move || canvas.transform()></g></svg>
    }
}
