//! The project file's side of the buses whose protocol the host speaks: their own settings, their
//! `serve` tables and their devices' `points`.
//!
//! Keys and addresses are read as text here. The compiler checks them, once it knows the kind of bus.

use plantroom_base::project::Spanned;
use plantroom_fieldbus::{bacnet, mqtt};

use super::plausibility::plausibility;
use super::reader::{Field, Table};
use super::resources;
use crate::app::{BacnetPoint, Link, Plausibility, Presentation};

const MAX_STATES: usize = 256;

/// A line of `[buses.Name.serve]`.
#[derive(Debug)]
pub struct ServedEntry {
    /// The name of the app's value.
    pub value: Spanned<String>,
    pub key: Spanned<String>,
    pub is_writable: bool,
    pub scale: f64,
    pub states: Vec<String>,
    pub trend_log: Option<u32>,
}

/// A device that has an `address` and `points`.
#[derive(Debug)]
pub struct RemoteEntry {
    /// Empty where the project gives none.
    pub address: String,
    pub points: Vec<PointEntry>,
}

/// A line of `[devices.Name.points]`.
#[derive(Debug)]
pub struct PointEntry {
    pub name: Spanned<String>,
    pub key: String,
    pub is_written: bool,
    pub scale: f64,
    pub presentation: Presentation,
    pub plausibility: Option<Box<Plausibility>>,
    pub bacnet: BacnetPoint,
}

/// A bus's settings. Its served values are added when the app's values are known.
pub(super) fn link(table: &mut Table) -> Link {
    let defaults = Link::default();
    Link {
        unit: table.whole("unit", 0..=255).unwrap_or(defaults.unit),
        instance: table.whole("instance", 0..=bacnet::MAX_INSTANCE),
        prefix: table.get("prefix").and_then(topic_prefix).unwrap_or(defaults.prefix),
        has_discovery: table.flag("discovery"),
        served: Vec::new(),
    }
}

/// `"Heat.Supply" = "analog-value 1"`, or a table with that as its `key`.
pub(super) fn served(field: Field) -> Option<ServedEntry> {
    let value = field.spanned_key();
    if !field.is_table() {
        return Some(ServedEntry {
            value,
            key: field.spanned_text()?,
            is_writable: false,
            scale: 1.0,
            states: Vec::new(),
            trend_log: None,
        });
    }
    field.table(|table| {
        // Every key is asked for before any `?`, or the others would be reported as unknown.
        let key = table.require("key", "\"analog-value 1\"");
        let is_writable = table.flag("writable");
        let scale = scale(table);
        let states = table.list("states", MAX_STATES).into_iter().filter_map(Field::text);
        let states = states.map(str::to_owned).collect();
        let trend_log = table.whole("trend_log", 0..=bacnet::MAX_INSTANCE);
        Some(ServedEntry {
            value,
            key: key?.spanned_text()?,
            is_writable,
            scale,
            states,
            trend_log,
        })
    })
}

pub(super) fn remote(table: &mut Table) -> RemoteEntry {
    let address = table.get("address").and_then(address).unwrap_or_default();
    let usual = bacnet_point(table, BacnetPoint::default());
    let points = table.entries("points").into_iter().filter_map(|field| point(field, usual));
    let points = points.collect();
    RemoteEntry { address, points }
}

fn topic_prefix(field: Field) -> Option<String> {
    let text = field.text()?;
    if let Err(error) = mqtt::check_topic(text) {
        return field.refuse(error.to_string());
    }
    Some(text.trim_end_matches('/').to_owned())
}

/// A text, or a number. No protocol has a higher number than a BACnet instance.
fn address(field: Field) -> Option<String> {
    if let Some(text) = field.as_text() {
        return Some(text.to_owned());
    }
    Some(field.whole(0..=bacnet::MAX_INSTANCE)?.to_string())
}

/// `Wind = "analog-input 3"`, or a table with that as its `key`.
fn point(field: Field, usual: BacnetPoint) -> Option<PointEntry> {
    let name = field.declared_name();
    if !field.is_table() {
        let key = field.text()?.to_owned();
        let presentation = Presentation::default();
        return Some(PointEntry {
            name,
            key,
            is_written: false,
            scale: 1.0,
            presentation,
            plausibility: None,
            bacnet: usual,
        });
    }
    field.table(|table| {
        let key = table.require("key", "\"analog-input 1\"");
        let is_written = table.choice("access", &[("read", false), ("write", true)]) == Some(true);
        let scale = scale(table);
        let presentation = resources::presentation(table);
        let plausibility = plausibility(table, |field| {
            let code = field.number()?;
            // Some protocols carry a number in 32 bits, and others as text.
            Some(vec![code * scale, f64::from(code as f32) * scale])
        });
        let bacnet = bacnet_point(table, usual);
        let key = key?.text()?.to_owned();
        Some(PointEntry { name, key, is_written, scale, presentation, plausibility, bacnet })
    })
}

/// A device's keys are the `usual` ones for its points.
fn bacnet_point(table: &mut Table, usual: BacnetPoint) -> BacnetPoint {
    BacnetPoint {
        priority: table.get("priority").and_then(write_priority).or(usual.priority),
        cov: table.get("cov").and_then(Field::flag).or(usual.cov),
    }
}

fn write_priority(field: Field) -> Option<u8> {
    match field.whole(1..=16)? {
        6 => field.refuse("BACnet keeps priority 6 for a device's own minimum on and off times"),
        priority => Some(priority),
    }
}

fn scale(table: &mut Table) -> f64 {
    table.get("scale").and_then(Field::nonzero).unwrap_or(1.0)
}
