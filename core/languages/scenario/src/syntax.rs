//! A scenario as the parser gives it, with its names found in the app.

use jiff::civil::DateTime;
use plantroom_base::diagnostic::Diagnostic;
use plantroom_base::project::Span;
use plantroom_model::app::{Misbehaviour, Point};

use crate::condition::Condition;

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
    /// With the device's name.
    Fault(String, Misbehaviour),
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
    pub(crate) fn lets_time_pass(&self) -> bool {
        matches!(self, Self::Wait(_) | Self::Within(..) | Self::For(..))
    }

    pub(crate) fn is_check(&self) -> bool {
        matches!(self, Self::Expect(_) | Self::Within(..) | Self::For(..) | Self::Guard(..))
    }
}
