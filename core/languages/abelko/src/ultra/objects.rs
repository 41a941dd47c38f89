//! A WMPro's numbered objects, like `CHANNEL[25]`.

use std::sync::LazyLock;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Class {
    Channel,
    Parameter,
    Alarm,
    Curve,
    Calendar,
    Device,
    Database,
    LogEntry,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Object {
    pub class: Class,
    /// From 1.
    pub number: u16,
}

/// In the order of [`Class`], each with how many there are.
pub const CLASSES: [(&str, Class, u16); 8] = [
    ("CHANNEL", Class::Channel, 200),
    ("PARAMETER", Class::Parameter, 100),
    ("ALARM", Class::Alarm, 50),
    ("CURVE", Class::Curve, 10),
    ("CALENDAR", Class::Calendar, 5),
    ("DEV", Class::Device, 60),
    ("DATABASE", Class::Database, 6),
    ("LOGENTRY", Class::LogEntry, 100),
];

static NAMES: LazyLock<[Vec<String>; 8]> = LazyLock::new(|| {
    CLASSES.map(|(word, _, count)| (1..=count).map(|number| format!("{word}[{number}]")).collect())
});

impl Class {
    pub fn objects(self) -> impl Iterator<Item = Object> {
        (1..=CLASSES[self as usize].2).map(move |number| Object { class: self, number })
    }

    pub fn object(self, number: f64) -> Option<Object> {
        self.objects().find(|object| f64::from(object.number) == number)
    }
}

impl Object {
    pub fn named(name: &str) -> Option<Self> {
        let (word, number) = name.strip_suffix(']')?.split_once('[')?;
        CLASSES
            .iter()
            .find(|class| class.0 == word)?
            .1
            .object(number.parse().ok()?)
            .filter(|object| object.name() == name)
    }

    pub fn name(self) -> &'static str {
        &NAMES[self.class as usize][usize::from(self.number) - 1]
    }
}
