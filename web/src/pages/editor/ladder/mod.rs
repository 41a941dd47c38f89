//! The open OpenBAS script as rungs that can be edited, with the power flow of whichever target is on show.
//!
//! The core lays the ladder out, works out the flow and makes each edit to the script's text. So this holds only a
//! selection: `state` has it, `commands` and `keys` act on it, and the other modules are its views.

mod commands;
mod form;
mod grid;
mod keys;
mod part;
mod power;
mod rung;
mod state;
mod tools;

use leptos::prelude::*;

use crate::ide::Ide;
use grid::Grid;
use power::LadderPower;
use rung::rung_view;
use state::LadderEditor;
use tools::{selection_buttons, toolbar};

const EMPTY_HINT: &str =
    "This program has no rungs yet. Press Rung, or the key R, to add the first.";

/// It is drawn again when the project changes. A new frame only changes classes and numbers.
#[component]
pub fn LadderView() -> impl IntoView {
    let editor = LadderEditor::new(Ide::get());
    let power = LadderPower::follow(editor.ide, editor.ladder);
    let sheet = editor.sheet;
    view! {
        {toolbar(editor)}
        <div
            class="ladder fed"
            role="application"
            aria-label="Ladder"
            data-help="ladder.md"
            tabindex="0"
            node_ref=sheet
            class:dragging=move || editor.dragged_rung.get().is_some()
            on:keydown=move |event| editor.on_key(&event)
            on:pointerup=move |_| editor.dragged_rung.set(None)
            on:pointerleave=move |_| editor.dragged_rung.set(None)
        >
            {move || rungs(editor, power)}
        </div>
        <div class="ladder-status" data-help="ladder.md">
            <span aria-live="polite">{move || editor.describe_selection()}</span>
            <span class="muted">{move || power.note()}</span>
            {selection_buttons(editor)}
        </div>
    }
}

fn rungs(editor: LadderEditor, power: LadderPower) -> impl IntoView {
    let ladder = editor.ladder.get();
    let grid = Grid { last_column: ladder.last_column };
    let hint = if ladder.rungs.is_empty() { EMPTY_HINT } else { "" };
    let rung = |(index, rung)| rung_view(editor, grid, power.of_rung(index), rung);
    let rungs = ladder.rungs.iter().cloned().enumerate().map(rung).collect_view();
    view! {
        {rungs}
        <p class="empty">{hint}</p>
    }
}
