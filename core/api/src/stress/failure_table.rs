//! The failure table: what every output does when each part fails, and whether an alarm tells.

use std::fmt;

use plantroom_base::number;
use plantroom_base::time::Micros;
use serde::{Deserialize, Serialize};

/// The mark of the worst that a failure can do.
pub const STAYS_ON_UNTOLD: &str = "stays on, and nobody is told";

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct FailureTable {
    /// The project's name.
    pub project: String,
    /// The fingerprint of the version that was tried.
    pub version: String,
    /// How long each failure was watched.
    pub seconds: u64,
    /// The situations in which each part was made to fail, in words.
    pub situations: Vec<String>,
    pub rows: Vec<FailureRow>,
}

/// One part, failing in one way.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct FailureRow {
    /// Like `Sensor Unit.Supply is open`.
    pub failure: String,
    /// The alarms that it raised in any situation, the earliest first.
    pub alarms: Vec<String>,
    /// The longest time to its first alarm. None if it raised none in some situation in which it mattered.
    pub told_after: Option<u64>,
    /// Every output, with the worst that it did in any situation.
    pub outputs: Vec<OutputEffect>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct OutputEffect {
    pub name: String,
    pub effect: Effect,
    /// Whether an alarm was raised in the situation in which it did that.
    pub is_told: bool,
}

/// How an output differs from that of a plant with no failure.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Effect {
    Unaffected,
    /// It goes on moving, but not as it would have.
    Differs,
    GoesOff,
    Safe {
        value: f64,
    },
    /// It is never 0, and `value` is where it ends.
    StaysOn {
        value: f64,
    },
    /// It is on the device or the bus that has failed.
    OutOfReach,
}

impl FailureTable {
    /// How many failures leave an output on with no alarm.
    pub fn untold(&self) -> usize {
        self.rows.iter().filter(|row| row.is_untold()).count()
    }

    /// How the table was made, as a sentence or two.
    pub fn method(&self) -> String {
        if self.rows.is_empty() {
            return "Nothing can fail: the project has no device, and marks no channel as a sensor.".to_owned();
        }
        format!(
            "Each part failed alone, and was watched for {} beside a plant with no failure. The table gives the worst \
             that each output did in these situations: {}.",
            Micros::seconds(self.seconds),
            self.situations.join("; "),
        )
    }
}

impl FailureRow {
    pub fn is_untold(&self) -> bool {
        self.outputs.iter().any(OutputEffect::stays_on_untold)
    }

    /// Whether an alarm tells, in words.
    pub fn telling(&self) -> String {
        let alarms = self.alarms.join(", ");
        match self.told_after {
            Some(seconds) => format!("{alarms}, within {}", Micros::seconds(seconds)),
            None if alarms.is_empty() => "none".to_owned(),
            None => format!("{alarms}, but not in every situation"),
        }
    }

    pub fn affected(&self) -> impl Iterator<Item = &OutputEffect> {
        self.outputs.iter().filter(|output| output.effect != Effect::Unaffected)
    }

    /// The other outputs, as one phrase. It is empty where there are none.
    pub fn unaffected(&self) -> String {
        let others = self.outputs.iter().filter(|output| output.effect == Effect::Unaffected);
        let names: Vec<_> = others.map(|output| output.name.as_str()).collect();
        if names.is_empty() { String::new() } else { format!("as usual: {}", names.join(", ")) }
    }
}

impl OutputEffect {
    pub fn stays_on_untold(&self) -> bool {
        !self.is_told && self.effect.is_on()
    }

    /// What it does, to follow its name.
    pub fn words(&self) -> String {
        let at = |value: f64| {
            if value == 1.0 {
                String::new()
            } else {
                format!(" (at {})", number::rounded(value, Some(1)))
            }
        };
        match self.effect {
            Effect::StaysOn { value } | Effect::Safe { value } if self.stays_on_untold() => {
                format!("{STAYS_ON_UNTOLD}{}", at(value))
            }
            Effect::Unaffected => "as usual".to_owned(),
            Effect::Differs => "goes on, but not as it would have".to_owned(),
            Effect::GoesOff => "goes off".to_owned(),
            Effect::Safe { value } => format!("goes to its safe value, {}", number::exact(value)),
            Effect::StaysOn { value } => format!("stays on{}", at(value)),
            Effect::OutOfReach => "cannot be reached, so the device itself decides".to_owned(),
        }
    }
}

impl Effect {
    fn is_on(self) -> bool {
        matches!(self, Self::StaysOn { value } | Self::Safe { value } if value != 0.0)
    }
}

impl fmt::Display for FailureTable {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        writeln!(formatter, "Failure table")?;
        for row in &self.rows {
            writeln!(formatter, "\n{}\n  alarm: {}", row.failure, row.telling())?;
            for output in row.affected() {
                let mark = if output.stays_on_untold() { '!' } else { ' ' };
                writeln!(formatter, "{mark} {} {}", output.name, output.words())?;
            }
            let unaffected = row.unaffected();
            if !unaffected.is_empty() {
                writeln!(formatter, "  {unaffected}")?;
            }
        }
        write!(formatter, "\n{}", self.method())
    }
}
