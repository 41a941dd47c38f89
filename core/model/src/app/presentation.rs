//! How values are shown to people. Nothing here changes what an app does.

use serde::{Deserialize, Serialize};

/// How a value is shown.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Presentation {
    pub unit: String,
    pub decimals: Option<u8>,
    pub description: String,
    /// Whether the trend chart starts with it.
    pub trend: bool,
    /// The description in other languages, by language code.
    pub translations: Vec<(String, String)>,
    /// A word for each value from 0 up.
    pub labels: Vec<String>,
    /// The part of its device that it belongs to.
    pub node: String,
    /// Whether it is one of its device's settings, which are not wired.
    pub menu: bool,
}

/// A page for operators.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Summary {
    pub title: String,
    pub values: Vec<String>,
    pub plot: Vec<String>,
    pub shows_alarms: bool,
}

impl Presentation {
    /// Takes from `described` whatever the project file has not said.
    pub fn fill_from(&mut self, described: Self) {
        if self.unit.is_empty() {
            self.unit = described.unit;
        }
        if self.description.is_empty() {
            self.description = described.description;
        }
        self.decimals = self.decimals.or(described.decimals);
        self.trend |= described.trend;
        // The project file has no say in these.
        self.translations = described.translations;
        self.labels = described.labels;
        self.node = described.node;
        self.menu = described.menu;
    }
}
