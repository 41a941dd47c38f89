//! Summary pages: what an operator needs of the plant, on a screen of any size.

use leptos::prelude::*;
use plantroom_core::app::Summary;
use plantroom_core::protocol::{PointInfo, PointKind};

use super::alarms::{Alarms, Shown};
use super::history::{HistoryChart, Span, SpanButtons};
use super::value::{ValueCell, label};
use super::{Origin, gateway};
use crate::feed::{Feed, Freshness, Link};
use crate::ide::Ide;
use crate::widgets::{Chart, Series, colour};

/// The whole window, for those who run the plant and do not program it.
#[component]
pub fn OperatorShell() -> impl IntoView {
    let ide = Ide::get();
    let feed = ide.gateway.feed;
    let is_off = Memo::new(move |_| matches!(ide.gateway.link.get(), Link::Off | Link::Refused));
    Effect::new(move || {
        if is_off.get() {
            untrack(|| gateway::ask_to_connect(ide));
        }
    });
    let name = move || {
        Some(feed.catalog.read().name.clone())
            .filter(|name| !name.is_empty())
            .unwrap_or("Plantroom".to_owned())
    };
    let switch = move |_| {
        if is_off.get_untracked() { gateway::ask_to_connect(ide) } else { ide.gateway.sign_out() }
    };
    view! {
        <header class="toolbar operator">
            <h1><img src="icon.svg" alt="" />{name}</h1>
            <div class="status"><Origin feed=feed /></div>
            <button title=move || feed.user.get().name on:click=switch>{move || if is_off.get() { "Sign in" } else { "Sign out" }}</button>
        </header>
        <gateway::Banner />
        <Summaries feed=feed />
    }
}

#[component]
pub fn Summaries(feed: Feed) -> impl IntoView {
    let pages = Memo::new(move |_| {
        feed.catalog.with(|catalog| {
            if catalog.summaries.is_empty() {
                vec![automatic(&catalog.points)]
            } else {
                catalog.summaries.clone()
            }
        })
    });
    let chosen = RwSignal::new(0);
    let page =
        Memo::new(move |_| pages.with(|pages| pages.get(chosen.get()).or(pages.first()).cloned()));
    let tabs = move || {
        let tab = move |(index, page): (usize, Summary)| {
            view! {
                <button role="tab" aria-selected=move || (chosen.get() == index).to_string() on:click=move |_| chosen.set(index)>{page.title}</button>
            }
        };
        pages.get().into_iter().enumerate().map(tab).collect_view()
    };
    view! {
        <div class="page summary fed">
            <header><div role="tablist">{tabs}</div></header>
            {move || page.get().filter(|_| feed.has_app()).map(|page| contents(feed, page))}
        </div>
    }
}

/// For a project that has no summary: its recorded values and its parameters.
fn automatic(points: &[PointInfo]) -> Summary {
    let names = |keep: fn(&&PointInfo) -> bool, most| {
        points.iter().filter(keep).take(most).map(|point| point.name.clone()).collect()
    };
    let values = names(|point| point.is_recorded || point.kind == PointKind::Parameter, 100);
    Summary {
        title: "Overview".to_owned(),
        values,
        plot: names(|point| point.is_recorded, 6),
        shows_alarms: true,
    }
}

fn contents(feed: Feed, page: Summary) -> impl IntoView {
    let find = move |names: &[String]| -> Vec<(usize, PointInfo)> {
        feed.catalog.with(|catalog| {
            names
                .iter()
                .filter_map(|name| {
                    catalog
                        .points
                        .iter()
                        .cloned()
                        .enumerate()
                        .find(|(_, point)| point.name == *name)
                })
                .collect()
        })
    };
    let is_setpoint = |(_, point): &(usize, PointInfo)| {
        matches!(point.kind, PointKind::Parameter | PointKind::Input) && point.fed_by.is_none()
    };
    let (setpoints, values): (Vec<_>, Vec<_>) =
        find(&page.values).into_iter().partition(is_setpoint);
    let card = move |title: &'static str, points: Vec<(usize, PointInfo)>| {
        let row = move |(index, point): (usize, PointInfo)| {
            view! {
                <tr data-name=point.name.clone()>
                    <th scope="row" title=point.name.clone()>{label(&point)}</th>
                    <ValueCell feed=feed index=index point=point.clone() />
                    <td class="unit">{point.presentation.unit.clone()}</td>
                </tr>
            }
        };
        (!points.is_empty()).then(|| view! { <section class="card"><h4>{title}</h4><table><tbody>{points.into_iter().map(row).collect_view()}</tbody></table></section> })
    };
    let plotted = find(&page.plot);
    view! {
        {page.shows_alarms.then(|| view! { <section class="card"><h4>"Alarms"</h4><Alarms feed=feed shown=Shown::Active /></section> })}
        <div class="cards">{card("Values", values)}{card("Setpoints", setpoints)}</div>
        {(!plotted.is_empty()).then(|| view! { <section class="card plot">{plot(feed, plotted)}</section> })}
    }
}

/// A gateway has its history; the simulator has what this page has seen.
fn plot(feed: Feed, plotted: Vec<(usize, PointInfo)>) -> AnyView {
    let (indexes, points): (Vec<_>, Vec<_>) = plotted.into_iter().unzip();
    if feed.freshness.get_untracked() != Freshness::Simulated {
        let (span, points) = (RwSignal::new(Span::Last(3600)), Memo::new(move |_| points.clone()));
        return view! { <SpanButtons span=span /><HistoryChart feed=feed points=points span=span /> }.into_any();
    }
    let series = |(index, point): (usize, PointInfo)| Series {
        label: point.name,
        colour: colour(index),
        unit: point.presentation.unit,
        has_band: false,
    };
    let series: Vec<_> = points.into_iter().enumerate().map(series).collect();
    let data = move || {
        feed.frame.with(|_| {
            feed.history.read_value().window(f64::INFINITY, feed.rewound_to.get(), &indexes)
        })
    };
    view! { <Chart series=series timezone=feed.catalog.with_untracked(|catalog| catalog.timezone.clone()) data=data /> }.into_any()
}
