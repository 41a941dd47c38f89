//! What ends a run at full speed.

use std::ops::Range;

use plantroom_runtime::{Event, EventKind};
use plantroom_scenario::Condition;

use super::pause::Pause;
use crate::simulation::Simulation;

/// The run ends at whichever of these comes first.
#[derive(Debug)]
pub struct Goal {
    /// From the second at which the run began.
    pub seconds: Option<Range<u64>>,
    pub condition: Option<Condition>,
    pub awaits_alarm: bool,
}

impl Goal {
    /// How many seconds may run after `second` before the time is up.
    pub fn seconds_left(&self, second: u64) -> u64 {
        self.seconds.as_ref().map_or(u64::MAX, |seconds| seconds.end.saturating_sub(second))
    }

    /// Call it after each stride, with the events of its last second.
    pub fn reached(&self, simulation: &Simulation, events: &[Event]) -> Option<Pause> {
        if let Some(condition) = &self.condition
            && condition.holds(simulation.target.runtime.slots())
        {
            return Some(Pause::ConditionHolds);
        }
        if self.awaits_alarm
            && let Some(alarm) = events.iter().find(|event| event.kind == EventKind::Raised)
        {
            return Some(Pause::AlarmRaised { name: alarm.name.clone() });
        }
        if let Some(seconds) = &self.seconds
            && simulation.seconds() >= seconds.end
        {
            return Some(Pause::TimeIsUp);
        }
        None
    }

    /// From 0 to 1. Only a run with a set length has one.
    pub fn progress(&self, second: u64) -> Option<f64> {
        let Range { start, end } = self.seconds.clone()?;
        Some(second.saturating_sub(start) as f64 / (end - start).max(1) as f64)
    }
}
