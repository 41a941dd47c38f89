//! The list of all live values, where inputs and parameters are changed and channels overridden.

mod group;
mod row;

use std::collections::BTreeMap;

use leptos::prelude::*;
use plantroom_core::protocol::{PointInfo, PointKind};

use super::origin::Origin;
use super::text::is_block_pin;
use crate::feed::{Feed, IndexedPoint};
use crate::ide::Ide;
use group::ValueGroup;

/// More rows would slow every frame down; the filter finds the rest.
const MAX_ROWS: usize = 400;

/// The values by the application that they belong to, with a filter above them.
#[component]
pub fn ValueList(feed: Feed) -> impl IntoView {
    let workspace = Ide::get().workspace;
    let filter = RwSignal::new(String::new());
    let shows_details = RwSignal::new(false);
    let blocks = Memo::new(move |_| workspace.survey.read().standard_blocks());
    let matching = Memo::new(move |_| {
        let filter = filter.read().trim().to_lowercase();
        let mut points = feed.points();
        points.retain(|point| point.info.name.to_lowercase().contains(&filter));
        if !shows_details.get() {
            points.retain(|point| !is_detail(&point.info));
            points.retain(|point| !is_block_pin(&blocks.read(), &point.info.name));
        }
        points.sort_by_key(|point| rank(point.info.kind));
        points
    });
    // Memos of their own, so that a new catalog with the same points does not draw the rows again.
    let programs = Memo::new(move |_| feed.catalog.read().programs.clone());
    let equipment = Memo::new(move |_| equipment_names(feed));
    let groups = move || {
        let groups = group_by_owner(matching.get(), &programs.read(), &equipment.read());
        let group = |(name, points)| view! { <ValueGroup feed name points /> };
        groups.into_iter().map(group).collect_view()
    };
    view! {
        <aside class="values" aria-label="Values">
            <header>
                <h2>"Values"</h2>
                <Origin feed />
            </header>
            <div class="filter">
                <input type="search" placeholder="Filter" aria-label="Filter values" bind:value=filter />
                <label>
                    <input type="checkbox" bind:checked=shows_details />
                    "Variables"
                </label>
            </div>
            <div class="fed scroll">
                <table>{groups}</table>
                <p class="empty">{move || note(feed, matching.read().len())}</p>
            </div>
        </aside>
    }
}

/// What stands under the list, where it is empty or cut short.
fn note(feed: Feed, matching_count: usize) -> String {
    if !feed.has_app() {
        return hint_without_app(feed).to_owned();
    }
    match matching_count {
        0 => "No value matches.".to_owned(),
        1..=MAX_ROWS => String::new(),
        _ => format!("{} more. Use the filter to find them.", matching_count - MAX_ROWS),
    }
}

fn hint_without_app(feed: Feed) -> &'static str {
    if feed.is_simulated() {
        "Values appear once the project has no errors."
    } else if feed.is_stale() {
        "Connect to a gateway to see its values."
    } else {
        "Push a project to see its values."
    }
}

/// Variables, and a device's counters but not its status.
fn is_detail(point: &PointInfo) -> bool {
    match point.kind {
        PointKind::Variable => true,
        PointKind::Figure => point.presentation.labels.is_empty(),
        _ => false,
    }
}

/// The order of the kinds within a group.
fn rank(kind: PointKind) -> u8 {
    match kind {
        PointKind::Input => 0,
        PointKind::Output => 1,
        PointKind::Channel => 2,
        PointKind::Parameter => 3,
        PointKind::Alarm => 4,
        PointKind::Calendar => 5,
        PointKind::Variable => 6,
        PointKind::Figure => 7,
        PointKind::Event => 8,
    }
}

/// The devices and the buses. A bus has a value of its own, which is its alarm.
fn equipment_names(feed: Feed) -> Vec<String> {
    let catalog = feed.catalog.read();
    let devices = catalog.devices.iter().map(|device| device.name.clone());
    devices.chain(catalog.buses.iter().map(|bus| bus.name.clone())).collect()
}

fn group_by_owner(
    points: Vec<IndexedPoint>,
    programs: &[String],
    equipment: &[String],
) -> BTreeMap<String, Vec<IndexedPoint>> {
    let mut groups = BTreeMap::<String, Vec<_>>::new();
    for point in points.into_iter().take(MAX_ROWS) {
        let owner = owner_of(&point.info, programs, equipment).to_owned();
        groups.entry(owner).or_default().push(point);
    }
    groups
}

/// The application, the device or the bus that a value belongs to.
fn owner_of<'a>(point: &'a PointInfo, programs: &'a [String], equipment: &[String]) -> &'a str {
    // An alarm's own name is like `Supply.Hot`, and a variable's like `Routine.Count`.
    let own_parts = match point.kind {
        PointKind::Alarm | PointKind::Variable | PointKind::Event => 2,
        _ => 1,
    };
    if let Some(owner) = point.name.rsplitn(own_parts + 1, '.').nth(own_parts) {
        return owner;
    }
    if let Some((first_part, _)) = point.name.split_once('.')
        && equipment.iter().chain(programs).any(|known| known == first_part)
    {
        return first_part;
    }
    // A lone file's names have no prefix.
    programs.first().map_or("", String::as_str)
}
