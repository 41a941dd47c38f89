//! The Curves tab: a card for each curve, whose points are dragged, moved by key, or typed.

use leptos::ev::{KeyboardEvent, PointerEvent};
use leptos::prelude::*;

use super::axis::MARGIN;
use super::compiled::CompiledApp;
use super::curve_editor::{CurveEditor, HEIGHT, WIDTH};
use crate::ide::Ide;
use crate::widgets::{SmallButton, capture_pointer};

#[component]
pub fn Curves(app: CompiledApp) -> impl IntoView {
    // A memo of the names alone, so that moving a point does not take the focus from it.
    let names = Memo::new(move |_| {
        app.with(|app| app.curves.iter().map(|curve| curve.name.clone()).collect::<Vec<_>>())
    });
    let cards = move || {
        let card = |name| view! { <CurveCard app name /> };
        names.get().into_iter().map(card).collect_view()
    };
    let hint = move || {
        if names.read().is_empty() {
            "There are no curves. A program declares one under CURVES."
        } else {
            ""
        }
    };
    view! {
        <div class="cards wide">{cards}</div>
        <p class="empty">{hint}</p>
    }
}

#[component]
fn CurveCard(app: CompiledApp, name: String) -> impl IntoView {
    let editor = CurveEditor::new(Ide::get(), app, name.clone());
    let count = Memo::new(move |_| editor.points.read().len());
    let handles = move || (0..count.get()).map(|index| handle(editor, index)).collect_view();
    view! {
        <article class="card" aria-label=name.clone()>
            <header>
                <h4>{name.clone()}</h4>
                <span class="muted">"Drag a point. Double-click to add one."</span>
                <SmallButton label="Points" on_click=move || editor.open_table() />
            </header>
            <svg
                class="curve"
                viewBox=format!("0 0 {WIDTH} {HEIGHT}")
                node_ref=editor.drawing
                on:pointermove=move |event| editor.drag(&event)
                on:pointerup=move |_| editor.release()
                on:dblclick=move |event| editor.add_point(&event)
            >
                <g>{move || grid(editor)}</g>
                <polyline points=move || line_points(editor) />
                <g>{handles}</g>
            </svg>
        </article>
    }
}

/// A point that can be grabbed or given the focus, with its two values above it.
fn handle(editor: CurveEditor, index: usize) -> impl IntoView {
    let point = Memo::new(move |_| editor.points.read().get(index).copied().unwrap_or_default());
    let x = move || editor.place_of(point.get()).0;
    let y = move || editor.place_of(point.get()).1;
    let reading = move || format!("{}, {}", point.get().0, point.get().1);
    let grab = move |event: PointerEvent| {
        if capture_pointer(&event) {
            editor.grab(index);
        }
    };
    let on_key = move |event: KeyboardEvent| {
        match event.key().as_str() {
            "ArrowLeft" => editor.nudge(index, -1.0, 0.0),
            "ArrowRight" => editor.nudge(index, 1.0, 0.0),
            "ArrowUp" => editor.nudge(index, 0.0, 1.0),
            "ArrowDown" => editor.nudge(index, 0.0, -1.0),
            "Delete" | "Backspace" => return editor.remove_point(index),
            _ => return,
        }
        event.prevent_default();
    };
    view! {
        <text x=x y=move || y() - 10.0 class="reading">
            {reading}
        </text>
        <circle
            cx=x
            cy=y
            r="6"
            tabindex="0"
            role="slider"
            aria-label=format!("Point {}", index + 1)
            on:pointerdown=grab
            on:keydown=on_key
        />
    }
}

fn grid(editor: CurveEditor) -> impl IntoView {
    let axes = editor.axes.get();
    let upright = |value: f64| {
        let x = axes.input.place_of(value);
        let bottom = HEIGHT - MARGIN;
        view! {
            <line x1=x x2=x y1=MARGIN y2=bottom />
            <text x=x y=bottom + 15.0>
                {value}
            </text>
        }
    };
    let level = |value: f64| {
        let y = HEIGHT - axes.output.place_of(value);
        view! {
            <line x1=MARGIN x2=WIDTH - MARGIN y1=y y2=y />
            <text x=MARGIN - 16.0 y=y + 3.0>
                {value}
            </text>
        }
    };
    (axes.input.ticks().map(upright).collect_view(), axes.output.ticks().map(level).collect_view())
}

/// The line is level beyond its ends, as the runtime has it.
fn line_points(editor: CurveEditor) -> String {
    let places: Vec<_> = editor.points.read().iter().map(|&point| editor.place_of(point)).collect();
    let (Some(first), Some(last)) = (places.first(), places.last()) else { return String::new() };
    let mut corners = vec![format!("{MARGIN},{}", first.1)];
    corners.extend(places.iter().map(|(x, y)| format!("{x},{y}")));
    corners.push(format!("{},{}", WIDTH - MARGIN, last.1));
    corners.join(" ")
}
