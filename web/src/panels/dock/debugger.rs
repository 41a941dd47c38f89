//! The Debug tab: breakpoints, stepping, and the answers to "why".

use leptos::prelude::*;
use plantroom_core::protocol::{Breakpoint, Command};

use super::why::WhyAnswers;
use crate::actions::simulation::ask_for_condition;
use crate::ide::Ide;
use crate::live::line_link;
use crate::widgets::{Icon, IconButton, icon, sentence};

#[component]
pub fn Debugger() -> impl IntoView {
    let ide = Ide::get();
    let simulator = ide.simulator;
    let step = move |_| ide.tell(simulator.feed, Command::StepStatement);
    let rows = move || {
        let row = |breakpoint| breakpoint_row(ide, breakpoint);
        simulator.breakpoints.get().into_iter().map(row).collect_view()
    };
    let warnings = move || {
        let line = |warning: &String| view! { <p class="trouble warning">{sentence(warning)}</p> };
        simulator.breakpoint_warnings.read().iter().map(line).collect_view()
    };
    let hint = move || {
        if simulator.breakpoints.read().is_empty() {
            "Click a line's number to set a breakpoint. Shift-click to give it a condition."
        } else {
            ""
        }
    };
    view! {
        <div class="debugger">
            <section class="scroll" aria-label="Breakpoints">
                <button class="small" title="F9" on:click=step>
                    {icon(Icon::Step)}
                    "Step a statement"
                </button>
                <ul>{rows}</ul>
                {warnings}
                <p class="muted">{hint}</p>
            </section>
            <WhyAnswers />
        </div>
    }
}

fn breakpoint_row(ide: Ide, breakpoint: Breakpoint) -> impl IntoView {
    let Breakpoint { path, line, condition } = breakpoint;
    let path = StoredValue::new(path);
    let edit = move || ask_for_condition(ide, path.get_value(), line);
    let remove = move || ide.simulator.remove_breakpoint(&path.get_value(), line);
    view! {
        <li>
            {line_link(ide, path.get_value(), line)} <code class="grow muted">{condition}</code>
            <IconButton symbol=Icon::Pencil label=format!("Condition at line {line}") on_click=edit />
            <IconButton symbol=Icon::Bin label=format!("Remove the breakpoint at line {line}") on_click=remove />
        </li>
    }
}
