//! The picture editor's surface, which takes the pointer and the keys, and its buttons.

use std::collections::BTreeSet;

use leptos::prelude::*;
use plantroom_core::compare;
use plantroom_core::diagram::Rectangle;
use plantroom_core::picture::{Spot, Symbol, bounds, turned};

use super::pointer::handles;
use super::state::{Gesture, PictureEditor};
use crate::canvas::{SurfaceBounds, ZOOM_IN, ZOOM_OUT, step_buttons};
use crate::drawing::{self, rectangle};
use crate::live::{line_data, symbol_view};
use crate::widgets::{Icon, IconButton};

/// The symbols show the target's values while they are edited.
#[component]
pub fn PictureSheet() -> impl IntoView {
    let editor = PictureEditor::get();
    // Another file or another project starts with all of it in view, and nothing selected.
    Effect::new(move || {
        editor.path.track();
        editor.ide.workspace.id.track();
        editor.surface.track();
        editor.selection.set(BTreeSet::new());
        editor.sketch.set(None);
        editor.fit();
    });
    let paper = move || {
        let size = editor.picture.read().as_ref()?.size;
        Some(rectangle(Rectangle::between((0, 0), size), "paper", 0))
    };
    let symbols = move || {
        let feed = editor.ide.feed();
        let draw = move |symbol: Symbol| {
            let file = symbol.file.clone().unwrap_or_default();
            let graphic = Signal::derive(move || editor.graphics.read().get(&file).cloned());
            symbol_view(feed, symbol, graphic, None)
        };
        view! { <For each=move || editor.shown_symbols() key=Symbol::clone children=draw /> }
    };
    view! {
        <div
            class="canvas picture-sheet"
            class:sketching=move || editor.sketch.read().is_some()
            node_ref=editor.surface
            tabindex="0"
            role="application"
            aria-label="Picture sheet"
            style=move || editor.viewport.get().grid_style()
            on:pointerdown=move |event| editor.on_press(&event)
            on:pointermove=move |event| editor.on_drag(&event)
            on:pointerup=move |_| editor.on_release()
            on:pointercancel=move |_| editor.abandon_gesture()
            on:contextmenu=move |event| event.prevent_default()
            on:wheel=move |event| { editor.viewport.write().follow_wheel(&event, SurfaceBounds::of(editor.surface)) }
            on:keydown=move |event| editor.on_key(&event)
        >
            <svg class="picture">
                <g transform=move || {
                    editor.viewport.get().transform()
                }>
                    {paper} <g>{symbols}</g> {move || unpushed_marks(editor)} {move || selection_marks(editor)}
                    {move || gesture_marks(editor)}
                </g>
            </svg>
            <p class="empty">{move || hint(editor)}</p>
        </div>
    }
}

/// For the bar above the sheet.
#[component]
pub fn PictureTools() -> impl IntoView {
    let editor = PictureEditor::get();
    let disabled = Signal::derive(move || editor.selection.read().is_empty());
    let percent = move || format!("{:.0}%", editor.viewport.get().zoom * 100.0);
    view! {
        {step_buttons(editor.ide.workspace)}
        <IconButton symbol=Icon::Turn label="Turn" disabled on_click=move || editor.change_selection(turned) />
        <IconButton symbol=Icon::Bin label="Delete" disabled on_click=move || editor.remove_selection() />
        <IconButton symbol=Icon::Minus label="Zoom out" on_click=move || editor.zoom(ZOOM_OUT) />
        <span class="zoom">{percent}</span>
        <IconButton symbol=Icon::Plus label="Zoom in" on_click=move || editor.zoom(ZOOM_IN) />
        <button class="plain small" title="Fit (0)" on:click=move |_| editor.fit()>
            "Fit"
        </button>
    }
}

/// The open file, where that is a photo and has no text.
#[component]
pub fn GraphicPreview() -> impl IntoView {
    let editor = PictureEditor::get();
    let path = editor.ide.workspace.path;
    view! {
        <div class="page graphic-preview">
            <img src=move || editor.graphics.read().get(&*path.read()).cloned() alt=path />
        </div>
    }
}

/// While live, a frame round each symbol that differs from the gateway's.
fn unpushed_marks(editor: PictureEditor) -> Option<impl IntoView> {
    let running = editor.ide.unpushed.running.get()?;
    let survey = editor.ide.workspace.survey.get();
    let symbols = compare::symbols(&running, &survey.project, &editor.path.get()?);
    let frame =
        |(symbol, change): (Symbol, _)| drawing::outline(&symbol.name, bounds(&symbol), change);
    Some(view! { <g class="marks">{symbols.into_iter().map(frame).collect_view()}</g> })
}

/// A frame round each selected symbol. One that is selected alone also has its handles.
fn selection_marks(editor: PictureEditor) -> Vec<AnyView> {
    let selected = editor.selected();
    let reshaped = editor.reshaped.read();
    let mut marks = Vec::new();
    for symbol in &selected {
        let symbol = reshaped.get(&symbol.name).unwrap_or(symbol);
        if symbol.kind.is_line() {
            marks.push(outline(&symbol.points));
        } else {
            marks.push(rectangle(bounds(symbol), "chosen", 0).into_any());
        }
        if selected.len() == 1 {
            marks.extend(handles(symbol).into_iter().map(handle));
        }
    }
    marks
}

fn gesture_marks(editor: PictureEditor) -> Vec<AnyView> {
    let mut marks = Vec::new();
    if let Gesture::Band { from, to } = editor.gesture.get() {
        marks.push(rectangle(Rectangle::between(from, to), "band", 0).into_any());
    }
    if let Some(line) = editor.sketch.get()
        && !line.points.is_empty()
    {
        marks.push(outline(&line.points));
        marks.extend(line.points.into_iter().map(handle));
    }
    marks
}

fn outline(points: &[Spot]) -> AnyView {
    view! { <path class="chosen" d=line_data(points)></path> }.into_any()
}

fn handle(at: Spot) -> AnyView {
    rectangle(Rectangle::between(at, at).grown(4), "handle", 1).into_any()
}

fn hint(editor: PictureEditor) -> &'static str {
    if editor.sketch.read().is_some() {
        return "Click each corner. A double click or Enter ends the line, and Esc drops it.";
    }
    match &*editor.picture.read() {
        None => "This picture cannot be read. The problems below say why.",
        Some(picture) if picture.symbols.is_empty() => {
            "Drag symbols here from the right. Then drag values onto them."
        }
        Some(_) => "",
    }
}
