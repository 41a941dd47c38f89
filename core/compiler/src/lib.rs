//! From a project's files to an app: runs each program's front end, then joins the wires and the devices.
//!
//! `steps.rs` has the order of the work, and `language.rs` the one list of languages. `tests/tiny_language.rs`
//! shows all that a new language has to do.

pub mod places;
pub mod porting;

mod alarm_trends;
mod bacnet_objects;
mod carriers;
mod failures;
mod footprint;
mod front_ends;
mod graphics;
mod language;
mod links;
mod messages;
mod names;
mod pictures;
mod programs;
mod quality;
mod released;
mod slaves;
mod steps;
mod summaries;
mod twins;
mod unclaimed;
mod units;
mod waits;
mod wires;

pub use front_ends::FrontEnds;
pub use language::{
    Language, Manifest, ProgramEntry, Project, by_language_name, decode, highlight,
};
pub use steps::{Models, compile, start_of, survey};
