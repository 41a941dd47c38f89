//! What a project file holds, once it is read.

use std::collections::{BTreeMap, BTreeSet};

use plantroom_base::project::{LanguageName, Spanned};
use plantroom_base::time::{Micros, ZoneRules};

use super::databases::DatabaseEntry;
use super::devices::{DeviceEntry, DriverEntry, SlaveEntry};
use super::drawing::Drawing;
use super::links::ServedEntry;
use super::messages::{NotificationEntry, ReportEntry};
use super::programs::{DataPoint, ProgramEntry};
use super::resources::{AlarmEntry, SummaryEntry};
use super::wires::Wire;
use crate::app::{
    Bus, CalendarSettings, ChannelSettings, Holidays, Location, ParameterSettings, RowKind,
};

/// Settings by resource name. The span is the name's.
pub type Entries<T> = BTreeMap<String, Spanned<T>>;

/// As much of the project file as is sound. `L` stands for a language, as in a `Project`.
#[derive(Debug)]
pub struct Manifest<L = LanguageName> {
    /// False where the file could not be read at all, so that nothing follows from what it lacks.
    pub is_readable: bool,
    pub name: String,
    pub zone: ZoneRules,
    /// When a simulation starts, in local seconds since 2000.
    pub start: Option<i64>,
    /// The longest outage after which programs go on where they were.
    pub resume_within: Option<Micros>,
    pub programs: Vec<ProgramEntry<L>>,
    /// The source file of a sub-application, by its full name.
    pub subapplications: Entries<Spanned<String>>,
    pub channels: Entries<ChannelSettings>,
    pub parameters: Entries<ParameterSettings>,
    pub alarms: Entries<AlarmEntry>,
    /// Each curve's points, in the order of their x.
    pub curves: Entries<Vec<(f64, f64)>>,
    pub calendars: Entries<CalendarSettings>,
    pub holidays: Holidays,
    pub summaries: Vec<SummaryEntry>,
    pub wires: Vec<Wire>,
    pub buses: Vec<Bus>,
    pub devices: Vec<DeviceEntry>,
    /// The names of the devices whose entries are too wrong to use.
    pub unread_devices: Vec<String>,
    pub slaves: Vec<SlaveEntry>,
    /// Each with its bus's name.
    pub served: Vec<(Spanned<String>, ServedEntry)>,
    pub notifications: Vec<NotificationEntry>,
    pub reports: Vec<ReportEntry>,
    /// Each resource's name with each key that is given for it.
    pub(super) stated: BTreeSet<(String, String)>,
    pub datapoints: Entries<DataPoint>,
    pub location: Option<Location>,
    pub drawing: Drawing,
    pub databases: Entries<DatabaseEntry>,
}

// Deriving it would ask for a default language.
impl<L> Default for Manifest<L> {
    fn default() -> Self {
        Self {
            is_readable: Default::default(),
            name: Default::default(),
            zone: Default::default(),
            start: Default::default(),
            resume_within: Default::default(),
            programs: Default::default(),
            subapplications: Default::default(),
            channels: Default::default(),
            parameters: Default::default(),
            alarms: Default::default(),
            curves: Default::default(),
            calendars: Default::default(),
            holidays: Default::default(),
            summaries: Default::default(),
            wires: Default::default(),
            buses: Default::default(),
            devices: Default::default(),
            unread_devices: Default::default(),
            slaves: Default::default(),
            served: Default::default(),
            notifications: Default::default(),
            reports: Default::default(),
            stated: Default::default(),
            datapoints: Default::default(),
            location: Default::default(),
            drawing: Default::default(),
            databases: Default::default(),
        }
    }
}

impl<L> Manifest<L> {
    /// What a lone file has.
    pub fn empty() -> Self {
        Self { is_readable: true, ..Self::default() }
    }

    /// Whether the project file gives the resource `name` this key, so that no default applies.
    pub fn states(&self, name: &str, key: &str) -> bool {
        self.stated.contains(&(name.to_owned(), key.to_owned()))
    }

    /// Whether it has settings for the channel or the parameter `name`, or a wire with that at either end.
    pub fn mentions(&self, name: &str) -> bool {
        let is_wired = |wire: &Wire| wire.sink.value == name || wire.source.value == name;
        self.channels.contains_key(name)
            || self.parameters.contains_key(name)
            || self.wires.iter().any(is_wired)
    }

    /// The paths of the files that the project file names.
    pub fn sources(&self) -> impl Iterator<Item = &str> {
        let programs = self.programs.iter().filter_map(|program| program.source.as_ref());
        let subapplications = self.subapplications.values().map(|entry| &entry.value);
        let devices = self.devices.iter().filter_map(|device| match &device.driver {
            DriverEntry::Script(script) => Some(&script.source),
            _ => None,
        });
        let rows = self.summaries.iter().flat_map(|summary| &summary.rows);
        let images = rows.filter(|row| row.kind == RowKind::Image).map(|row| &row.content);
        programs
            .chain(subapplications)
            .chain(devices)
            .chain(images)
            .map(|source| source.value.as_str())
    }
}
