//! From a project's files to an app: runs each program's front end, then joins the wires and the devices.
//!
//! `language.rs` has the one list of languages.

mod devices;
mod front_ends;
mod language;
mod links;
mod names;
pub mod places;
mod programs;
mod steps;
mod summaries;
mod unclaimed;
mod wires;

pub use front_ends::FrontEnds;
pub use language::{
    Language, Manifest, ProgramEntry, Project, by_language_name, decode, highlight,
};
pub use steps::{Models, compile, start_of, survey};
