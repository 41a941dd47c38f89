//! What the project says of a device's stand-in, which the simulator plays.

use plantroom_fieldbus::modbus::Table;
use serde::{Deserialize, Serialize};

use super::ids::{ChannelId, PointId};
use super::registers::Layout;

/// What stands in for a device in the simulator. A gateway ignores it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Twin {
    /// With none, it does not speak Modbus.
    pub unit: Option<u8>,
    /// Raw words, each with its table and address.
    pub memory: Vec<(Table, u16, u16)>,
    pub values: Vec<(Layout, TwinValue)>,
    pub replies: Vec<Reply>,
    /// For a remote device.
    pub readings: Vec<(ChannelId, TwinValue)>,
}

/// What a virtual device gives for one of its values.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum TwinValue {
    Fixed(f64),
    /// Follows a value of the app, like a plant model's.
    Live(PointId),
}

/// A fixed answer to a question.
///
/// In `question`, which need only match the start, none is any byte. In `answer`, it is the checksum.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Reply {
    pub question: Vec<Option<u8>>,
    pub answer: Vec<Option<u8>>,
}
