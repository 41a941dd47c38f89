//! One rung: its labels and comment, the two rails, and the wires and parts between them.

use leptos::prelude::*;
use plantroom_core::openbas::ladder::{Edit, Item, Rung, RungState, Selection, Shape, Wire};

use super::grid::{Grid, RAIL_X, ROW_HEIGHT, WIRE_Y};
use super::part::part_view;
use super::power::RungPower;
use super::state::LadderEditor;

/// A click selects it, and its number drags it to another place.
pub fn rung_view(editor: LadderEditor, grid: Grid, power: RungPower, rung: Rung) -> impl IntoView {
    let index = power.index;
    let whole = Selection::of(index, Item::Rung);
    let selection =
        Memo::new(move |_| editor.selection.get().filter(|selection| selection.rung == index));
    let pick_up = move |_| {
        editor.select(Some(whole));
        editor.dragged_rung.set(Some(index));
    };
    let put_down = move |_| {
        if editor.dragged_rung.get_untracked().is_some_and(|dragged| dragged != index) {
            editor.attempt(Edit::MoveRung(index));
        }
    };
    let right = grid.right_rail();
    let width = right + RAIL_X;
    let height = rung.rows.max(1) * ROW_HEIGHT;
    let size = format!("max-width: {width}px; min-width: {}px", right * 2 / 3);
    let labels = rung.labels.into_iter().map(|label| view! { <span class="tag">{label}</span> });
    let wires = rung.wires.iter().map(|wire| wire_view(grid, power, wire)).collect_view();
    let mut parts = Vec::new();
    for (place, part) in rung.parts.into_iter().enumerate() {
        let is_joint = part.item.is_none() && part.shape != Shape::Inverter;
        if !is_joint {
            parts.push(part_view(editor, selection, grid, power, place, part));
        }
    }
    view! {
        <div
            class="rung"
            data-rung=index
            class:selected=move || selection.get() == Some(whole)
            class:current=move || selection.read().is_some()
            class:skipped=move || power.state() == RungState::PassedOver
            on:click=move |_| editor.select(Some(whole))
            on:dblclick=move |_| editor.edit_selected()
            on:pointerup=put_down
        >
            <span class="number" title="Drag to move the rung" on:pointerdown=pick_up>
                {index + 1}
            </span>
            <div style=size>
                <p>{labels.collect_view()}{move || changed_mark(editor, power)}{rung.comment}</p>
                <svg viewBox=format!("0 0 {width} {height}")>
                    <path class="rail" class:on=move || power.at(0) d=format!("M{RAIL_X} 0V{height}")></path>
                    <path class="rail" d=format!("M{right} 0V{height}")></path>
                    {wires}
                    {parts}
                </svg>
            </div>
        </div>
    }
}

/// A rung that the target has not run as it stands here has no power flow, and says so.
fn changed_mark(editor: LadderEditor, power: RungPower) -> Option<impl IntoView> {
    if power.state() != RungState::Changed {
        return None;
    }
    let text = if editor.ide.feed().is_simulated() { "not run yet" } else { "not on the gateway" };
    Some(view! { <span class="tag changed">{text}</span> })
}

/// A wire runs up or down first, and then across.
fn wire_view(grid: Grid, power: RungPower, wire: &Wire) -> impl IntoView + use<> {
    let (from_column, from_row) = wire.from;
    let (to_column, to_row) = wire.to;
    let path = format!(
        "M{} {}V{}H{}",
        grid.left_of(Some(from_column)),
        from_row * ROW_HEIGHT + WIRE_Y,
        to_row * ROW_HEIGHT + WIRE_Y,
        grid.left_of(to_column),
    );
    let node = wire.node;
    view! { <path d=path class:on=move || power.at(node)></path> }
}
