//! One summary's content: its active alarms, its rows, its values, its setpoints and its chart.

use leptos::prelude::*;
use plantroom_core::app::Summary;
use plantroom_core::protocol::PointKind;

use super::rows::row_cards;
use super::value_row::value_row;
use crate::feed::{Feed, IndexedPoint};
use crate::live::{ActiveAlarms, ValueTrend};

/// A card with nothing to show is left out.
pub fn summary_cards(feed: Feed, summary: Summary) -> impl IntoView {
    let (setpoints, values) = feed.points_named(&summary.values).into_iter().partition(is_setpoint);
    let mut alarms = None;
    if summary.shows_alarms {
        alarms = Some(view! { <AlarmCard feed /> });
    }
    view! {
        {alarms}
        {row_cards(feed, &summary.rows)}
        <div class="cards">{value_card(feed, "Values", values)}{value_card(feed, "Setpoints", setpoints)}</div>
        {chart_card(feed, feed.points_named(&summary.plot))}
    }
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
            <ActiveAlarms feed />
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

fn chart_card(feed: Feed, points: Vec<IndexedPoint>) -> Option<impl IntoView> {
    if points.is_empty() {
        return None;
    }
    Some(view! {
        <section class="card plot">
            <ValueTrend feed points />
        </section>
    })
}
