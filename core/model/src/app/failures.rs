//! The failures that raise an alarm with no set-up.
//!
//! A kind of failure has a variant here, a line in the compiler's `failures`, and a verdict in the runtime's.

use plantroom_base::time::Micros;
use serde::{Deserialize, Serialize};

use super::ids::{BusId, DeviceId, ProgramId};

/// What an automatic alarm watches.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Failure {
    /// The device does not answer, though its bus works.
    Device(DeviceId),
    /// The port does not work, or none of the bus's devices answers.
    Bus(BusId),
    /// A user has stopped the program.
    Program(ProgramId),
    /// A write to the device has been given up.
    Write(DeviceId),
}

impl Failure {
    /// Every [`Self::word`].
    const WORDS: [&str; 4] = ["Failed", "Down", "Stopped", "NotWritten"];

    /// Whether `name` has the form of an automatic alarm's. One that gives way to a project's own name ends in `_`.
    pub fn could_be_named(name: &str) -> bool {
        let last_part = name.rsplit_once('.').map_or(name, |(_, last)| last);
        Self::WORDS.contains(&last_part.trim_end_matches('_'))
    }

    /// What follows the name of the device, bus or program in the alarm's name.
    pub fn word(self) -> &'static str {
        match self {
            Self::Device(_) => "Failed",
            Self::Bus(_) => "Down",
            Self::Program(_) => "Stopped",
            Self::Write(_) => "NotWritten",
        }
    }

    /// The alarm's condition in words.
    pub fn describe(self) -> &'static str {
        match self {
            Self::Device(_) => "the device does not answer",
            Self::Bus(_) => "the bus is down",
            Self::Program(_) => "the program is stopped",
            Self::Write(_) => "a value is not written",
        }
    }

    /// The alarm's `on_delay`, unless the project file gives one.
    pub fn usual_delay(self) -> Micros {
        match self {
            // A connection that is made again at once is no news.
            Self::Bus(_) => Micros::seconds(5),
            Self::Device(_) | Self::Program(_) | Self::Write(_) => Micros::ZERO,
        }
    }
}
