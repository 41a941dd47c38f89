//! The project file, `plantroom.toml`.

mod calendars;
pub mod devices;
pub mod drawing;
pub mod links;
mod messages;
mod name;
mod names;
mod programs;
pub mod reader;
mod released;
mod resources;

use std::collections::{BTreeMap, BTreeSet};

pub use name::{InvalidName, validate_name};
use plantroom_base::diagnostic::{Code, Diagnostic, Diagnostics};
use plantroom_base::project;
use plantroom_base::project::{File, LanguageName, Spanned};
use plantroom_base::suggest::Choices;
use plantroom_base::time::ZoneRules;
pub use programs::{DataPoint, ProgramEntry, ProgramSettings};
use reader::{Field, Table};
#[expect(deprecated, reason = "it was released under this path")]
pub use released::check_name;
pub use resources::{FUNCTIONS, function};

use crate::app::{
    AlarmSettings, Bus, CalendarSettings, ChannelSettings, Holidays, ParameterSettings,
};
use crate::manifest::drawing::Drawing;

pub const FORMAT: u32 = 1;

const MAX_PROGRAMS: usize = 250;
const MAX_BUSES: usize = 250;
const MAX_DEVICES: usize = 2000;

/// Settings by resource name. The span is the name's.
pub type Entries<T> = BTreeMap<String, Spanned<T>>;

/// As much of the project file as is sound. `L` stands for a language, as in a `Project`.
#[derive(Debug)]
pub struct Manifest<L = LanguageName> {
    /// False where the file could not be read at all, so that nothing follows from what it lacks.
    pub is_readable: bool,
    pub name: String,
    pub zone: ZoneRules,
    pub start: Option<i64>,
    pub programs: Vec<ProgramEntry<L>>,
    /// The source file of a sub-application, by its full name.
    pub subapplications: Entries<Spanned<String>>,
    pub channels: Entries<ChannelSettings>,
    pub parameters: Entries<ParameterSettings>,
    pub alarms: Entries<AlarmEntry>,
    pub curves: Entries<Vec<(f64, f64)>>,
    pub calendars: Entries<CalendarSettings>,
    pub holidays: Holidays,
    pub summaries: Vec<SummaryEntry>,
    pub wires: Vec<Wire>,
    pub buses: Vec<Bus>,
    pub devices: Vec<devices::DeviceEntry>,
    /// The names of the devices whose entries are too wrong to use.
    pub unread_devices: Vec<String>,
    pub slaves: Vec<devices::SlaveEntry>,
    /// Each with its bus's name.
    pub served: Vec<(Spanned<String>, links::ServedEntry)>,
    pub notifications: Vec<messages::NotificationEntry>,
    pub reports: Vec<messages::ReportEntry>,
    /// Each resource's name with each key that is given for it.
    stated: BTreeSet<(String, String)>,
    pub datapoints: Entries<DataPoint>,
    pub location: Option<crate::app::Location>,
    pub drawing: Drawing,
}

#[derive(Clone, Debug, Default)]
pub struct AlarmEntry {
    pub settings: AlarmSettings,
    /// The channel that counts it while it is active.
    pub action: Option<Spanned<String>>,
    /// What it watches, in a language whose alarms are not declared on a channel.
    pub channel: Option<Spanned<String>>,
}

#[derive(Debug)]
pub struct SummaryEntry {
    pub title: String,
    pub values: Vec<Spanned<String>>,
    pub plot: Vec<Spanned<String>>,
    pub shows_alarms: bool,
}

#[derive(Debug)]
pub struct Wire {
    pub sink: Spanned<String>,
    pub source: Spanned<String>,
    /// What the sink gets while the source, a device's value, is unknown or has failed.
    pub default: Option<f64>,
}

// Deriving it would ask for a default language.
impl<L> Default for Manifest<L> {
    fn default() -> Self {
        Self {
            is_readable: Default::default(),
            name: Default::default(),
            zone: Default::default(),
            start: Default::default(),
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
        }
    }
}

impl<L: Choices> Manifest<L> {
    /// Reads as much as is sound, and reports the rest.
    pub fn read(file: File, diagnostics: &mut Diagnostics) -> Self {
        Self::read_with(file, L::CHOICES, diagnostics)
    }
}

impl<L: Copy> Manifest<L> {
    /// Like [`Self::read`], where a program's `language` is one of `languages`.
    pub fn read_with(file: File, languages: &[(&str, L)], diagnostics: &mut Diagnostics) -> Self {
        reader::read_file(file, FORMAT, diagnostics, |root| read_root(root, languages))
            .unwrap_or_default()
    }

    /// What a lone file has.
    pub fn empty() -> Self {
        Self { is_readable: true, ..Self::default() }
    }

    /// Whether the project file gives the resource `name` this key, so that no default applies.
    pub fn states(&self, name: &str, key: &str) -> bool {
        self.stated.contains(&(name.to_owned(), key.to_owned()))
    }

