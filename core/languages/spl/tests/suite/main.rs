//! SPL ASM, tested from source text to values.
#![allow(clippy::unwrap_used, reason = "a test should stop at the first surprise")]

mod controller;
mod numbers;
mod programs;
mod spl;
mod warnings;
