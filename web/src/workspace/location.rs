//! The names of the places that the user can be sent to: pages, tabs, and spots in a file.

use std::ops::Range;

/// Which page fills the middle of the window.
///
/// The pages themselves are a higher layer. Only those that other code sends the user to are
/// named here; any other page makes its id in its own folder.
#[derive(Clone, Copy, PartialEq)]
pub struct PageId(pub &'static str);

impl PageId {
    /// The open file, as text, as a diagram or as a ladder.
    pub const EDITOR: Self = Self("editor");
    pub const WIRING: Self = Self("wiring");
    pub const PICTURES: Self = Self("pictures");
    pub const SUMMARY: Self = Self("summary");
    pub const RESOURCES: Self = Self("resources");
    pub const DEVICES: Self = Self("devices");
    pub const SCENARIOS: Self = Self("scenarios");
    pub const STRESS: Self = Self("stress");
}

/// The tabs of the resources page, in order. Each is labelled with its name.
#[derive(Clone, Copy, PartialEq, strum::IntoStaticStr, strum::VariantArray)]
pub enum ResourceKind {
    Channels,
    Parameters,
    Alarms,
    Curves,
    Calendars,
    Summaries,
    Messages,
    Wires,
    Programs,
}

/// How the open file is shown.
#[derive(Clone, Copy, PartialEq)]
pub enum FileView {
    /// A diagram on the canvas, or a picture on its sheet. Any other file shows as text.
    Drawing,
    /// The script that a diagram is translated to.
    Script,
    /// The file's own text.
    Text,
    /// An OpenBAS script as rungs.
    Ladder,
}

/// A stretch of a file to select, and text to put in its place.
#[derive(Clone, Debug, PartialEq)]
pub struct Jump {
    /// In UTF-16 units.
    pub range: Range<u32>,
    pub replacement: Option<String>,
}

impl Jump {
    /// A jump that changes nothing.
    pub fn to(range: Range<u32>) -> Self {
        Self { range, replacement: None }
    }
}
