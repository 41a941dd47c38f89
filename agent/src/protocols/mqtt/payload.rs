//! Values as the text of messages: a bare number, or a field of a JSON object.

use plantroom_core::bus::master::{Fault, Outcome};
use plantroom_core::bus::modbus::Exception;
use plantroom_core::number;
use serde_json::{Value, json};

use crate::links::{Reply, Sample};

pub const ONLINE: &str = "online";
pub const OFFLINE: &str = "offline";
/// For a value that its own device does not deliver. Home Assistant shows it as unknown.
const UNKNOWN: &str = "None";

pub fn of_sample(sample: Sample) -> String {
    if sample.is_faulty { UNKNOWN.to_owned() } else { number::exact(sample.value) }
}

/// What gives a remote point the `value`. A `field` is its name in JSON, with dots between levels.
pub fn of_write(value: f64, field: Option<&str>) -> String {
    let Some(field) = field else { return number::exact(value) };
    let mut nested = json!(value);
    for name in field.rsplit('.') {
        nested = json!({ name: nested });
    }
    nested.to_string()
}

/// A number, or one of the usual words for a switch.
pub fn number_in(text: &str) -> Option<f64> {
    match text.trim().to_lowercase().as_str() {
        "on" | "true" => Some(1.0),
        "off" | "false" => Some(0.0),
        other => other.parse().ok().filter(|number: &f64| number.is_finite()),
    }
}

/// What a message says of a remote point. None where its JSON has nothing to say of the `field`.
pub fn reading_in(payload: &str, field: Option<&str>) -> Option<Reply<f64>> {
    if let Some(field) = field
        && let Ok(document) = serde_json::from_str::<Value>(payload)
    {
        let mut value = &document;
        for name in field.split('.') {
            value = value.get(name)?;
        }
        return Some(reading_of(&value.to_string()));
    }
    Some(reading_of(payload))
}

fn reading_of(text: &str) -> Reply<f64> {
    if text == UNKNOWN || text == "null" {
        return Err(Outcome::Refused(Exception::FAILURE));
    }
    number_in(text.trim_matches('"')).ok_or(Outcome::Failed(Fault::Format))
}
