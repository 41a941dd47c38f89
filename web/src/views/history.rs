//! What the gateway has recorded: a chart to zoom in, and its export.

use leptos::prelude::*;
use plantroom_core::history::{History, Query};
use plantroom_core::protocol::{Command, PointInfo};
use plantroom_core::time::{Micros, WallTime};

use crate::feed::Feed;
use crate::ide::Ide;
use crate::widgets::{Chart, Icon, Series, colour, download, icon};

const SPANS: [(&str, u64); 5] = [
    ("Hour", 3600),
    ("Day", 86_400),
    ("Week", 7 * 86_400),
    ("Month", 31 * 86_400),
    ("Year", 366 * 86_400),
];
const MAX_SERIES: usize = 16;

#[derive(Clone, Copy, PartialEq)]
pub enum Span {
    /// The seconds up to now, moving on as time passes.
    Last(u64),
    Between(WallTime, WallTime),
}

#[component]
pub fn HistoryPage() -> impl IntoView {
    let ide = Ide::get();
    let feed = ide.gateway.feed;
    let recorded = Memo::new(move |_| {
        feed.catalog.with(|catalog| {
            catalog.points.iter().filter(|point| point.is_recorded).cloned().collect::<Vec<_>>()
        })
    });
    let (picked, span) = (RwSignal::new(None::<Vec<String>>), RwSignal::new(Span::Last(86_400)));
    let names = Memo::new(move |_| {
        picked.get().unwrap_or_else(|| {
            recorded.read().iter().take(1).map(|point| point.name.clone()).collect()
        })
    });
    let points = Memo::new(move |_| {
        recorded
            .get()
            .into_iter()
            .filter(|point| names.read().contains(&point.name))
            .take(MAX_SERIES)
            .collect::<Vec<_>>()
    });
    let choice = move |point: PointInfo| {
        let name = StoredValue::new(point.name.clone());
        let toggle = move |event| {
            let others =
                names.get_untracked().into_iter().filter(|other| *other != name.get_value());
            picked.set(Some(
                others.chain(event_target_checked(&event).then(|| name.get_value())).collect(),
            ));
        };
        view! { <label class="check"><input type="checkbox" prop:checked=move || names.read().contains(&name.read_value()) on:change=toggle />{point.name}</label> }
    };
    let export = move |_| {
        ide.attempt(async move {
            let (points, query) =
                untrack(|| (points.get(), query(feed, &points.read(), span.get())));
            // Every row of the tier that the chart shows, with no seconds merged.
            let tier = Some(fetch(feed, query.clone()).await?.tier);
            let headings: Vec<_> = points
                .iter()
                .map(|point| {
                    format!("{} {}", point.name, point.presentation.unit).trim().to_owned()
                })
                .collect();
            let csv = fetch(feed, Query { tier, ..query })
                .await?
                .to_csv(&headings, &feed.zone.get_untracked());
            download("history.csv", format!("\u{feff}{csv}").as_bytes());
            Ok(())
        });
    };
    let hint = move || match recorded.read().len() {
        _ if !feed.has_app() => "A gateway records the history. Connect to one that runs an app.",
        0 => "No channel is recorded. Switch History on for one under Resources, and push.",
        _ => "",
    };
    view! {
        <div class="page history">
            <header>
                <h2>"History"</h2>
                <span class="muted">"Drag to zoom"</span>
                <SpanButtons span=span />
                <button disabled=move || points.read().is_empty() on:click=export>{icon(Icon::Download)}"Export CSV"</button>
            </header>
            <p class="empty">{hint}</p>
            <div class="choices">{move || recorded.get().into_iter().map(choice).collect_view()}</div>
            <Show when=move || !points.read().is_empty()><HistoryChart feed=feed points=points span=span /></Show>
        </div>
    }
}

