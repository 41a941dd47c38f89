//! One rung: its labels and comment, the two rails, and the wires and parts between them.

use leptos::ev::KeyboardEvent;
use leptos::prelude::*;
use plantroom_core::openbas::ladder::{Rung, Wire};

use super::grid::{Grid, RAIL_X, ROW_HEIGHT, WIRE_Y};
use super::part::part_view;
use super::power::RungPower;
use crate::workspace::Workspace;

/// A click on it goes to its line of the script.
pub fn rung_view(workspace: Workspace, grid: Grid, power: RungPower, rung: Rung) -> impl IntoView {
    let span = rung.span;
    let on_key = move |event: KeyboardEvent| {
        if event.key() == "Enter" {
            workspace.go_to_span(span);
        }
    };
    let rail_has_power = power.at(0);
    // The scan did not reach it, because of a jump or a subroutine that was not called.
    let is_skipped = move || !rail_has_power.get() && power.is_known();
    let right = grid.right_rail();
    let width = right + RAIL_X;
    let height = rung.rows.max(1) * ROW_HEIGHT;
    let size = format!("max-width: {width}px; min-width: {}px", right * 2 / 3);
    let labels = rung.labels.into_iter().map(|label| view! { <span class="tag">{label}</span> });
    let wires = rung.wires.iter().map(|wire| wire_view(grid, power, wire)).collect_view();
    let parts = rung.parts.into_iter().map(|part| part_view(grid, power, part)).collect_view();
    view! {
        <div
            class="rung"
            role="button"
            tabindex="0"
            title="Go to the source"
            class:skipped=is_skipped
            on:click=move |_| workspace.go_to_span(span)
            on:keyup=on_key
        >
            <span class="number">{power.index + 1}</span>
            <div style=size>
                <p>{labels.collect_view()}{rung.comment}</p>
                <svg viewBox=format!("0 0 {width} {height}")>
                    <path class="rail" class:on=rail_has_power d=format!("M{RAIL_X} 0V{height}")></path>
                    <path class="rail" d=format!("M{right} 0V{height}")></path>
                    {wires}
                    {parts}
                </svg>
            </div>
        </div>
    }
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
    let has_power = power.at(wire.node);
    view! { <path d=path class:on=has_power></path> }
}
