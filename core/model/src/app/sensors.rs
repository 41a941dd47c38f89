//! Sensors whose cable can break or be shorted. Only the simulator uses what is said of them.

use serde::{Deserialize, Serialize};

/// What a sensor's channel reads when its circuit has failed.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Sensor {
    pub open: f64,
    pub shorted: f64,
}

/// How a sensor's circuit has failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SensorFault {
    Open,
    Shorted,
}

impl Sensor {
    pub fn reading(self, fault: SensorFault) -> f64 {
        match fault {
            SensorFault::Open => self.open,
            SensorFault::Shorted => self.shorted,
        }
    }
}

impl SensorFault {
    /// As a scenario writes them.
    pub const WORDS: [(&str, Self); 2] = [("open", Self::Open), ("shorted", Self::Shorted)];
}
