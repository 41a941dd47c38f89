//! Describes the served values to Home Assistant, which then needs no set-up of its own.

use serde_json::{Value, json};

use super::topics;
use crate::links::{Plan, ServedValue};

/// For a writable value with no range. Home Assistant's own default is 1 to 100.
const WIDEST: f64 = 1e6;
/// Home Assistant takes no step below 0.001.
const MAX_STEP_DECIMALS: u8 = 3;
const USUAL_DECIMALS: u8 = 1;

/// A topic and its payload for each served value.
pub fn configs(plan: &Plan) -> Vec<(String, String)> {
    let node = identifier(&plan.settings.prefix);
    let mut configs = Vec::new();
    for (place, served) in plan.served.iter().enumerate() {
        let object = object_id(plan, place);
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
        let topic = format!("homeassistant/{component}/{node}/{object}/config");
        configs.push((topic, config.to_string()));
    }
    configs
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
fn object_id(plan: &Plan, place: usize) -> String {
    let id = identifier(&plan.served[place].key);
    let is_taken = plan.served[..place].iter().any(|earlier| identifier(&earlier.key) == id);
    if is_taken { format!("{id}_{place}") } else { id }
}

fn identifier(text: &str) -> String {
    text.replace(|character: char| !character.is_ascii_alphanumeric(), "_")
}
