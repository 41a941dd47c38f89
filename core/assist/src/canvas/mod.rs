//! What the IDE's canvas shows of a diagram or of the project's wiring, and the changes that can be made there.

pub mod edit;
mod route;
pub mod scene;

pub use route::{Rectangle, Router};
