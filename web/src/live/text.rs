//! Values, names and times as the user reads them.

use std::collections::BTreeSet;

use leptos::prelude::*;
use plantroom_core::number;
use plantroom_core::protocol::{PointInfo, PointKind};
use plantroom_core::time::WallTime;

use crate::feed::Feed;
use crate::forms::{InputError, read_number};

/// A word where the point has one for the value, or else the number. It has no unit.
pub fn value_text(point: &PointInfo, value: f64) -> String {
    let word = match point.kind {
        PointKind::Alarm if value != 0.0 => Some("Active"),
        PointKind::Alarm => Some("OK"),
        PointKind::Calendar if value != 0.0 => Some("On"),
        PointKind::Calendar => Some("Off"),
        _ => label_of(point, value),
    };
    match word {
        Some(word) => word.to_owned(),
        None if point.presentation.is_scientific => {
            number::with_exponent(value, point.presentation.decimals)
        }
        None => number::rounded(value, point.presentation.decimals),
    }
}

/// The reverse of [`value_text`]: takes one of the point's labels, or a number.
pub fn read_value(point: &PointInfo, typed: &str) -> Result<f64, InputError> {
    let labels = &point.presentation.labels;
    match labels.iter().position(|label| label.eq_ignore_ascii_case(typed.trim())) {
        Some(position) => Ok(position as f64),
        None => read_number(typed),
    }
}

/// What the point is called for people, in the browser's language where its device has that.
pub fn point_label(point: &PointInfo) -> String {
    let presentation = &point.presentation;
    let description = translated(&presentation.description, &presentation.translations);
    if !description.is_empty() {
        return description;
    }
    point.name.split_once('.').map_or(&*point.name, |(_, own_name)| own_name).to_owned()
}

/// The translation into the browser's language, or else `text`.
pub fn translated(text: &str, translations: &[(String, String)]) -> String {
    let locale = window().navigator().language().unwrap_or_default();
    let language = locale.split('-').next();
    let translation = translations.iter().find(|(code, _)| language == Some(code));
    translation.map_or(text, |(_, translated)| translated).to_owned()
}

/// Whether the value belongs to one of `blocks`. The canvas shows those better than a list does.
pub fn is_block_pin(blocks: &BTreeSet<String>, name: &str) -> bool {
    name.rsplit_once('.').is_some_and(|(block, _)| blocks.contains(block))
}

/// A moment in the project's time zone, like `5 Jan 07:30`. It has its year unless that is the present one.
pub fn moment_text(feed: Feed, time: WallTime) -> String {
    let this_year = feed.format_time(untrack(|| feed.now()), "%Y");
    let is_this_year = feed.format_time(time, "%Y") == this_year;
    feed.format_time(time, if is_this_year { "%-d %b %H:%M" } else { "%-d %b %Y %H:%M" })
}

/// A time since the simulation's start, like `2 d 07:30:00`.
pub fn elapsed_text(seconds: u64) -> String {
    let clock = format!("{:02}:{:02}:{:02}", seconds / 3600 % 24, seconds / 60 % 60, seconds % 60);
    match seconds / 86_400 {
        0 => clock,
        days => format!("{days} d {clock}"),
    }
}

/// A point's labels name its values from 0 upwards.
fn label_of(point: &PointInfo, value: f64) -> Option<&str> {
    let is_index = value >= 0.0 && value.fract() == 0.0;
    if !is_index {
        return None;
    }
    point.presentation.labels.get(value as usize).map(String::as_str)
}
