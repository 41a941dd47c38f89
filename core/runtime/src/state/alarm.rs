//! What the runtime knows of one alarm.

use plantroom_base::time::{Micros, WallTime};
use serde::{Deserialize, Serialize};

/// An alarm is active while it is tripped or awaits an acknowledgement. A gateway stores this as JSON.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct AlarmState {
    /// When it became active, while it is.
    pub active_since: Option<WallTime>,
    /// Whether its condition holds, after hysteresis and delays.
    pub is_tripped: bool,
    pub is_unacknowledged: bool,
    pub acknowledged_by: String,
    pub is_blocked_by_user: bool,
    pub is_blocked_by_program: bool,
    /// Since when the condition has disagreed with `is_tripped`.
    pub pending_since: Option<Micros>,
    /// None until its wait for an acknowledgement is first looked at, and again once it has cleared.
    pub escalation: Option<Escalation>,
}

/// How far an unacknowledged alarm has escalated.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Escalation {
    /// When the wait for an acknowledgement began.
    pub since: WallTime,
    /// Those whose wait is no longer than this have been told.
    pub reached: Micros,
}

impl AlarmState {
    pub fn is_blocked(&self) -> bool {
        self.is_blocked_by_user || self.is_blocked_by_program
    }

    /// Whether those who are told after this wait have been.
    pub fn has_escalated_past(&self, wait: Micros) -> bool {
        self.escalation.is_some_and(|escalation| escalation.reached >= wait)
    }

    pub(crate) fn restart_escalation(&mut self, since: WallTime) {
        self.escalation = Some(Escalation { since, reached: Micros::ZERO });
    }

    /// Call it while the condition disagrees with `is_tripped`. Once that has lasted for the delay, the alarm trips
    /// or ends its trip, and this returns true.
    pub(crate) fn turn_after(&mut self, now: Micros, on_delay: Micros, off_delay: Micros) -> bool {
        let delay = if self.is_tripped { off_delay } else { on_delay };
        let pending_since = *self.pending_since.get_or_insert(now);
        if now - pending_since < delay {
            return false;
        }
        self.pending_since = None;
        self.is_tripped = !self.is_tripped;
        self.is_unacknowledged |= self.is_tripped;
        true
    }
}
