//! The Debug tab: breakpoints, stepping, and the answers to "why".

use leptos::prelude::*;
use plantroom_core::places::Place;
use plantroom_core::protocol::{Breakpoint, Command};
use plantroom_core::time::Micros;

use crate::ide::{Ide, Mode};
use crate::widgets::{Field, Form, Icon, IconButton, icon, sentence};

#[component]
pub fn Debugger() -> impl IntoView {
    let ide = Ide::get();
    let simulator = ide.simulator;
    let row = move |Breakpoint { path, line, condition }: Breakpoint| {
        let (place, path) =
            (Place { path: path.clone(), line, text: String::new() }, StoredValue::new(path));
        view! {
            <li>
                {super::link_to(ide, place)}
                <code class="grow muted">{condition}</code>
                <IconButton symbol=Icon::Pencil label=format!("Condition at line {line}") on_click=move || ask_for_condition(ide, path.get_value(), line) />
                <IconButton symbol=Icon::Bin label=format!("Remove the breakpoint at line {line}") on_click=move || simulator.set_breakpoint(&path.read_value(), line, None) />
            </li>
        }
    };
    view! {
        <div class="debugger">
            <section class="scroll" aria-label="Breakpoints">
                <button class="small" title="F9" on:click=move |_| ide.tell(simulator.feed, Command::StepStatement)>{icon(Icon::Step)}"Step a statement"</button>
                <ul>{move || simulator.breakpoints.get().into_iter().map(row).collect_view()}</ul>
                {move || simulator.breakpoint_warnings.get().into_iter().map(|warning| view! { <p class="trouble warning">{sentence(&warning)}</p> }).collect_view()}
                <p class="muted">{move || simulator.breakpoints.read().is_empty().then_some("Click a line's number to set a breakpoint. Shift-click to give it a condition.")}</p>
            </section>
            <super::why::Answers />
        </div>
    }
}

pub fn ask_for_condition(ide: Ide, path: String, line: u32) {
    let known = ide
        .simulator
        .breakpoints
        .get_untracked()
        .into_iter()
        .find(|known| known.path == path && known.line == line);
    ide.dialogs.prompt(
        "Breakpoint",
        "Stop only if, like Heat.Supply > 60",
        known.map(|known| known.condition).unwrap_or_default(),
        move |condition| {
            ide.simulator.set_breakpoint(&path, line, Some(condition));
            Ok(())
        },
    );
}

pub fn ask_to_run_until(ide: Ide) {
    ide.mode.set(Mode::Simulator);
    ide.dialogs.open(move || {
        let (duration, condition, alarm) = (RwSignal::new("1d".to_owned()), RwSignal::new(String::new()), RwSignal::new(false));
        let run = move || async move {
            let seconds = Some(duration.get_untracked()).filter(|text| !text.trim().is_empty()).map(|text| text.parse().map(|duration: Micros| duration.as_seconds() as u64)).transpose()?;
            ide.simulator.feed.ask(Command::RunUntil { seconds, condition: condition.get_untracked(), alarm: alarm.get_untracked() }).await.map(drop)
        };
        view! {
            <Form title="Run at full speed" action="Run" on_submit=run>
                <Field label="For at most" value=duration placeholder="No limit" />
                <Field label="Or until" value=condition placeholder="Heat.Supply > 60 and Heat.Pump" />
                <label class="check"><input type="checkbox" bind:checked=alarm />"Or until an alarm"</label>
            </Form>
        }
    });
}
