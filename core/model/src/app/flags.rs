//! Who may read and change a channel or a parameter, and the marks by which other tools pick it out.

use serde::{Deserialize, Serialize};

/// A WMPro's `FLAGS`. The defaults ask for no more than the roles themselves do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Flags {
    /// A bit for each of the marks, from `SHOW1` in the lowest.
    pub show: u8,
    pub read: Level,
    pub write: Level,
}

/// The least role that something is open to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Level {
    #[default]
    Viewer,
    Operator,
    Engineer,
}

impl Flags {
    /// How many marks there are.
    pub const MARKS: u8 = 3;
}

impl Level {
    /// As the project file writes them.
    pub const NAMES: [(&str, Self); 3] =
        [("viewer", Self::Viewer), ("operator", Self::Operator), ("engineer", Self::Engineer)];
}
