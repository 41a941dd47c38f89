//! The scenarios' results: which passed, why the others failed, and which lines none reached.

use leptos::prelude::*;
use plantroom_core::protocol::Command;
use plantroom_core::scenario::{Outcome, Report};

use crate::actions::target::on_simulator;
use crate::ide::{DockTab, Ide};
use crate::live::{coverage, elapsed_text, failure_details, line_link};
use crate::widgets::{SmallButton, remarks};

/// The verdict, a row for each scenario, and the coverage.
pub fn results(ide: Ide, report: Report) -> impl IntoView {
    let total = report.outcomes.len();
    let verdict = match report.failures() {
        0 => format!("All {total} passed"),
        failures => format!("{failures} of {total} failed"),
    };
    let note = "These were not, and are marked in the editor:";
    let coverage = coverage(ide, report.lines as usize, report.unreached, note);
    let row = |(index, outcome)| outcome_row(ide, index, outcome);
    let rows = report.outcomes.into_iter().enumerate().map(row).collect_view();
    view! {
        <div class="heading">
            <h3>{verdict}</h3>
        </div>
        <table class="list" aria-label="Results">
            <tbody>{rows}</tbody>
        </table>
        {coverage}
    }
}

fn outcome_row(ide: Ide, scenario: usize, outcome: Outcome) -> impl IntoView {
    let (class, verdict, action) = match outcome.failure {
        Some(_) => ("tag error", "failed", "Go to the failure"),
        None => ("tag sound", "ok", "Play"),
    };
    let place = match &outcome.failure {
        Some(failure) => failure.place.clone(),
        None => outcome.place,
    };
    let link = line_link(ide, place.path.clone(), place.line);
    let play = move || {
        ide.dock_tab.set(Some(DockTab::Trend));
        ide.workspace.go_to_line(&place.path, place.line);
        ide.tell(ide.simulator.feed, Command::Play { scenario });
    };
    view! {
        <tr class="outcome">
            <td>
                <span class=class>{verdict}</span>
            </td>
            <td class="wide">
                <p>{outcome.name}</p>
                {outcome.failure.map(failure_details)}
                {remarks(outcome.warnings)}
            </td>
            <td>{link}</td>
            <td class="muted right">{elapsed_text(outcome.seconds)}</td>
            <td class="buttons">
                <SmallButton label=action on_click=move || on_simulator(ide, play.clone()) />
            </td>
        </tr>
    }
}
