//! How two versions of a project differ: in their lines, in their settings, and in what is drawn of them.
//!
//! The old version is what a gateway runs or ran, and the new one is what would take its place.

mod change;
mod files;
mod lines;
mod scene;
mod settings;
mod symbols;

pub use change::Change;
pub use files::{FileDifference, file_change, files};
pub use lines::{Hunk, Line, marked_lines};
pub use scene::{ChangedConstant, MarkedNode, MarkedWire, SceneDifference};
pub use settings::{SettingDifference, settings};
pub use symbols::symbols;
