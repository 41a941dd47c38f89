//! A chart of a few values: from the gateway's history where that has them, or else from what this page has seen.

use leptos::prelude::*;
use plantroom_core::time::{Micros, WallTime};

use super::history_chart::{HistoryChart, TimeSpan, TimeSpanButtons, chart_seconds};
use super::series::series_of;
use crate::feed::{Feed, IndexedPoint};
use crate::widgets::{Chart, series_colour};

const HOUR: u64 = 3600;
const DAY: u64 = 24 * HOUR;

/// With a moment to show the values `around`, the chart marks it. Without, it ends at the present.
#[component]
pub fn ValueTrend(
    feed: Feed,
    points: Vec<IndexedPoint>,
    #[prop(optional_no_strip)] around: Option<WallTime>,
) -> impl IntoView {
    let has_history = !feed.is_simulated() && points.iter().any(|point| point.info.is_recorded);
    if has_history {
        recorded_trend(feed, points, around).into_any()
    } else {
        seen_trend(feed, points, around).into_any()
    }
}

fn recorded_trend(
    feed: Feed,
    mut points: Vec<IndexedPoint>,
    around: Option<WallTime>,
) -> impl IntoView {
    points.retain(|point| point.info.is_recorded);
    let points = Memo::new(move |_| points.iter().map(|point| point.info.clone()).collect());
    // Seconds are kept for a day. Of an earlier moment, an hour would be a single dot.
    let oldest_with_seconds = untrack(|| feed.now()) - Micros::seconds(DAY - HOUR);
    let is_old = around.is_some_and(|moment| moment < oldest_with_seconds);
    let span = RwSignal::new(TimeSpan::of(if is_old { DAY } else { HOUR }, around));
    view! {
        <TimeSpanButtons span around />
        <HistoryChart feed points span mark=around />
    }
}

fn seen_trend(feed: Feed, points: Vec<IndexedPoint>, around: Option<WallTime>) -> impl IntoView {
    let indexes: Vec<_> = points.iter().map(|point| point.index).collect();
    let line =
        |(number, point): (usize, IndexedPoint)| series_of(point.info, series_colour(number));
    let series: Vec<_> = points.into_iter().enumerate().map(line).collect();
    let data = move || {
        let now = feed.now();
        let (seconds, end) = match around {
            Some(moment) => (HOUR as f64, now.min(moment + Micros::seconds(HOUR / 2))),
            None => (f64::INFINITY, now),
        };
        feed.history.read_value().window(seconds, Some(end), &indexes)
    };
    let timezone = untrack(|| feed.timezone());
    view! {
        <Chart series timezone data mark=around.map(chart_seconds) />
        <Show when=move || !feed.is_simulated()>
            <p class="muted">"The gateway does not record this. The chart has what this page has seen."</p>
        </Show>
    }
}