    /// The paths of the files that the project file names.
    pub fn sources(&self) -> impl Iterator<Item = &str> {
        let programs = self.programs.iter().filter_map(|program| program.source.as_ref());
        let subapplications = self.subapplications.values().map(|entry| &entry.value);
        let devices = self.devices.iter().filter_map(|device| match &device.driver {
            devices::DriverEntry::Script(script) => Some(&script.source),
            _ => None,
        });
        programs.chain(subapplications).chain(devices).map(|source| source.value.as_str())
    }
}

fn read_root<L: Copy>(root: &mut Table, languages: &[(&str, L)]) -> Option<Manifest<L>> {
    let (mut devices, mut unread_devices, mut served) = (Vec::new(), Vec::new(), Vec::new());
    for field in root.limited("devices", MAX_DEVICES) {
        match devices::device(field) {
            Some(device) => devices.push(device),
            None => unread_devices.push(field.key.to_owned()),
        }
    }
    Some(Manifest {
        devices,
        unread_devices,
        buses: root
            .limited("buses", MAX_BUSES)
            .into_iter()
            .map(|field| devices::bus(field, &mut served))
            .collect(),
        served,
        notifications: root
            .limited("notifications", 100)
            .into_iter()
            .filter_map(messages::notification)
            .collect(),
        reports: root.limited("reports", 100).into_iter().filter_map(messages::report).collect(),
        slaves: root
            .limited("slaves", MAX_DEVICES)
            .into_iter()
            .filter_map(devices::slave)
            .collect(),
        is_readable: true,
        name: root.text("name"),
        start: root.get("simulation_start").and_then(calendars::moment),
        zone: root.get("timezone").and_then(read_zone).unwrap_or_default(),
        programs: root
            .limited("programs", MAX_PROGRAMS)
            .into_iter()
            .map(|field| programs::program(field, languages))
            .collect(),
        subapplications: read_entries(root, "subapplications", read_source),
        channels: read_entries(root, "channels", resources::channel),
        parameters: read_entries(root, "parameters", resources::parameter),
        alarms: read_entries(root, "alarms", resources::alarm),
        curves: read_entries(root, "curves", resources::curve),
        calendars: read_entries(root, "calendars", calendars::calendar),
        holidays: calendars::holidays(root.entries("holidays")),
        summaries: root
            .limited("summaries", 100)
            .into_iter()
            .filter_map(resources::summary)
            .collect(),
        wires: root.entries("wires").into_iter().filter_map(read_wire).collect(),
        drawing: Drawing::read(root),
        stated: stated(root),
        datapoints: read_entries(root, "datapoints", programs::data_point),
        location: root.get("location").and_then(|field| field.table(programs::location)),
    })
}

fn stated(root: &mut Table) -> BTreeSet<(String, String)> {
    let entries = ["channels", "parameters", "alarms", "curves"]
        .into_iter()
        .flat_map(|table| root.entries(table))
        .filter(|entry| entry.is_table());
    entries
        .flat_map(|entry| {
            entry
                .entries()
                .into_iter()
                .flatten()
                .map(move |own| (entry.key.to_owned(), own.key.to_owned()))
        })
        .collect()
}

fn read_entries<T>(
    root: &mut Table,
    key: &'static str,
    read: fn(&mut Table) -> Option<T>,
) -> Entries<T> {
    let entry = |field: Field| {
        Some((field.key.to_owned(), Spanned { value: field.table(read)?, span: field.key_span }))
    };
    root.entries(key).into_iter().filter_map(entry).collect()
}

fn read_zone(field: Field) -> Option<ZoneRules> {
    let name = field.text()?;
    let zone = ZoneRules::named(name);
    if zone.is_none() {
        let city =
            |zone: &&str| zone.rsplit('/').next().is_some_and(|c| c.eq_ignore_ascii_case(name));
        let example = ZoneRules::names().find(city).unwrap_or("Europe/Stockholm");
        let message = format!("there is no time zone `{name}`");
        let unknown = Diagnostic::new(Code::WrongValue, field.span, message)
            .help(format!("use a name from the IANA database, like `{example}`"));
        field.report(unknown.suggest_quoted(name, ZoneRules::names().map(|zone| -> &str { zone })));
    }
    zone
}

fn read_name(field: Field) -> Spanned<String> {
    if let Err(error) = validate_name(field.key) {
        field.report(Diagnostic::new(Code::WrongValue, field.key_span, error));
    }
    field.spanned_key()
}

fn read_source(table: &mut Table) -> Option<Spanned<String>> {
    read_path(table.require("source", "\"main.upg\"")?)
}

fn read_path(field: Field) -> Option<Spanned<String>> {
    let text = field.text()?.replace('\\', "/");
    let path = text.trim_start_matches("./");
    field.checked(project::validate_path(path))?;
    Some(Spanned { value: path.to_owned(), span: field.span })
}

fn read_wire(field: Field) -> Option<Wire> {
    let sink = field.spanned_key();
    if !field.is_table() {
        return Some(Wire { sink, source: field.spanned_text()?, default: None });
    }
    if !field.key.contains('.') {
        return field
            .refuse("write a wire with both names in quotes: `\"Heat.Outdoor\" = \"Roof.Temp\"`");
    }
    field.table(|table| {
        let (source, default) = (table.require("source", "\"Roof.Temp\""), table.number("default"));
        Some(Wire { sink, source: source?.spanned_text()?, default })
    })
}
