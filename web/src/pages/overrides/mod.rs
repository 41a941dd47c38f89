//! The Overrides page: every override that is on, and Hand, Off and Auto for every output that allows one.

use leptos::prelude::*;
use plantroom_core::protocol::{Command, OverrideStatus, Role};

use super::page::{OperatorPage, Page};
use crate::failure::Failure;
use crate::feed::{Feed, IndexedPoint};
use crate::ide::Ide;
use crate::live::{
    CommandsInForce, OVERRIDES_PAGE, ValueWithOverride, open_value_sheet, override_facts,
    point_label, value_text,
};
use crate::widgets::Icon;

const MAX_OUTPUTS: usize = 40;

pub const PAGE: Page = Page {
    id: OVERRIDES_PAGE,
    label: "Overrides",
    symbol: Icon::Hand,
    help: "caretaker.md#running-an-output-by-hand",
    has_dock: false,
    is_for_gateway: false,
    view: |ide| view! { <OverridesPage feed=ide.feed() /> }.into_any(),
};

pub const OPERATOR_PAGE: OperatorPage = OperatorPage {
    id: PAGE.id,
    label: PAGE.label,
    symbol: PAGE.symbol,
    is_offered: |_| true,
    badge: None,
    view: |feed| view! { <OverridesPage feed /> }.into_any(),
};

#[component]
fn OverridesPage(feed: Feed) -> impl IntoView {
    let ide = Ide::get();
    let overrides = Memo::new(move |_| feed.frame.read().overrides.clone());
    let entries = move || {
        overrides.get().into_iter().map(|status| override_entry(feed, status)).collect_view()
    };
    let hint = move || {
        let is_any_held = !overrides.read().is_empty() || !feed.frame.read().commanded.is_empty();
        if feed.is_stale() || is_any_held { "" } else { "Everything is on Auto." }
    };
    let cannot_release = move || {
        !feed.allows(Role::Operator) || overrides.read().iter().all(|status| status.by_program)
    };
    let release_all = move |_| ide.attempt(release(feed, overrides.get_untracked()));
    view! {
        <div class="page overrides fed">
            <header>
                <h2>"Overrides in force"</h2>
                <button disabled=cannot_release on:click=release_all>
                    "Release all"
                </button>
            </header>
            <ul class="entries" aria-label="Overrides in force">
                {entries}
            </ul>
            <p class="empty">{hint}</p>
            <CommandsInForce feed />
            <Outputs feed />
        </div>
    }
}

fn override_entry(feed: Feed, status: OverrideStatus) -> Option<impl IntoView> {
    let ide = Ide::get();
    let IndexedPoint { index, info } = feed.point(status.point)?;
    let name = info.name.clone();
    let label = point_label(&info);
    let facts = override_facts(feed, &status);
    let info = StoredValue::new(info);
    let value = move || {
        let info = info.read_value();
        Some(format!("{} {}", value_text(&info, feed.value(index)?), info.presentation.unit))
    };
    let open = move |_| {
        let info = info.get_value();
        open_value_sheet(ide, feed, point_label(&info), vec![info.name]);
    };
    let is_by_program = status.by_program;
    Some(view! {
        <li data-name=name.clone()>
            <button class="entry" aria-haspopup="dialog" on:click=open>
                <strong>{label}" at "<span class="value">{value}</span></strong>
                <span>{name.clone()}</span>
                <small>{facts}</small>
            </button>
            <button
                class="small"
                disabled=move || is_by_program || !feed.allows(Role::Operator)
                on:click=move |_| ide.attempt(release(feed, vec![status.clone()]))
            >
                "Release"
            </button>
        </li>
    })
}

async fn release(feed: Feed, overrides: Vec<OverrideStatus>) -> Result<(), Failure> {
    let points: Vec<_> =
        untrack(|| overrides.iter().filter_map(|status| feed.point(status.point)).collect());
    let commands = points.into_iter().map(|point| Command::Release { name: point.info.name });
    feed.execute_each(commands.collect()).await
}

#[component]
fn Outputs(feed: Feed) -> impl IntoView {
    let search = RwSignal::new(String::new());
    let found = Memo::new(move |_| find_overridable(feed, &search.read().trim().to_lowercase()));
    let cards = move || {
        let card = |point| view! { <ValueWithOverride feed point /> };
        found.get().into_iter().take(MAX_OUTPUTS).map(card).collect_view()
    };
    let hint = move || match found.read().len() {
        0 => "Nothing here may be overridden.".to_owned(),
        1..=MAX_OUTPUTS => String::new(),
        count => format!("{} more. Search to find them.", count - MAX_OUTPUTS),
    };
    view! {
        <header>
            <h2>"Outputs"</h2>
            <input type="search" placeholder="Search" aria-label="Search the outputs" bind:value=search />
        </header>
        <div class="cards">{cards}</div>
        <p class="empty">{hint}</p>
    }
}

/// Sensors and the pins of blocks would drown the outputs, so only a search finds them.
fn find_overridable(feed: Feed, search: &str) -> Vec<IndexedPoint> {
    let mut points = feed.points();
    points.retain(|IndexedPoint { info, .. }| {
        let is_found = if search.is_empty() {
            !feed.catalog.read().is_measured(info)
        } else {
            format!("{} {}", info.name, point_label(info)).to_lowercase().contains(search)
        };
        info.can_override && is_found
    });
    points
}
