//! What a stress test has found, for the IDE, a terminal and the handover.

mod failure_table;
mod handover_page;
mod search_report;

pub use failure_table::{Effect, FailureRow, FailureTable, OutputEffect, STAYS_ON_UNTOLD};
pub use search_report::{Finding, RuleResult, SearchReport, Tried};
