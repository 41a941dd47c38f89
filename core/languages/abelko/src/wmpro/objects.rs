//! A WMPro's numbered objects, like `CHANNEL[25]`. Scripts and the HTTP parameter API both name them.

use std::sync::LazyLock;

use strum::VariantArray;

/// A kind of object. It is shown, and parsed, as the word before the brackets.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    strum::Display,
    strum::EnumString,
    VariantArray,
)]
#[strum(serialize_all = "UPPERCASE")]
pub enum Class {
    Channel,
    Parameter,
    Alarm,
    Curve,
    Calendar,
    #[strum(serialize = "DEV")]
    Device,
    Database,
    LogEntry,
}

/// One object. They sort by class, so every channel comes before every alarm.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Object {
    pub class: Class,
    /// From 1.
    pub number: u16,
}

/// For each class, the name of each of its objects. A token can borrow these as it does a file's text.
static NAMES: LazyLock<Vec<Vec<String>>> = LazyLock::new(|| {
    let names_of =
        |class: &Class| (1..=class.count()).map(|number| format!("{class}[{number}]")).collect();
    Class::VARIANTS.iter().map(names_of).collect()
});

impl Class {
    /// How many of these a WMPro has.
    pub fn count(self) -> u16 {
        match self {
            Self::Channel => 200,
            Self::Parameter => 100,
            Self::Alarm => 50,
            Self::Curve => 10,
            Self::Calendar => 5,
            Self::Device => 60,
            Self::Database => 6,
            Self::LogEntry => 100,
        }
    }

    pub fn objects(self) -> impl Iterator<Item = Object> {
        (1..=self.count()).map(move |number| Object { class: self, number })
    }

    /// None unless `number` is whole and in range.
    pub fn object(self, number: f64) -> Option<Object> {
        self.objects().find(|object| f64::from(object.number) == number)
    }
}

impl Object {
    /// The object whose name is exactly `name`.
    pub fn named(name: &str) -> Option<Self> {
        let (word, number) = name.strip_suffix(']')?.split_once('[')?;
        let class: Class = word.parse().ok()?;
        let object = class.object(number.parse().ok()?)?;
        // `CHANNEL[01]` has a channel's number, but is not its name.
        if object.name() == name { Some(object) } else { None }
    }

    pub fn name(self) -> &'static str {
        &NAMES[self.class as usize][usize::from(self.number) - 1]
    }
}
