//! Views of how two versions of a project differ. The core's `compare` finds what they show.

mod files;
mod lines;
mod settings;
mod sheet;

pub use files::Differences;
pub use settings::{UnpushedSettings, unpushed_list, unpushed_tag};
