//! The tabs under the editor.

use leptos::prelude::*;

use super::{Origin, alarms, log, monitor, simulation, trend};
use crate::feed::{Feed, Freshness};
use crate::ide::{Ide, Tab};
use crate::widgets::{Icon, IconButton};

const TABS: [(Tab, &str); 7] = [
    (Tab::Trend, "Trend"),
    (Tab::Alarms, "Alarms"),
    (Tab::Log, "Log"),
    (Tab::Bus, "Bus monitor"),
    (Tab::Debug, "Debug"),
    (Tab::Outbox, "Outbox"),
    (Tab::Replay, "Replay"),
];

#[component]
pub fn Dock(feed: Feed) -> impl IntoView {
    let ide = Ide::get();
    let active = Memo::new(move |_| {
        feed.frame.with(|frame| {
            frame.alarms.iter().filter(|alarm| alarm.active_since.is_some()).count()
                + frame.troubles.len()
        })
    });
    let is_simulated = feed.freshness.get_untracked() == Freshness::Simulated;
    let has_messages =
        Memo::new(move |_| feed.events.read().iter().any(|(_, event)| event.kind.is_message()));
    let is_replay =
        Memo::new(move |_| is_simulated && ide.simulator.status.read().replay.is_some());
    let exists = move |tab| match tab {
        Tab::Debug => is_simulated,
        Tab::Outbox => has_messages.get(),
        Tab::Replay => is_replay.get(),
        _ => true,
    };
    let shown =
        Memo::new(move |_| ide.tab.get().map(|tab| if exists(tab) { tab } else { Tab::Trend }));
    let latest = Memo::new(move |before: Option<&Tab>| {
        shown.get().or(before.copied()).unwrap_or(Tab::Trend)
    });
    let button = move |(tab, label): (Tab, &'static str)| {
        let count = move || {
            (tab == Tab::Alarms && active.get() > 0)
                .then(|| view! { <span class="count error">{active}</span> })
        };
        view! { <Show when=move || exists(tab)><button role="tab" aria-selected=move || (latest.get() == tab).to_string() on:click=move |_| ide.tab.set(Some(tab))>{label}{count}</button></Show> }
    };
    view! {
        <section class="dock" class:folded=move || shown.get().is_none()>
            <header>
                <div role="tablist">{TABS.map(button)}</div>
                <Origin feed=feed />
                {move || {
                    let (symbol, label, next) = if shown.get().is_none() { (Icon::Up, "Unfold", Some(latest.get())) } else { (Icon::Chevron, "Fold away", None) };
                    view! { <IconButton symbol=symbol label=label on_click=move || ide.tab.set(next) /> }
                }}
            </header>
            <div role="tabpanel" class="fed">
                {move || shown.get().map(|tab| match tab {
                    Tab::Trend => view! { <trend::Trend feed=feed /> }.into_any(),
                    Tab::Alarms => view! { <alarms::Alarms feed=feed shown=alarms::Shown::All /> }.into_any(),
                    Tab::Log => view! { <log::Log feed=feed /> }.into_any(),
                    Tab::Bus => view! { <monitor::Monitor feed=feed /> }.into_any(),
                    Tab::Debug => view! { <simulation::Debugger /> }.into_any(),
                    Tab::Outbox => view! { <log::Outbox feed=feed /> }.into_any(),
                    Tab::Replay => view! { <simulation::Differences /> }.into_any(),
                })}
            </div>
        </section>
    }
}
