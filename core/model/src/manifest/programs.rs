//! Programs, and the settings that only some languages need.

use plantroom_base::project::{LanguageName, Spanned};
use plantroom_base::time::Micros;

use super::reader::{Field, Table};
use super::{read_name, read_source};
use crate::app::Location;

#[derive(Debug)]
pub struct ProgramEntry<L = LanguageName> {
    pub name: Spanned<String>,
    /// A file; or for task files and WMPro scripts, a folder.
    pub source: Option<Spanned<String>>,
    pub language: Option<L>,
    pub settings: ProgramSettings,
}

#[derive(Debug)]
pub struct ProgramSettings {
    pub bus: Option<Spanned<String>>,
    /// The Modbus id that stands for the controller itself.
    pub unit: u8,
    /// The main subscriber's number.
    pub phone: String,
    pub is_model: bool,
}

/// One of an SPL ASM program's.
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
}

impl Default for ProgramSettings {
    fn default() -> Self {
        Self { bus: None, unit: 111, phone: String::new(), is_model: false }
    }
}

pub fn program<L: Copy>(field: Field, languages: &[(&str, L)]) -> ProgramEntry<L> {
    let read = |table: &mut Table| {
        let (source, language) = (read_source(table), table.choice("language", languages));
        let unit = table.whole("unit", 1..=247).unwrap_or(ProgramSettings::default().unit);
        Some((
            source,
            language,
            ProgramSettings {
                bus: table.get("bus").and_then(Field::spanned_text),
                unit,
                phone: table.text("phone"),
                is_model: table.flag("model"),
            },
        ))
    };
    let (source, language, settings) = field.table(read).unwrap_or_default();
    ProgramEntry { name: read_name(field), source, language, settings }
}

pub fn data_point(table: &mut Table) -> Option<DataPoint> {
    Some(DataPoint {
        address: table.whole("address", 0..=65_535),
        event: table.whole("event", 0..=65_535),
        interval: table.duration("interval").unwrap_or(Micros::seconds(10)),
        sensitivity: table.number("sensitivity").unwrap_or_default().abs(),
        stable_after: table.duration("stable_after").unwrap_or(Micros::seconds(60)),
        settings: ["low", "high", "hardware_min", "hardware_max"].map(|key| table.number(key)),
    })
}

pub fn location(table: &mut Table) -> Option<Location> {
    let mut degrees = |key, example, most: f64| {
        let field = table.require(key, example)?;
        field.number().and_then(|x| {
            if x.abs() <= most {
                Some(x)
            } else {
                field.must_be(&format!("from -{most} to {most}"))
            }
        })
    };
    let (latitude, longitude) =
        (degrees("latitude", "59.3", 90.0), degrees("longitude", "18.1", 180.0));
    Some(Location { latitude: latitude?, longitude: longitude? })
}
