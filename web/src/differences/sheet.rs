//! The part of a diagram, or of the project's wiring, in which two versions differ.

use leptos::prelude::*;
use plantroom_core::assist::Survey;
use plantroom_core::compare::SceneDifference;
use plantroom_core::diagram::edit::Sheet;
use plantroom_core::diagram::scene::Scene;

use crate::drawing::node::still_node;
use crate::drawing::{difference_marks, marked_area, wire_path};

/// How much of the sheet is shown around the marks, to the sides and above and below.
const MARGINS: (i32, i32) = (240, 50);

/// Nothing where no block and no wire differs.
pub fn changed_sheet(old: &Survey, new: &Survey, path: &str) -> Option<impl IntoView + use<>> {
    let scene = Scene::of(new, path);
    let difference = SceneDifference::between(old, Sheet { survey: new, scene: &scene, path });
    let mut area = marked_area(&difference)?.grown(MARGINS.1);
    area.left -= MARGINS.0 - MARGINS.1;
    area.right += MARGINS.0 - MARGINS.1;
    let width = area.right - area.left;
    let view_box = format!("{} {} {width} {}", area.left, area.top, area.bottom - area.top);
    let wire = |path: String| view! { <path d=path></path> };
    let wires =
        scene.wires.iter().map(|scene_wire| wire(wire_path(&scene_wire.corners))).collect_view();
    let nodes = scene
        .nodes
        .iter()
        .filter(|node| node.bounds().overlaps(area))
        .map(still_node)
        .collect_view();
    let marks = difference_marks(&difference, "was");
    Some(view! {
        <div class="canvas still" style=format!("--width: {width}px")>
            <svg viewBox=view_box role="img" aria-label="The blocks and wires that differ">
                <g class="wire">{wires}</g>
                {nodes}
                {marks}
            </svg>
        </div>
    })
}
