//! Which topics stand for which remote points. A device's address is the start of its topics.

use std::collections::BTreeSet;

use plantroom_core::bus::mqtt::topic_and_field;

use super::{payload, topics};
use crate::links::{News, Party, Plan};

/// By a point's index.
pub struct RemoteTopics(Vec<PointTopic>);

struct PointTopic {
    /// Its device's place in the plan.
    device: usize,
    topic: String,
    /// Where the payload is JSON: the value's name in it.
    field: Option<String>,
    /// Where its device says whether it is online.
    status_topic: String,
}

/// A message that asks a device to take a value.
pub struct Command {
    pub party: Party,
    pub topic: String,
    pub payload: String,
}

impl RemoteTopics {
    pub fn of(plan: &Plan) -> Self {
        let mut points = Vec::new();
        for (place, device) in plan.devices.iter().enumerate() {
            for point in &device.points {
                let (name, field) = topic_and_field(&point.key);
                points.push(PointTopic {
                    device: place,
                    topic: format!("{}/{name}", device.address),
                    field: field.map(str::to_owned),
                    status_topic: topics::status(&device.address),
                });
            }
        }
        Self(points)
    }

    /// Each topic to subscribe to, once.
    pub fn all(&self) -> BTreeSet<&str> {
        self.0.iter().flat_map(|point| [&*point.topic, &*point.status_topic]).collect()
    }

    /// The device that publishes at `topic`, for the bus monitor.
    pub fn party_at(&self, topic: &str) -> Party {
        match self.0.iter().find(|point| point.topic == topic || point.status_topic == topic) {
            Some(point) => Party::Device(point.device),
            None => Party::Anyone,
        }
    }

    /// What a message says, by the index of each point that it is about.
    pub fn news_in(&self, topic: &str, text: &str) -> Vec<(usize, News)> {
        let mut news = Vec::new();
        for (index, point) in self.0.iter().enumerate() {
            // A point may be named `status` too, and these two words are then none of its values.
            let is_about_device = [payload::ONLINE, payload::OFFLINE].contains(&text);
            let is_status = point.status_topic == topic;
            if point.topic == topic && !(is_status && is_about_device) {
                let reading = payload::reading_in(text, point.field.as_deref());
                if is_status {
                    news.push((index, News::Online));
                }
                news.push((index, reading.map_or(News::Unchanged, News::Value)));
            } else if is_status && !text.is_empty() {
                let status = if text == payload::OFFLINE { News::Offline } else { News::Online };
                news.push((index, status));
            }
        }
        news
    }

    pub fn command_for(&self, index: usize, value: f64) -> Command {
        let point = &self.0[index];
        Command {
            party: Party::Device(point.device),
            topic: topics::command(&point.topic),
            payload: payload::of_write(value, point.field.as_deref()),
        }
    }
}
