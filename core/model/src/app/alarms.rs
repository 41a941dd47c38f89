//! Alarms: each watches one channel for a condition, or else a device, a bus or a program for its failure.

use plantroom_base::time::Micros;
use plantroom_vm::Slot;
use serde::{Deserialize, Serialize};

use super::failures::Failure;
use super::ids::{ChannelId, ProgramId};

/// An alarm as its program declares it. It is judged at each of that program's ticks.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Alarm {
    pub name: String,
    /// It means nothing for an alarm that watches a `failure`; see [`Self::declared_by`].
    pub program: ProgramId,
    /// With neither this nor a `failure`, it never becomes active.
    pub channel: Option<ChannelId>,
    /// Holds 1 while the alarm is active.
    pub slot: Slot,
    /// Where a program adjusts a setting, the slot that stands in for it: for the two limits, the hysteresis, the
    /// on delay and the off delay.
    pub adjusted: [Option<Slot>; 5],
    pub settings: AlarmSettings,
    /// Where the compiler has added the alarm, and no program: what it watches. It is then judged every second.
    #[serde(default)]
    pub failure: Option<Failure>,
}

/// What the project file says of an alarm.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct AlarmSettings {
    /// With none, the alarm never becomes active.
    pub condition: Option<Condition>,
    pub limit: f64,
    /// The upper limit of a condition that has two.
    pub limit2: f64,
    /// How far back past a limit the value must go to clear the alarm.
    pub hysteresis: f64,
    pub on_delay: Micros,
    pub off_delay: Micros,
    pub reset: Reset,
    /// With none, the log describes the condition.
    pub message: String,
    pub priority: Priority,
    /// What whoever gets the alarm should do.
    #[serde(default)]
    pub note: String,
    /// A short name for it, beside its message.
    #[serde(default)]
    pub description: String,
    /// Whether it is among those that a notification with `marked` tells of, as after a WMPro's `ACTION EMAIL`.
    #[serde(default)]
    pub asks_for_mail: bool,
}

/// How urgent an alarm is, which decides who is told.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Priority {
    Low,
    #[default]
    Medium,
    High,
}

/// How the channel's value is compared with the limits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Condition {
    Over,
    Under,
    /// Over the limit, whatever the value's sign.
    Bigger,
    /// Under the limit, whatever the value's sign.
    Smaller,
    Between,
    Outside,
    Equals,
}

/// What ends an alarm once its cause is gone.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Reset {
    #[default]
    Automatic,
    /// The alarm stays active until its cause is gone and it has been acknowledged.
    Acknowledge,
}

impl Alarm {
    /// None for an automatic alarm.
    pub fn declared_by(&self) -> Option<ProgramId> {
        if self.failure.is_some() { None } else { Some(self.program) }
    }

    /// The settings that a program can adjust, as they stand, in the order of [`Self::adjusted`].
    ///
    /// `slot` reads a slot. The delays are in seconds.
    #[inline]
    pub fn numbers(&self, slot: impl Fn(Slot) -> f64) -> [f64; 5] {
        let AlarmSettings { limit, limit2, hysteresis, on_delay, off_delay, .. } = self.settings;
        let given = [limit, limit2, hysteresis, on_delay.as_seconds(), off_delay.as_seconds()];
        std::array::from_fn(|index| self.adjusted[index].map_or(given[index], &slot))
    }
}

impl Condition {
    /// As the project file writes them.
    pub const NAMES: [(&str, Self); 7] = [
        ("over", Self::Over),
        ("under", Self::Under),
        ("bigger", Self::Bigger),
        ("smaller", Self::Smaller),
        ("between", Self::Between),
        ("outside", Self::Outside),
        ("equals", Self::Equals),
    ];

    pub fn has_two_limits(self) -> bool {
        matches!(self, Self::Between | Self::Outside)
    }
}

impl Reset {
    /// As the project file writes them.
    pub const NAMES: [(&str, Self); 3] = [
        ("automatic", Self::Automatic),
        ("acknowledge", Self::Acknowledge),
        ("manual", Self::Acknowledge),
    ];
}

impl Priority {
    /// As the project file writes them.
    pub const NAMES: [(&str, Self); 3] =
        [("high", Self::High), ("medium", Self::Medium), ("low", Self::Low)];
}
