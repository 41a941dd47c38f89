//! The Stress test page: one button looks for a way to break the project's rules, and tables what each failure does.

mod failure_table;
mod search_result;

use leptos::prelude::*;

use super::page::Page;
use crate::actions::simulation::{USUAL_STRESS_SECONDS, run_stress_test};
use crate::ide::Ide;
use crate::widgets::{Icon, icon, sentence};
use crate::workspace::PageId;
use failure_table::failure_table;
use search_result::search_result;

/// How long a search may take, in seconds and in words.
const BUDGETS: [(u32, &str); 3] = [(USUAL_STRESS_SECONDS, "10 s"), (60, "1 min"), (600, "10 min")];

const PURPOSE: &str = "The stress test varies inputs, fails devices and sensors, restarts the controller and cuts its \
    power, and tries to break the project's rules. It also shows what every output does when each part fails.";
const HOW_TO_WRITE_RULES: &str = "The project has no rule, so there was nothing to search for. \
    Write rules and ranges at the top of a scenario file, like these:";
const SAMPLE_RULES: &str =
    "rule Not too warm: never Room.Temperature > 35\nvary Room.Outdoor from -30 to 40";

pub const PAGE: Page = Page {
    id: PageId::STRESS,
    label: "Stress test",
    symbol: Icon::Bolt,
    help: "stress.md",
    has_dock: false,
    is_for_gateway: false,
    view: |_| view! { <StressPage /> }.into_any(),
};

#[component]
fn StressPage() -> impl IntoView {
    let ide = Ide::get();
    let test = ide.stress_test;
    let notice = move || {
        let checked = ide.workspace.checked.read();
        let Some(present) = &checked.simulated else {
            return "Mend the project's errors to put it under stress.";
        };
        match &*test.image.read() {
            None => PURPOSE,
            Some(tested) if tested.bytes() != present.bytes() => {
                "The project has changed since this test. Run it again."
            }
            Some(_) => "",
        }
    };
    let refusal = move || {
        let text = format!("the stress test cannot run: {}", test.refusal.get()?);
        Some(view! {
            <p class="trouble error" role="alert">
                {sentence(&text)}
            </p>
        })
    };
    view! {
        <div class="page stress">
            <header>
                <h2>"Stress test"</h2>
                <Controls />
            </header>
            <p class="muted">{notice}</p>
            {refusal}
            <Show when=move || test.has_no_rules.get()>
                <p>{HOW_TO_WRITE_RULES}</p>
                <pre>{SAMPLE_RULES}</pre>
            </Show>
            {move || test.search.get().map(|report| search_result(ide, report))}
            {move || test.table.get().map(failure_table)}
        </div>
    }
}

/// The budget and the button, or the progress while it runs.
#[component]
fn Controls() -> impl IntoView {
    let ide = Ide::get();
    let test = ide.stress_test;
    let seconds = RwSignal::new(USUAL_STRESS_SECONDS);
    let is_running = Memo::new(move |_| test.progress.read().is_some());
    let has_errors = move || ide.workspace.checked.read().simulated.is_none();
    let choose = move |event| {
        seconds.set(event_target_value(&event).parse().unwrap_or(USUAL_STRESS_SECONDS))
    };
    let option =
        |(seconds, label): (u32, &'static str)| view! { <option value=seconds>{label}</option> };
    let run_or_cancel = move |_| {
        if is_running.get_untracked() {
            test.cancel();
        } else {
            run_stress_test(ide, seconds.get_untracked());
        }
    };
    view! {
        <Show when=move || is_running.get()>
            <progress aria-label="Progress of the stress test" value=move || test.progress.get()></progress>
        </Show>
        <label class="check">
            "Search for" <select disabled=is_running on:change=choose>
                {BUDGETS.map(option)}
            </select>
        </label>
        <button class="primary" disabled=move || has_errors() && !is_running.get() on:click=run_or_cancel>
            {move || icon(if is_running.get() { Icon::Close } else { Icon::Bolt })}
            {move || if is_running.get() { "Cancel" } else { "Run the stress test" }}
        </button>
    }
}
