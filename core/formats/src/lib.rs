//! What is stored: images and recordings, with a reader for every version that has been released.

mod compilation;
pub mod image;

pub use compilation::{Compilation, compile};
