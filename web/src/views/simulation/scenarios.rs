//! The page that proves a change: scenarios, and replays of the real plant.

use leptos::prelude::*;
use plantroom_core::number;
use plantroom_core::places::Place;
use plantroom_core::protocol::{Command, Role};
use plantroom_core::scenario::{self, Outcome, Report};

use super::timeline::elapsed;
use super::{link_to, replay};
use crate::ide::{Ide, Mode, Tab};
use crate::widgets::{Icon, icon, sentence};
use crate::workspace::Page;

const OUTLINE: &str =
    "scenario What should happen\n# set Main.In = 5\nwait 1m\n# expect Main.Out > 4 within 30s\n";

pub fn run_scenarios(ide: Ide) {
    ide.mode.set(Mode::Simulator);
    ide.workspace.page.set(Page::Scenarios);
    ide.simulator.feed.report.set(None);
    ide.tell(ide.simulator.feed, Command::Test);
}

#[component]
pub fn Scenarios() -> impl IntoView {
    let ide = Ide::get();
    let (workspace, feed) = (ide.workspace, ide.simulator.feed);
    let has_errors = Memo::new(move |_| workspace.checked.read().image.is_none());
    let has_any = Memo::new(move |_| scenario::files(&workspace.project.read()).next().is_some());
    let record = move |_| {
        ide.attempt(async move {
            workspace.add_scenario(&feed.ask(Command::Record).await?.text.unwrap_or_default())
        })
    };
    let hint = move || match feed.report.read().is_some() {
        true => "",
        _ if has_errors.get() => "Mend the project's errors to run its scenarios.",
        _ if has_any.get() => {
            "Each scenario starts from a fresh simulation, and leaves the one in hand alone."
        }
        _ => {
            "A scenario sets inputs over time and expects things of the outputs. Write one, or drive the simulator by hand and record that."
        }
    };
    view! {
        <div class="page">
            <header>
                <h2>"Scenarios"</h2>
                <button on:click=move |_| ide.attempt(std::future::ready(workspace.add_scenario(OUTLINE)))>{icon(Icon::Plus)}"New scenario"</button>
                <button title="Turn what you have done in the simulator into a scenario" disabled=move || ide.simulator.status.read().second == 0 on:click=record>"Record this run"</button>
                <button class="primary" disabled=move || has_errors.get() || !has_any.get() || !feed.has_app() on:click=move |_| run_scenarios(ide)>{icon(Icon::Play)}"Run all"</button>
            </header>
            {move || feed.report.get().map(|report| results(ide, report))}
            <p class="empty">{hint}</p>
            <div class="heading apart">
                <h3 class="grow">"Replay the real plant"</h3>
                <button class="small" disabled=move || !feed.has_app() on:click=move |_| replay::open_file(ide)>"Open a recording"</button>
                <button class="small" disabled=move || !feed.has_app() || !ide.gateway.feed.allows(Role::Engineer) on:click=move |_| replay::ask_to_fetch(ide)>"Fetch from the gateway"</button>
            </div>
            <p class="muted">"The gateway records all that enters its runtime. A replay runs this project on that recording, and shows where its outputs would have differed."</p>
        </div>
    }
}

fn results(ide: Ide, report: Report) -> impl IntoView {
    let (failures, missed) =
        (report.failures(), report.unreached.iter().map(|(_, lines)| lines.len()).sum::<usize>());
    let verdict = if failures == 0 {
        format!("All {} passed", report.outcomes.len())
    } else {
        format!("{failures} of {} failed", report.outcomes.len())
    };
    let unreached = move |(path, lines): (String, Vec<u32>)| {
        let links = lines
            .into_iter()
            .take(60)
            .map(|line| link_to(ide, Place { path: path.clone(), line, text: String::new() }));
        view! { <p class="operands">{links.collect_view()}</p> }
    };
    view! {
        <div class="heading"><h3>{verdict}</h3></div>
        <table class="list" aria-label="Results"><tbody>{report.outcomes.into_iter().enumerate().map(|(index, outcome)| row(ide, index, outcome)).collect_view()}</tbody></table>
        <div class="heading"><h3>{format!("{} of {} lines were reached", report.lines as usize - missed, report.lines)}</h3><span class="muted">{(missed > 0).then_some("These were not, and are marked in the editor:")}</span></div>
        {report.unreached.into_iter().map(unreached).collect_view()}
    }
}

fn row(ide: Ide, scenario: usize, outcome: Outcome) -> impl IntoView {
    let has_failed = outcome.failure.is_some();
    let place = outcome.failure.as_ref().map_or(&outcome.place, |failure| &failure.place).clone();
    let failure = outcome.failure.map(|failure| {
        let values = failure.values.iter().map(|(name, value)| format!(" · {name} = {}", number::rounded(*value, None))).collect::<String>();
        view! { <p><code>{failure.place.text}</code></p><p class="muted">{sentence(&failure.reason)}", at "{failure.time}{values}</p> }
    });
    let shown = place.clone();
    let play = move |_| {
        ide.mode.set(Mode::Simulator);
        ide.tab.set(Some(Tab::Trend));
        ide.workspace.go_to_line(&shown.path, shown.line);
        ide.tell(ide.simulator.feed, Command::Play { scenario });
    };
    view! {
        <tr class="outcome">
            <td><span class=if has_failed { "tag error" } else { "tag sound" }>{if has_failed { "failed" } else { "ok" }}</span></td>
            <td class="wide"><p>{outcome.name}</p>{failure}</td>
            <td>{link_to(ide, place)}</td>
            <td class="muted right">{elapsed(outcome.seconds)}</td>
            <td class="buttons"><button class="small" on:click=play>{if has_failed { "Go to the failure" } else { "Play" }}</button></td>
        </tr>
    }
}
