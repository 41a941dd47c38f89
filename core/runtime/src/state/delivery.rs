//! How far the writing of one value has come, and how long its next write must wait. It is the same for every protocol.

use std::fmt;

use plantroom_base::time::Micros;
use plantroom_fieldbus::Outcome;
use serde::{Deserialize, Serialize};

/// The longest pause between two writes of one value. An EEPROM stands this for ten years.
const LONGEST_PAUSE: Micros = Micros::seconds(3600);

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Delivery {
    /// Whether a user has set a value that the device has not taken yet.
    pub is_pending: bool,
    /// Whether the last write carried a user's value.
    pub was_set_by_user: bool,
    /// What the last write carried. The stage, the setbacks and the pause are all about this value.
    pub value: Option<f64>,
    pub stage: Stage,
    /// When the last write ended.
    pub written_at: Micros,
    pub not_before: Micros,
    /// How often the value has been refused or lost. Each time doubles the pause.
    pub setbacks: u16,
    /// The writes in a row that a living device was too busy for, or did not answer.
    pub delays: u16,
    /// Why the write is given up, while it is.
    pub trouble: Option<WriteTrouble>,
    /// For a remote point: its latest reading. For a script's parameter: the value that the device is known to have.
    pub heard: Option<f64>,
    /// For a register: whether a write that it shared with its neighbours has been refused.
    pub is_written_alone: bool,
    /// For a register that is written a word at a time: the words that have yet to be taken.
    pub unsent: Vec<u16>,
    /// For a register that a program writes with requests of its own: whether `value` has yet to arrive.
    pub is_owed: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Stage {
    /// The device has not been given the value, or has lost it.
    #[default]
    Unsent,
    UnderWay,
    /// The device has taken the write, and has not been read since.
    Accepted,
    /// A reading has shown the value.
    Held,
}

/// Why a write is given up.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum WriteTrouble {
    /// How the last attempt ended.
    Unsuccessful(Outcome),
    NotHeld,
}

impl Delivery {
    /// A new value never waits for the pause that an earlier one has earned.
    pub fn may_write(&self, value: f64, now: Micros) -> bool {
        self.value != Some(value) || now >= self.not_before
    }

    /// Whether the device is believed to have the value of the last write.
    pub fn has_arrived(&self) -> bool {
        matches!(self.stage, Stage::Accepted | Stage::Held)
    }

    /// Notes that a write of `value` is on its way.
    pub fn begin(&mut self, value: f64) {
        if self.value != Some(value) {
            self.value = Some(value);
            self.setbacks = 0;
            self.not_before = Micros::ZERO;
        }
        self.stage = Stage::UnderWay;
    }

    /// Lets the value be written once more with no pause. Its setbacks still count.
    pub fn try_again(&mut self) {
        self.stage = Stage::Unsent;
        self.not_before = Micros::ZERO;
        self.unsent.clear();
    }

    /// Counts a setback, and makes the next write wait for `first_pause`, doubled for each earlier one.
    pub fn set_back(&mut self, now: Micros, first_pause: Micros) {
        let pause = first_pause.times(2u64.saturating_pow(self.setbacks.into()));
        self.not_before = now + pause.min(LONGEST_PAUSE);
        self.setbacks = self.setbacks.saturating_add(1);
    }
}

impl fmt::Display for WriteTrouble {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Unsuccessful(outcome) => outcome.fmt(formatter),
            Self::NotHeld => formatter.write_str("the device does not keep the value"),
        }
    }
}
