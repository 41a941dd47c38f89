//! The project file's top level: its tables, and how many entries each may have.

use std::collections::BTreeSet;

use plantroom_base::diagnostic::{Code, Diagnostic, Diagnostics};
use plantroom_base::project::{File, Spanned};
use plantroom_base::suggest::Choices;
use plantroom_base::time::ZoneRules;

use super::contents::{Entries, Manifest};
use super::drawing::Drawing;
use super::reader::{self, Field, Table};
use super::{calendars, databases, devices, messages, programs, resources, wires};

/// The `format` that a project file must state.
pub const FORMAT: u32 = 1;

const MAX_PROGRAMS: usize = 250;
const MAX_BUSES: usize = 250;
const MAX_DEVICES: usize = 2000;
const MAX_NOTIFICATIONS: usize = 100;
const MAX_REPORTS: usize = 100;
const MAX_SUMMARIES: usize = 100;

impl<L: Choices> Manifest<L> {
    /// Reads as much as is sound, and reports the rest.
    pub fn read(file: File, diagnostics: &mut Diagnostics) -> Self {
        Self::read_with(file, L::CHOICES, diagnostics)
    }
}

impl<L: Copy> Manifest<L> {
    /// Like [`Self::read`], where a program's `language` is one of `languages`.
    pub fn read_with(file: File, languages: &[(&str, L)], diagnostics: &mut Diagnostics) -> Self {
        let read = |root: &mut Table| {
            let mut manifest = Self::empty();
            manifest.read_connections(root);
            manifest.read_programs(root, languages);
            manifest.read_resources(root);
            Some(manifest)
        };
        reader::read_file(file, FORMAT, diagnostics, read).unwrap_or_default()
    }

    /// All that reaches beyond the gateway: devices, buses, messages and slaves.
    fn read_connections(&mut self, root: &mut Table) {
        let device_fields = root.limited("devices", MAX_DEVICES);
        let mut types = devices::DeviceTypes::read(root.limited("device_types", MAX_DEVICES));
        for field in device_fields {
            match devices::device_among(field, &mut types) {
                Some(device) => self.devices.push(device),
                None => self.unread_devices.push(field.key.to_owned()),
            }
        }
        for field in root.limited("buses", MAX_BUSES) {
            self.buses.push(devices::bus(field, &mut self.served));
        }
        for field in root.limited("notifications", MAX_NOTIFICATIONS) {
            self.notifications.extend(messages::notification(field));
        }
        for field in root.limited("reports", MAX_REPORTS) {
            self.reports.extend(messages::report(field));
        }
        for field in root.limited("slaves", MAX_DEVICES) {
            self.slaves.extend(devices::slave(field));
        }
    }

    /// The app's name and clock, and what it runs.
    fn read_programs(&mut self, root: &mut Table, languages: &[(&str, L)]) {
        self.name = root.text("name");
        self.start = root.get("simulation_start").and_then(calendars::moment);
        self.resume_within = root.duration("resume_within");
        self.zone = root.get("timezone").and_then(zone).unwrap_or_default();
        for field in root.limited("programs", MAX_PROGRAMS) {
            self.programs.push(programs::program(field, languages));
        }
        self.subapplications = entries(root, "subapplications", programs::source);
    }

    /// The settings of what the programs declare, and how those are wired and shown.
    fn read_resources(&mut self, root: &mut Table) {
        self.channels = entries(root, "channels", resources::channel);
        self.parameters = entries(root, "parameters", resources::parameter);
        self.alarms = entries(root, "alarms", resources::alarm);
        self.curves = entries(root, "curves", resources::curve);
        self.calendars = entries(root, "calendars", calendars::calendar);
        self.holidays = calendars::holidays(root.entries("holidays"));
        for field in root.limited("summaries", MAX_SUMMARIES) {
            self.summaries.extend(resources::summary(field));
        }
        for field in root.entries("wires") {
            self.wires.extend(wires::wire(field));
        }
        // Only WMPro's parameter API reads these, and it does so from the file's text.
        for field in root.entries("parameter_bank") {
            field.text();
        }
        self.drawing = Drawing::read(root);
        self.stated = stated_keys(root);
        self.datapoints = entries(root, "datapoints", programs::data_point);
        self.location = root.get("location").and_then(|field| field.table(programs::location));
        self.databases = entries(root, "databases", databases::database);
    }
}

/// Reads each table under `key`, like `[channels."Heat.Outdoor"]`, and leaves out those that `read` refuses.
fn entries<T>(
    root: &mut Table,
    key: &'static str,
    read: fn(&mut Table) -> Option<T>,
) -> Entries<T> {
    let mut entries = Entries::new();
    for field in root.entries(key) {
        if let Some(value) = field.table(read) {
            entries.insert(field.key.to_owned(), Spanned { value, span: field.key_span });
        }
    }
    entries
}

/// Each resource's name with each key that is given for it.
fn stated_keys(root: &mut Table) -> BTreeSet<(String, String)> {
    let mut stated = BTreeSet::new();
    for kind in ["channels", "parameters", "alarms", "curves", "databases"] {
        for resource in root.entries(kind) {
            if !resource.is_table() {
                continue;
            }
            for setting in resource.entries().unwrap_or_default() {
                stated.insert((resource.key.to_owned(), setting.key.to_owned()));
            }
        }
    }
    stated
}

fn zone(field: Field) -> Option<ZoneRules> {
    let name = field.text()?;
    if let Some(zone) = ZoneRules::named(name) {
        return Some(zone);
    }
    // Someone who wrote only the city is shown its zone.
    let is_that_city =
        |zone: &&str| zone.rsplit('/').next().is_some_and(|city| city.eq_ignore_ascii_case(name));
    let known: Vec<&str> = ZoneRules::names().collect();
    let example = known.iter().copied().find(is_that_city).unwrap_or("Europe/Stockholm");
    let message = format!("there is no time zone `{name}`");
    let unknown = Diagnostic::new(Code::WrongValue, field.span, message)
        .help(format!("use a name from the IANA database, like `{example}`"))
        .suggest_quoted(name, known);
    field.report(unknown);
    None
}
