//! Describes the served values to Home Assistant.

use serde_json::json;

use super::{status_topic, topic};
use crate::links::plan::{Offer, Plan};

/// Where a writable value has no range. Home Assistant's own default is 1 to 100.
const WIDEST: f64 = 1e6;

/// Each topic, with its payload.
pub fn configs(plan: &Plan) -> Vec<(String, String)> {
    let plain = |text: &str| text.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
    let node = plain(&plan.prefix);
    let config = |(index, offer): (usize, &Offer)| {
        let (state, shown) = (topic(plan, offer), &offer.presentation);
        let is_ambiguous =
            plan.offers[..index].iter().any(|other| plain(&other.key) == plain(&offer.key));
        let object =
            if is_ambiguous { format!("{}_{index}", plain(&offer.key)) } else { plain(&offer.key) };
        let (component, mut config) = match (offer.is_alarm, offer.is_writable) {
            (true, _) => (
                "binary_sensor",
                json!({ "device_class": "problem", "payload_on": "1", "payload_off": "0" }),
            ),
            (_, true) => {
                let (one, other) = (
                    offer.range.min.unwrap_or(-WIDEST) / offer.scale,
                    offer.range.max.unwrap_or(WIDEST) / offer.scale,
                );
                let step = 1.0 / 10f64.powi(shown.decimals.unwrap_or(1).min(3).into());
                (
                    "number",
                    json!({ "command_topic": format!("{state}/set"), "min": one.min(other), "max": one.max(other), "step": step, "mode": "box" }),
                )
            }
            _ => (
                "sensor",
                json!({ "state_class": "measurement", "suggested_display_precision": shown.decimals.unwrap_or(1) }),
            ),
        };
        config["name"] = json!(offer.name);
        config["unique_id"] = json!(format!("{node}_{object}"));
        config["state_topic"] = json!(state);
        config["availability_topic"] = json!(status_topic(&plan.prefix));
        config["device"] = json!({ "identifiers": [node], "name": plan.name, "model": "Plantroom", "sw_version": env!("CARGO_PKG_VERSION") });
        if !shown.unit.is_empty() && offer.scale == 1.0 {
            config["unit_of_measurement"] = json!(shown.unit);
        }
        (format!("homeassistant/{component}/{node}/{object}/config"), config.to_string())
    };
    plan.offers.iter().enumerate().filter(|_| plan.has_discovery).map(config).collect()
}
