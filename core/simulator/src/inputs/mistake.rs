//! What can be wrong with a table of inputs, and what its user should know of one that can be played.

use jiff::civil::{Date, DateTime};
use plantroom_base::table::{LineError, NumberError};
use plantroom_model::app::UnknownPoint;
use plantroom_runtime::CommandError;

/// A mistake, and the line of the file that it is on.
#[derive(Debug, thiserror::Error)]
#[error("line {line}: {mistake}")]
pub struct InputError {
    pub line: usize,
    pub mistake: Mistake,
}

/// Why a table cannot be played.
#[derive(Debug, thiserror::Error)]
pub enum Mistake {
    #[error(
        "there is no header with a column `t`, and no column of dates; start with a line like `t,Outdoor`"
    )]
    NoHeader,
    #[error("no column holds the time")]
    NoTime,
    #[error(transparent)]
    UnknownPoint(#[from] UnknownPoint),
    /// No column sets a value. It names one that might.
    #[error("there is no value named `{heading}`{}", hint(nearest.as_deref()))]
    NothingUsed { heading: String, nearest: Option<String> },
    #[error("`{name}` has two columns")]
    TwoColumns { name: String },
    #[error(
        "column {number} has no name in the header; with commas between cells, write decimals with a point"
    )]
    UnnamedColumn { number: usize },
    #[error("`{cell}` is not a time; write seconds like `90`, or `2026-01-05 07:30:00`")]
    NotATime { cell: String },
    #[error(
        "`{cell}` is not a time that reads only one way: it may be {} or {}, and no other date settles it",
        first.strftime("%-d %B %Y"), second.strftime("%-d %B %Y")
    )]
    AmbiguousDate { cell: String, first: Date, second: Date },
    #[error(transparent)]
    UnclearSeconds(NumberError),
    #[error("the time `{cell}` is not a whole number of seconds from 0")]
    NotWholeSeconds { cell: String },
    #[error("{time} is before the simulation's start, {start}; give an earlier start")]
    BeforeStart { time: DateTime, start: DateTime },
    #[error("second {second} comes after second {latest}; sort the rows by time")]
    OutOfOrder { second: u64, latest: u64 },
    #[error(
        "`{cell}` is earlier than the row above; sort the rows by time, or name the logger's time zone"
    )]
    BackInTime { cell: String },
    #[error("{name}: {cause}")]
    NotANumber { name: String, cause: NumberError },
    #[error(transparent)]
    Refused(#[from] CommandError),
}

/// Something in a table that is passed over, or that may have been misread.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum InputWarning {
    #[error("the column `{heading}` is not used{}", hint(nearest.as_deref()))]
    UnusedColumn { heading: String, nearest: Option<String> },
    #[error("line {line} has no time, and is passed over")]
    UntimedRow { line: usize },
    #[error("there are no rows below the header")]
    NoRows,
    #[error("the newest row is first, so the file is played from its end")]
    NewestFirst,
    #[error(
        "line {line} has the same time as its neighbour, and only the later of such rows counts"
    )]
    SameTime { line: usize },
    #[error(
        "`{name}` has no reading in {count} of the rows, from line {line} on; the value before holds"
    )]
    Gaps { name: String, line: usize, count: usize },
    #[error("`{name}` is {value} on line {line}, which may be the logger's mark for no reading")]
    OddReading { name: String, line: usize, value: f64 },
    #[error(
        "the clocks skip the time on line {line}, so the logger may keep standard time all year"
    )]
    SkippedTime { line: usize },
}

impl Mistake {
    pub(super) fn on_line(self, line: usize) -> InputError {
        InputError { line, mistake: self }
    }
}

impl From<InputError> for LineError {
    fn from(error: InputError) -> Self {
        Self { line: error.line, message: error.mistake.to_string() }
    }
}

fn hint(nearest: Option<&str>) -> String {
    nearest.map(|name| format!("; did you mean `{name}`?")).unwrap_or_default()
}
