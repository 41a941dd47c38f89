//! The stress test: looks for a way to break a project's rules, and tables what each failure does.
//!
//! A [`Search`] hands out [`Trial`]s, which its host may run on any thread. A trial takes a snapshot from the `corpus`
//! or a fresh start, and does random `moves` to that `experiment`. It hands back the states that showed new `features`
//! or came nearer to breaking a rule. What was done is a `script`, which `shrink` cuts down to a few lines once it has
//! broken a rule. A [`FailureStudy`] fails each part in turn, and compares the plant with a sound twin.
//!
//! Nothing here reads a clock. All limits count work, so a seed and a number of runs decide the result.

mod corpus;
mod dice;
mod experiment;
mod failure_study;
mod features;
mod levers;
mod moves;
mod script;
mod search;
mod shrink;
mod starts;
mod subject;
mod trial;

pub use failure_study::FailureStudy;
pub use search::Search;
pub use subject::{Stress, StressError};
pub use trial::{Trial, TrialResult};
