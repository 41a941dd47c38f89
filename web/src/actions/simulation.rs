//! What only the simulator can do: run until something happens, stop at a line, and say why.

use leptos::prelude::*;
use plantroom_core::protocol::{Command, Moment};

use super::target::on_simulator;
use crate::forms::read_optional_duration;
use crate::ide::{DockTab, Ide};
use crate::widgets::{Checkbox, FormDialog, TextField};
use crate::workspace::PageId;

pub const USUAL_STRESS_SECONDS: u32 = 10;

/// Runs all of the project's scenarios, and shows the page where their results appear.
pub fn run_scenarios(ide: Ide) {
    ide.workspace.page.set(PageId::SCENARIOS);
    ide.simulator.feed.report.set(None);
    ide.tell(ide.simulator.feed, Command::Test);
}

/// Searches for `seconds`, makes the failure table, and shows the page where both appear.
pub fn run_stress_test(ide: Ide, seconds: u32) {
    ide.workspace.page.set(PageId::STRESS);
    if let Some(image) = ide.workspace.checked.read_untracked().simulated.clone() {
        ide.stress_test.start(image, seconds);
    }
}

/// Runs at full speed until a time has passed, a condition holds or an alarm is raised.
pub fn ask_to_run_until(ide: Ide) {
    on_simulator(ide, move || ide.dialogs.open(move || view! { <RunUntilDialog ide /> }));
}

/// Sets a breakpoint on the line, with the condition that the user gives.
pub fn ask_for_condition(ide: Ide, path: String, line: u32) {
    let known = ide.simulator.breakpoint_at(&path, line);
    let initial = known.map(|known| known.condition).unwrap_or_default();
    let label = "Stop only if, like Heat.Supply > 60";
    ide.dialogs.prompt("Breakpoint", label, initial, move |condition| {
        ide.simulator.set_breakpoint(&path, line, condition);
        Ok(())
    });
}

/// Shows in the Debug tab why the value is what it is now.
pub fn explain_value(ide: Ide, name: String) {
    if !ide.has_dock.get_untracked() {
        ide.workspace.page.set(PageId::EDITOR);
    }
    ide.dock_tab.set(Some(DockTab::Debug));
    explain_at_depth(ide, 0, name, None);
}

/// Asks why the value was so `before` a moment. The answer replaces those from `depth` on.
pub fn explain_at_depth(ide: Ide, depth: usize, name: String, before: Option<Moment>) {
    ide.attempt(async move {
        let why = ide.simulator.feed.ask(Command::Why { name, before }).await?.why;
        ide.simulator.answers.update(|answers| {
            answers.truncate(depth);
            answers.extend(why);
        });
        Ok(())
    });
}

#[component]
fn RunUntilDialog(ide: Ide) -> impl IntoView {
    let duration = RwSignal::new("1d".to_owned());
    let condition = RwSignal::new(String::new());
    let stops_at_alarm = RwSignal::new(false);
    let run = move || async move {
        let limit = read_optional_duration(&duration.get_untracked())?;
        let command = Command::RunUntil {
            seconds: limit.map(|limit| limit.as_seconds() as u64),
            condition: condition.get_untracked(),
            alarm: stops_at_alarm.get_untracked(),
        };
        ide.simulator.feed.execute(command).await
    };
    view! {
        <FormDialog title="Run at full speed" action="Run" on_submit=run>
            <TextField label="For at most" value=duration placeholder="No limit" />
            <TextField label="Or until" value=condition placeholder="Heat.Supply > 60 and Heat.Pump" />
            <Checkbox label="Or until an alarm" value=stops_at_alarm />
        </FormDialog>
    }
}
