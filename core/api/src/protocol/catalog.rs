//! What a target tells of its app once for each push, so that each frame can be small.

use plantroom_model::app::{CalendarParts, Flags, Picture, Presentation, Priority, Range, Summary};
use serde::{Deserialize, Serialize};

use super::site::NamedSetting;

/// What an app consists of.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Catalog {
    pub name: String,
    pub fingerprint: String,
    pub timezone: String,
    pub programs: Vec<String>,
    pub points: Vec<PointInfo>,
    pub buses: Vec<BusInfo>,
    pub devices: Vec<DeviceInfo>,
    /// The calendars, then the curves, then the holidays, as the project has them.
    #[serde(default)]
    pub site_settings: Vec<NamedSetting>,
    /// In the order of the calendars: which kinds of entry each takes.
    #[serde(default)]
    pub calendar_parts: Vec<CalendarParts>,
    pub summaries: Vec<Summary>,
    #[serde(default)]
    pub pictures: Vec<Picture>,
}

/// A bus, as the project describes it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct BusInfo {
    pub name: String,
    /// As in the project file.
    pub kind: String,
    /// Like `9600 8N1`.
    pub line: String,
    /// The names of the slaves that the gateway is on it.
    pub slaves: Vec<String>,
    /// What the gateway serves on a link: each key, with its point.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub served: Vec<(String, usize)>,
}

/// A device, as the project describes it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct DeviceInfo {
    pub name: String,
    pub model: String,
    /// `model` in other languages, by language code.
    #[serde(default, skip_serializing_if = "is_default")]
    pub model_translations: Vec<(String, String)>,
    pub bus: String,
    pub line: String,
    /// Whether wires stand in for it, so that it is asked nothing.
    #[serde(default, skip_serializing_if = "is_default")]
    pub is_wired: bool,
}

/// A value that has a name, and can be read by it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PointInfo {
    pub name: String,
    pub kind: PointKind,
    #[serde(flatten, with = "SparsePresentation")]
    pub presentation: Presentation,
    /// What users may set a parameter or a channel to.
    #[serde(default, skip_serializing_if = "is_default")]
    pub range: Range,
    #[serde(default, skip_serializing_if = "is_default")]
    pub fed_by: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub can_override: bool,
    /// Whether a gateway keeps its history.
    #[serde(default, skip_serializing_if = "is_default")]
    pub is_recorded: bool,
    /// For an alarm.
    #[serde(default, skip_serializing_if = "is_default")]
    pub priority: Option<Priority>,
    /// For an alarm: what whoever gets it should do.
    #[serde(default, skip_serializing_if = "is_default")]
    pub note: String,
    /// For an alarm: the point of its channel.
    #[serde(default, skip_serializing_if = "is_default")]
    pub watches: Option<usize>,
}

/// What a point is, which tells a client how to show it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum PointKind {
    Input,
    Output,
    Channel,
    Parameter,
    Alarm,
    Calendar,
    Variable,
    /// A device's status or one of its counters.
    Figure,
    /// Setting it raises an event of its program.
    Event,
}

impl Catalog {
    /// Whether the value comes from the plant, and does not go to it: a program's input, or a device's output.
    pub fn is_measured(&self, point: &PointInfo) -> bool {
        let owner = point.name.split('.').next();
        if self.devices.iter().any(|device| owner == Some(&device.name)) {
            return point.kind == PointKind::Output;
        }
        point.kind == PointKind::Input
    }
}

/// Leaves out what is empty, which keeps a large catalog small.
#[derive(Serialize, Deserialize)]
#[serde(remote = "Presentation")]
struct SparsePresentation {
    #[serde(default, skip_serializing_if = "is_default")]
    unit: String,
    #[serde(default, skip_serializing_if = "is_default")]
    decimals: Option<u8>,
    #[serde(default, skip_serializing_if = "is_default")]
    description: String,
    #[serde(default, skip_serializing_if = "is_default")]
    trend: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    translations: Vec<(String, String)>,
    #[serde(default, skip_serializing_if = "is_default")]
    labels: Vec<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    node: String,
    #[serde(default, skip_serializing_if = "is_default")]
    menu: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    flags: Flags,
    #[serde(default, skip_serializing_if = "is_default")]
    is_scientific: bool,
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}
