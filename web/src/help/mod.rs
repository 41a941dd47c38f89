//! The manual, in a pane beside the workbench. It is part of the IDE's files, so it needs no network.

mod manual;
mod pane;
mod state;

pub use manual::Topic;
pub use pane::HelpPane;
pub use state::Help;
