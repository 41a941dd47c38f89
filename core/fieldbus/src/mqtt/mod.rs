//! How a project names MQTT's topics. The protocol itself is spoken by the agent.

use crate::link_rules::{LinkRules, RuleError};

const MAX_TOPIC_LENGTH: usize = 200;
/// In a subscription these stand for many topics.
const WILDCARDS: [char; 2] = ['+', '#'];

pub(crate) struct Rules;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("`{topic}` is no topic; it has 1 to {MAX_TOPIC_LENGTH} characters, with no `+` or `#`")]
pub struct NotATopic {
    topic: String,
}

/// For a whole topic, or for a part that one is made of.
pub fn check_topic(topic: &str) -> Result<(), NotATopic> {
    let has_length = (1..=MAX_TOPIC_LENGTH).contains(&topic.len());
    if !has_length || topic.contains(char::is_control) || topic.contains(WILDCARDS) {
        return Err(NotATopic { topic: topic.to_owned() });
    }
    Ok(())
}

/// A remote point's topic, and the field of a JSON payload where its key names one after a `#`.
pub fn topic_and_field(key: &str) -> (&str, Option<&str>) {
    match key.split_once('#') {
        Some((topic, field)) => (topic, Some(field)),
        None => (key, None),
    }
}

/// What follows the prefix in a served value's topic. That is its `key`, unless the gateway needs that topic for
/// its own status or for the commands of a writable key. `served` has the bus's keys, and whether each is writable.
pub fn value_topic<'a>(key: &str, served: impl Iterator<Item = (&'a str, bool)> + Clone) -> String {
    let is_command = key.strip_suffix("/set").is_some_and(|owner| {
        served.clone().any(|(other, is_writable)| is_writable && other == owner)
    });
    if key != "status" && !is_command {
        return key.to_owned();
    }
    let mut topic = format!("{key}/value");
    while served.clone().any(|(other, _)| other == topic) {
        topic.push('_');
    }
    topic
}

impl LinkRules for Rules {
    fn check_served_key(&self, key: &str) -> Result<(), RuleError> {
        Ok(check_topic(key)?)
    }

    fn check_remote_key(&self, key: &str) -> Result<(), RuleError> {
        let (topic, _field) = topic_and_field(key);
        Ok(check_topic(topic)?)
    }

    /// A device's address is the start of its topics.
    fn check_address(&self, address: &str) -> Result<(), RuleError> {
        Ok(check_topic(address)?)
    }
}
