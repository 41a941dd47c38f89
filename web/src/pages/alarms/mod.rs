//! The alarm console: what is active, what waits for an acknowledgement, what is put aside, and what has been.

mod filter;
mod past;
mod present;

use leptos::prelude::*;
use strum::VariantArray;

use super::page::{OperatorPage, Page};
use crate::feed::Feed;
use crate::live::alarm_count;
use crate::widgets::{Icon, tab_button};
use crate::workspace::PageId;
use filter::Filter;
use past::{FrequentAlarms, PastAlarms};
use present::{PresentAlarms, Selection};

pub const PAGE: Page = Page {
    id: PageId("alarms"),
    label: "Alarms",
    symbol: Icon::Bell,
    help: "caretaker.md#alarms",
    has_dock: false,
    is_for_gateway: false,
    view: |ide| view! { <AlarmConsole feed=ide.feed() /> }.into_any(),
};

pub const OPERATOR_PAGE: OperatorPage = OperatorPage {
    id: PAGE.id,
    label: PAGE.label,
    symbol: PAGE.symbol,
    is_offered: |_| true,
    badge: Some(alarm_count),
    view: |feed| view! { <AlarmConsole feed /> }.into_any(),
};

/// Each is labelled with its name.
#[derive(Clone, Copy, PartialEq, strum::IntoStaticStr, VariantArray)]
enum Tab {
    Active,
    Unacknowledged,
    Shelved,
    Past,
    Frequent,
}

#[component]
fn AlarmConsole(feed: Feed) -> impl IntoView {
    let chosen = RwSignal::new(Tab::Active);
    let filter = Filter::new();
    let button = move |&tab: &Tab| {
        tab_button(<&str>::from(tab), move || chosen.get() == tab, move || chosen.set(tab))
    };
    let present = move |selection| view! { <PresentAlarms feed filter selection /> }.into_any();
    let content = move || match chosen.get() {
        Tab::Active => present(Selection::Active),
        Tab::Unacknowledged => present(Selection::Unacknowledged),
        Tab::Shelved => present(Selection::PutAside),
        Tab::Past => view! { <PastAlarms feed filter /> }.into_any(),
        Tab::Frequent => view! { <FrequentAlarms feed filter /> }.into_any(),
    };
    view! {
        <div class="page console fed">
            <header>
                <div role="tablist">{Tab::VARIANTS.iter().map(button).collect_view()}</div>
            </header>
            {content}
        </div>
    }
}
