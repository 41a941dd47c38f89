//! The part of answering the protocol that the simulator and the agent share.
//!
//! Each of them holds a [`Target`], carries out the commands that are its own, and leaves the rest to it. So both
//! give the same catalog, the same frames and the same refusals.

mod catalog;
mod commands;
mod error;
mod frame;
mod replacement;
mod scan;
mod scan_recorder;

use std::sync::Arc;

pub use error::TargetError;
use plantroom_base::time::WallTime;
use plantroom_formats::image::Image;
use plantroom_runtime::Runtime;
pub use scan_recorder::ScanRecorder;

/// What a host says to a command that needs an app, while it has none.
pub const NO_APP: &str = "no app is loaded; push one first";

/// An image, running.
#[derive(Clone, Debug)]
pub struct Target {
    pub image: Image,
    pub runtime: Runtime,
}

impl Target {
    /// Starts the image's app afresh, at the wall-clock time `start`.
    pub fn new(image: Image, start: WallTime) -> Self {
        Self { runtime: Runtime::new(Arc::clone(image.app()), start), image }
    }

    /// See [`Runtime::replace_app`].
    pub fn replace(&mut self, image: Image) {
        self.runtime.replace_app(Arc::clone(image.app()));
        self.image = image;
    }
}
