//! How far a value can be trusted.

use serde::{Deserialize, Serialize};

/// The quality of a device's value, which all that is worked out from it shares.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, strum::IntoStaticStr)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
pub enum Quality {
    /// It has not been read yet.
    Unknown,
    Good,
    /// The last attempt to read it failed, or the next is long overdue.
    Stale,
    /// Its device has failed, or so have as many attempts to read it.
    Failed,
}

/// What a program does while one of its inputs is unknown or has failed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum BadInputPlan {
    /// It runs on, with the wire's default or else the last value.
    #[default]
    Run,
    /// It does not run, so its outputs stay as they are.
    Hold,
    /// It does not run, and its channels go to their safe values.
    Safe,
}

impl Quality {
    /// Whether control may act on the value. One missed reading is no reason to stop.
    pub fn is_usable(self) -> bool {
        matches!(self, Self::Good | Self::Stale)
    }

    /// The higher, the worse.
    pub fn severity(self) -> u8 {
        match self {
            Self::Good => 0,
            Self::Stale => 1,
            Self::Unknown => 2,
            Self::Failed => 3,
        }
    }

    pub fn word(self) -> &'static str {
        self.into()
    }
}

impl BadInputPlan {
    /// As the project file spells them.
    pub const NAMES: [(&str, Self); 3] =
        [("run", Self::Run), ("hold", Self::Hold), ("safe", Self::Safe)];

    /// What follows a program's name while the plan is in force.
    pub fn describe(self) -> &'static str {
        match self {
            Self::Run => "runs on",
            Self::Hold => "holds its outputs",
            Self::Safe => "is at its safe values",
        }
    }
}
