//! How values are shown to people. Nothing here changes what an app does.

use plantroom_base::named;
use serde::{Deserialize, Serialize};

use super::flags::Flags;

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
    #[serde(default)]
    pub flags: Flags,
    /// Whether it is shown with an exponent, like `1.250e-5`.
    #[serde(default)]
    pub is_scientific: bool,
}

/// A page for operators.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Summary {
    pub title: String,
    pub values: Vec<String>,
    pub plot: Vec<String>,
    pub shows_alarms: bool,
    /// They stand above the values, in this order.
    #[serde(default)]
    pub rows: Vec<SummaryRow>,
}

/// One row of a summary.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SummaryRow {
    pub kind: RowKind,
    /// Its words, or what it shows or leads to: a full name, a path, a page or an address. A line has none.
    pub content: String,
    /// For an image or a link: what it is, in words. It may be empty.
    pub label: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, strum::IntoStaticStr)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case", const_into_str)]
pub enum RowKind {
    Text,
    Heading,
    Line,
    Value,
    Image,
    Link,
    Curve,
    Calendar,
}

impl SummaryRow {
    /// Whether a link leads out of the project. Only these kinds of address do, so that none can run a script.
    pub fn is_address(target: &str) -> bool {
        ["https://", "http://", "mailto:", "tel:"].iter().any(|scheme| target.starts_with(scheme))
    }
}

impl RowKind {
    /// Each is also the key of such a row in the project file.
    pub const NAMES: [(&str, Self); 8] = named![
        Self::Text,
        Self::Heading,
        Self::Line,
        Self::Value,
        Self::Image,
        Self::Link,
        Self::Curve,
        Self::Calendar,
    ];

    pub fn takes_label(self) -> bool {
        matches!(self, Self::Image | Self::Link)
    }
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
        self.is_scientific = described.is_scientific;
    }
}
