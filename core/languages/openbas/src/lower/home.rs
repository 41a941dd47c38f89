//! The kinds of resource that an object of the controller can become.

use plantroom_model::app::ChannelId;
use plantroom_vm::Slot;

/// Where an object's value lives in the app.
#[derive(Clone, Copy)]
pub enum Home {
    /// One of the program's own.
    Channel(ChannelId),
    /// For a stored register, which users tune and a restart keeps.
    Parameter(Slot),
    /// A device's value.
    Remote(ChannelId),
}

impl Home {
    /// The program's or the device's.
    pub fn channel(self) -> Option<ChannelId> {
        match self {
            Self::Channel(id) | Self::Remote(id) => Some(id),
            Self::Parameter(_) => None,
        }
    }
}
