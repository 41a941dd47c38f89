//! The porting report: each line of a project that rests on a reading of ours, or on hardware that we lack.
//!
//! The front ends note where their keywords and constructs stand, and their tables say what each means. `gather`
//! joins the two into a [`Report`], and `text` puts that into words.

mod gather;
mod report;
mod tables;
mod text;
mod wiring;

pub use gather::report;
pub use plantroom_frontend::porting::{KeywordTable, Row, State};
pub use report::{Kind, Line, Report, Topic, ValueToWire};
