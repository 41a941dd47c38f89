//! The scenarios' results: which passed, why the others failed, and which lines none reached.

use leptos::prelude::*;
use plantroom_core::number;
use plantroom_core::protocol::Command;
use plantroom_core::scenario::{Failure, Outcome, Report};

use crate::ide::{DockTab, Ide, Target};
use crate::live::{elapsed_text, line_link};
use crate::widgets::{SmallButton, sentence};

/// How many of a file's unreached lines get a link. The editor marks them all.
const MAX_LINKS: usize = 60;

/// The verdict, a row for each scenario, and the coverage.
pub fn results(ide: Ide, report: Report) -> impl IntoView {
    let total = report.outcomes.len();
    let verdict = match report.failures() {
        0 => format!("All {total} passed"),
        failures => format!("{failures} of {total} failed"),
    };
    let coverage = coverage(ide, report.lines as usize, report.unreached);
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

/// `unreached` has the lines of each file, by its path.
fn coverage(ide: Ide, total: usize, unreached: Vec<(String, Vec<u32>)>) -> impl IntoView {
    let missed: usize = unreached.iter().map(|(_, lines)| lines.len()).sum();
    let heading = format!("{} of {total} lines were reached", total - missed);
    let note = if missed > 0 { "These were not, and are marked in the editor:" } else { "" };
    let file_links = |(path, lines): (String, Vec<u32>)| {
        let links =
            lines.into_iter().take(MAX_LINKS).map(|line| line_link(ide, path.clone(), line));
        view! { <p class="operands">{links.collect_view()}</p> }
    };
    view! {
        <div class="heading">
            <h3>{heading}</h3>
            <span class="muted">{note}</span>
        </div>
        {unreached.into_iter().map(file_links).collect_view()}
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
        ide.target.set(Target::Simulator);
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
            </td>
            <td>{link}</td>
            <td class="muted right">{elapsed_text(outcome.seconds)}</td>
            <td class="buttons">
                <SmallButton label=action on_click=play />
            </td>
        </tr>
    }
}

/// The line that failed, the reason, and the values that it mentions as they were then.
fn failure_details(failure: Failure) -> impl IntoView {
    let mut values = String::new();
    for (name, value) in &failure.values {
        values += &format!(" · {name} = {}", number::rounded(*value, None));
    }
    view! {
        <p>
            <code>{failure.place.text}</code>
        </p>
        <p class="muted">{sentence(&failure.reason)}", at "{failure.time}{values}</p>
    }
}
