//! Turns a state of format 1, whose tables go by position, into a snapshot, with the names from its app.
//!
//! Both are JSON here. Indexing JSON gives null for what is missing, and the snapshot's reader then refuses it.

use plantroom_runtime::Snapshot;
use serde_json::{Map, Value, json};

use super::recorded_code::EVERY_SLOT;

/// A device's status and counters.
const FIGURES: usize = 6;

pub fn to_snapshot(app: &Value, state: &Value) -> Option<Snapshot> {
    let slots = list(&state["slots"]).get(..list(&app["code"]["slots"]).len())?;
    let resources = &state["resources"];
    let field = &resources["field"];
    let programs = list(&resources["programs"]).iter().zip(list(&resources["queues"]));
    let first_program = app["programs"][0]["name"].as_str().unwrap_or_default();
    let handlers: Vec<_> = list(&app["handlers"]).iter().map(|handler| &handler["name"]).collect();
    let snapshot = json!({
        "now": resources["now"],
        "epoch": resources["epoch"],
        "next_second": resources["next_second"],
        "is_shutting_down": resources["is_shutting_down"],
        "random": resources["random"],
        "values": values(app, slots)?,
        "channels": channels(app, resources, slots)?,
        "memory": { first_program: { EVERY_SLOT: slots } },
        "programs": named(&app["programs"], "name", programs.map(|pair| json!(pair))),
        "handlers": handlers,
        "alarms": named(&app["alarms"], "name", entries(&resources["alarms"])),
        "calendars": named(&app["calendars"], "name", entries(&resources["calendars"])),
        "buffers": named(&app["buffers"], "name", entries(&resources["buffers"])),
        "reports": named(&app["reports"], "title", entries(&resources["reported"])),
        "buses": named(&app["buses"], "name", list(&field["lines"]).iter().map(line)),
        "devices": devices(app, field, slots)?,
        "telegrams": telegrams(app, field)?,
    });
    serde_json::from_value(snapshot).ok()
}

/// The channels come first, since a recorded reading counts in this list.
fn values(app: &Value, slots: &[Value]) -> Option<Vec<Value>> {
    let tables = [
        ("channels", "latch"),
        ("parameters", "slot"),
        ("alarms", "slot"),
        ("calendars", "slot"),
        ("variables", "slot"),
    ];
    let mut values = Vec::new();
    for (table, slot) in tables {
        for entry in list(&app[table]) {
            values.push(json!([entry["name"], slots.get(index(&entry[slot])?)?]));
        }
    }
    Some(values)
}

fn channels(app: &Value, resources: &Value, slots: &[Value]) -> Option<Map<String, Value>> {
    let mut channels = Map::new();
    for (place, channel) in list(&app["channels"]).iter().enumerate() {
        let [_shown, written, held] = slots.get(index(&channel["latch"])?..)?.first_chunk()?;
        let written_behind_override = if *held == 0.0 { &Value::Null } else { written };
        let snapshot = json!({
            "written_behind_override": written_behind_override,
            "manual_override": resources["overrides"][place],
            "reading": resources["field"]["values"][place],
        });
        channels.insert(channel["name"].as_str()?.to_owned(), snapshot);
    }
    for pair in list(&resources["tallies"]) {
        let name = app["channels"][index(&pair[0])?]["name"].as_str()?;
        channels.get_mut(name)?["tally"] = pair[1].clone();
    }
    Some(channels)
}

fn devices(app: &Value, field: &Value, slots: &[Value]) -> Option<Vec<Value>> {
    let mut devices = Vec::new();
    for (device, state) in list(&app["devices"]).iter().zip(list(&field["devices"])) {
        let figures = slots.get(index(&device["figures"])?..)?.get(..FIGURES)?;
        devices.push(json!([device["name"], [state, figures]]));
    }
    Some(devices)
}

fn telegrams(app: &Value, field: &Value) -> Option<Vec<Value>> {
    let mut telegrams = Vec::new();
    for (telegram, state) in list(&app["telegrams"]).iter().zip(list(&field["telegrams"])) {
        let device = app["devices"][index(&telegram["device"])?]["name"].as_str()?;
        telegrams.push(json!([format!("{device}.{}", telegram["name"].as_str()?), state]));
    }
    Some(telegrams)
}

/// A struct that was a tuple then is read from the same list now.
fn line(stored: &Value) -> Value {
    let mut line = renamed(stored, &[("asked", "open_question")]);
    let mut master =
        renamed(&stored["master"], &[("echoes", "line_echoes"), ("waiting", "pending")]);
    master["pending"] = renamed(
        &master["pending"],
        &[("last_deadline", "latest_deadline"), ("tried", "bytes_tried")],
    );
    line["master"] = master;
    let mut receiver =
        renamed(&stored["receiver"], &[("echoes", "line_echoes"), ("sent", "last_answer")]);
    let streams =
        list(&receiver["streams"]).iter().map(|pair| (pair[0].to_string(), pair[1].clone()));
    receiver["streams"] = streams.collect();
    line["receiver"] = receiver;
    line
}

fn renamed(object: &Value, names: &[(&str, &str)]) -> Value {
    let Some(mut fields) = object.as_object().cloned() else { return Value::Null };
    for &(old, new) in names {
        let value = fields.remove(old).unwrap_or_default();
        fields.insert(new.to_owned(), value);
    }
    fields.into()
}

/// Pairs each state with the `key` of the same entry in one of the app's tables.
fn named(table: &Value, key: &str, states: impl Iterator<Item = Value>) -> Value {
    list(table).iter().zip(states).map(|(entry, state)| json!([entry[key], state])).collect()
}

fn entries(table: &Value) -> impl Iterator<Item = Value> {
    list(table).iter().cloned()
}

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

fn index(value: &Value) -> Option<usize> {
    value.as_u64()?.try_into().ok()
}
