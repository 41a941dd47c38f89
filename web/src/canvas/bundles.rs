//! The layer of bundles. Each is drawn over the wires that share it.

use leptos::prelude::*;
use plantroom_core::diagram::scene::{Bundle, Scene};

use super::state::Canvas;
use crate::drawing::wire_path;

#[component]
pub fn Bundles() -> impl IntoView {
    let canvas = Canvas::get();
    let bundles = move || {
        let scene = canvas.scene.read();
        scene.bundles.iter().map(|bundle| bundle_view(canvas, bundle, &scene)).collect_view()
    };
    view! { <g>{bundles}</g> }
}

fn bundle_view(canvas: Canvas, bundle: &Bundle, scene: &Scene) -> impl IntoView + use<> {
    let from = scene.nodes[bundle.from].name.clone();
    let to = scene.nodes[bundle.to].name.clone();
    let title = format!("{} wires from {from} to {to}", bundle.count);
    let outline: String = bundle.stretches.iter().map(|stretch| wire_path(stretch)).collect();
    let is_touched = move || {
        let selection = canvas.selection.read();
        selection.contains(&from) || selection.contains(&to)
    };
    view! {
        <path class="bundle" class:touched=is_touched d=outline>
            <title>{title}</title>
        </path>
    }
}
