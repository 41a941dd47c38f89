//! What every other crate builds on: ids, time, numbers, text, a project's files and diagnostics.
//!
//! Nothing here knows of buildings.

#[macro_use]
mod id;

pub mod code_page;
pub mod diagnostic;
pub mod graphic;
pub mod heading;
pub mod number;
pub mod project;
pub mod released;
pub mod suggest;
pub mod table;
pub mod text;
pub mod time;
pub mod unit;
