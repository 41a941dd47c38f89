//! The name under which each part of an app's state is stored, and finding the part again by it.

use std::collections::{BTreeMap, VecDeque};

use plantroom_model::app::{App, Owner};

pub fn programs(app: &App) -> impl Iterator<Item = String> {
    app.programs.iter().map(|program| program.name.clone())
}

pub fn handlers(app: &App) -> impl Iterator<Item = String> {
    app.handlers.iter().map(|handler| handler.name.clone())
}

pub fn alarms(app: &App) -> impl Iterator<Item = String> {
    app.alarms.iter().map(|alarm| alarm.name.clone())
}

pub fn calendars(app: &App) -> impl Iterator<Item = String> {
    app.calendars.iter().map(|calendar| calendar.name.clone())
}

pub fn curves(app: &App) -> impl Iterator<Item = String> {
    app.curves.iter().map(|curve| curve.name.clone())
}

pub fn buffers(app: &App) -> impl Iterator<Item = String> {
    app.buffers.iter().map(|buffer| buffer.name.clone())
}

pub fn reports(app: &App) -> impl Iterator<Item = String> {
    app.reports.iter().map(|report| report.title.clone())
}

pub fn buses(app: &App) -> impl Iterator<Item = String> {
    app.buses.iter().map(|bus| bus.name.clone())
}

pub fn devices(app: &App) -> impl Iterator<Item = String> {
    app.devices.iter().map(|device| device.name.clone())
}

/// Like `Meter.Totals`.
pub fn telegrams(app: &App) -> impl Iterator<Item = String> {
    app.telegrams.iter().map(|telegram| app.name_of_telegram(telegram))
}

pub fn owner(app: &App, owner: Owner) -> &str {
    let name = match owner {
        Owner::Program(id) => app.programs.get(id.index()).map(|program| program.name.as_str()),
        Owner::Device(id) => app.devices.get(id.index()).map(|device| device.name.as_str()),
    };
    name.unwrap_or_default()
}

/// For each stored name, its place among an app's own. The second of one name goes with the second.
pub fn places<'s>(
    stored: impl Iterator<Item = &'s String>,
    own: impl Iterator<Item = String>,
) -> Vec<Option<usize>> {
    let mut free = BTreeMap::<String, VecDeque<usize>>::new();
    for (place, name) in own.enumerate() {
        free.entry(name).or_default().push_back(place);
    }
    stored.map(|name| free.get_mut(name)?.pop_front()).collect()
}
