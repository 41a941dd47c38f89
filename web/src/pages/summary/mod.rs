//! Summary pages: what an operator needs of the plant, on a screen of any size.

mod cards;
mod rows;
mod value_row;

use leptos::prelude::*;
use plantroom_core::app::Summary;
use plantroom_core::protocol::{Catalog, PointInfo, PointKind};

use super::page::{OperatorPage, Page};
use crate::feed::Feed;
use crate::ide::Ide;
use crate::widgets::{Icon, tab_button};
use crate::workspace::PageId;
use cards::summary_cards;

/// How much the overview of a project with no summary holds.
const MAX_OVERVIEW_VALUES: usize = 100;
const MAX_OVERVIEW_PLOTS: usize = 6;

pub const PAGE: Page = Page {
    id: PageId::SUMMARY,
    label: "Summary",
    symbol: Icon::Gauge,
    help: "project-file.md#summariestitle",
    has_dock: false,
    is_for_gateway: false,
    view: |ide| view! { <SummaryPage feed=ide.feed() /> }.into_any(),
};

pub const OPERATOR_PAGE: OperatorPage = OperatorPage {
    id: PAGE.id,
    label: PAGE.label,
    symbol: PAGE.symbol,
    is_offered: |_| true,
    badge: None,
    view: |feed| view! { <SummaryPage feed /> }.into_any(),
};

/// A tab for each of the app's summaries.
#[component]
fn SummaryPage(feed: Feed) -> impl IntoView {
    let summaries = Memo::new(move |_| summaries_of(&feed.catalog.read()));
    let chosen = Ide::get().chosen_summary;
    // A push may have taken the chosen one away.
    let shown = Memo::new(move |_| {
        let summaries = summaries.read();
        summaries
            .iter()
            .find(|summary| summary.title == *chosen.read())
            .or(summaries.first())
            .cloned()
    });
    let tabs = move || {
        let tab = |summary: Summary| {
            let title = StoredValue::new(summary.title.clone());
            let is_shown =
                move || shown.get().is_some_and(|shown| shown.title == title.get_value());
            tab_button(summary.title, is_shown, move || chosen.set(title.get_value()))
        };
        summaries.get().into_iter().map(tab).collect_view()
    };
    let cards = move || {
        if !feed.has_app() {
            return None;
        }
        Some(summary_cards(feed, shown.get()?))
    };
    view! {
        <div class="page summary fed">
            <header>
                <div role="tablist">{tabs}</div>
            </header>
            {cards}
        </div>
    }
}

/// A project that has no summary gets one of its recorded values and its parameters.
fn summaries_of(catalog: &Catalog) -> Vec<Summary> {
    if !catalog.summaries.is_empty() {
        return catalog.summaries.clone();
    }
    let name = |point: &PointInfo| point.name.clone();
    let is_listed = |point: &&PointInfo| point.is_recorded || point.kind == PointKind::Parameter;
    let listed = catalog.points.iter().filter(is_listed);
    let recorded = catalog.points.iter().filter(|point| point.is_recorded);
    vec![Summary {
        title: "Overview".to_owned(),
        values: listed.take(MAX_OVERVIEW_VALUES).map(name).collect(),
        plot: recorded.take(MAX_OVERVIEW_PLOTS).map(name).collect(),
        shows_alarms: true,
        rows: Vec::new(),
    }]
}
