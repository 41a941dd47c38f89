//! A template's list of points, one on each line: `CLASS NAME marks… | description`.
//!
//! | Mark | Means |
//! | --- | --- |
//! | `=21` | its first value, or a timer's seconds |
//! | `:15..28` | what users may set it to, which is also what the search for failures tries |
//! | `@41` | its object's number, for a register in a block's row |
//! | `<Room`, `>Valve` | it is wired from, or to, that channel of the plant model |
//! | `~` | it is trended |
//! | `*` | it outlasts a restart |
//! | `$0` | its safe value |
//! | `!high` | it raises an alarm of that priority |
//! | `#4` | its sensor's type |
//! | `?-20..60` | it is a reading that is believed within this range; its alarm is then that of its fault |
//! | `^WORKING`, `&900` | that reading is not believed after it has stood still for these seconds with that bit on |
//! | any other | its unit |
//!
//! A binary input with a first value is closed by an input of the model, so that on a gateway it reads open until it
//! is wired. The class `PLANT` is a parameter of the model, `MODEL` an output of the model that no sensor measures, and
//! `-` a remote point that the script itself declares.
//!
//! Templates are written in °C and K, and models work in them. [`fit_to_sensors`] converts the controller's side.

use std::collections::BTreeMap;

use minijinja::Value;
use plantroom_base::number;

use super::error::WizardError;
use super::question::Answers;
use super::sensors::{SENSORS, Scale, Signal, written};

/// For an input whose line and answers name none.
const DEFAULT_SENSOR: usize = 1;

/// Each mark's sign, and what the templates call it.
const MARKS: [(char, &str); 11] = [
    ('=', "first"),
    ('@', "place"),
    ('<', "source"),
    ('>', "sink"),
    ('~', "trend"),
    ('*', "persistent"),
    ('$', "safe"),
    ('!', "alarm"),
    ('#', "sensor"),
    ('^', "driver"),
    ('&', "standstill"),
];

/// The sign of each mark that is a range, and what the templates call its two ends.
const RANGES: [(char, &str, &str); 2] = [(':', "least", "most"), ('?', "lowest", "highest")];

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
    number: usize,
    marks: Marks,
}

/// What follows each sign, by the mark's name.
type Marks = BTreeMap<&'static str, String>;

/// Adds the points of `text`. Those of each class are numbered from 1, in the order of their lines.
pub fn append(points: &mut Vec<Point>, text: &str, answers: &Answers) -> Result<(), WizardError> {
    for (line, description) in text.lines().filter_map(|line| line.split_once('|')) {
        let mut words = line.split_whitespace();
        let Some(class) = words.next() else { continue };
        let Some(name) = words.next() else { continue };
        let mut marks = Marks::new();
        for word in words {
            add_mark(&mut marks, word);
        }
        if class == "BI" && marks.contains_key("first") && !marks.contains_key("source") {
            let contact = marks.remove("sink").unwrap_or_else(|| name.to_owned());
            marks.insert("source", contact.clone());
            marks.insert("contact", contact);
        }
        let place = marks.get("place").and_then(|place| place.parse().ok());
        let number = place.unwrap_or_else(|| next_number(points, class));
        let sensor = sensor_of(name, &marks, answers)?;
        points.push(Point {
            name: name.to_owned(),
            object: format!("{class}_{number}"),
            description: description.trim().to_owned(),
            sensor: if class == "AI" { Some(sensor) } else { None },
            class: class.to_owned(),
            number,
            marks,
        });
    }
    Ok(())
}

/// Gives each input the unit and the failures of its sensor, and every setting and result the scale of the first
/// thermometer, which is returned.
pub fn fit_to_sensors(points: &mut [Point]) -> Scale {
    let first_thermometer =
        points.iter().filter(|point| point.is_in("°C")).find_map(|point| point.sensor);
    let scale = first_thermometer.map_or(Scale::Celsius, Scale::of);
    for point in points {
        if let Some(sensor) = point.sensor {
            point.fit_to_sensor(sensor);
        } else if matches!(point.class.as_str(), "ADF" | "RES_FLT") {
            point.convert(scale, &["first", "least", "most"]);
        }
    }
    scale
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

    fn is_in(&self, unit: &str) -> bool {
        self.marks.get("unit").is_some_and(|own| own == unit)
    }

    /// An input's first value is the model's, so that is not converted.
    fn fit_to_sensor(&mut self, sensor: usize) {
        let Some(highest) = self.marks.get("highest").and_then(|text| number::parse(text)) else {
            return;
        };
        let signal = Signal::of(sensor);
        let failed = if self.is_in("°C") {
            signal.failed_temperatures()
        } else {
            signal.failed_readings(highest)
        };
        self.marks.insert("open", written(failed.open));
        self.marks.insert("shorted", written(failed.shorted));
        if signal.is_from_transmitter() {
            self.marks.insert("transmitter", SENSORS[sensor].to_owned());
        }
        self.convert(Scale::of(sensor), &["lowest", "highest", "open", "shorted"]);
    }

    /// Puts the numbers of these marks into `scale`, where they are temperatures or their differences.
    fn convert(&mut self, scale: Scale, marks: &[&'static str]) {
        let is_difference = self.is_in("K");
        if scale == Scale::Celsius || !(is_difference || self.is_in("°C")) {
            return;
        }
        for &mark in marks {
            let Some(value) = self.marks.get(mark).and_then(|text| number::parse(text)) else {
                continue;
            };
            let converted =
                if is_difference { scale.difference(value) } else { scale.temperature(value) };
            self.marks.insert(mark, written(converted));
        }
        self.marks.insert("unit", scale.unit().to_owned());
    }
}

fn next_number(points: &[Point], class: &str) -> usize {
    // Analog and binary inputs share the universal inputs' terminals.
    let is_input = |class: &str| matches!(class, "AI" | "BI");
    let is_in_row =
        |point: &&Point| point.class == class || (is_input(class) && is_input(&point.class));
    points.iter().filter(is_in_row).filter(|point| !point.marks.contains_key("place")).count() + 1
}

fn add_mark(marks: &mut Marks, word: &str) {
    for (sign, low_end, high_end) in RANGES {
        if let Some((low, high)) = word.strip_prefix(sign).and_then(|range| range.split_once(".."))
        {
            marks.insert(low_end, low.to_owned());
            marks.insert(high_end, high.to_owned());
            return;
        }
    }
    for (sign, name) in MARKS {
        if let Some(rest) = word.strip_prefix(sign) {
            marks.insert(name, rest.to_owned());
            return;
        }
    }
    marks.insert("unit", word.to_owned());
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
