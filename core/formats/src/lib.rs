//! What is stored: images and recordings, with a reader for every format that has been released.
//!
//! Two rules keep stored data readable for good. Sources are the truth, and compiled code is only a cache. State is
//! stored under names, and never by its place in an app.

pub mod image;
pub mod recording;

mod compilation;
mod envelope;
mod format_1;
mod image_error;

pub use compilation::{Compilation, compile};
