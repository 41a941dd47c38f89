//! The project file, `plantroom.toml`.
//!
//! Reading never stops at a fault: it reports the fault with its place and keeps as much as is sound. Names stay text
//! here, each with its span, and the compiler resolves them. [`reader`] does the typed reading, `root` lists the
//! file's tables, and each kind of table has a module.

mod calendars;
mod contents;
mod databases;
pub mod devices;
pub mod drawing;
pub mod links;
mod maths;
mod mentions;
mod messages;
mod name;
pub mod picture;
mod plausibility;
mod programs;
pub mod reader;
mod released;
mod resources;
mod root;
mod site_settings;
mod summary_rows;
mod wires;

pub use contents::{Entries, Manifest};
pub use databases::DatabaseEntry;
pub use maths::{DATABASE_PERIOD, FUNCTIONS, function, function_name};
pub use messages::{NotificationEntry, ReportEntry};
pub use name::{InvalidName, validate_name};
pub use programs::{DataPoint, ProgramEntry, ProgramSettings};
#[expect(deprecated, reason = "it was released under this path")]
pub use released::check_name;
pub use resources::{AlarmEntry, SummaryEntry};
pub use root::FORMAT;
pub use site_settings::{InvalidKeys, number_value};
pub use summary_rows::RowEntry;
pub use wires::Wire;
