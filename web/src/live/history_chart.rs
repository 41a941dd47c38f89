//! A chart of what the gateway has recorded, with the choice of its time span.

use leptos::prelude::*;
use plantroom_core::history::{History, Query};
use plantroom_core::protocol::{Command, PointInfo};
use plantroom_core::time::{Micros, WallTime};

use super::series::series_of;
use crate::feed::{Feed, RequestError};
use crate::ide::Ide;
use crate::widgets::{Chart, Series, segment_button, series_colour};

/// Each button's label and seconds.
const SPANS: [(&str, u64); 5] = [
    ("Hour", 3600),
    ("Day", 86_400),
    ("Week", 7 * 86_400),
    ("Month", 31 * 86_400),
    ("Year", 366 * 86_400),
];

/// How often a span that ends now is fetched again, by the gateway's clock.
const REFRESH_MS: i64 = 10_000;
const MIN_ZOOM_SECONDS: f64 = 10.0;

/// Where each figure stands in a recorded cell.
const LEAST: usize = 0;
const MEAN: usize = 1;
const GREATEST: usize = 2;

/// The stretch of time that a chart shows.
#[derive(Clone, Copy, PartialEq)]
pub enum TimeSpan {
    /// The seconds up to now, moving on as time passes.
    Last(u64),
    Between(WallTime, WallTime),
    /// So many seconds with the moment in their middle, as far as they have passed.
    Around(WallTime, u64),
}

/// One time on the chart.
struct ChartRow {
    milliseconds: i64,
    /// The history's row that has its values. With none, the lines break here.
    recorded: Option<usize>,
}

impl TimeSpan {
    /// The seconds around a moment, or with none, up to now.
    pub fn of(seconds: u64, around: Option<WallTime>) -> Self {
        match around {
            Some(moment) => Self::Around(moment, seconds),
            None => Self::Last(seconds),
        }
    }

    /// Asks for the points over this span, at whichever resolution the gateway finds fit.
    pub fn query(self, feed: Feed, points: &[PointInfo]) -> Query {
        let (from, to) = self.ends(untrack(|| feed.now()));
        let names = points.iter().map(|point| point.name.clone()).collect();
        Query { names, from, to, tier: None }
    }

    fn ends(self, now: WallTime) -> (WallTime, WallTime) {
        match self {
            Self::Last(seconds) => (now - Micros::seconds(seconds), now),
            Self::Between(from, to) => (from, to),
            Self::Around(moment, seconds) => {
                let half = Micros::seconds(seconds / 2);
                (moment - half, now.clamp(moment, moment + half))
            }
        }
    }
}

/// Only a gateway records history.
pub async fn fetch_history(feed: Feed, query: Query) -> Result<History, RequestError> {
    Ok(feed.ask(Command::History { query }).await?.history.unwrap_or_default())
}

/// None is pressed after a zoom, and any of them ends it.
#[component]
pub fn TimeSpanButtons(
    span: RwSignal<TimeSpan>,
    #[prop(optional_no_strip)] around: Option<WallTime>,
) -> impl IntoView {
    let button = move |(label, seconds)| {
        let choice = TimeSpan::of(seconds, around);
        segment_button(label, move || span.get() == choice, move || span.set(choice))
    };
    view! {
        <div class="segments" role="group" aria-label="Time span">
            {SPANS.map(button)}
        </div>
    }
}

/// Each value's mean as a line, with a band from its least to its greatest.
#[component]
pub fn HistoryChart(
    feed: Feed,
    points: Memo<Vec<PointInfo>>,
    span: RwSignal<TimeSpan>,
    /// A moment to draw a line at.
    #[prop(optional_no_strip)]
    mark: Option<WallTime>,
) -> impl IntoView {
    let mark = mark.map(chart_seconds);
    let columns = follow_history(Ide::get(), feed, points, span);
    let series = Memo::new(move |_| {
        let banded =
            |(index, point)| Series { has_band: true, ..series_of(point, series_colour(index)) };
        points.get().into_iter().enumerate().map(banded).collect::<Vec<_>>()
    });
    let timezone = Memo::new(move |_| feed.timezone());
    let on_zoom = Callback::new(move |(from, to): (f64, f64)| {
        let time = |seconds: f64| WallTime((seconds * 1000.0) as i64);
        span.set(TimeSpan::Between(time(from), time(to.max(from + MIN_ZOOM_SECONDS))));
    });
    view! { <Chart series timezone data=move || columns.get() on_zoom mark /> }
}

/// A chart counts time in seconds.
pub fn chart_seconds(time: WallTime) -> f64 {
    time.0 as f64 / 1000.0
}

/// The chart's data, fetched again whenever the points, the span or the present moves.
fn follow_history(
    ide: Ide,
    feed: Feed,
    points: Memo<Vec<PointInfo>>,
    span: RwSignal<TimeSpan>,
) -> RwSignal<Vec<Vec<f64>>> {
    let columns = RwSignal::new(Vec::new());
    let latest_request = StoredValue::new(0u32);
    let refresh = Memo::new(move |_| {
        let (_, end) = span.get().ends(feed.now());
        end.0 / REFRESH_MS
    });
    Effect::new(move || {
        refresh.get();
        let points = points.get();
        let query = span.get().query(feed, &points);
        let request = latest_request.get_value() + 1;
        latest_request.set_value(request);
        if feed.is_stale() || points.is_empty() {
            return;
        }
        ide.attempt(async move {
            let history = fetch_history(feed, query.clone()).await?;
            // A later request may have overtaken this one, or the chart may be gone.
            if latest_request.try_get_value() == Some(request) {
                columns.set(to_columns(&history, &query));
            }
            Ok(())
        });
    });
    columns
}

fn to_columns(history: &History, query: &Query) -> Vec<Vec<f64>> {
    let rows = chart_rows(history, query);
    let mut columns = vec![rows.iter().map(|row| row.milliseconds as f64 / 1000.0).collect()];
    for series in &history.series {
        for figure in [MEAN, GREATEST, LEAST] {
            let value = |row: &ChartRow| Some(series[row.recorded?]?[figure]);
            columns.push(rows.iter().map(|row| value(row).unwrap_or(f64::NAN)).collect());
        }
    }
    columns
}

/// Empty rows hold the ends of the span in view, and break the lines where nothing was recorded.
fn chart_rows(history: &History, query: &Query) -> Vec<ChartRow> {
    let empty_at = |milliseconds| ChartRow { milliseconds, recorded: None };
    let longest_step = i64::from(history.step) * 1000 * 3 / 2;
    let mut previous = match history.times.first() {
        Some(first) => query.from.0.min(first.0 - 1),
        None => query.from.0,
    };
    let mut rows = vec![empty_at(previous)];
    for (row, time) in history.times.iter().enumerate() {
        if time.0 - previous > longest_step {
            rows.push(empty_at(previous + 1));
        }
        rows.push(ChartRow { milliseconds: time.0, recorded: Some(row) });
        previous = time.0;
    }
    rows.push(empty_at(query.to.0 + 1));
    rows
}
