//! Buses whose protocol the host speaks: what the gateway offers on them, and what it fetches.

use serde::{Deserialize, Serialize};

use super::{ChannelId, PointId};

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

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Served {
    pub point: PointId,
    /// What the protocol calls it; see [`plantroom_fieldbus::keys`].
    pub key: String,
    pub is_writable: bool,
    /// value = what is sent × scale.
    pub scale: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RemotePoint {
    pub channel: ChannelId,
    pub key: String,
    pub is_written: bool,
    pub scale: f64,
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
