//! What the IDE's canvas shows of a diagram or of the project's wiring, and the changes that can be made there.
//!
//! The canvas keeps no model of its own. A [`scene`] is worked out from the files, and an [`edit`] changes the files.

pub mod edit;
mod rectangle;
mod route;
pub mod scene;
mod trunk;

pub use rectangle::Rectangle;
pub use route::Router;
