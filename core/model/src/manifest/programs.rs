//! Programs, and the settings that only some languages need.

use plantroom_base::project::{LanguageName, Spanned};
use plantroom_base::time::Micros;

use super::reader::{Field, Table};
use crate::app::{BadInputPlan, Location};

/// One table under `[programs]`.
#[derive(Debug)]
pub struct ProgramEntry<L = LanguageName> {
    pub name: Spanned<String>,
    /// A file; or for task files and WMPro scripts, a folder.
    pub source: Option<Spanned<String>>,
    pub language: Option<L>,
    pub settings: ProgramSettings,
}

/// What a program's entry tells its front end.
#[derive(Debug)]
pub struct ProgramSettings {
    /// The bus on which it finds its devices.
    pub bus: Option<Spanned<String>>,
    /// The Modbus id that stands for the controller itself.
    pub unit: u8,
    /// The main subscriber's number.
    pub phone: String,
    /// Whether it stands in for the plant, and so runs only in the simulator.
    pub is_model: bool,
    /// Whether it goes on where it was after a short outage. With none, its language decides.
    pub resume: Option<bool>,
    /// With none it runs on, and the compiler warns of each input that has no other plan.
    pub on_bad_input: Option<BadInputPlan>,
}

/// The settings of one data point of an SPL ASM program.
#[derive(Debug)]
pub struct DataPoint {
    pub address: Option<u32>,
    /// The index of its events.
    pub event: Option<u32>,
    pub interval: Micros,
    pub sensitivity: f64,
    pub stable_after: Micros,
    /// Its low and high limits, and its hardware's least and greatest values.
    pub settings: [Option<f64>; 4],
    /// Its serial number among the device's objects, by which `CFG` and `STS` name it.
    pub item: Option<u32>,
}

impl Default for ProgramSettings {
    fn default() -> Self {
        Self {
            bus: None,
            unit: 111,
            phone: String::new(),
            is_model: false,
            resume: None,
            on_bad_input: None,
        }
    }
}

/// A wrong entry still gives a program, so that the uses of its name cause no more errors.
pub fn program<L: Copy>(field: Field, languages: &[(&str, L)]) -> ProgramEntry<L> {
    let mut program = ProgramEntry {
        name: field.declared_name(),
        source: None,
        language: None,
        settings: ProgramSettings::default(),
    };
    field.table(|table| {
        program.source = source(table);
        program.language = table.choice("language", languages);
        program.settings = settings(table);
        Some(())
    });
    program
}

/// The path that a program or a sub-application must give.
pub fn source(table: &mut Table) -> Option<Spanned<String>> {
    table.require("source", "\"main.upg\"")?.path()
}

pub fn data_point(table: &mut Table) -> Option<DataPoint> {
    Some(DataPoint {
        address: table.whole("address", 0..=65_535),
        event: table.whole("event", 0..=65_535),
        interval: table.duration("interval").unwrap_or(Micros::seconds(10)),
        sensitivity: table.number("sensitivity").unwrap_or_default().abs(),
        stable_after: table.duration("stable_after").unwrap_or(Micros::seconds(60)),
        settings: ["low", "high", "hardware_min", "hardware_max"].map(|key| table.number(key)),
        item: table.whole("item", 0..=65_535),
    })
}

/// Where the building stands, for the times of sunrise and sunset.
pub fn location(table: &mut Table) -> Option<Location> {
    let latitude = table.require("latitude", "59.3").and_then(|field| degrees(field, 90.0));
    let longitude = table.require("longitude", "18.1").and_then(|field| degrees(field, 180.0));
    Some(Location { latitude: latitude?, longitude: longitude? })
}

fn settings(table: &mut Table) -> ProgramSettings {
    ProgramSettings {
        unit: table.whole("unit", 1..=247).unwrap_or(ProgramSettings::default().unit),
        bus: table.spanned_text("bus"),
        phone: table.text("phone"),
        is_model: table.flag("model"),
        resume: table.get("resume").and_then(Field::flag),
        on_bad_input: table.choice("on_bad_input", &BadInputPlan::NAMES),
    }
}

fn degrees(field: Field, most: f64) -> Option<f64> {
    field.number_that(|degrees| degrees.abs() <= most, &format!("from -{most} to {most}"))
}
