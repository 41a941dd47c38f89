//! A CSV file of values to set while a simulation runs: a table that a user has written, or a logger's export.
//!
//! An [`InputFile`] and the user's [`InputChoices`] give a [`Series`] of timed values. [`Inputs`] plays that.

mod choices;
mod columns;
mod file;
mod mistake;
mod schedule;
mod series;
mod stamp;
mod time;

pub use choices::{ColumnUse, DateOrder, InputChoices, zone_named};
pub use columns::InputColumn;
pub use file::InputFile;
pub use mistake::{InputError, InputWarning, Mistake as InputMistake};
pub use schedule::Inputs;
pub use series::Series;
