//! The canvas's buttons, for the bar above it.

use leptos::prelude::*;

use super::state::Canvas;
use super::viewport::{ZOOM_IN, ZOOM_OUT};
use crate::widgets::{Icon, IconButton};
use crate::workspace::{Direction, Workspace};

#[component]
pub fn CanvasTools() -> impl IntoView {
    let canvas = Canvas::get();
    let percent = move || format!("{:.0}%", canvas.viewport.get().zoom * 100.0);
    let whole_window_button = move || {
        let (symbol, label) = if canvas.ide.panes.is_whole_window() {
            (Icon::Shrink, "Leave the whole window (F)")
        } else {
            (Icon::Expand, "Whole window (F)")
        };
        view! { <IconButton symbol label on_click=move || canvas.switch_whole_window() /> }
    };
    view! {
        {step_buttons(canvas.ide.workspace)}
        <IconButton symbol=Icon::Note label="Add a comment" on_click=move || canvas.add_comment() />
        <IconButton symbol=Icon::Blocks label="Arrange by the flow of data" on_click=move || canvas.arrange() />
        <IconButton symbol=Icon::Minus label="Zoom out" on_click=move || canvas.zoom(ZOOM_OUT) />
        <span class="zoom">{percent}</span>
        <IconButton symbol=Icon::Plus label="Zoom in" on_click=move || canvas.zoom(ZOOM_IN) />
        <button class="plain small" title="Fit (0)" on:click=move |_| canvas.fit()>
            "Fit"
        </button>
        {whole_window_button}
    }
}

/// Undo and redo.
pub fn step_buttons(workspace: Workspace) -> impl IntoView {
    let step_button = move |symbol, label: &'static str, direction| {
        let disabled = Signal::derive(move || !workspace.can_step(direction));
        view! { <IconButton symbol label disabled on_click=move || workspace.step(direction) /> }
    };
    [
        step_button(Icon::Undo, "Undo", Direction::Undo),
        step_button(Icon::Redo, "Redo", Direction::Redo),
    ]
}
