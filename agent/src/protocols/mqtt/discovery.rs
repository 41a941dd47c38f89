//! Describes the served values to Home Assistant, which then needs no set-up of its own.
//!
//! Home Assistant knows a gateway by its *node id*, which may hold only Latin letters, digits and `_`. Two prefixes
//! can therefore have the same *plain* id. The gateway that comes first keeps that, and one that finds another's
//! descriptions there takes a *distinct* id, which ends in a digest of its prefix.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use super::topics;
use crate::links::{Plan, ServedValue};

const ROOT: &str = "homeassistant";
/// For a writable value with no range. Home Assistant's own default is 1 to 100.
const WIDEST: f64 = 1e6;
/// Home Assistant takes no step below 0.001.
const MAX_STEP_DECIMALS: u8 = 3;
const USUAL_DECIMALS: u8 = 1;

#[derive(Clone, Copy, PartialEq)]
pub enum NodeId {
    Plain,
    Distinct,
}

/// The descriptions that the broker holds under the gateway's two possible ids.
pub struct Descriptions {
    /// The gateway's status topics, under this prefix and under those that it has just given up.
    own_statuses: BTreeSet<String>,
    /// By topic: whether it is the gateway's own.
    is_own: BTreeMap<String, bool>,
}

impl NodeId {
    /// The one that these topics, which the gateway has published at, show it to have.
    pub fn among<'a>(plan: &Plan, mut topics: impl Iterator<Item = &'a String>) -> Self {
        let distinct = Self::Distinct.text(plan);
        let is_distinct = topics.any(|topic| node_in(topic) == Some(&distinct));
        if is_distinct { Self::Distinct } else { Self::Plain }
    }

    /// What to subscribe to for all the descriptions under this id.
    pub fn filter(self, plan: &Plan) -> String {
        format!("{ROOT}/+/{}/+/config", self.text(plan))
    }

    fn text(self, plan: &Plan) -> String {
        let plain = identifier(&plan.settings.prefix);
        if self == Self::Plain {
            return plain;
        }
        let digest = Sha256::digest(&plan.settings.prefix);
        let start = u32::from_be_bytes([digest[0], digest[1], digest[2], digest[3]]);
        format!("{plain}_{start:08x}")
    }
}

impl Descriptions {
    pub fn new(plan: &Plan, mut leftovers: BTreeSet<String>) -> Self {
        leftovers.insert(topics::status(&plan.settings.prefix));
        Self { own_statuses: leftovers, is_own: BTreeMap::new() }
    }

    /// Takes in a message, and returns whether it is about a description.
    pub fn note(&mut self, topic: &str, text: &str) -> bool {
        if node_in(topic).is_none() {
            return false;
        }
        let config: Value = serde_json::from_str(text).unwrap_or_default();
        match config["availability_topic"].as_str() {
            Some(status) => {
                self.is_own.insert(topic.to_owned(), self.own_statuses.contains(status))
            }
            None => self.is_own.remove(topic),
        };
        true
    }

    pub fn is_foreign(&self, topic: &str) -> bool {
        self.is_own.get(topic) == Some(&false)
    }

    pub fn own(&self) -> impl Iterator<Item = &String> {
        self.is_own.keys().filter(|topic| !self.is_foreign(topic))
    }

    /// Whether another gateway has the plain id, or this one has given it up before.
    pub fn call_for_distinct_id(&self, plan: &Plan) -> bool {
        self.is_own.values().any(|is_own| !is_own)
            || NodeId::among(plan, self.own()) == NodeId::Distinct
    }
}

/// A topic and its payload for each served value. There are none without `discovery`.
pub fn configs(plan: &Plan, node: NodeId) -> Vec<(String, String)> {
    if !plan.settings.has_discovery {
        return Vec::new();
    }
    let node = node.text(plan);
    let mut configs = Vec::new();
    for (served, object) in plan.served.iter().zip(object_ids(plan)) {
        let state_topic = topics::of_served(plan, served);
        let (component, mut config) = component_of(served, &state_topic);
        config["name"] = json!(served.name);
        config["unique_id"] = json!(format!("{node}_{object}"));
        config["state_topic"] = json!(state_topic);
        config["availability_topic"] = json!(topics::status(&plan.settings.prefix));
        config["device"] = json!({
            "identifiers": [node],
            "name": plan.app_name,
            "model": "Plantroom",
            "sw_version": env!("CARGO_PKG_VERSION"),
        });
        // A scaled value is no longer in its channel's unit.
        if !served.presentation.unit.is_empty() && served.scale == 1.0 {
            config["unit_of_measurement"] = json!(served.presentation.unit);
        }
        let topic = format!("{ROOT}/{component}/{node}/{object}/config");
        configs.push((topic, config.to_string()));
    }
    configs
}

pub fn config_topics(plan: &Plan, node: NodeId) -> BTreeSet<String> {
    configs(plan, node).into_iter().map(|(topic, _)| topic).collect()
}

/// None for a topic that is no description's.
fn node_in(topic: &str) -> Option<&str> {
    let levels: Vec<&str> = topic.split('/').collect();
    let [ROOT, _component, node, _object, "config"] = levels[..] else { return None };
    Some(node)
}

/// What Home Assistant should show the value as, with the settings that only that has.
fn component_of(served: &ServedValue, state_topic: &str) -> (&'static str, Value) {
    let decimals = served.presentation.decimals.unwrap_or(USUAL_DECIMALS);
    if served.is_alarm {
        let config = json!({ "device_class": "problem", "payload_on": "1", "payload_off": "0" });
        return ("binary_sensor", config);
    }
    if !served.is_writable {
        let config =
            json!({ "state_class": "measurement", "suggested_display_precision": decimals });
        return ("sensor", config);
    }
    // A negative scale swaps the ends of the range.
    let one_end = served.range.min.unwrap_or(-WIDEST) / served.scale;
    let other_end = served.range.max.unwrap_or(WIDEST) / served.scale;
    let config = json!({
        "command_topic": topics::command(state_topic),
        "min": one_end.min(other_end),
        "max": one_end.max(other_end),
        "step": 1.0 / 10f64.powi(decimals.min(MAX_STEP_DECIMALS).into()),
        "mode": "box",
    });
    ("number", config)
}

/// Keys like `a/b` and `a.b` give the same identifier, so the later one gets its place added.
fn object_ids(plan: &Plan) -> Vec<String> {
    let mut taken = BTreeSet::new();
    let mut ids = Vec::new();
    for (place, served) in plan.served.iter().enumerate() {
        let mut id = identifier(&served.key);
        while !taken.insert(id.clone()) {
            id = format!("{id}_{place}");
        }
        ids.push(id);
    }
    ids
}

fn identifier(text: &str) -> String {
    text.replace(|character: char| !character.is_ascii_alphanumeric(), "_")
}
