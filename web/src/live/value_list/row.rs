//! One value of the list, with the buttons that plot it, override it and explain it.

use leptos::prelude::*;
use plantroom_core::protocol::{PointInfo, PointKind};

use crate::actions::simulation::explain_value;
use crate::feed::{Feed, IndexedPoint};
use crate::ide::Ide;
use crate::live::overriding::OverrideButton;
use crate::live::series::trend_colour;
use crate::live::value_cell::ValueCell;
use crate::widgets::{Icon, IconButton, icon};

/// `short_name` is the name without its group's.
#[component]
pub fn ValueRow(feed: Feed, point: IndexedPoint, short_name: String) -> impl IntoView {
    let index = point.index;
    let info = &point.info;
    let is_alarm = info.kind == PointKind::Alarm;
    let is_overridden = Memo::new(move |_| feed.is_overridden(index));
    let is_alarming =
        Memo::new(move |_| is_alarm && feed.value(index).is_some_and(|value| value != 0.0));
    let wire_mark = if info.fed_by.is_some() { Some(icon(Icon::Wire)) } else { None };
    view! {
        <tr data-name=info.name.clone() class:overridden=is_overridden class:alarming=is_alarming>
            <td class="plot">
                <PlotButton feed name=info.name.clone() />
            </td>
            <th scope="row" title=tooltip(info)>
                <span class="kind">{abbreviation(info.kind)}</span>
                {short_name}
                {wire_mark}
            </th>
            <ValueCell feed point=point.clone() />
            <td class="unit">{info.presentation.unit.clone()}</td>
            <td class="action">
                <OverrideButton feed point=point.clone() />
                <WhyButton feed name=info.name.clone() />
            </td>
        </tr>
    }
}

/// Puts the value on the trend chart or takes it off, and shows its colour there.
#[component]
fn PlotButton(feed: Feed, name: String) -> impl IntoView {
    let label = format!("Plot {name}");
    let name = StoredValue::new(name);
    let colour = Memo::new(move |_| trend_colour(feed, &name.read_value()));
    let toggle = move |_| {
        let name = name.get_value();
        let mut plotted = feed.plotted.write();
        if !plotted.remove(&name) {
            plotted.insert(name);
        }
    };
    view! {
        <button
            class="swatch"
            title="Plot"
            aria-label=label
            aria-pressed=move || colour.get().is_some().to_string()
            style:color=move || colour.get().unwrap_or_default()
            on:click=toggle
        ></button>
    }
}

/// Nothing for a gateway, since only the simulator can run its past again to find out.
#[component]
fn WhyButton(feed: Feed, name: String) -> impl IntoView {
    let ide = Ide::get();
    if !feed.is_simulated() {
        return None;
    }
    let label = format!("Why is {name} so?");
    let explain = move || explain_value(ide, name.clone());
    Some(view! {
        <span class="why-button">
            <IconButton symbol=Icon::Question label on_click=explain />
        </span>
    })
}

fn tooltip(info: &PointInfo) -> String {
    let mut lines = vec![info.name.clone()];
    if !info.presentation.description.is_empty() {
        lines.push(info.presentation.description.clone());
    }
    if let Some(source) = &info.fed_by {
        lines.push(format!("Written by {source}"));
    }
    lines.join("\n")
}

fn abbreviation(kind: PointKind) -> &'static str {
    match kind {
        PointKind::Input => "in",
        PointKind::Output => "out",
        PointKind::Channel => "chn",
        PointKind::Parameter => "par",
        PointKind::Alarm => "alm",
        PointKind::Calendar => "cal",
        PointKind::Variable => "var",
        PointKind::Figure => "bus",
        PointKind::Event => "evt",
    }
}
