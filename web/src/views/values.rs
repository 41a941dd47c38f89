//! The table of live values, where inputs and parameters are changed and channels overridden.

use std::collections::{BTreeMap, BTreeSet};

use leptos::prelude::*;
use plantroom_core::protocol::{Command, PointInfo, PointKind};
use plantroom_core::time::Micros;

use super::value::{ValueCell, display, read_number};
use super::{Origin, trend};
use crate::feed::{Feed, Freshness};
use crate::ide::Ide;
use crate::widgets::{Field, Form, Icon, IconButton, icon};

/// More rows would slow every frame down; the filter finds the rest.
const MAX_ROWS: usize = 400;

#[component]
pub fn Values(feed: Feed) -> impl IntoView {
    let (filter, shows_variables) = (RwSignal::new(String::new()), RwSignal::new(false));
    let workspace = Ide::get().workspace;
    let blocks = Memo::new(move |_| workspace.survey.read().standard_blocks());
    let matching = Memo::new(move |_| {
        let (filter, shows_variables) =
            (filter.read().trim().to_lowercase(), shows_variables.get());
        let is_shown = |point: &PointInfo| {
            (shows_variables || !(is_detail(point) || is_pin(&blocks.read(), &point.name)))
                && point.name.to_lowercase().contains(&filter)
        };
        let points = feed.catalog.with(|catalog| catalog.points.clone());
        let mut shown: Vec<_> =
            points.into_iter().enumerate().filter(|(_, point)| is_shown(point)).collect();
        shown.sort_by_key(|(_, point)| point.kind as u8);
        shown
    });
    let programs = Memo::new(move |_| feed.catalog.with(|catalog| catalog.programs.clone()));
    let devices = Memo::new(move |_| {
        feed.catalog.with(|catalog| {
            catalog.devices.iter().map(|device| device.name.clone()).collect::<Vec<_>>()
        })
    });
    let groups = move || {
        let mut groups = BTreeMap::<String, Vec<_>>::new();
        for (index, point) in matching.get().into_iter().take(MAX_ROWS) {
            groups
                .entry(owner(&point, &programs.read(), &devices.read()))
                .or_default()
                .push((index, point));
        }
        groups.into_iter().map(|(name, points)| group(feed, name, points)).collect_view()
    };
    let note = move || match matching.read().len() {
        _ if !feed.has_app() && feed.freshness.get() == Freshness::Simulated => {
            "Values appear once the project has no errors.".to_owned()
        }
        _ if !feed.has_app() && feed.is_stale() => {
            "Connect to a gateway to see its values.".to_owned()
        }
        _ if !feed.has_app() => "Push a project to see its values.".to_owned(),
        0 => "No value matches.".to_owned(),
        count if count > MAX_ROWS => {
            format!("{} more. Use the filter to find them.", count - MAX_ROWS)
        }
        _ => String::new(),
    };
    view! {
        <aside class="values" aria-label="Values">
            <header><h2>"Values"</h2><Origin feed=feed /></header>
            <div class="filter">
                <input type="search" placeholder="Filter" aria-label="Filter values" bind:value=filter />
                <label><input type="checkbox" bind:checked=shows_variables />"Variables"</label>
            </div>
            <div class="fed scroll"><table>{groups}</table><p class="empty">{note}</p></div>
        </aside>
    }
}

/// Whether it belongs to one of `blocks`. The canvas shows those better than a list does.
pub fn is_pin(blocks: &BTreeSet<String>, name: &str) -> bool {
    name.rsplit_once('.').is_some_and(|(block, _)| blocks.contains(block))
}

/// Variables, and a device's counters but not its status.
fn is_detail(point: &PointInfo) -> bool {
    point.kind == PointKind::Variable
        || (point.kind == PointKind::Figure && point.presentation.labels.is_empty())
}

/// The application that a value belongs to; empty for a lone file's.
fn owner(point: &PointInfo, programs: &[String], devices: &[String]) -> String {
    let own_parts =
        if matches!(point.kind, PointKind::Alarm | PointKind::Variable | PointKind::Event) {
            2
        } else {
            1
        };
    let owner = point.name.rsplitn(own_parts + 1, '.').nth(own_parts);
    let device = point.name.split_once('.').map(|(device, _)| device);
    owner
        .or(device.filter(|device| devices.iter().chain(programs).any(|known| known == device)))
        .or(programs.first().map(String::as_str))
        .unwrap_or_default()
        .to_owned()
}

