//! The open OpenBAS script as rungs, with the power flow of whichever target is on show.
//!
//! The core lays the ladder out in rows and columns, and works out the flow. This only draws it.

mod grid;
mod part;
mod power;
mod rung;

use leptos::prelude::*;
use plantroom_core::openbas::ladder::Ladder;

use crate::ide::Ide;
use grid::Grid;
use power::LadderPower;
use rung::rung_view;

/// It is drawn again when the project changes. A new frame only changes classes and numbers.
#[component]
pub fn LadderView() -> impl IntoView {
    let ide = Ide::get();
    view! {
        <div class="ladder fed" aria-label="Ladder">
            {move || rungs(ide)}
        </div>
    }
}

fn rungs(ide: Ide) -> impl IntoView {
    let workspace = ide.workspace;
    let ladder = Ladder::of(&workspace.survey.read().project, &workspace.path.read());
    let grid = Grid { last_column: ladder.last_column };
    let hint = if ladder.rungs.is_empty() { "This program has no logic to draw yet." } else { "" };
    let power = LadderPower::follow(ide, ladder.clone());
    let rung = |(index, rung)| rung_view(workspace, grid, power.of_rung(index), rung);
    let rungs = ladder.rungs.into_iter().enumerate().map(rung).collect_view();
    view! {
        {rungs}
        <p class="empty">{hint}</p>
    }
}
