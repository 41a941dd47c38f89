//! An alarm's life: condition, delay, activity, acknowledgement.

use plantroom_base::number;
use plantroom_base::time::{Micros, WallTime};
use plantroom_model::app::{AlarmId, AlarmSettings, Condition, Reset};
use plantroom_vm::truth;
use serde::{Deserialize, Serialize};

use super::{Event, EventKind, Plant};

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
}

impl AlarmState {
    pub fn is_blocked(&self) -> bool {
        self.is_blocked_by_user || self.is_blocked_by_program
    }
}

impl Plant<'_> {
    #[inline]
    pub(super) fn update_alarm(&mut self, id: AlarmId, slots: &mut [f64]) {
        let (alarm, now) = (&self.app.alarms[id.index()], self.state.now);
        let (settings, state) = (&alarm.settings, &mut self.state.alarms[id.index()]);
        let Some(channel) = alarm.channel else { return };
        let value = slots[self.app.channels[channel.index()].latch.index()];
        let [limit, limit2, hysteresis, on_delay, off_delay] =
            alarm.numbers(|slot| slots[slot.index()]);
        let (margin, delay) =
            if state.is_tripped { (hysteresis, off_delay) } else { (0.0, on_delay) };
        if state.is_blocked()
            || holds(settings.condition, [limit, limit2], value, margin) == state.is_tripped
        {
            state.pending_since = None;
        } else if now - *state.pending_since.get_or_insert(now) >= Micros::from_seconds(delay) {
            state.pending_since = None;
            state.is_tripped = !state.is_tripped;
            state.is_unacknowledged |= state.is_tripped;
            if state.is_tripped {
                let value = number::rounded(value, None);
                let cause = if settings.message.is_empty() {
                    describe(&AlarmSettings { limit, limit2, ..settings.clone() })
                } else {
                    settings.message.clone()
                };
                let text = format!("{cause} (value {value})");
                self.log(EventKind::Raised, &alarm.name, text.clone());
                self.notify(id, Some(&text));
            }
            self.settle_alarm(id, slots);
        }
    }

    pub(super) fn acknowledge(&mut self, id: AlarmId, by: &str, slots: &mut [f64]) {
        if std::mem::take(&mut self.state.alarms[id.index()].is_unacknowledged) {
            by.clone_into(&mut self.state.alarms[id.index()].acknowledged_by);
            self.keep(
                Event::new(
                    self.state.wall_time(),
                    EventKind::Acknowledged,
                    &self.app.alarms[id.index()].name,
                    "acknowledged".to_owned(),
                )
                .by(by),
            );
            self.settle_alarm(id, slots);
        }
    }

    /// Brings the alarm's activity into line with its other state.
    pub(super) fn settle_alarm(&mut self, id: AlarmId, slots: &mut [f64]) {
        let (alarm, time) = (&self.app.alarms[id.index()], self.state.wall_time());
        let state = &mut self.state.alarms[id.index()];
        state.is_tripped &= !state.is_blocked();
        state.is_unacknowledged &= state.is_tripped || alarm.settings.reset == Reset::Acknowledge;
        let is_active = state.is_tripped || state.is_unacknowledged;
        slots[alarm.slot.index()] = truth(is_active);
        if state.is_unacknowledged || !is_active {
            state.acknowledged_by.clear();
        }
        if is_active {
            state.active_since.get_or_insert(time);
        } else if state.active_since.take().is_some() {
            self.log(EventKind::Cleared, &alarm.name, "no longer active".to_owned());
            self.notify(id, None);
        }
    }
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
