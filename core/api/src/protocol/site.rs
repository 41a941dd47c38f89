//! What a target tells of its calendars, curves and holidays.

use plantroom_model::app::SiteSetting;
use serde::{Deserialize, Serialize};

/// A calendar, a curve or the holidays.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct NamedSetting {
    pub name: String,
    pub setting: SiteSetting,
}

impl NamedSetting {
    /// Whether both are about the same calendar or curve, or both about the holidays.
    pub fn is_namesake_of(&self, other: &Self) -> bool {
        self.name == other.name && self.setting.kind() == other.setting.kind()
    }
}
