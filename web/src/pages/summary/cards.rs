//! One summary's content: its active alarms, its values, its setpoints and its chart.

use leptos::prelude::*;
use plantroom_core::app::Summary;
use plantroom_core::protocol::PointKind;

use crate::feed::{Feed, IndexedPoint};
use crate::live::{
    AlarmList, AlarmScope, HistoryChart, TimeSpan, TimeSpanButtons, ValueCell, point_label,
    series_of,
};
use crate::widgets::{Chart, series_colour};

/// A card with nothing to show is left out.
pub fn summary_cards(feed: Feed, summary: Summary) -> impl IntoView {
    let (setpoints, values) = find_points(feed, &summary.values).into_iter().partition(is_setpoint);
    let mut alarms = None;
    if summary.shows_alarms {
        alarms = Some(view! { <AlarmCard feed /> });
    }
    view! {
        {alarms}
        <div class="cards">{value_card(feed, "Values", values)}{value_card(feed, "Setpoints", setpoints)}</div>
        {chart_card(feed, find_points(feed, &summary.plot))}
    }
}

fn find_points(feed: Feed, names: &[String]) -> Vec<IndexedPoint> {
    names.iter().filter_map(|name| feed.point(feed.index_of(name)?)).collect()
}

/// A value that an operator can set, and that nothing would overwrite.
fn is_setpoint(point: &IndexedPoint) -> bool {
    matches!(point.info.kind, PointKind::Parameter | PointKind::Input)
        && point.info.fed_by.is_none()
}

#[component]
fn AlarmCard(feed: Feed) -> impl IntoView {
    view! {
        <section class="card">
            <h4>"Alarms"</h4>
            <AlarmList feed scope=AlarmScope::Active />
        </section>
    }
}

fn value_card(feed: Feed, title: &'static str, points: Vec<IndexedPoint>) -> Option<impl IntoView> {
    if points.is_empty() {
        return None;
    }
    let rows = points.into_iter().map(|point| value_row(feed, point)).collect_view();
    Some(view! {
        <section class="card">
            <h4>{title}</h4>
            <table>
                <tbody>{rows}</tbody>
            </table>
        </section>
    })
}

fn value_row(feed: Feed, point: IndexedPoint) -> impl IntoView {
    let info = &point.info;
    view! {
        <tr data-name=info.name.clone()>
            <th scope="row" title=info.name.clone()>
                {point_label(info)}
            </th>
            <ValueCell feed point=point.clone() />
            <td class="unit">{info.presentation.unit.clone()}</td>
        </tr>
    }
}

/// A gateway has its history; the simulator has what this page has seen.
fn chart_card(feed: Feed, points: Vec<IndexedPoint>) -> Option<impl IntoView> {
    if points.is_empty() {
        return None;
    }
    let chart = if feed.is_simulated() {
        view! { <SimulatedChart feed points /> }.into_any()
    } else {
        view! { <RecordedChart feed points /> }.into_any()
    };
    Some(view! { <section class="card plot">{chart}</section> })
}

#[component]
fn RecordedChart(feed: Feed, points: Vec<IndexedPoint>) -> impl IntoView {
    let span = RwSignal::new(TimeSpan::Last(3600));
    let points = Memo::new(move |_| points.iter().map(|point| point.info.clone()).collect());
    view! {
        <TimeSpanButtons span />
        <HistoryChart feed points span />
    }
}

#[component]
fn SimulatedChart(feed: Feed, points: Vec<IndexedPoint>) -> impl IntoView {
    let indexes: Vec<_> = points.iter().map(|point| point.index).collect();
    let line =
        |(number, point): (usize, IndexedPoint)| series_of(point.info, series_colour(number));
    let series: Vec<_> = points.into_iter().enumerate().map(line).collect();
    let data = move || {
        feed.frame.track();
        feed.history.read_value().window(f64::INFINITY, feed.rewound_to.get(), &indexes)
    };
    view! { <Chart series timezone=feed.timezone() data /> }
}
