//! A curve whose points are dragged, or moved by key.

use leptos::ev::{KeyboardEvent, PointerEvent};
use leptos::prelude::*;
use plantroom_core::schedules::curve::CurvePoint;

use super::axis::MARGIN;
use super::curve_editor::{CurveEditor, HEIGHT, WIDTH};
use super::edited::Edited;
use crate::widgets::capture_pointer;

/// More points than this have no room for their numbers.
const MAX_LABELLED: usize = 12;

#[component]
pub fn CurveDrawing(
    curve: Edited<Vec<CurvePoint>>,
    /// A curve to compare with, which is drawn dashed.
    #[prop(optional, into)]
    earlier: Signal<Vec<CurvePoint>>,
    /// Where the plant is on the curve now.
    #[prop(optional, into)]
    operating_point: Signal<Option<CurvePoint>>,
) -> impl IntoView {
    let others =
        Signal::derive(move || earlier.get().into_iter().chain(operating_point.get()).collect());
    let editor = CurveEditor::new(curve, others);
    let count = Memo::new(move |_| editor.points.read().len());
    let handles = move || (0..count.get()).map(|index| handle(editor, index)).collect_view();
    view! {
        <svg
            class="curve"
            class:crowded=move || { count.get() > MAX_LABELLED }
            role="group"
            aria-label="The curve"
            viewBox=format!("0 0 {WIDTH} {HEIGHT}")
            node_ref=editor.drawing
            on:pointermove=move |event| editor.drag(&event)
            on:pointerup=move |_| editor.release()
            on:pointercancel=move |_| editor.cancel()
            on:dblclick=move |event| editor.add_point(&event)
        >
            <g aria-hidden="true">{move || grid(editor)}</g>
            <polyline class="earlier" points=move || line_points(editor, &earlier.read()) />
            <polyline points=move || line_points(editor, &editor.points.read()) />
            <g>{handles}</g>
            <path class="operating-point" d=move || operating_point.get().map(|point| marker(editor, point)) />
        </svg>
    }
}

/// A point that can be grabbed or given the focus, with its two values above it.
fn handle(editor: CurveEditor, index: usize) -> impl IntoView {
    let point = Memo::new(move |_| editor.points.read().get(index).copied().unwrap_or_default());
    let x = move || editor.place_of(point.get()).0;
    let y = move || editor.place_of(point.get()).1;
    let reading = move || format!("{}, {}", point.get().0, point.get().1);
    let grab = move |event: PointerEvent| {
        if !editor.curve.is_locked.get_untracked() && capture_pointer(&event) {
            editor.grab(index, &event);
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
        <text x=x y=move || y() - 11.0 class="reading" aria-hidden="true">
            {reading}
        </text>
        <circle
            class="reach"
            cx=x
            cy=y
            r="12"
            tabindex="0"
            role="slider"
            aria-label=format!("Point {}", index + 1)
            aria-valuenow=move || point.get().1
            aria-valuetext=reading
            on:pointerdown=grab
            // A finger on a point drags it, and anywhere else it scrolls the page.
            on:touchstart=|event| event.prevent_default()
            on:keydown=on_key
        />
        <circle class="knob" cx=x cy=y r="6" />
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
fn line_points(editor: CurveEditor, points: &[CurvePoint]) -> String {
    let places: Vec<_> = points.iter().map(|&point| editor.place_of(point)).collect();
    let (Some(first), Some(last)) = (places.first(), places.last()) else { return String::new() };
    let mut corners = vec![format!("{MARGIN},{}", first.1)];
    corners.extend(places.iter().map(|(x, y)| format!("{x},{y}")));
    corners.push(format!("{},{}", WIDTH - MARGIN, last.1));
    corners.join(" ")
}

/// A diamond, with a line to each axis.
fn marker(editor: CurveEditor, point: CurvePoint) -> String {
    let (x, y) = editor.place_of(point);
    format!("M{MARGIN},{y}H{x}M{x},{y}V{}M{x},{y}m0,-5l5,5l-5,5l-5,-5z", HEIGHT - MARGIN)
}
