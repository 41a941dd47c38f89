//! What the user sees. A view shows state and sends commands; it holds no control logic.

mod alarms;
mod devices;
mod gateway;
mod history;
mod log;
mod monitor;
mod problems;
mod projects;
mod resources;
mod settings_form;
mod summary;
mod toolbar;
mod tree;
mod trend;
mod value;
mod values;

use leptos::prelude::*;

use crate::editor::TextEditor;
use crate::feed::{Feed, Freshness};
use crate::ide::Ide;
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
    let (ide, tab) = (Ide::get(), RwSignal::new(Tab::Trend));
    // These pages have charts of their own, or need the height.
    let has_dock =
        Memo::new(move |_| matches!(ide.workspace.page.get(), Page::Editor | Page::Devices));
    view! {
        <toolbar::Toolbar />
        <gateway::Banner />
        <div class="panes">
            <tree::Tree />
            <Splitter edge=Edge::Left variable="--tree-size" initial=190 />
            <main>
                <div class="stage" hidden=move || ide.workspace.page.get() != Page::Editor><TextEditor /></div>
                {move || match ide.workspace.page.get() {
                    Page::Editor => ().into_any(),
                    Page::Summary => view! { <summary::Summaries feed=ide.feed() /> }.into_any(),
                    Page::Resources => view! { <resources::Resources /> }.into_any(),
                    Page::History => view! { <history::HistoryPage /> }.into_any(),
                    Page::Gateway => view! { <gateway::GatewayPage /> }.into_any(),
                    Page::Devices => view! { <devices::Devices feed=ide.feed() /> }.into_any(),
                }}
                <problems::Problems />
                <Show when=move || has_dock.get()>
                    <Splitter edge=Edge::Bottom variable="--dock-size" initial=280 />
                    {move || view! { <Dock feed=ide.feed() tab=tab /> }}
                </Show>
            </main>
            <Splitter edge=Edge::Right variable="--values-size" initial=340 />
            {move || view! { <values::Values feed=ide.feed() /> }}
        </div>
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Tab {
    Trend,
    Alarms,
    Log,
    Bus,
}

#[component]
fn Dock(feed: Feed, tab: RwSignal<Tab>) -> impl IntoView {
    let active = Memo::new(move |_| {
        feed.frame.with(|frame| {
            frame.alarms.iter().filter(|alarm| alarm.active_since.is_some()).count()
                + frame.troubles.len()
        })
    });
    let button = move |shown: Tab, label: &'static str| {
        let count = move || {
            (shown == Tab::Alarms && active.get() > 0)
                .then(|| view! { <span class="count error">{active}</span> })
        };
        view! {
            <button role="tab" aria-selected=move || (tab.get() == shown).to_string() on:click=move |_| tab.set(shown)>{label}{count}</button>
        }
    };
    view! {
        <section class="dock">
            <header>
                <div role="tablist">{button(Tab::Trend, "Trend")}{button(Tab::Alarms, "Alarms")}{button(Tab::Log, "Log")}{button(Tab::Bus, "Bus monitor")}</div>
                <Origin feed=feed />
            </header>
            <div role="tabpanel" class="fed">
                {move || match tab.get() {
                    Tab::Trend => view! { <trend::Trend feed=feed /> }.into_any(),
                    Tab::Alarms => view! { <alarms::Alarms feed=feed shown=alarms::Shown::All /> }.into_any(),
                    Tab::Bus => view! { <monitor::Monitor feed=feed /> }.into_any(),
                    Tab::Log => view! { <log::Log feed=feed /> }.into_any(),
                }}
            </div>
        </section>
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
