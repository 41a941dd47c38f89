//! Devices whose wire format is not public, and for which the project's wires stand in.
//!
//! Such a device is asked nothing. Its values are copied from real ones and to real ones, and have their quality.

use serde::{Deserialize, Serialize};

use super::ids::{ChannelId, DeviceId, ProgramId};

/// What takes the place of a device's telegrams.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct StandIn {
    /// The real devices whose status it has.
    pub devices: Vec<DeviceId>,
    /// Its values that no wire joins to a real one. They count as failed.
    pub unwired: Vec<ChannelId>,
    /// Its inputs that a program decides, each with that program.
    pub deciders: Vec<(ChannelId, ProgramId)>,
}

/// What the code of a stand-in's wires needs of the runtime.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum StandInAction {
    /// Gives the device the worst status of its real ones, and returns the whole seconds since that was last OK.
    FollowStatus(DeviceId),
    /// Whether a program, a user or an override has given the device's input a value.
    IsGiven(ChannelId),
    /// Notes that what a program or a user has given it has been passed on.
    EndCommand(ChannelId),
}

impl StandIn {
    /// The key of a remote point that, unless it is wired, counts the seconds for which its device has not been OK.
    pub const SECONDS_LOST: &str = "seconds-lost";
}
