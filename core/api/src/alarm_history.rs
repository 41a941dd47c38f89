//! The past of a plant's alarms, worked out from the event log: each time that one came, and which come most often.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use plantroom_base::time::WallTime;
use plantroom_runtime::{Event, EventKind};

use crate::protocol::{Catalog, PointInfo, PointKind};

/// The name under which a gateway logs all its own alarms.
pub const GATEWAY_ALARM: &str = "gateway";

/// How many values the trend of an automatic alarm has.
const MAX_AFFECTED: usize = 4;

/// One time that an alarm tripped.
#[derive(Clone, Debug, PartialEq)]
pub struct Occurrence {
    pub name: String,
    pub raised_at: WallTime,
    /// As the log words it.
    pub cause: String,
    pub cleared_at: Option<WallTime>,
    /// None where nobody acknowledged it.
    pub acknowledged_by: Option<String>,
    /// Oldest first, each with its author.
    pub comments: Vec<String>,
}

/// How often one alarm has tripped.
#[derive(Clone, Debug, PartialEq)]
pub struct Frequency {
    pub name: String,
    pub count: usize,
    pub last_raised_at: WallTime,
}

/// `events` are oldest first, and the result is newest first.
pub fn occurrences<'e>(events: impl IntoIterator<Item = &'e Event>) -> Vec<Occurrence> {
    let mut all: Vec<Occurrence> = Vec::new();
    // An alarm that waits for an acknowledgement can trip again, so one end can be that of several.
    let mut open = BTreeMap::<&str, Vec<usize>>::new();
    for event in events {
        let places = open.entry(&event.name).or_default();
        match event.kind {
            EventKind::Raised => {
                places.push(all.len());
                all.push(Occurrence::of(event));
            }
            EventKind::Acknowledged => {
                for &place in places.iter() {
                    all[place].acknowledged_by.get_or_insert_with(|| event.user.clone());
                }
            }
            // The log does not tell which of the gateway's own alarms has ended.
            EventKind::Cleared if event.name == GATEWAY_ALARM && places.len() > 1 => places.clear(),
            EventKind::Cleared => {
                for place in places.drain(..) {
                    all[place].cleared_at = Some(event.time);
                }
            }
            EventKind::Comment => {
                if let Some(occurrence) = all.iter_mut().rfind(|past| past.is_subject_of(event)) {
                    occurrence.comments.push(event.text.clone());
                }
            }
            _ => {}
        }
    }
    all.reverse();
    all
}

/// The most frequent first. `occurrences` are newest first.
pub fn most_frequent(occurrences: &[Occurrence]) -> Vec<Frequency> {
    let mut by_name = BTreeMap::new();
    for Occurrence { name, raised_at, .. } in occurrences {
        let first = || Frequency { name: name.clone(), count: 0, last_raised_at: *raised_at };
        by_name.entry(name).or_insert_with(first).count += 1;
    }
    let mut frequencies: Vec<_> = by_name.into_values().collect();
    frequencies.sort_by_key(|frequency| Reverse(frequency.count));
    frequencies
}

/// The points whose trend explains an alarm: its channel, or else some that its device, bus or program delivers.
pub fn trend_points(catalog: &Catalog, alarm: &PointInfo) -> Vec<usize> {
    if let Some(channel) = alarm.watches {
        return vec![channel];
    }
    let Some((owner, _)) = alarm.name.rsplit_once('.') else { return Vec::new() };
    let mut prefixes = vec![format!("{owner}.")];
    for device in catalog.devices.iter().filter(|device| device.bus == owner) {
        prefixes.push(format!("{}.", device.name));
    }
    let is_owned = |name: &String| prefixes.iter().any(|prefix| name.starts_with(prefix));
    let mut affected = Vec::new();
    for (index, point) in catalog.points.iter().enumerate() {
        let is_channel =
            matches!(point.kind, PointKind::Input | PointKind::Output | PointKind::Channel);
        if is_channel && (is_owned(&point.name) || point.fed_by.as_ref().is_some_and(is_owned)) {
            affected.push(index);
        }
    }
    affected.sort_by_key(|&index| !catalog.points[index].is_recorded);
    affected.truncate(MAX_AFFECTED);
    affected
}

impl Occurrence {
    fn of(raised: &Event) -> Self {
        Self {
            name: raised.name.clone(),
            raised_at: raised.time,
            cause: raised.text.clone(),
            cleared_at: None,
            acknowledged_by: None,
            comments: Vec::new(),
        }
    }

    /// A comment that names no time is about the latest.
    fn is_subject_of(&self, comment: &Event) -> bool {
        self.name == comment.name && comment.raised_at.is_none_or(|time| time == self.raised_at)
    }
}
