//! A CSV file of values to set while a simulation runs, from `sim --inputs` or from a scenario's `inputs` line.

mod mistake;
mod schedule;
mod time;

pub use schedule::Inputs;
