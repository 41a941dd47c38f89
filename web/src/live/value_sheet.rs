//! The sheet that a tap on a value or a symbol opens: values with their overrides, alarms, trend and settings.

use leptos::prelude::*;
use plantroom_core::app::Range;
use plantroom_core::protocol::{PointInfo, PointKind};

use super::alarms::{Alarm, AlarmCards, follow_alarms};
use super::hand_off_auto::HandOffAuto;
use super::sheet::Sheet;
use super::text::point_label;
use super::value_cell::ValueCell;
use super::value_trend::ValueTrend;
use crate::feed::{Feed, IndexedPoint};
use crate::ide::Ide;

const MAX_PLOTTED: usize = 6;
const MAX_SETTINGS: usize = 12;

/// A name that the app lacks is left out. The sheet follows a push.
pub fn open_value_sheet(ide: Ide, feed: Feed, title: String, names: Vec<String>) {
    ide.dialogs.open(move || {
        let names = names.clone();
        let points = Memo::new(move |_| feed.points_named(&names));
        let settings = Memo::new(move |_| settings_of(feed, &points.read()));
        view! {
            <Sheet feed title=title.clone()>
                {move || values(feed, points.get())}
                <AlarmsOfValues feed points />
                {move || trend(feed, points.get())}
                {move || settings_section(feed, settings.get())}
            </Sheet>
        }
    });
}

/// The value's label, as a button that opens its sheet.
#[component]
pub fn ValueLink(feed: Feed, point: PointInfo) -> impl IntoView {
    let ide = Ide::get();
    let label = point_label(&point);
    let open = move |_| open_value_sheet(ide, feed, point_label(&point), vec![point.name.clone()]);
    view! {
        <button class="opener" aria-haspopup="dialog" on:click=open>
            {label}
        </button>
    }
}

/// A value, with Hand, Off and Auto under it where it may be overridden.
#[component]
pub fn ValueWithOverride(feed: Feed, point: IndexedPoint) -> impl IntoView {
    view! {
        <section class="value-with-override" data-name=point.info.name.clone()>
            <table class="readings">
                <tbody>{value_row(feed, point.clone())}</tbody>
            </table>
            <HandOffAuto feed point=point.clone() />
        </section>
    }
}

fn values(feed: Feed, mut points: Vec<IndexedPoint>) -> AnyView {
    if points.is_empty() {
        return view! { <p class="empty">"The app has no value for this."</p> }.into_any();
    }
    points.retain(|point| point.info.kind != PointKind::Alarm);
    points
        .into_iter()
        .map(|point| view! { <ValueWithOverride feed point /> })
        .collect_view()
        .into_any()
}

/// The alarms that are among the values, or that watch one of them.
#[component]
fn AlarmsOfValues(feed: Feed, points: Memo<Vec<IndexedPoint>>) -> impl IntoView {
    let all = follow_alarms(feed);
    let alarms = Memo::new(move |_| {
        let points = points.read();
        let mut alarms = all.get();
        alarms.retain(|Alarm { info, .. }| {
            points
                .iter()
                .any(|point| point.info.name == info.name || info.watches == Some(point.index))
        });
        alarms
    });
    view! {
        <Show when=move || !alarms.read().is_empty()>
            <section>
                <h3>"Alarms"</h3>
                <AlarmCards feed alarms />
            </section>
        </Show>
    }
}

fn value_row(feed: Feed, point: IndexedPoint) -> impl IntoView {
    let info = &point.info;
    view! {
        <tr>
            <th scope="row">{point_label(info)}<small>{facts(info)}</small></th>
            <ValueCell feed point=point.clone() />
            <td class="unit">{info.presentation.unit.clone()}</td>
        </tr>
    }
}

/// The full name, the range and the source, in a line.
fn facts(info: &PointInfo) -> String {
    let mut facts = vec![info.name.clone()];
    if info.range != Range::default() {
        facts.push(info.range.to_string());
    }
    if let Some(source) = &info.fed_by {
        facts.push(format!("from {source}"));
    }
    facts.join(" · ")
}

fn trend(feed: Feed, mut points: Vec<IndexedPoint>) -> Option<impl IntoView> {
    points.retain(|point| point.info.kind != PointKind::Alarm);
    points.truncate(MAX_PLOTTED);
    if points.is_empty() {
        return None;
    }
    Some(view! {
        <section>
            <h3>"Trend"</h3>
            <ValueTrend feed points />
        </section>
    })
}

/// The parameters of the programs, the blocks and the devices that the values belong to.
fn settings_of(feed: Feed, shown: &[IndexedPoint]) -> Vec<IndexedPoint> {
    let owners: Vec<_> = shown.iter().map(|point| owner_of(&point.info.name)).collect();
    let is_setting = |point: &IndexedPoint| {
        point.info.kind == PointKind::Parameter
            && owners.contains(&owner_of(&point.info.name))
            && !shown.contains(point)
    };
    feed.points().into_iter().filter(is_setting).take(MAX_SETTINGS).collect()
}

fn owner_of(name: &str) -> &str {
    name.rsplit_once('.').map_or("", |(owner, _)| owner)
}

fn settings_section(feed: Feed, settings: Vec<IndexedPoint>) -> Option<impl IntoView> {
    if settings.is_empty() {
        return None;
    }
    let rows = settings.into_iter().map(|point| value_row(feed, point)).collect_view();
    Some(view! {
        <section>
            <h3>"Settings"</h3>
            <table class="readings">
                <tbody>{rows}</tbody>
            </table>
        </section>
    })
}
