//! The document that one agent serves and another reads. Agents of different releases share it.

use std::collections::BTreeMap;

use plantroom_core::bus::Framing;
use plantroom_core::runtime::Runtime;
use serde::{Deserialize, Serialize};

use crate::links::Sample;

/// Where an agent serves it.
pub const PATH: &str = "/api/share";
pub const FORMAT: u32 = 1;

#[derive(Serialize, Deserialize)]
pub struct SharedValues {
    pub format: u32,
    /// By key. Null where the value's own device does not deliver it.
    pub values: BTreeMap<String, Option<f64>>,
}

impl SharedValues {
    /// What the app serves on all its WMShare buses.
    pub fn of(runtime: &Runtime) -> Self {
        let mut values = BTreeMap::new();
        for bus in runtime.app().buses.iter().filter(|bus| bus.framing == Framing::Wmshare) {
            for served in &bus.link.served {
                let sample = Sample::of(runtime, served);
                let value = if sample.is_faulty { None } else { Some(sample.value) };
                values.insert(served.key.clone(), value);
            }
        }
        Self { format: FORMAT, values }
    }
}
