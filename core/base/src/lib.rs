//! What every other crate builds on: ids, time, numbers, text, a project's files and diagnostics.
//!
//! Nothing here knows of buildings.

#[macro_use]
mod id;
mod released;

pub mod diagnostic;
pub mod number;
pub mod project;
pub mod suggest;
pub mod table;
pub mod text;
pub mod time;
