//! A scenario as the parser gives it, with its names found in the app.

use jiff::civil::DateTime;
use plantroom_base::diagnostic::Diagnostic;
use plantroom_base::project::Span;
use plantroom_base::time::Micros;
use plantroom_model::app::Point;

use crate::condition::Condition;
use crate::faults::{Fault, Part};

/// What one file holds.
#[derive(Debug, Default)]
pub struct ScenarioFile {
    pub declarations: Declarations,
    pub scenarios: Vec<Scenario>,
}

/// What stands before a file's first scenario. It holds for the whole project.
#[derive(Debug, Default)]
pub struct Declarations {
    pub rules: Vec<Rule>,
    pub variations: Vec<Variation>,
    /// How many parts a search may have failed at one time.
    pub most_faults: Option<usize>,
    pub mistakes: Vec<Diagnostic>,
}

/// What must hold after every tick of every scenario.
#[derive(Debug)]
pub struct Rule {
    pub name: String,
    pub span: Span,
    /// It holds while the rule is breached, so for `always` it is the opposite of what was written.
    pub breach: Condition,
    /// How long a breach must last to break the rule.
    pub tolerance: Micros,
}

/// The values that a search may give an input or a parameter.
#[derive(Clone, Debug)]
pub struct Variation {
    pub point: Point,
    pub values: Values,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Values {
    /// With both ends included.
    Between { least: f64, most: f64 },
    /// There is at least one.
    Among(Vec<f64>),
}

/// A change of the controller's clock.
#[derive(Clone, Copy, Debug)]
pub enum ClockChange {
    Forward(Micros),
    Back(Micros),
    /// A local time.
    To(DateTime),
}

/// One test, which starts from a fresh simulation.
#[derive(Debug)]
pub struct Scenario {
    pub name: String,
    /// Its first line.
    pub span: Span,
    /// The local time of second 0.
    pub start: DateTime,
    /// The wrong ones are left out.
    pub lines: Vec<(Span, Line)>,
    pub mistakes: Vec<Diagnostic>,
}

/// Times are in seconds.
#[derive(Debug)]
pub enum Line {
    Set(Vec<(Point, f64)>),
    /// With its goal, and the time that it takes.
    Ramp(Point, f64, u64),
    /// The table's path.
    Inputs(String),
    Hold(Vec<(Point, f64)>),
    Release(Point),
    Fail(Fault),
    Mend(Part),
    Restart,
    PowerCut(u64),
    Clock(ClockChange),
    /// One alarm by its name, or else all.
    Acknowledge(Option<String>),
    Wait(u64),
    Expect(Condition),
    Within(Condition, u64),
    For(Condition, u64),
    /// `always` or `never`, with what the condition must be after every second from here on.
    Guard(Condition, bool),
}

impl Line {
    /// The most seconds that it takes.
    pub fn longest_seconds(&self) -> u64 {
        match *self {
            Self::Wait(seconds)
            | Self::Within(_, seconds)
            | Self::For(_, seconds)
            | Self::PowerCut(seconds) => seconds,
            _ => 0,
        }
    }

    /// Whether seconds pass in it that are judged, which those of a power cut are not.
    pub(crate) fn lets_time_pass(&self) -> bool {
        matches!(self, Self::Wait(_) | Self::Within(..) | Self::For(..))
    }

    pub(crate) fn is_check(&self) -> bool {
        matches!(self, Self::Expect(_) | Self::Within(..) | Self::For(..) | Self::Guard(..))
    }
}

impl Declarations {
    /// Adds another file's. Of two limits on faults, the stricter holds.
    pub fn extend(&mut self, other: Self) {
        self.rules.extend(other.rules);
        self.variations.extend(other.variations);
        self.most_faults = self.most_faults.into_iter().chain(other.most_faults).min();
        self.mistakes.extend(other.mistakes);
    }
}

impl Values {
    /// The one that is nearest to `value`.
    pub fn nearest(&self, value: f64) -> f64 {
        match self {
            Self::Between { least, most } => value.clamp(*least, *most),
            Self::Among(choices) => {
                let distance = |choice: &f64| (choice - value).abs();
                let nearest = choices.iter().min_by(|a, b| distance(a).total_cmp(&distance(b)));
                nearest.copied().unwrap_or(value)
            }
        }
    }
}