#[component]
pub fn SpanButtons(span: RwSignal<Span>) -> impl IntoView {
    let button = move |(label, seconds)| {
        view! { <button aria-pressed=move || (span.get() == Span::Last(seconds)).to_string() on:click=move |_| span.set(Span::Last(seconds))>{label}</button> }
    };
    view! { <div class="segments" role="group" aria-label="Time span">{SPANS.map(button)}</div> }
}

/// Each value's mean as a line, with a band from its least to its greatest.
#[component]
pub fn HistoryChart(
    feed: Feed,
    points: Memo<Vec<PointInfo>>,
    span: RwSignal<Span>,
) -> impl IntoView {
    let ide = Ide::get();
    let (columns, latest) = (RwSignal::new(Vec::new()), StoredValue::new(0u32));
    let beat = Memo::new(move |_| {
        matches!(span.get(), Span::Last(_)).then(|| feed.frame.with(|frame| frame.time.0 / 10_000))
    });
    Effect::new(move || {
        beat.get();
        let (points, span) = (points.get(), span.get());
        let query = untrack(|| query(feed, &points, span));
        latest.update_value(|latest| *latest += 1);
        let own = latest.get_value();
        if !feed.is_stale() && !points.is_empty() {
            ide.attempt(async move {
                let history = fetch(feed, query.clone()).await?;
                if latest.try_get_value() == Some(own) {
                    columns.set(to_columns(&history, &query));
                }
                Ok(())
            });
        }
    });
    let series = Memo::new(move |_| {
        let series = |(index, point): (usize, PointInfo)| Series {
            label: point.name,
            colour: colour(index),
            unit: point.presentation.unit,
            has_band: true,
        };
        points.get().into_iter().enumerate().map(series).collect::<Vec<_>>()
    });
    let timezone = Memo::new(move |_| feed.catalog.with(|catalog| catalog.timezone.clone()));
    let zoom = Callback::new(move |(from, to): (f64, f64)| {
        span.set(Span::Between(
            WallTime((from * 1000.0) as i64),
            WallTime((to.max(from + 10.0) * 1000.0) as i64),
        ))
    });
    view! { <Chart series=series timezone=timezone data=move || columns.get() on_zoom=zoom /> }
}

fn query(feed: Feed, points: &[PointInfo], span: Span) -> Query {
    let now = feed.frame.with(|frame| frame.time);
    let (from, to) = match span {
        Span::Last(seconds) => (now - Micros::seconds(seconds), now),
        Span::Between(from, to) => (from, to),
    };
    Query { names: points.iter().map(|point| point.name.clone()).collect(), from, to, tier: None }
}

async fn fetch(feed: Feed, query: Query) -> Result<History, String> {
    Ok(feed.ask(Command::History { query }).await?.history.unwrap_or_default())
}

/// Empty rows hold the ends of the span in view, and break the lines where nothing was recorded.
fn to_columns(history: &History, query: &Query) -> Vec<Vec<f64>> {
    let step = i64::from(history.step) * 1000;
    let mut rows =
        vec![(query.from.0.min(history.times.first().map_or(i64::MAX, |first| first.0 - 1)), None)];
    for (row, time) in history.times.iter().enumerate() {
        let previous = rows.last().map_or(0, |(time, _)| *time);
        rows.extend((time.0 - previous > step * 3 / 2).then_some((previous + 1, None)));
        rows.push((time.0, Some(row)));
    }
    rows.push((query.to.0 + 1, None));
    let column = |series: &Vec<Option<[f64; 3]>>, part: usize| {
        rows.iter()
            .map(|(_, row)| {
                row.and_then(|row| series[row]).map_or(f64::NAN, |figures| figures[part])
            })
            .collect()
    };
    let values =
        history.series.iter().flat_map(|series| [1, 2, 0].map(|part| column(series, part)));
    std::iter::once(rows.iter().map(|(time, _)| *time as f64 / 1000.0).collect())
        .chain(values)
        .collect()
}
