//! The `plantroom` binary, used as a user uses it.
#![allow(clippy::unwrap_used, reason = "a test should stop at the first surprise")]

mod access;
mod agent;
mod bank;
mod buses;
mod command_line;
mod deployment;
mod harness;
mod parameters;
mod peers;
