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
//! A binary input with a first value is closed by an input of the model, so that on a gateway it reads open until it is wired.
//! The class `PLANT` is a parameter of the model, and `-` a remote point that the script itself declares.

use std::collections::BTreeMap;

use minijinja::Value;

use super::Answers;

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

#[derive(Clone, Debug, PartialEq)]
pub struct Point {
    pub name: String,
    /// Like `AI_1`.
    pub object: String,
    pub description: String,
    /// For an analog input.
    pub sensor: Option<usize>,
    class: String,
    number: u32,
    marks: BTreeMap<&'static str, String>,
}

pub fn read(text: &str, answers: &Answers) -> Result<Vec<Point>, String> {
    let (mut counts, mut points) = (BTreeMap::<&str, u32>::new(), Vec::new());
    for (line, description) in text.lines().filter_map(|line| line.split_once('|')) {
        let [class, name, ref rest @ ..] = line.split_whitespace().collect::<Vec<_>>()[..] else {
            continue;
        };
        // Analog and binary inputs share the universal inputs' terminals.
        let number = *counts
            .entry(if class == "BI" { "AI" } else { class })
            .and_modify(|count| *count += 1)
            .or_insert(1);
        let keys = [
            ('=', "first"),
            ('<', "source"),
            ('>', "sink"),
            ('~', "trend"),
            ('!', "alarm"),
            ('#', "sensor"),
        ];
        let mark = |word: &&str| {
            keys.iter()
                .find_map(|&(sign, key)| Some((key, word.strip_prefix(sign)?.to_owned())))
                .unwrap_or_else(|| ("unit", (*word).to_owned()))
        };
        let mut marks: BTreeMap<_, _> = rest.iter().map(mark).collect();
        if class == "BI" && marks.contains_key("first") && !marks.contains_key("source") {
            let contact = marks.remove("sink").unwrap_or_else(|| name.to_owned());
            marks.extend([("source", contact.clone()), ("contact", contact)]);
        }
        let sensor = answers
            .get(&format!("sensor.{name}"))
            .or(marks.get("sensor"))
            .map_or(Some(1), |sensor| sensor.parse().ok().filter(|&sensor| sensor < SENSORS.len()));
        let sensor =
            sensor.ok_or_else(|| format!("the sensor type of {name} is a number from 0 to 13"))?;
        points.push(Point {
            name: name.to_owned(),
            object: format!("{class}_{number}"),
            description: description.trim().to_owned(),
            sensor: (class == "AI").then_some(sensor),
            class: class.to_owned(),
            number,
            marks,
        });
    }
    Ok(points)
}

impl Point {
    pub fn is_terminal(&self) -> bool {
        matches!(&*self.class, "AI" | "BI" | "AO" | "BO")
    }

    pub(super) fn to_value(&self) -> Value {
        let own = [
            ("name", &self.name),
            ("object", &self.object),
            ("class", &self.class),
            ("description", &self.description),
            ("number", &self.number.to_string()),
            ("sensor", &self.sensor.unwrap_or_default().to_string()),
        ];
        let fields = self
            .marks
            .iter()
            .map(|(key, mark)| (*key, mark))
            .chain(own)
            .map(|(key, text)| (key.to_owned(), Value::from(text.clone())));
        Value::from(fields.collect::<BTreeMap<_, _>>())
    }
}
