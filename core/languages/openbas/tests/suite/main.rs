//! OpenBAS, tested from source text to values.
#![allow(clippy::unwrap_used, reason = "a test should stop at the first surprise")]

mod blocks;
mod clock_changes;
mod editing;
mod ladder_edits;
mod ladder_series;
mod listing;
mod logic;
mod mistakes;
mod samples;
mod scripts;
mod sections;
mod sensor_curves;
mod sensors;
mod setup;
mod time;
