//! The project file's side of BACnet, Optomux, MQTT and WMShare.

use plantroom_base::project::Spanned;
use plantroom_fieldbus::keys;

use super::reader::{Field, Table};
use super::{read_name, resources};
use crate::app::{Link, Presentation};

#[derive(Debug)]
pub struct ServedEntry {
    pub value: Spanned<String>,
    pub key: Spanned<String>,
    pub is_writable: bool,
    pub scale: f64,
}

#[derive(Debug)]
pub struct RemoteEntry {
    pub address: String,
    pub points: Vec<PointEntry>,
}

#[derive(Debug)]
pub struct PointEntry {
    pub name: Spanned<String>,
    pub key: String,
    pub is_written: bool,
    pub scale: f64,
    pub presentation: Presentation,
}

pub(super) fn link(table: &mut Table) -> Link {
    let topic = |field: Field| {
        field.text().and_then(|text| {
            field.checked(keys::check_topic(text).map(|()| text.trim_end_matches('/').to_owned()))
        })
    };
    let defaults = Link::default();
    Link {
        unit: table.whole("unit", 0..=255).unwrap_or(defaults.unit),
        instance: table.whole("instance", 0..=keys::MAX_BACNET_INSTANCE),
        prefix: table.get("prefix").and_then(topic).unwrap_or(defaults.prefix),
        has_discovery: table.flag("discovery"),
        served: Vec::new(),
    }
}

/// `"Heat.Supply" = "analog-value 1"`, or a table with that as its `key`.
pub(super) fn served(field: Field) -> Option<ServedEntry> {
    if !field.is_table() {
        return Some(ServedEntry {
            value: field.spanned_key(),
            key: field.spanned_text()?,
            is_writable: false,
            scale: 1.0,
        });
    }
    field.table(|table| {
        let (key, is_writable, scale) =
            (table.require("key", "\"analog-value 1\""), table.flag("writable"), scale(table));
        Some(ServedEntry {
            value: field.spanned_key(),
            key: key?.spanned_text()?,
            is_writable,
            scale,
        })
    })
}

pub(super) fn remote(table: &mut Table) -> Option<RemoteEntry> {
    let address = table.get("address").and_then(|field| {
        field
            .as_text()
            .map(str::to_owned)
            .or_else(|| Some(field.whole(0..=keys::MAX_BACNET_INSTANCE)?.to_string()))
    });
    let point = |field: Field| {
        let plain = PointEntry {
            name: read_name(field),
            key: String::new(),
            is_written: false,
            scale: 1.0,
            presentation: Presentation::default(),
        };
        if !field.is_table() {
            return Some(PointEntry { key: field.text()?.to_owned(), ..plain });
        }
        field.table(|table| {
            let (key, is_written) = (
                table.require("key", "\"analog-input 1\""),
                table.choice("access", &[("read", false), ("write", true)]).unwrap_or_default(),
            );
            let (scale, presentation) = (scale(table), resources::presentation(table));
            Some(PointEntry {
                key: key?.text()?.to_owned(),
                is_written,
                scale,
                presentation,
                ..plain
            })
        })
    };
    Some(RemoteEntry {
        address: address.unwrap_or_default(),
        points: table.entries("points").into_iter().filter_map(point).collect(),
    })
}

fn scale(table: &mut Table) -> f64 {
    table.get("scale").and_then(resources::nonzero).unwrap_or(1.0)
}
