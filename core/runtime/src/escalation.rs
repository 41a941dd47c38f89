//! Escalation: further recipients are told of an alarm that nobody has acknowledged in time.
//!
//! The wait is counted on the wall clock, so that it goes on through an outage.

use plantroom_base::time::Micros;
use plantroom_model::app::AlarmId;

use crate::context::RunContext;
use crate::event::EventKind;
use crate::state::alarm::Escalation;

impl RunContext<'_> {
    /// Once a second. An app in which nothing escalates does not look at its alarms.
    pub fn escalate_alarms(&mut self) {
        if self.app.notifications.iter().all(|route| route.escalate_after.is_none()) {
            return;
        }
        for index in 0..self.app.alarms.len() {
            let id = AlarmId::at(index);
            if self.state.alarms[index].is_unacknowledged && !self.is_shelved(id) {
                self.escalate(id);
            }
        }
    }

    fn escalate(&mut self, id: AlarmId) {
        let app = self.app;
        let alarm = &app.alarms[id.index()];
        let time = self.state.wall_time();
        let state = &mut self.state.alarms[id.index()];
        let first = Escalation { since: state.active_since.unwrap_or(time), reached: Micros::ZERO };
        let mut escalation = state.escalation.unwrap_or(first);
        // After the clock has been set back, the wait starts again, and does not last until the clock catches up.
        escalation.since = escalation.since.min(time);

        let reached_before = escalation.reached;
        for route in &app.notifications {
            let Some(wait) = route.escalate_after else { continue };
            let is_due = wait > reached_before && escalation.since + wait <= time;
            if is_due && route.covers(id, alarm.settings.priority) {
                escalation.reached = escalation.reached.max(wait);
                let text = format!("not acknowledged within {wait}");
                self.log(EventKind::Escalated, &alarm.name, text);
                self.notify_of_escalation(id, route, wait);
            }
        }
        self.state.alarms[id.index()].escalation = Some(escalation);
    }
}
