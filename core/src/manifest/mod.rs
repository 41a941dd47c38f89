//! The project file, `plantroom.toml`.

mod calendars;
pub mod devices;
pub mod edit;
mod reader;
mod resources;

use std::cell::RefCell;
use std::collections::BTreeMap;

use reader::{Field, Table};
pub use resources::FUNCTIONS;

use crate::app::{
    AlarmSettings, Bus, CalendarSettings, ChannelSettings, Holidays, ParameterSettings,
};
use crate::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::language::Language;
use crate::project::{self, File, Span, Spanned};
use crate::time::ZoneRules;

pub const FORMAT: u32 = 1;

const MAX_PROGRAMS: usize = 250;
const MAX_BUSES: usize = 250;
const MAX_DEVICES: usize = 2000;

/// Settings by resource name. The span is the name's.
pub type Entries<T> = BTreeMap<String, Spanned<T>>;

#[derive(Debug, Default)]
pub struct Manifest {
    /// False where the file could not be read at all, so that nothing follows from what it lacks.
    pub is_readable: bool,
    pub name: String,
    pub zone: ZoneRules,
    pub programs: Vec<ProgramEntry>,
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
}

#[derive(Debug)]
pub struct ProgramEntry {
    pub name: Spanned<String>,
    pub source: Option<Spanned<String>>,
    pub language: Option<Language>,
}

#[derive(Clone, Debug, Default)]
pub struct AlarmEntry {
    pub settings: AlarmSettings,
    /// The channel that counts it while it is active.
    pub action: Option<Spanned<String>>,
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

impl Manifest {
    /// Reads as much as is sound, and reports the rest.
    pub fn read(file: File, diagnostics: &mut Diagnostics) -> Self {
        let start = Span::new(file.id, 0..0);
        let document = match toml_edit::Document::parse(file.text) {
            Ok(document) => document,
            Err(error) => {
                let span = error.span().map_or(start, |range| Span::new(file.id, range));
                let message = format!("this is not valid TOML: {}", error.message().trim());
                let help = "each line is `key = value` or a `[heading]`; text stands in \"quotes\"";
                diagnostics.push(Diagnostic::new(Code::TomlSyntax, span, message).help(help));
                return Self::default();
            }
        };
        let found = RefCell::new(std::mem::take(diagnostics));
        let root = Field::root(document.as_table(), start, &found);
        let manifest = is_known_format(root).then(|| root.table(read_root)).flatten();
        *diagnostics = found.into_inner();
        manifest.unwrap_or_default()
    }

    /// The paths of the files that the project file names.
    pub fn sources(&self) -> impl Iterator<Item = &str> {
        let programs = self.programs.iter().filter_map(|program| program.source.as_ref());
        let subapplications = self.subapplications.values().map(|entry| &entry.value);
        let devices = self.devices.iter().filter_map(|device| match &device.driver {
            devices::DriverEntry::Script(script) => Some(&script.source),
            devices::DriverEntry::Registers(_) => None,
        });
        programs.chain(subapplications).chain(devices).map(|source| source.value.as_str())
    }
}

/// Whether `name` can stand before the dot in `Name.Value`.
pub fn check_name(name: &str) -> Result<(), String> {
    let starts_well = name.starts_with(|c: char| c.is_alphabetic() || c == '_');
    if starts_well && name.chars().all(|c| c.is_alphanumeric() || c == '_') {
        return Ok(());
    }
    Err(format!("`{name}` is not a name; start with a letter, and use letters, digits and `_`"))
}

/// A later format may mean other things by the same keys, so none of it is read.
fn is_known_format(root: Field) -> bool {
    let format = root.entries().into_iter().flatten().find(|entry| entry.key == "format");
    let Some(field) = format else { return true };
    let later = field.whole(1..=1_000_000).filter(|&format| format != FORMAT);
    if let Some(format) = later {
        let message =
            format!("this project has format {format}, and this Plantroom reads {FORMAT}");
        let unknown = Diagnostic::new(Code::UnknownFormat, field.span, message);
        root.report(unknown.help("open it with a later Plantroom"));
    }
    later.is_none()
}

fn read_root(root: &mut Table) -> Option<Manifest> {
    root.require("format", "1");
    let (mut devices, mut unread_devices) = (Vec::new(), Vec::new());
    for field in limited(root, "devices", MAX_DEVICES) {
        match devices::device(field) {
            Some(device) => devices.push(device),
            None => unread_devices.push(field.key.to_owned()),
        }
    }
    Some(Manifest {
        devices,
        unread_devices,
        buses: limited(root, "buses", MAX_BUSES).into_iter().map(devices::bus).collect(),
        slaves: limited(root, "slaves", MAX_DEVICES)
            .into_iter()
            .filter_map(devices::slave)
            .collect(),
        is_readable: true,
        name: root.text("name"),
        zone: root.get("timezone").and_then(read_zone).unwrap_or_default(),
        programs: limited(root, "programs", MAX_PROGRAMS).into_iter().map(read_program).collect(),
        subapplications: read_entries(root, "subapplications", read_source),
        channels: read_entries(root, "channels", resources::channel),
        parameters: read_entries(root, "parameters", resources::parameter),
        alarms: read_entries(root, "alarms", resources::alarm),
        curves: read_entries(root, "curves", resources::curve),
        calendars: read_entries(root, "calendars", calendars::calendar),
        holidays: calendars::holidays(root.entries("holidays")),
        summaries: limited(root, "summaries", 100)
            .into_iter()
            .filter_map(resources::summary)
            .collect(),
        wires: root.entries("wires").into_iter().filter_map(read_wire).collect(),
    })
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
    if let Err(message) = check_name(field.key) {
        field.report(Diagnostic::new(Code::WrongValue, field.key_span, message));
    }
    field.spanned_key()
}

fn limited<'a>(root: &mut Table<'a>, key: &'static str, most: usize) -> Vec<Field<'a>> {
    let mut entries = root.entries(key);
    if let Some(surplus) = entries.get(most) {
        surplus.report(Diagnostic::new(
            Code::TooLarge,
            surplus.key_span,
            format!("a project may have at most {most} {key}"),
        ));
    }
    entries.truncate(most);
    entries
}

fn read_program(field: Field) -> ProgramEntry {
    let read =
        |table: &mut Table| Some((read_source(table), table.choice("language", &Language::NAMES)));
    let (source, language) = field.table(read).unwrap_or_default();
    ProgramEntry { name: read_name(field), source, language }
}

fn read_source(table: &mut Table) -> Option<Spanned<String>> {
    read_path(table.require("source", "\"main.upg\"")?)
}

fn read_path(field: Field) -> Option<Spanned<String>> {
    let text = field.text()?.replace('\\', "/");
    let path = text.trim_start_matches("./");
    field.checked(project::check_path(path))?;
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
