//! A template's list of points, one on each line: `CLASS NAME marks… | description`.
//!
//! | Mark | Means |
//! | --- | --- |
//! | `=21` | its first value, or a timer's seconds |
//! | `<Room`, `>Valve` | it is wired from, or to, that channel of the plant model |
//! | `~` | it is trended |
//! | `!high` | it raises an alarm of that priority |
//! | `#4` | its sensor's type |
//! | any other | its unit |
//!
//! A binary input with a first value is closed by an input of the model, so that on a gateway it reads open until it
//! is wired. The class `PLANT` is a parameter of the model, and `-` a remote point that the script itself declares.

use std::collections::BTreeMap;

use minijinja::Value;

use super::error::WizardError;
use super::question::Answers;

/// By `AI_CONFIGURATION`'s number.
pub const SENSORS: [&str; 14] = [
    "12-bit count",
    "Nickel 1000, °C",
    "Silicon 1000, °C",
    "A99, °C",
    "0–10 V",
    "4–20 mA",
    "Nickel 1000, °F",
    "Silicon 1000, °F",
    "A99, °F",
    "Ratiometric",
    "Thermocouple J",
    "Thermocouple K",
    "NTC 10k",
    "Current transformer",
];

/// For an input whose line and answers name none.
const DEFAULT_SENSOR: usize = 1;

/// Each mark's sign, and what the templates call it.
const MARKS: [(char, &str); 6] = [
    ('=', "first"),
    ('<', "source"),
    ('>', "sink"),
    ('~', "trend"),
    ('!', "alarm"),
    ('#', "sensor"),
];

/// One of the objects that an application uses.
#[derive(Clone, Debug, PartialEq)]
pub struct Point {
    pub name: String,
    /// Like `AI_1`.
    pub object: String,
    pub description: String,
    /// For an analog input, its place in [`SENSORS`].
    pub sensor: Option<usize>,
    class: String,
    number: u32,
    marks: Marks,
}

/// What follows each sign, by the mark's name.
type Marks = BTreeMap<&'static str, String>;

/// Numbers the points of each class from 1, in the order of their lines.
pub fn read(text: &str, answers: &Answers) -> Result<Vec<Point>, WizardError> {
    let mut counts = BTreeMap::<&str, u32>::new();
    let mut points = Vec::new();
    for (line, description) in text.lines().filter_map(|line| line.split_once('|')) {
        let mut words = line.split_whitespace();
        let Some(class) = words.next() else { continue };
        let Some(name) = words.next() else { continue };
        // Analog and binary inputs share the universal inputs' terminals.
        let row = if class == "BI" { "AI" } else { class };
        let number = counts.entry(row).or_default();
        *number += 1;

        let mut marks: Marks = words.map(read_mark).collect();
        if class == "BI" && marks.contains_key("first") && !marks.contains_key("source") {
            let contact = marks.remove("sink").unwrap_or_else(|| name.to_owned());
            marks.insert("source", contact.clone());
            marks.insert("contact", contact);
        }
        let sensor = sensor_of(name, &marks, answers)?;
        points.push(Point {
            name: name.to_owned(),
            object: format!("{class}_{number}"),
            description: description.trim().to_owned(),
            sensor: if class == "AI" { Some(sensor) } else { None },
            class: class.to_owned(),
            number: *number,
            marks,
        });
    }
    Ok(points)
}

impl Point {
    /// Whether it is an input or an output that a cable ends at.
    pub fn is_terminal(&self) -> bool {
        matches!(self.class.as_str(), "AI" | "BI" | "AO" | "BO")
    }

    /// What a template sees of it: its marks and its fields, all as text.
    pub(super) fn to_value(&self) -> Value {
        let mut fields = self.marks.clone();
        fields.insert("name", self.name.clone());
        fields.insert("object", self.object.clone());
        fields.insert("class", self.class.clone());
        fields.insert("description", self.description.clone());
        fields.insert("number", self.number.to_string());
        fields.insert("sensor", self.sensor.unwrap_or_default().to_string());
        let values: BTreeMap<_, _> =
            fields.into_iter().map(|(key, text)| (key.to_owned(), Value::from(text))).collect();
        Value::from(values)
    }
}

fn read_mark(word: &str) -> (&'static str, String) {
    for (sign, name) in MARKS {
        if let Some(rest) = word.strip_prefix(sign) {
            return (name, rest.to_owned());
        }
    }
    ("unit", word.to_owned())
}

/// The user's answer goes before the template's mark.
fn sensor_of(name: &str, marks: &Marks, answers: &Answers) -> Result<usize, WizardError> {
    let Some(given) = answers.get(&format!("sensor.{name}")).or(marks.get("sensor")) else {
        return Ok(DEFAULT_SENSOR);
    };
    match given.parse() {
        Ok(sensor) if sensor < SENSORS.len() => Ok(sensor),
        _ => Err(WizardError::SensorType(name.to_owned())),
    }
}
