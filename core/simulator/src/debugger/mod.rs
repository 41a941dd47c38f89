//! Looks into a simulation: breakpoints, rewind, "why" and what a scan saw.
//!
//! They all rest on one fact: a clone of a simulation has the same future, so any second can be run again.

mod breaks;
mod observation;
mod scans;
mod stops;
mod timeline;
mod why;

pub use breaks::{Break, Breaks};
pub use scans::last_scan;
pub use stops::{Halt, Stops};
pub use timeline::Timeline;
pub use why::explain;
