//! Looks into a simulation: breakpoints, rewind and "why".
//!
//! All three rest on one fact: a clone of a simulation has the same future, so any second can be run again.

mod observation;
mod stops;
mod timeline;
mod why;

pub use stops::{Halt, Stops};
pub use timeline::Timeline;
pub use why::explain;
