//! The canvas's surface: it takes the pointer and the keys, and stacks the layers of the drawing.

use leptos::prelude::*;
use plantroom_core::project::Span;

use super::bundles::Bundles;
use super::moving::MovingLayers;
use super::nodes::Nodes;
use super::pin_values::InputValues;
use super::state::Canvas;
use super::unpushed::UnpushedMarks;
use super::value_prompt::ValuePrompt;
use super::wires::Wires;
use crate::signal::take_request;
use crate::workspace::{Jump, byte_offset};

/// Below this zoom small text cannot be read, so the style sheet leaves it out.
const FAR_ZOOM: f64 = 0.35;

/// It must be on the page only while [`Canvas::is_shown`], or it would take the editor's jumps.
#[component]
pub fn Sheet() -> impl IntoView {
    let canvas = Canvas::get();
    let workspace = canvas.ide.workspace;
    // Another file or another project starts with all of it in view, and nothing selected.
    Effect::new(move || {
        canvas.path.get();
        workspace.id.track();
        canvas.surface.track();
        canvas.select_none();
        canvas.edited_value.set(None);
        canvas.fit();
    });
    // A problem or a definition that is asked for is shown by selecting its node.
    Effect::new(move || {
        if let Some(jump) = take_request(workspace.jump)
            && let Some(name) = node_at(canvas, &jump)
        {
            canvas.reveal(&name);
        }
    });
    let is_far = Memo::new(move |_| canvas.viewport.get().zoom < FAR_ZOOM);
    let transform = move || canvas.viewport.get().transform();
    view! {
        <div
            class="canvas"
            class:far=is_far
            node_ref=canvas.surface
            tabindex="0"
            role="application"
            aria-label="Canvas"
            style=move || canvas.viewport.get().grid_style()
            on:pointerdown=move |event| canvas.on_press(&event)
            on:pointermove=move |event| canvas.on_drag(&event)
            on:pointerup=move |event| canvas.on_release(&event)
            on:pointercancel=move |_| canvas.abandon_gesture()
            on:dblclick=move |event| canvas.on_double_click(&event)
            on:contextmenu=move |event| event.prevent_default()
            on:wheel=move |event| canvas.viewport.write().follow_wheel(&event, canvas.surface_bounds())
            on:keydown=move |event| canvas.on_key(&event)
        >
            <svg class:dragging=canvas.is_dragging>
                <g transform=transform>
                    <Wires />
                    <Bundles />
                    <Nodes />
                    <UnpushedMarks />
                    <InputValues />
                </g>
            </svg>
            <MovingLayers />
            <p class="empty">{move || hint(canvas)}</p>
            <ValuePrompt />
        </div>
    }
}

/// The name of the node whose text the jump leads into.
fn node_at(canvas: Canvas, jump: &Jump) -> Option<String> {
    let survey = canvas.ide.workspace.survey.get_untracked();
    let path = canvas.path.get_untracked()?;
    let file = survey.find(&path)?;
    let offset = byte_offset(file.text, jump.range.start);
    let scene = canvas.scene.get_untracked();
    Some(scene.node_at(Span::new(file.id, offset..offset))?.name.clone())
}

fn hint(canvas: Canvas) -> &'static str {
    let scene = canvas.scene.read();
    if !scene.is_readable {
        "This file cannot be read. The problems below say why."
    } else if scene.nodes.is_empty() {
        "Drag blocks here from the right, and drag from pin to pin to wire them."
    } else {
        ""
    }
}
