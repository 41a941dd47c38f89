//! What only the simulator has: its timeline, debugger, scenarios and replays.

mod debugger;
mod replay;
mod scenarios;
mod timeline;
mod why;

use leptos::prelude::*;
use plantroom_core::places::Place;

pub use debugger::{Debugger, ask_for_condition, ask_to_run_until};
pub use replay::Differences;
pub use scenarios::{Scenarios, run_scenarios};
pub use timeline::Timeline;
pub use why::ask_why;

use crate::ide::Ide;

fn link_to(ide: Ide, place: Place) -> impl IntoView {
    let label = format!("{}:{}", place.path, place.line);
    view! { <button class="link" on:click=move |_| ide.workspace.go_to_line(&place.path, place.line)>{label}</button> }
}
