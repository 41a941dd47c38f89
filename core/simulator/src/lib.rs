//! Runs an app on simulated time, with virtual devices on its buses.
//!
//! A [`Simulation`] is one run, second by second. It may follow a scenario ([`Player`]), a table of [`Inputs`] or a
//! gateway's recording ([`Replayer`]). A [`Suite`] runs all of a project's scenarios. The [`Simulator`] answers the
//! IDE's messages, and adds pacing, breakpoints, rewind and "why". [`Stress`] looks for the scenario that nobody
//! thought of.

pub mod inputs;

mod debugger;
mod devices;
mod error;
mod first_readings;
mod generation;
mod markers;
mod mishaps;
mod models;
mod power;
mod released;
mod replayer;
mod scenarios;
mod session;
mod simulation;
mod site;
mod stress;

pub use debugger::{Break, Breaks};
pub use error::SimulationError;
pub use generation::generate_code;
pub use inputs::Inputs;
pub use models::with_models;
pub use replayer::Replayer;
pub use scenarios::{Player, Suite};
pub use session::{Backlog, Simulator};
pub use simulation::Simulation;
pub use stress::{FailureStudy, Search, Stress, StressError, Trial, TrialResult};
