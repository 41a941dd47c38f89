//! The Scenarios page, which proves a change: by scenarios, and by replays of the real plant.

mod logger;
mod replay;
mod results;

use leptos::prelude::*;
use plantroom_core::protocol::Command;
use plantroom_core::scenario;

use super::page::Page;
use crate::actions::simulation::run_scenarios;
use crate::actions::target::on_simulator;
use crate::failure::Failure;
use crate::ide::Ide;
use crate::widgets::{Icon, icon};
use crate::workspace::PageId;
use replay::ReplaySection;
use results::results;

/// What a new scenario starts as.
const OUTLINE: &str = "scenario What should happen
# set Main.In = 5
wait 1m
# expect Main.Out > 4 within 30s
";

pub const PAGE: Page = Page {
    id: PageId::SCENARIOS,
    label: "Scenarios",
    symbol: Icon::Check,
    help: "scenarios.md",
    has_dock: false,
    is_for_gateway: false,
    view: |_| view! { <ScenariosPage /> }.into_any(),
};

#[component]
fn ScenariosPage() -> impl IntoView {
    let ide = Ide::get();
    let workspace = ide.workspace;
    let feed = ide.simulator.feed;
    let has_errors = Memo::new(move |_| workspace.checked.read().image.is_none());
    let has_scenarios =
        Memo::new(move |_| scenario::files(&workspace.project.read()).next().is_some());
    let add = move |_| ide.toasts.report(workspace.add_scenario(OUTLINE));
    let has_not_run = move || ide.simulator.status.read().second == 0;
    let cannot_run = move || has_errors.get() || !has_scenarios.get() || !feed.has_app();
    let hint = move || {
        if feed.report.read().is_some() {
            ""
        } else if has_errors.get() {
            "Mend the project's errors to run its scenarios."
        } else if has_scenarios.get() {
            "Each scenario starts from a fresh simulation, and leaves the one in hand alone."
        } else {
            "A scenario sets inputs over time and expects things of the outputs. \
             Write one, or drive the simulator by hand and record that."
        }
    };
    view! {
        <div class="page">
            <header>
                <h2>"Scenarios"</h2>
                <button on:click=add>{icon(Icon::Plus)}"New scenario"</button>
                <button
                    title="Simulate with the readings in a logger's CSV file"
                    disabled=has_errors
                    on:click=move |_| on_simulator(ide, move || logger::import_log(ide))
                >
                    "Import a log"
                </button>
                <button
                    title="Turn what you have done in the simulator into a scenario"
                    disabled=has_not_run
                    on:click=move |_| ide.attempt(record(ide))
                >
                    "Record this run"
                </button>
                <button class="primary" disabled=cannot_run on:click=move |_| run_scenarios(ide)>
                    {icon(Icon::Play)}
                    "Run all"
                </button>
            </header>
            {move || feed.report.get().map(|report| results(ide, report))}
            <p class="empty">{hint}</p>
            <ReplaySection />
        </div>
    }
}

async fn record(ide: Ide) -> Result<(), Failure> {
    let text = ide.simulator.feed.ask(Command::Record).await?.text.unwrap_or_default();
    ide.workspace.add_scenario(&text)
}
