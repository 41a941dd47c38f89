//! What the search has found, or how near each rule came to breaking, and what was tried.

use gloo::timers::future::TimeoutFuture;
use leptos::prelude::*;
use plantroom_core::protocol::Command;
use plantroom_core::stress::{Finding, RuleResult, SearchReport};

use crate::actions::simulation::explain_value;
use crate::actions::target::on_simulator;
use crate::failure::Failure;
use crate::ide::Ide;
use crate::live::{coverage, failure_details};
use crate::widgets::SmallButton;
use crate::workspace::PageId;

/// How often it looks whether a finding has been played to its breach.
const LOOK_MS: u32 = 50;

pub fn search_result(ide: Ide, report: SearchReport) -> impl IntoView {
    let account =
        report.account().into_iter().map(|sentence| view! { <p class="muted">{sentence}</p> });
    let verdict = match report.finding {
        Some(finding) => finding_view(ide, finding).into_any(),
        None => rules_that_held(report.rules).into_any(),
    };
    view! {
        {verdict}
        {account.collect_view()}
        {coverage(ide, report.lines as usize, report.unreached, "No run reached these:")}
    }
}

fn finding_view(ide: Ide, finding: Finding) -> impl IntoView {
    let heading = format!("The rule “{}” can be broken", finding.rule);
    let scenario = finding.scenario.clone();
    let details = finding.outcome.failure.clone().map(failure_details);
    let finding = StoredValue::new(finding);
    let go_to_breach = move || {
        let finding = finding.get_value();
        on_simulator(ide, move || ide.attempt(go_to_breach(ide, finding.clone())));
    };
    let keep = move || ide.toasts.report(ide.workspace.add_scenario(&finding.get_value().scenario));
    view! {
        <div class="heading">
            <span class="tag error">"broken"</span>
            <h3 class="grow">{heading}</h3>
            <SmallButton label="Keep as a scenario" on_click=keep />
            <SmallButton label="Go to the breach" on_click=go_to_breach />
        </div>
        {details}
        <pre aria-label="Scenario">{scenario}</pre>
    }
}

fn rules_that_held(rules: Vec<RuleResult>) -> impl IntoView {
    let row = |rule: RuleResult| {
        let nearest = rule.nearest();
        view! {
            <tr class="outcome">
                <td>
                    <span class="tag sound">"held"</span>
                </td>
                <td class="wide">
                    <p>{rule.name}</p>
                    <p class="muted">"Nearest: "{nearest}</p>
                </td>
            </tr>
        }
    };
    view! {
        <div class="heading">
            <h3>"No rule was broken"</h3>
            <span class="muted">"That is no proof that none can be."</span>
        </div>
        <table class="list" aria-label="Rules">
            <tbody>{rules.into_iter().map(row).collect_view()}</tbody>
        </table>
    }
}

/// Plays the finding in the simulator, and asks why the rule's first value is what it is there.
async fn go_to_breach(ide: Ide, finding: Finding) -> Result<(), Failure> {
    let feed = ide.simulator.feed;
    feed.execute(Command::PlayText { scenario: finding.scenario }).await?;
    ide.workspace.page.set(PageId::EDITOR);
    while feed.frame.read_untracked().speed.is_some_and(|speed| speed > 0.0) {
        TimeoutFuture::new(LOOK_MS).await;
    }
    if let Some(failure) = finding.outcome.failure
        && let Some((name, _)) = failure.values.into_iter().next()
    {
        explain_value(ide, name);
    }
    Ok(())
}
