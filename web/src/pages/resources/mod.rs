//! The Resources page: a tab for each kind of thing that the project file sets up.
//!
//! The tabs show the project as it compiles, so they hold what a program declares even where the
//! project file says nothing of it yet.

mod calendars;
mod compiled;
mod curves;
mod lists;
mod messages;
mod summaries;
mod summary_rows;

use leptos::prelude::*;
use strum::VariantArray;

use super::page::Page;
use crate::canvas::step_buttons;
use crate::differences::UnpushedSettings;
use crate::ide::Ide;
use crate::widgets::{Icon, tab_button};
use crate::workspace::{PageId, ResourceKind};
use calendars::Calendars;
use compiled::CompiledApp;
use curves::Curves;
use lists::{ALARMS, CHANNELS, PARAMETERS, PROGRAMS, ResourceList, WIRES};
use messages::Messages;
use summaries::Summaries;

pub const PAGE: Page = Page {
    id: PageId::RESOURCES,
    label: "Resources",
    symbol: Icon::Settings,
    help: "project-file.md",
    has_dock: false,
    is_for_gateway: false,
    view: |_| view! { <ResourcesPage /> }.into_any(),
};

#[component]
fn ResourcesPage() -> impl IntoView {
    let workspace = Ide::get().workspace;
    let shown = workspace.resource_kind;
    let app = CompiledApp::follow(workspace);
    let has_errors = Memo::new(move |_| !app.exists());
    // The lists share it, so that one channel's resources can be looked through in turn.
    let filter = RwSignal::new(String::new());
    let tab = |&kind: &ResourceKind| {
        tab_button(<&str>::from(kind), move || shown.get() == kind, move || shown.set(kind))
    };
    let content = move || {
        if has_errors.get() {
            let text = "Mend the project's errors to edit its resources.";
            return view! { <p class="empty">{text}</p> }.into_any();
        }
        tab_content(shown.get(), app, filter)
    };
    view! {
        <div class="page">
            <header>
                <div role="tablist">{ResourceKind::VARIANTS.iter().map(tab).collect_view()}</div>
                {step_buttons(workspace)}
            </header>
            {move || view! { <UnpushedSettings tables=tables_of(shown.get()) /> }}
            {content}
        </div>
    }
}

/// Where in the project file a tab's settings are.
fn tables_of(kind: ResourceKind) -> &'static [&'static str] {
    match kind {
        ResourceKind::Channels => &["channels"],
        ResourceKind::Wires => &["wires"],
        ResourceKind::Parameters => &["parameters"],
        ResourceKind::Alarms => &["alarms"],
        ResourceKind::Curves => &["curves"],
        ResourceKind::Calendars => &["calendars", "holidays"],
        ResourceKind::Summaries => &["summaries"],
        ResourceKind::Messages => &["notifications", "reports"],
        ResourceKind::Programs => &["programs"],
    }
}

fn tab_content(kind: ResourceKind, app: CompiledApp, filter: RwSignal<String>) -> AnyView {
    let list = |listing| view! { <ResourceList app listing filter /> }.into_any();
    match kind {
        ResourceKind::Channels => list(CHANNELS),
        ResourceKind::Parameters => list(PARAMETERS),
        ResourceKind::Alarms => list(ALARMS),
        ResourceKind::Curves => view! { <Curves app /> }.into_any(),
        ResourceKind::Calendars => view! { <Calendars app /> }.into_any(),
        ResourceKind::Summaries => view! { <Summaries app /> }.into_any(),
        ResourceKind::Messages => view! { <Messages /> }.into_any(),
        ResourceKind::Wires => list(WIRES),
        ResourceKind::Programs => list(PROGRAMS),
    }
}
