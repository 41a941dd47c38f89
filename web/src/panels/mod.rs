//! What stands under the page, whichever that is: the problems, the dock, and the timeline.

mod dock;
mod problems;
mod timeline;

pub use dock::Dock;
pub use problems::Problems;
pub use timeline::Timeline;
