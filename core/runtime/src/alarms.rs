//! An alarm's life: condition, delay, activity, acknowledgement.
//!
//! An alarm trips once its condition has held for its delay. It is active while it is tripped and, where it needs an
//! acknowledgement to reset, until it has had one.

use plantroom_base::number;
use plantroom_base::time::Micros;
use plantroom_model::app::{Alarm, AlarmId, AlarmSettings, Condition, Reset};
use plantroom_vm::truth;

use crate::context::RunContext;
use crate::event::{Event, EventKind};
use crate::messages::AlarmNews;

/// The condition in words, like "under 10".
pub fn describe(settings: &AlarmSettings) -> String {
    let AlarmSettings { limit, limit2, .. } = settings;
    match settings.condition {
        None => "no condition".to_owned(),
        Some(Condition::Over) => format!("over {limit}"),
        Some(Condition::Under) => format!("under {limit}"),
        Some(Condition::Bigger) => format!("beyond ±{limit}"),
        Some(Condition::Smaller) => format!("within ±{limit}"),
        Some(Condition::Between) => format!("between {limit} and {limit2}"),
        Some(Condition::Outside) => format!("outside {limit} to {limit2}"),
        Some(Condition::Equals) => format!("equal to {limit}"),
    }
}

/// What makes the alarm active, in words, whether it watches a channel or a failure.
pub fn describe_cause(alarm: &Alarm) -> String {
    match alarm.failure {
        // It also stands beside an alarm that is not active, where "the bus is down" alone would read as news.
        Some(failure) => format!("when {}", failure.describe()),
        None => describe(&alarm.settings),
    }
}

impl RunContext<'_> {
    /// Judges each alarm's condition against its channel as it now stands.
    #[inline]
    pub fn update_alarms(&mut self, alarms: &[AlarmId], slots: &mut [f64]) {
        for &id in alarms {
            self.update_alarm(id, slots);
        }
    }

    /// Does nothing to an alarm that awaits no acknowledgement.
    pub fn acknowledge(&mut self, id: AlarmId, by: &str, slots: &mut [f64]) {
        let state = &mut self.state.alarms[id.index()];
        if !state.is_unacknowledged {
            return;
        }
        state.is_unacknowledged = false;
        state.acknowledged_by = by.to_owned();
        let name = &self.app.alarms[id.index()].name;
        let time = self.state.wall_time();
        let event = Event::new(time, EventKind::Acknowledged, name, "acknowledged".to_owned());
        self.emit(event.by(by));
        self.settle_alarm(id, slots);
    }

    /// Brings the alarm's activity into line with its other state. Every change to that state ends here.
    pub fn settle_alarm(&mut self, id: AlarmId, slots: &mut [f64]) {
        let alarm = &self.app.alarms[id.index()];
        let time = self.state.wall_time();
        let state = &mut self.state.alarms[id.index()];
        if state.is_blocked() {
            state.is_tripped = false;
        }
        if !state.is_tripped && alarm.settings.reset == Reset::Automatic {
            state.is_unacknowledged = false;
        }
        let is_active = state.is_tripped || state.is_unacknowledged;
        slots[alarm.slot.index()] = truth(is_active);
        if state.is_unacknowledged || !is_active {
            state.acknowledged_by.clear();
        }
        if is_active {
            state.active_since.get_or_insert(time);
        } else if state.active_since.is_some() {
            state.active_since = None;
            self.log(EventKind::Cleared, &alarm.name, "no longer active".to_owned());
            self.notify(id, AlarmNews::Cleared);
            self.state.alarms[id.index()].escalation = None;
        }
    }

    /// The alarm's message, or else its condition.
    pub fn alarm_text(&self, id: AlarmId) -> String {
        let alarm = &self.app.alarms[id.index()];
        if alarm.settings.message.is_empty() {
            describe_cause(alarm)
        } else {
            alarm.settings.message.clone()
        }
    }

    /// Logs that the alarm has tripped, and tells those who have asked to hear of it.
    pub fn announce(&mut self, id: AlarmId, cause: &str) {
        self.log(EventKind::Raised, &self.app.alarms[id.index()].name, cause.to_owned());
        self.notify(id, AlarmNews::Raised { cause });
    }

    #[inline]
    fn update_alarm(&mut self, id: AlarmId, slots: &mut [f64]) {
        let alarm = &self.app.alarms[id.index()];
        let Some(channel) = alarm.channel else { return };
        let value = slots[self.app.channels[channel.index()].latch.index()];
        let [limit, limit2, hysteresis, on_delay, off_delay] =
            alarm.numbers(|slot| slots[slot.index()]);
        let now = self.state.now;
        let state = &mut self.state.alarms[id.index()];

        let margin = if state.is_tripped { hysteresis } else { 0.0 };
        let is_met = holds(alarm.settings.condition, [limit, limit2], value, margin);
        if state.is_blocked() || is_met == state.is_tripped {
            state.pending_since = None;
            return;
        }
        // A value that cannot be trusted neither trips an alarm nor ends one.
        if !self.can_judge(channel, slots) {
            self.state.alarms[id.index()].pending_since = None;
            return;
        }
        let state = &mut self.state.alarms[id.index()];
        if !state.turn_after(now, Micros::from_seconds(on_delay), Micros::from_seconds(off_delay)) {
            return;
        }
        if is_met {
            self.announce_trip(id, [limit, limit2], value);
        }
        self.settle_alarm(id, slots);
    }

    /// The limits are those in force, which a program may have adjusted.
    fn announce_trip(&mut self, id: AlarmId, [limit, limit2]: [f64; 2], value: f64) {
        let alarm = &self.app.alarms[id.index()];
        let message = if alarm.settings.message.is_empty() {
            describe(&AlarmSettings { limit, limit2, ..alarm.settings.clone() })
        } else {
            alarm.settings.message.clone()
        };
        let cause = format!("{message} (value {})", number::rounded(value, None));
        self.announce(id, &cause);
    }
}

/// The least and the greatest value around `value` for which [`holds`] is sure to say the same, tripped or not.
pub(crate) fn span_of_same_verdict(settings: &AlarmSettings, value: f64) -> [f64; 2] {
    let mut low = f64::MIN;
    let mut high = f64::MAX;
    for limit in [settings.limit, settings.limit2] {
        for edge in [limit, limit - settings.hysteresis, limit + settings.hysteresis] {
            for edge in [edge, -edge] {
                if edge == value {
                    return [value, value];
                } else if edge < value {
                    low = number::larger(low, edge.next_up());
                } else {
                    high = number::smaller(high, edge.next_down());
                }
            }
        }
    }
    [low, high]
}

/// `margin` widens the alarm's zone, so that an active alarm does not flutter at its limit.
fn holds(condition: Option<Condition>, [limit, limit2]: [f64; 2], value: f64, margin: f64) -> bool {
    match condition {
        None => false,
        Some(Condition::Over) => value > limit - margin,
        Some(Condition::Under) => value < limit + margin,
        Some(Condition::Bigger) => value.abs() > limit - margin,
        Some(Condition::Smaller) => value.abs() < limit + margin,
        Some(Condition::Between) => value > limit - margin && value < limit2 + margin,
        Some(Condition::Outside) => value < limit + margin || value > limit2 - margin,
        Some(Condition::Equals) => value == limit,
    }
}
