//! The tabs under the editor. Each tab is a module here, and a variant of `DockTab`.

mod bus_monitor;
mod debugger;
mod log;
mod replay;
mod trend;
mod why;

use leptos::prelude::*;
use strum::VariantArray;

use crate::feed::Feed;
use crate::ide::{DockTab, Ide};
use crate::live::{AlarmTable, Origin, alarm_count};
use crate::widgets::{Icon, IconButton, tab_button};
use bus_monitor::BusMonitor;
use debugger::Debugger;
use log::{Log, Outbox};
use replay::ReplayDifferences;
use trend::Trend;

/// Only the tab on show is drawn, so the others cost nothing at each frame.
#[component]
pub fn Dock(feed: Feed) -> impl IntoView {
    let ide = Ide::get();
    let offered = Memo::new(move |_| offered_tabs(ide, feed));
    // None while it is folded away. The chosen tab may not be offered for this target.
    let shown = Memo::new(move |_| {
        let chosen = ide.dock_tab.get()?;
        Some(if offered.read().contains(&chosen) { chosen } else { DockTab::Trend })
    });
    // It stays marked while the dock is folded away, and is the one to come back.
    let last_shown = Memo::new(move |before: Option<&DockTab>| {
        shown.get().or(before.copied()).unwrap_or(DockTab::Trend)
    });
    let button = move |tab| {
        let choose = move || ide.dock_tab.set(Some(tab));
        tab_button(tab_label(feed, tab), move || last_shown.get() == tab, choose)
    };
    let fold_button = move || {
        let (symbol, label, next) = match shown.get() {
            Some(_) => (Icon::Chevron, "Fold away", None),
            None => (Icon::Up, "Unfold", Some(last_shown.get())),
        };
        view! { <IconButton symbol label on_click=move || ide.dock_tab.set(next) /> }
    };
    view! {
        <section class="dock" data-help=move || help_of(last_shown.get()) class:folded=move || shown.get().is_none()>
            <header>
                <div role="tablist">
                    <For each=move || offered.get() key=|tab| *tab children=button />
                </div>
                <Origin feed />
                {fold_button}
            </header>
            <div role="tabpanel" class="fed">
                {move || shown.get().map(|tab| tab_content(feed, tab))}
            </div>
        </section>
    }
}

/// Some tabs appear only when they have something to show.
fn offered_tabs(ide: Ide, feed: Feed) -> Vec<DockTab> {
    let is_offered = |tab: &DockTab| match tab {
        DockTab::Trend | DockTab::Alarms | DockTab::Log | DockTab::BusMonitor => true,
        DockTab::Debug => feed.is_simulated(),
        DockTab::Outbox => feed.events.read().iter().any(|logged| logged.event.kind.is_message()),
        DockTab::Replay => feed.is_simulated() && ide.simulator.status.read().replay.is_some(),
    };
    DockTab::VARIANTS.iter().copied().filter(is_offered).collect()
}

fn tab_label(feed: Feed, tab: DockTab) -> AnyView {
    let name: &'static str = tab.into();
    if tab != DockTab::Alarms {
        return name.into_any();
    }
    (name, alarm_count(feed)).into_any()
}

fn help_of(tab: DockTab) -> &'static str {
    match tab {
        DockTab::Trend | DockTab::Log => "simulator.md#the-timeline",
        DockTab::Alarms => "caretaker.md#alarms",
        DockTab::BusMonitor => "buses.md#the-bus-monitor",
        DockTab::Debug => "simulator.md#the-debugger",
        DockTab::Outbox => "messages.md",
        DockTab::Replay => "simulator.md#replay",
    }
}

fn tab_content(feed: Feed, tab: DockTab) -> AnyView {
    match tab {
        DockTab::Trend => view! { <Trend feed /> }.into_any(),
        DockTab::Alarms => view! { <AlarmTable feed /> }.into_any(),
        DockTab::Log => view! { <Log feed /> }.into_any(),
        DockTab::BusMonitor => view! { <BusMonitor feed /> }.into_any(),
        DockTab::Debug => view! { <Debugger /> }.into_any(),
        DockTab::Outbox => view! { <Outbox feed /> }.into_any(),
        DockTab::Replay => view! { <ReplayDifferences /> }.into_any(),
    }
}
