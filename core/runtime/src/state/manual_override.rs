//! What the runtime knows of one channel's manual override.

use plantroom_base::time::{Micros, WallTime};
use serde::{Deserialize, Serialize};

use super::priority_array::PriorityCommand;

/// Who wants the channel held, and at what. The channel's latch shows the outcome.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Override {
    /// While a user's override is on, when it runs out.
    pub by_user: Option<Micros>,
    /// A program's choice, which goes before the user's until the program next runs.
    pub by_program: Option<bool>,
    /// The value that a user last gave. With none, the channel is held where it stands.
    pub value: Option<f64>,
    /// Where a program held the channel on its last run, so that holding it again does not move it.
    pub last_held: Option<f64>,
    /// Whether its program forbids overrides for now.
    pub is_blocked: bool,
    /// The simulator may hold any channel, as a broken sensor would.
    pub is_forced: bool,
}

/// Who began an override, and when. A gateway stores this as JSON.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct OverrideOrigin {
    pub by: String,
    pub since: WallTime,
}

impl Override {
    /// Whether a user or a program has a say in it, so that it must be looked at as time passes.
    pub fn is_switched(&self) -> bool {
        self.by_user.is_some() || self.by_program.is_some() || self.last_held.is_some()
    }

    /// Whether it wants the channel held, and may have that. `is_allowed` is the project's word.
    pub fn is_in_force(&self, is_allowed: bool) -> bool {
        let is_wanted = self.by_program.unwrap_or(self.by_user.is_some());
        self.is_forced || (is_allowed && !self.is_blocked && is_wanted)
    }

    /// Whether the command decides the channel's value, and not this.
    pub fn yields_to(&self, command: &PriorityCommand, is_allowed: bool) -> bool {
        !self.is_in_force(is_allowed) || (command.outranks_operator() && !self.is_forced)
    }
}
