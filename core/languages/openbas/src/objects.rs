//! The controller's database: its kinds of object, their ranges and their names.

use std::fmt;

use super::KeywordLanguage;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Class {
    AnalogInput,
    BinaryInput,
    AnalogOutput,
    BinaryOutput,
    StoredFloat,
    StoredWord,
    StoredByte,
    Bit,
    Float,
    Timer,
    Remote,
    RemoteResult,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Object {
    pub class: Class,
    pub number: u16,
}

/// What a word that is spelt like an object is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Named {
    Object(Object),
    Constant(f64),
    /// With the highest number that there is.
    OutOfRange(u16),
}

/// In the order of [`Class`]: its count with a dual core, what it is, and its prefix in each language.
const CLASSES: [(Class, u16, &str, &[&str]); 12] = [
    (Class::AnalogInput, 40, "an analog input", &["AI", "EA", "EA", "AE", "IA", "AI"]),
    (Class::BinaryInput, 40, "a binary input", &["BI", "EB", "EB", "BE", "IB", "BI"]),
    (Class::AnalogOutput, 10, "an analog output", &["AO", "SA", "SA", "AA", "UA", "AU"]),
    (Class::BinaryOutput, 60, "a binary output", &["BO", "SB", "SB", "BA", "UB", "BU"]),
    (Class::StoredFloat, 100, "a stored number", &["ADF"]),
    (Class::StoredWord, 100, "a stored word", &["ADI"]),
    (Class::StoredByte, 100, "a stored byte", &["ADB"]),
    (Class::Bit, 255, "a result bit", &["RES_BIT"]),
    (Class::Float, 255, "a result", &["RES_FLT"]),
    (Class::Timer, 32, "a timer", &["TMR"]),
    (Class::Remote, 255, "a remote point", &["RMT"]),
    (Class::RemoteResult, 255, "a remote result", &["RMT_RES"]),
];

impl Class {
    pub fn describe(self) -> &'static str {
        CLASSES[self as usize].2
    }

    pub fn prefix(self, tongue: KeywordLanguage) -> &'static str {
        let prefixes = CLASSES[self as usize].3;
        prefixes.get(tongue as usize).unwrap_or(&prefixes[0])
    }

    pub fn is_input(self) -> bool {
        matches!(self, Self::AnalogInput | Self::BinaryInput)
    }

    pub fn is_binary(self) -> bool {
        matches!(self, Self::BinaryInput | Self::BinaryOutput | Self::Bit)
    }

    pub fn is_stored(self) -> bool {
        matches!(self, Self::StoredFloat | Self::StoredWord | Self::StoredByte)
    }

    /// Where it holds whole numbers from 0, the greatest.
    pub fn most(self) -> Option<f64> {
        match self {
            Self::StoredWord | Self::Timer => Some(65_535.0),
            Self::StoredByte => Some(255.0),
            _ => None,
        }
    }

    pub fn object(self, number: u16) -> Option<Object> {
        (1..=CLASSES[self as usize].1).contains(&number).then_some(Object { class: self, number })
    }
}

impl Object {
    /// The one that is `count` further on in its row.
    pub fn plus(self, count: u16) -> Option<Self> {
        self.class.object(self.number + count)
    }
}

impl fmt::Display for Object {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}_{}", self.class.prefix(KeywordLanguage::English), self.number)
    }
}

/// `word` is in capitals.
pub fn named(word: &str, tongue: KeywordLanguage) -> Option<Named> {
    let (prefix, digits) = word
        .rsplit_once('_')
        .filter(|(_, digits)| digits.starts_with(|c: char| c.is_ascii_digit()))?;
    let number = digits.parse::<f64>().ok().filter(|number| number.is_finite())?;
    let within = |class: Class, first: u16, count: u16| match class
        .object((number as u16).saturating_add(first))
    {
        Some(object) if number.fract() == 0.0 && (1.0..=count.into()).contains(&number) => {
            Named::Object(object)
        }
        _ => Named::OutOfRange(count),
    };
    let prefix = match prefix {
        "K_FLT" | "K_FLOAT" => return Some(Named::Constant(number)),
        "KBYT" | "KBYTE" if number <= 255.0 && number.fract() == 0.0 => {
            return Some(Named::Constant(number));
        }
        "KBYT" | "KBYTE" => return Some(Named::OutOfRange(255)),
        "LG" => return Some(within(Class::BinaryOutput, 40, 20)),
        "TIMER" => "TMR",
        "REMOTE" => "RMT",
        other => other,
    };
    let &(class, count, ..) = CLASSES.iter().find(|(class, ..)| {
        [tongue, KeywordLanguage::English].iter().any(|&tongue| class.prefix(tongue) == prefix)
    })?;
    Some(within(class, 0, count))
}
