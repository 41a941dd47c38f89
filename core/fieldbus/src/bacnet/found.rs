//! What a search of a BACnet network finds. These are parts of the gateway's answers, so their fields keep their names.

use serde::{Deserialize, Serialize};

/// A text that the device does not tell is empty.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct FoundDevice {
    pub instance: u32,
    /// What a project should give as its `address`.
    pub address: String,
    /// Where it has answered from.
    pub place: String,
    pub name: String,
    pub vendor: String,
    pub model: String,
}

/// An object that can be a point.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct FoundObject {
    pub key: String,
    pub name: String,
    pub description: String,
    pub unit: String,
    pub value: Option<f64>,
    /// Whether its type allows writes. The device may refuse them all the same.
    pub is_writable: bool,
}
