//! The controller's database: its kinds of object, their ranges and their names.
//!
//! A script declares no variables. It uses numbered objects like `AI_1` and `RES_FLT_7`, and may give them names.

use std::fmt;

use crate::keywords::KeywordLanguage;

/// The lighting groups `LG_1` to `LG_20` are the binary outputs after this one.
const OUTPUTS_BEFORE_GROUPS: u16 = 40;
const LIGHTING_GROUPS: u16 = 20;

/// A row of objects that share a prefix. The order is that in which they are listed and served.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, strum::VariantArray)]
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

/// It prints by its English name, which is also what the app calls it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Object {
    pub class: Class,
    /// From 1.
    pub number: u16,
}

/// What a word that is spelt like an object is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ObjectWord {
    Object(Object),
    /// Like `K_FLT_0.5`.
    Constant(f64),
    /// With the highest number that there is.
    OutOfRange(u16),
}

impl Class {
    /// What the editor says that one of them is.
    pub fn describe(self) -> &'static str {
        match self {
            Self::AnalogInput => "an analog input",
            Self::BinaryInput => "a binary input",
            Self::AnalogOutput => "an analog output",
            Self::BinaryOutput => "a binary output",
            Self::StoredFloat => "a stored number",
            Self::StoredWord => "a stored word",
            Self::StoredByte => "a stored byte",
            Self::Bit => "a result bit",
            Self::Float => "a result",
            Self::Timer => "a timer",
            Self::Remote => "a remote point",
            Self::RemoteResult => "a remote result",
        }
    }

    /// Only the inputs and outputs are spelt differently from one language to the next.
    pub fn prefix(self, language: KeywordLanguage) -> &'static str {
        let column = language.column();
        match self {
            Self::AnalogInput => ["AI", "EA", "EA", "AE", "IA", "AI"][column],
            Self::BinaryInput => ["BI", "EB", "EB", "BE", "IB", "BI"][column],
            Self::AnalogOutput => ["AO", "SA", "SA", "AA", "UA", "AU"][column],
            Self::BinaryOutput => ["BO", "SB", "SB", "BA", "UB", "BU"][column],
            Self::StoredFloat => "ADF",
            Self::StoredWord => "ADI",
            Self::StoredByte => "ADB",
            Self::Bit => "RES_BIT",
            Self::Float => "RES_FLT",
            Self::Timer => "TMR",
            Self::Remote => "RMT",
            Self::RemoteResult => "RMT_RES",
        }
    }

    pub fn is_input(self) -> bool {
        matches!(self, Self::AnalogInput | Self::BinaryInput)
    }

    pub fn is_binary(self) -> bool {
        matches!(self, Self::BinaryInput | Self::BinaryOutput | Self::Bit)
    }

    /// Whether the controller keeps it in its EEPROM. Such an object is a parameter here.
    pub fn is_stored(self) -> bool {
        matches!(self, Self::StoredFloat | Self::StoredWord | Self::StoredByte)
    }

    /// Where it holds whole numbers from 0, the greatest.
    pub fn greatest_value(self) -> Option<f64> {
        match self {
            Self::StoredWord | Self::Timer => Some(65_535.0),
            Self::StoredByte => Some(255.0),
            _ => None,
        }
    }

    /// None where the controller has no such object.
    pub fn object(self, number: u16) -> Option<Object> {
        (1..=self.count()).contains(&number).then_some(Object { class: self, number })
    }

    /// How many the largest controller has, the one with a dual core.
    fn count(self) -> u16 {
        match self {
            Self::AnalogInput | Self::BinaryInput => 40,
            Self::AnalogOutput => 10,
            Self::BinaryOutput => 60,
            Self::StoredFloat | Self::StoredWord | Self::StoredByte => 100,
            Self::Timer => 32,
            Self::Bit | Self::Float | Self::Remote | Self::RemoteResult => 255,
        }
    }

    /// English prefixes are always understood.
    fn with_prefix(prefix: &str, language: KeywordLanguage) -> Option<Self> {
        match prefix {
            "TIMER" => Some(Self::Timer),
            "REMOTE" => Some(Self::Remote),
            _ => <Self as strum::VariantArray>::VARIANTS.iter().copied().find(|class| {
                class.prefix(language) == prefix || class.prefix(KeywordLanguage::English) == prefix
            }),
        }
    }
}

impl Object {
    /// The one that is `count` further on in its row.
    pub fn plus(self, count: u16) -> Option<Self> {
        self.class.object(self.number + count)
    }

    /// Whether a cable ends at it on the controller.
    pub fn is_terminal(self) -> bool {
        match self.class {
            Class::AnalogInput | Class::BinaryInput | Class::AnalogOutput => true,
            Class::BinaryOutput => self.number <= OUTPUTS_BEFORE_GROUPS,
            _ => false,
        }
    }

    /// What `ADF_101` and `ADI_101` on are in another controller, which offers its results and its timers there.
    pub fn behind_stored_registers(word: &str) -> Option<Self> {
        let (prefix, digits) = word.rsplit_once('_')?;
        let number: u16 = digits.parse().ok()?;
        let class = match (prefix.to_uppercase().as_str(), number) {
            ("ADF", 101..=140) => Class::Float,
            ("ADI", 101..=116) => Class::Timer,
            _ => return None,
        };
        class.object(number - 100)
    }

    /// Like `AI_1`, or `EA_1` in French.
    pub fn spelt_in(self, language: KeywordLanguage) -> String {
        format!("{}_{}", self.class.prefix(language), self.number)
    }
}

impl fmt::Display for Object {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}_{}", self.class.prefix(KeywordLanguage::English), self.number)
    }
}

impl ObjectWord {
    /// `word` is in capitals. None where it is not a known prefix, a `_` and a number.
    pub fn read(word: &str, language: KeywordLanguage) -> Option<Self> {
        let (prefix, digits) = word.rsplit_once('_')?;
        let unsigned = digits.strip_prefix('-').unwrap_or(digits);
        if !unsigned.starts_with(|character: char| character.is_ascii_digit()) {
            return None;
        }
        let number = digits.parse::<f64>().ok().filter(|number| number.is_finite())?;
        Some(match prefix {
            "K_FLT" | "K_FLOAT" => Self::Constant(number),
            "KBYT" | "KBYTE" if number <= 255.0 && number.fract() == 0.0 => Self::Constant(number),
            "KBYT" | "KBYTE" => Self::OutOfRange(255),
            "LG" => {
                Self::in_row(Class::BinaryOutput, OUTPUTS_BEFORE_GROUPS, LIGHTING_GROUPS, number)
            }
            _ => {
                let class = Class::with_prefix(prefix, language)?;
                Self::in_row(class, 0, class.count(), number)
            }
        })
    }

    /// Number `number` of the `count` objects of `class` that come after the first `skipped`.
    fn in_row(class: Class, skipped: u16, count: u16, number: f64) -> Self {
        if number.fract() != 0.0 || !(1.0..=f64::from(count)).contains(&number) {
            return Self::OutOfRange(count);
        }
        Self::Object(Object { class, number: skipped + number as u16 })
    }
}