fn group(feed: Feed, name: String, points: Vec<(usize, PointInfo)>) -> impl IntoView {
    let ide = Ide::get();
    let prefix = format!("{name}.");
    let is_program = feed.catalog.with_untracked(|catalog| catalog.programs.contains(&name));
    let name = StoredValue::new(name);
    let is_stopped =
        Memo::new(move |_| feed.frame.with(|frame| frame.stopped.contains(&name.read_value())));
    let stop = move || {
        let program = name.get_value();
        let text = "It no longer runs or watches its alarms until it is started again.".to_owned();
        ide.dialogs.confirm(format!("Stop {program}?"), text, "Stop", move || {
            let command = Command::Stop { program: program.clone() };
            async move { feed.ask(command).await.map(drop) }
        });
    };
    let switch = move || {
        match is_stopped.get() {
        true => view! {
            <span class="tag warning">"Stopped"</span>
            <IconButton symbol=Icon::Play label=format!("Start {}", name.get_value())
                on_click=move || ide.tell(feed, Command::Start { program: name.get_value() }) />
        }
        .into_any(),
        false => view! { <IconButton symbol=Icon::Stop label=format!("Stop {}", name.get_value()) on_click=stop /> }.into_any(),
    }
    };
    view! {
        <tbody>
            <tr class="group"><th colspan="5"><div><span>{name.get_value()}</span>{is_program.then_some(switch)}</div></th></tr>
            {points.into_iter().map(|(index, point)| row(feed, index, point, &prefix)).collect_view()}
        </tbody>
    }
}

fn row(feed: Feed, index: usize, point: PointInfo, prefix: &str) -> impl IntoView + use<> {
    let short_name = point.name.strip_prefix(prefix).unwrap_or(&point.name).to_owned();
    let PointInfo { name, kind, presentation, fed_by, .. } = point.clone();
    let point = StoredValue::new(point);
    let text = Memo::new(move |_| {
        feed.value(index).map(|value| display(&point.read_value(), value)).unwrap_or_default()
    });
    let is_overridden =
        Memo::new(move |_| feed.frame.with(|frame| frame.overridden.contains(&index)));
    let colour = Memo::new(move |_| trend::colour_of(feed, &point.read_value().name));
    let toggle_plot = move |_| {
        let name = point.get_value().name;
        feed.plotted.update(|plotted| {
            if !plotted.remove(&name) {
                plotted.insert(name);
            }
        });
    };
    let hint = [
        Some(name.clone()),
        Some(presentation.description),
        fed_by.as_ref().map(|source| format!("Written by {source}")),
    ];
    let hint =
        hint.into_iter().flatten().filter(|line| !line.is_empty()).collect::<Vec<_>>().join("\n");
    view! {
        <tr data-name=name.clone() class:overridden=is_overridden class:alarming=move || kind == PointKind::Alarm && text.get() == "Active">
            <td class="plot">
                <button class="swatch" title="Plot" aria-label=format!("Plot {name}") aria-pressed=move || colour.get().is_some().to_string()
                    style:color=move || colour.get().unwrap_or_default() on:click=toggle_plot></button>
            </td>
            <th scope="row" title=hint>
                <span class="kind">{kind_label(kind)}</span>{short_name}{fed_by.is_some().then(|| icon(Icon::Wire))}
            </th>
            <ValueCell feed=feed index=index point=point.get_value() />
            <td class="unit">{presentation.unit}</td>
            <td class="action"><OverrideButton feed=feed index=index point=point.get_value() /><WhyButton feed=feed name=name.clone() /></td>
        </tr>
    }
}

#[component]
pub fn WhyButton(feed: Feed, name: String) -> impl IntoView {
    let ide = Ide::get();
    (feed.freshness.get_untracked() == Freshness::Simulated).then(|| view! { <span class="why-button"><IconButton symbol=Icon::Question label=format!("Why is {name} so?") on_click=move || super::simulation::ask_why(ide, name.clone()) /></span> })
}

#[component]
pub fn OverrideButton(feed: Feed, index: usize, point: PointInfo) -> impl IntoView {
    let (ide, can_override, point) = (Ide::get(), point.can_override, StoredValue::new(point));
    let is_overridden =
        Memo::new(move |_| feed.frame.with(|frame| frame.overridden.contains(&index)));
    let act = move || {
        let (point, value) = (point.get_value(), untrack(|| feed.value(index)).unwrap_or_default());
        match is_overridden.get_untracked() {
            true => ide.tell(feed, Command::Release { name: point.name }),
            false => ask_to_override(ide, feed, point.name.clone(), display(&point, value)),
        }
    };
    move || {
        let label = format!(
            "{} {}",
            if is_overridden.get() { "Release" } else { "Override" },
            point.read_value().name
        );
        can_override.then(|| view! { <IconButton symbol=Icon::Hand label=label on_click=act /> })
    }
}

fn ask_to_override(ide: Ide, feed: Feed, name: String, current: String) {
    ide.dialogs.open(move || {
        let (value, duration, name) =
            (RwSignal::new(current.clone()), RwSignal::new("1h".to_owned()), name.clone());
        let title = format!("Override {name}");
        let submit = move || {
            let name = name.clone();
            async move {
                let duration =
                    Some(duration.get_untracked()).filter(|text| !text.trim().is_empty());
                let seconds =
                    duration.map(|text| text.parse().map(Micros::as_seconds)).transpose()?;
                feed.ask(Command::Override {
                    name,
                    value: read_number(&value.get_untracked())?,
                    seconds,
                })
                .await
                .map(drop)
            }
        };
        view! {
            <Form title=title action="Override" on_submit=submit>
                <Field label="Hold it at" value=value />
                <Field label="For" value=duration placeholder="Until released" />
            </Form>
        }
    });
}

fn kind_label(kind: PointKind) -> &'static str {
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
