//! The open project. Every change is saved at once, and compiled when typing pauses.
//!
//! `state` holds the [`Workspace`] and its life cycle. `editing`, `files`, `naming`, `navigation` and
//! `undo` each add one group of methods to it. The other modules know nothing of it.

pub mod archive;
mod checked;
mod editing;
mod error;
mod files;
mod location;
mod naming;
mod navigation;
mod offsets;
mod state;
mod steps;
pub mod store;
pub mod templates;
mod undo;

pub use checked::{Problem, open_manifest, project_name};
pub use location::{FileView, Jump, PageId, ResourceKind};
pub use offsets::{byte_offset, utf16_offset};
pub use state::Workspace;
pub use steps::Direction;
pub use templates::ApplicationKind;
