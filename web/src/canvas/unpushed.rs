//! While live: the blocks, wires and constants of the sheet that the gateway does not run.

use leptos::prelude::*;
use plantroom_core::compare::Change;

use super::state::Canvas;
use crate::differences::unpushed_list;
use crate::drawing::difference_marks;

/// A layer over the nodes.
#[component]
pub fn UnpushedMarks() -> impl IntoView {
    let canvas = Canvas::get();
    move || difference_marks(&canvas.unpushed.get(), "gateway:")
}

/// What differs about the node `name`, for its properties.
pub fn unpushed_details(canvas: Canvas, name: &str) -> Option<impl IntoView + use<>> {
    let difference = canvas.unpushed.get();
    let marked = difference.nodes.iter().find(|marked| marked.node.name == name)?;
    match marked.change {
        Change::Changed => unpushed_list(marked.details.clone()),
        Change::Added | Change::Removed => unpushed_list(vec![format!("nothing → {name}")]),
    }
}
