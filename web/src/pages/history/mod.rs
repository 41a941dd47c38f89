//! The History page: what the gateway has recorded, as a chart to zoom in, and its export.

use leptos::prelude::*;
use plantroom_core::history::Query;
use plantroom_core::protocol::PointInfo;

use super::page::Page;
use crate::failure::Failure;
use crate::feed::Feed;
use crate::ide::Ide;
use crate::live::{HistoryChart, TimeSpan, TimeSpanButtons, fetch_history};
use crate::widgets::{Icon, download_csv, icon};
use crate::workspace::PageId;

const MAX_SERIES: usize = 16;

pub const PAGE: Page = Page {
    id: PageId("history"),
    label: "History",
    symbol: Icon::Chart,
    help: "gateway.md#history",
    has_dock: false,
    is_for_gateway: true,
    view: |_| view! { <HistoryPage /> }.into_any(),
};

/// The names of the values on the chart.
#[derive(Clone, Copy)]
struct Selection {
    /// None until the user has ticked or cleared a box.
    picked: RwSignal<Option<Vec<String>>>,
    /// Those that were picked, or else the first that is recorded.
    names: Memo<Vec<String>>,
}

#[component]
fn HistoryPage() -> impl IntoView {
    let ide = Ide::get();
    let feed = ide.gateway.feed;
    let recorded = Memo::new(move |_| recorded_points(feed));
    let selection = Selection::new(recorded);
    let span = RwSignal::new(TimeSpan::Last(86_400));
    let points = Memo::new(move |_| {
        let selected = recorded.get().into_iter().filter(|point| selection.contains(&point.name));
        selected.take(MAX_SERIES).collect::<Vec<_>>()
    });
    let export = move |_| ide.attempt(export(feed, points.get_untracked(), span.get_untracked()));
    let hint = move || {
        if !feed.has_app() {
            "A gateway records the history. Connect to one that runs an app."
        } else if recorded.read().is_empty() {
            "No channel is recorded. Switch History on for one under Resources, and push."
        } else {
            ""
        }
    };
    let checkboxes = move || {
        recorded.get().into_iter().map(|point| selection.checkbox(point.name)).collect_view()
    };
    view! {
        <div class="page history">
            <header>
                <h2>"History"</h2>
                <span class="muted">"Drag to zoom"</span>
                <TimeSpanButtons span />
                <button disabled=move || points.read().is_empty() on:click=export>
                    {icon(Icon::Download)}
                    "Export CSV"
                </button>
            </header>
            <p class="empty">{hint}</p>
            <div class="choices">{checkboxes}</div>
            <Show when=move || !points.read().is_empty()>
                <HistoryChart feed points span />
            </Show>
        </div>
    }
}

impl Selection {
    fn new(recorded: Memo<Vec<PointInfo>>) -> Self {
        let picked = RwSignal::new(None);
        let names = Memo::new(move |_| match picked.get() {
            Some(names) => names,
            None => recorded.read().iter().take(1).map(|point| point.name.clone()).collect(),
        });
        Self { picked, names }
    }

    fn contains(self, name: &String) -> bool {
        self.names.read().contains(name)
    }

    fn checkbox(self, name: String) -> impl IntoView {
        let name = StoredValue::new(name);
        let toggle = move |event| {
            let mut names = self.names.get_untracked();
            names.retain(|other| *other != *name.read_value());
            if event_target_checked(&event) {
                names.push(name.get_value());
            }
            self.picked.set(Some(names));
        };
        let is_ticked = move || self.contains(&name.read_value());
        view! {
            <label class="check">
                <input type="checkbox" prop:checked=is_ticked on:change=toggle />
                {name.get_value()}
            </label>
        }
    }
}

fn recorded_points(feed: Feed) -> Vec<PointInfo> {
    feed.catalog.read().points.iter().filter(|point| point.is_recorded).cloned().collect()
}

async fn export(feed: Feed, points: Vec<PointInfo>, span: TimeSpan) -> Result<(), Failure> {
    let query = span.query(feed, &points);
    // The chart's answer may merge seconds. Naming its tier gets every row of that tier.
    let tier = fetch_history(feed, query.clone()).await?.tier;
    let history = fetch_history(feed, Query { tier: Some(tier), ..query }).await?;
    let heading =
        |point: &PointInfo| format!("{} {}", point.name, point.presentation.unit).trim().to_owned();
    let headings: Vec<_> = points.iter().map(heading).collect();
    download_csv("history.csv", &history.to_csv(&headings, &feed.zone.get_untracked()));
    Ok(())
}
