//! What has been commanded of one value, at BACnet's 16 priorities.

use plantroom_base::time::WallTime;
use plantroom_model::app::{ChannelId, PointId};
use serde::{Deserialize, Serialize};

/// One place in a value's priority array. A gateway stores this as JSON.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PriorityCommand {
    /// From 1, which goes before all others, to [`Self::LOWEST`].
    pub priority: u8,
    pub value: f64,
    pub by: String,
    pub since: WallTime,
}

/// It exists only while it has a command.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct PriorityArray {
    /// The highest priority is first.
    pub commands: Vec<PriorityCommand>,
    /// What a parameter or a variable returns to. A channel has that in its latch.
    pub behind: f64,
}

impl PriorityCommand {
    /// The priority of an operator's override.
    pub const OPERATOR: u8 = 8;
    /// For a write that names none.
    pub const LOWEST: u8 = 16;

    pub fn outranks_operator(&self) -> bool {
        self.priority < Self::OPERATOR
    }
}

impl PriorityArray {
    pub fn is_sound(&self) -> bool {
        self.behind.is_finite()
            && !self.commands.is_empty()
            && self.commands.iter().all(|command| {
                command.value.is_finite()
                    && (1..=PriorityCommand::LOWEST).contains(&command.priority)
            })
    }
}

/// The channels come first among the points, in their own order.
pub(crate) fn point_of(channel: ChannelId) -> PointId {
    PointId::at(channel.index())
}
