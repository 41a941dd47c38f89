//! The `plantroom` binary, used as a user uses it.
#![allow(clippy::unwrap_used, reason = "a test should stop at the first surprise")]

mod access;
mod agent;
mod buses;
mod command_line;
mod harness;
mod peers;
