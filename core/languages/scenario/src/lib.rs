//! Scenarios: plain-text tests that set inputs over time and expect things of the outputs.
//! `docs/scenarios.md` defines the format.
//!
//! This crate reads them and checks them against an app. Nothing is lowered: the simulator plays the `syntax` itself.

pub mod parser;

mod condition;
mod faults;
mod files;
mod front_end;
mod lexer;
mod names;
mod nearness;
mod released;
mod syntax;
mod vocabulary;

pub use condition::{Condition, ConditionError};
pub use faults::{Fault, Part};
pub use files::{files, tables};
pub use front_end::Scenarios;
pub use names::{names_in, starts_scenario};
