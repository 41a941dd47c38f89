//! What the tests of the core and of each language share.
#![allow(clippy::unwrap_used, reason = "a test should stop at the first surprise")]

pub mod bench;
pub mod damage;
pub mod keywords;
pub mod random_programs;
pub mod unit;
pub mod wire;

mod examples;

pub use examples::{all_examples, example_file};
