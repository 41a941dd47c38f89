//! What a value's readings have shown beside a number: why it cannot be believed, or its text.

use std::fmt;

use plantroom_base::number;
use plantroom_base::time::Micros;
use plantroom_fieldbus::modbus::Exception;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Findings {
    /// What was wrong with the latest answer.
    pub flaw: Option<Flaw>,
    /// Where it may not stay unchanged: the latest reading, and the moment until which that may last.
    pub steady: Option<(f64, Micros)>,
    /// What a text register says.
    pub text: Option<String>,
}

/// Why a device that answers has no value to give.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Flaw {
    InvalidCode,
    /// With the reading.
    Implausible(f64),
    Unchanged,
    NotANumber,
    Refused(Exception),
}

impl Findings {
    /// A value may also turn out to be stuck between two readings.
    pub fn flaw_at(&self, now: Micros) -> Option<Flaw> {
        match self.steady {
            Some((_, until)) if self.flaw.is_none() && now > until => Some(Flaw::Unchanged),
            _ => self.flaw,
        }
    }
}

impl Flaw {
    /// Whether it fails the value at once. Any other is one of the value's missed attempts.
    pub fn is_final(self) -> bool {
        matches!(self, Self::InvalidCode | Self::Implausible(_) | Self::Unchanged)
    }
}

impl fmt::Display for Flaw {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::InvalidCode => formatter.write_str("the device sends an invalid code"),
            Self::Implausible(value) => {
                write!(
                    formatter,
                    "it reads {}, which is outside its plausible range",
                    number::exact(*value)
                )
            }
            Self::Unchanged => formatter.write_str("it has stayed unchanged for too long"),
            Self::NotANumber => formatter.write_str("the device sends no number"),
            Self::Refused(exception) => exception.fmt(formatter),
        }
    }
}
