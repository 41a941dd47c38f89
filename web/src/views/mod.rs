//! What the user sees. A view shows state and sends commands; it holds no control logic.

mod alarms;
mod aliases;
mod canvas;
mod commands;
mod devices;
mod dock;
mod gateway;
mod history;
mod log;
mod monitor;
mod openbas;
mod problems;
mod projects;
mod resources;
mod settings_form;
mod simulation;
mod summary;
mod toolbar;
mod tree;
mod trend;
mod value;
mod values;

use leptos::prelude::*;

pub use simulation::ask_for_condition;
pub use value::display;

use crate::editor::TextEditor;
use crate::feed::{Feed, Freshness};
use crate::ide::{Ide, Mode};
use crate::widgets::{Edge, Splitter};
use crate::workspace::Page;

#[component]
pub fn Shell() -> impl IntoView {
    let ide = Ide::start();
    let freshness = move || match ide.feed().freshness.get() {
        Freshness::Simulated => "simulated",
        Freshness::Live => "live",
        Freshness::Stale => "stale",
    };
    let is_for_operators = Memo::new(move |_| ide.is_for_operators.get());
    view! {
        <div class="shell" data-freshness=freshness>
            <Show when=move || is_for_operators.get() fallback=Workbench><summary::OperatorShell /></Show>
            {ide.dialogs.view()}
            {ide.toasts.view()}
        </div>
    }
}

#[component]
fn Workbench() -> impl IntoView {
    let ide = Ide::get();
    let sheet = canvas::Canvas::new(ide).path;
    let has_canvas = Memo::new(move |_| sheet.read().is_some());
    let page = Memo::new(move |_| ide.workspace.page.get());
    commands::listen(ide);
    let has_ladder = Memo::new(move |_| page.get() == Page::Editor && ide.workspace.is_ladder());
    let has_dock = Memo::new(move |_| page.get().has_dock());
    view! {
        <toolbar::Toolbar />
        <gateway::Banner />
        <div class="panes">
            <tree::Tree />
            <Splitter edge=Edge::Left variable="--tree-size" initial=190 />
            <main>
                <Show when=move || matches!(page.get(), Page::Editor | Page::Wiring)><canvas::Bar /></Show>
                <div class="stage" hidden=move || page.get() != Page::Editor || has_canvas.get() || has_ladder.get()><TextEditor /></div>
                <Show when=move || has_ladder.get()><openbas::LadderView /></Show>
                <Show when=move || has_canvas.get()><canvas::Sheet /></Show>
                {move || match page.get() {
                    Page::Editor | Page::Wiring => ().into_any(),
                    Page::Summary => view! { <summary::Summaries feed=ide.feed() /> }.into_any(),
                    Page::Resources => view! { <resources::Resources /> }.into_any(),
                    Page::Scenarios => view! { <simulation::Scenarios /> }.into_any(),
                    Page::History => view! { <history::HistoryPage /> }.into_any(),
                    Page::Gateway => view! { <gateway::GatewayPage /> }.into_any(),
                    Page::Devices => view! { <devices::Devices feed=ide.feed() /> }.into_any(),
                }}
                <problems::Problems />
                <Show when=move || has_dock.get()>
                    <Splitter edge=Edge::Bottom variable="--dock-size" initial=280 />
                    {move || view! { <dock::Dock feed=ide.feed() /> }}
                </Show>
            </main>
            <Splitter edge=Edge::Right variable="--values-size" initial=340 />
            <Show when=move || has_canvas.get() fallback=move || move || view! { <values::Values feed=ide.feed() /> }><canvas::Side /></Show>
        </div>
        <Show when=move || ide.mode.get() == Mode::Simulator><simulation::Timeline /></Show>
    }
}

/// Says in a word where a pane's values come from.
#[component]
fn Origin(feed: Feed) -> impl IntoView {
    let word = move || match feed.freshness.get() {
        Freshness::Simulated => "Simulated",
        Freshness::Live => "Live",
        Freshness::Stale if feed.has_app() => "Stale",
        Freshness::Stale => "Offline",
    };
    view! { <span class="origin">{word}</span> }
}
