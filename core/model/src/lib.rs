//! What an app is: the project file that describes it, and the compiled form that runs.
//!
//! How it is compiled and how it is run are the business of the crates above.

pub mod app;
pub mod manifest;
