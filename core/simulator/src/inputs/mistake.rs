//! What can be wrong with a table of inputs.

use jiff::civil::DateTime;
use plantroom_base::table::NumberError;
use plantroom_model::app::UnknownPoint;
use plantroom_runtime::CommandError;

/// The reader adds the line that it was found on.
#[derive(Debug, thiserror::Error)]
pub enum Mistake {
    #[error("there is no header with a column `t`; start with a line like `t,Outdoor`")]
    NoHeader,
    #[error(transparent)]
    UnknownPoint(#[from] UnknownPoint),
    #[error("`{name}` has two columns")]
    TwoColumns { name: String },
    #[error(
        "column {number} has no name in the header; with commas between cells, write decimals with a point"
    )]
    UnnamedColumn { number: usize },
    #[error("`{cell}` is not a time; write seconds like `90`, or `2026-01-05 07:30:00`")]
    NotATime { cell: String },
    #[error(transparent)]
    UnclearSeconds(NumberError),
    #[error("the time `{cell}` is not a whole number of seconds from 0")]
    NotWholeSeconds { cell: String },
    #[error("{cell} is before the simulation's start, {start}; give an earlier start")]
    BeforeStart { cell: String, start: DateTime },
    #[error("second {second} comes after second {latest}; sort the rows by time")]
    OutOfOrder { second: u64, latest: u64 },
    #[error("{name}: {cause}")]
    NotANumber { name: String, cause: NumberError },
    #[error(transparent)]
    Refused(#[from] CommandError),
}
