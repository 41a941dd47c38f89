//! Buses whose protocol the host speaks: what the gateway offers on them, and what it fetches.

use serde::{Deserialize, Serialize};

use super::ids::{ChannelId, PointId};

/// What such a bus has beside its line. A protocol ignores the settings that are not its own.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Link {
    /// The gateway's own address on a serial line.
    pub unit: u8,
    /// Its BACnet device instance.
    pub instance: Option<u32>,
    /// What its MQTT topics start with.
    pub prefix: String,
    /// Whether it describes its values to Home Assistant.
    pub has_discovery: bool,
    pub served: Vec<Served>,
}

/// A value of the app that others can read on the bus.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Served {
    pub point: PointId,
    /// What the protocol calls it. The bus's [rules](plantroom_fieldbus::LinkRules) have checked it.
    pub key: String,
    pub is_writable: bool,
    /// value = what is sent × scale.
    pub scale: f64,
    /// For a BACnet multi-state value: a word for each value from 0 up.
    #[serde(default)]
    pub states: Vec<String>,
    /// The instance of the BACnet Trend Log that shows its history.
    #[serde(default)]
    pub trend_log: Option<u32>,
}

/// A value of another device, which the host reads into a channel or writes from it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RemotePoint {
    pub channel: ChannelId,
    /// What the protocol calls it.
    pub key: String,
    /// Whether it is written as well as read.
    pub is_written: bool,
    /// value = what is sent × scale.
    pub scale: f64,
    #[serde(default)]
    pub bacnet: BacnetPoint,
}

/// What a project can say of a point on BACnet alone.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct BacnetPoint {
    /// What it is written at, from 1 to 16. With none, the lowest.
    pub priority: Option<u8>,
    /// Whether its device is asked to tell of changes. With none, it is.
    pub cov: Option<bool>,
}

impl Default for Link {
    fn default() -> Self {
        Self {
            unit: 1,
            instance: None,
            prefix: "plantroom".to_owned(),
            has_discovery: false,
            served: Vec::new(),
        }
    }
}
