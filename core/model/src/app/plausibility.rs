//! What the project says a device's value must be like to be believed.

use plantroom_base::time::Micros;
use serde::{Deserialize, Serialize};

use super::parameters::Range;

/// A reading that breaks any of these has the quality `failed`, though its device answers.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Plausibility {
    /// The device's codes for "no value", scaled as its readings are.
    pub invalid: Vec<f64>,
    pub range: Range,
    /// For how long the readings may all be the same.
    pub max_unchanged: Option<Micros>,
}
