//! What the user sees. A view shows state and sends commands; it holds no control logic.

mod alarms;
mod aliases;
mod canvas;
mod commands;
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
use plantroom_core::runtime::EventKind;

pub use value::display;

use crate::editor::TextEditor;
use crate::feed::{Feed, Freshness};
use crate::ide::Ide;
use crate::widgets::{Edge, Icon, IconButton, Splitter};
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
    let (sheet, is_folded) = (canvas::Canvas::new(ide).path, RwSignal::new(false));
    let has_canvas = Memo::new(move |_| sheet.read().is_some());
    let page = Memo::new(move |_| ide.workspace.page.get());
    commands::listen(ide);
    // These pages have charts of their own, or need the height.
    let has_dock = Memo::new(move |_| {
        matches!(ide.workspace.page.get(), Page::Editor | Page::Wiring | Page::Devices)
    });
    view! {
        <toolbar::Toolbar />
        <gateway::Banner />
        <div class="panes">
            <tree::Tree />
            <Splitter edge=Edge::Left variable="--tree-size" initial=190 />
            <main>
                <Show when=move || matches!(page.get(), Page::Editor | Page::Wiring)><canvas::Bar /></Show>
                <div class="stage" hidden=move || page.get() != Page::Editor || has_canvas.get()><TextEditor /></div>
                <Show when=move || has_canvas.get()><canvas::Sheet /></Show>
                {move || match page.get() {
                    Page::Editor | Page::Wiring => ().into_any(),
                    Page::Summary => view! { <summary::Summaries feed=ide.feed() /> }.into_any(),
                    Page::Resources => view! { <resources::Resources /> }.into_any(),
                    Page::History => view! { <history::HistoryPage /> }.into_any(),
                    Page::Gateway => view! { <gateway::GatewayPage /> }.into_any(),
                    Page::Devices => view! { <devices::Devices feed=ide.feed() /> }.into_any(),
                }}
                <problems::Problems />
                <Show when=move || has_dock.get()>
                    <Splitter edge=Edge::Bottom variable="--dock-size" initial=280 />
                    {move || view! { <Dock feed=ide.feed() tab=tab is_folded=is_folded /> }}
                </Show>
            </main>
            <Splitter edge=Edge::Right variable="--values-size" initial=340 />
            <Show when=move || has_canvas.get() fallback=move || move || view! { <values::Values feed=ide.feed() /> }><canvas::Side /></Show>
        </div>
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Tab {
    Trend,
    Alarms,
    Log,
    Bus,
    Outbox,
}

#[component]
fn Dock(feed: Feed, tab: RwSignal<Tab>, is_folded: RwSignal<bool>) -> impl IntoView {
    let active = Memo::new(move |_| {
        feed.frame.with(|frame| {
            frame.alarms.iter().filter(|alarm| alarm.active_since.is_some()).count()
                + frame.troubles.len()
        })
    });
    let has_sms = Memo::new(move |_| {
        feed.events.read().iter().any(|(_, event)| event.kind == EventKind::Sms)
    });
    let button = move |shown: Tab, label: &'static str| {
        let count = move || {
            (shown == Tab::Alarms && active.get() > 0)
                .then(|| view! { <span class="count error">{active}</span> })
        };
        view! {
            <button role="tab" aria-selected=move || (tab.get() == shown).to_string() on:click=move |_| { tab.set(shown); is_folded.set(false); }>{label}{count}</button>
        }
    };
    view! {
        <section class="dock" class:folded=is_folded>
            <header>
                <div role="tablist">{button(Tab::Trend, "Trend")}{button(Tab::Alarms, "Alarms")}{button(Tab::Log, "Log")}{button(Tab::Bus, "Bus monitor")}{move || has_sms.get().then(|| button(Tab::Outbox, "Outbox"))}</div>
                <Origin feed=feed />
                {move || {
                    let (symbol, label) = if is_folded.get() { (Icon::Up, "Unfold") } else { (Icon::Chevron, "Fold away") };
                    view! { <IconButton symbol=symbol label=label on_click=move || is_folded.update(|is_folded| *is_folded = !*is_folded) /> }
                }}
            </header>
            <div role="tabpanel" class="fed">
                {move || match tab.get() {
                    _ if is_folded.get() => ().into_any(),
                    Tab::Trend => view! { <trend::Trend feed=feed /> }.into_any(),
                    Tab::Alarms => view! { <alarms::Alarms feed=feed shown=alarms::Shown::All /> }.into_any(),
                    Tab::Bus => view! { <monitor::Monitor feed=feed /> }.into_any(),
                    Tab::Outbox => view! { <log::Outbox feed=feed /> }.into_any(),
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
