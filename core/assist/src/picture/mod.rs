//! What the picture editor does, apart from drawing: geometry, binding a value, and writing to the file.
//!
//! The editor changes a copy of a `Symbol`, and [`PictureEdit`] writes the keys that differ. So the user's comments
//! stay, and so does whatever the compiler could not read.

mod binding;
mod edit;
mod geometry;

pub use binding::{Binding, bind};
pub use edit::{PictureEdit, PictureError, blank, follow_moved_file};
pub use geometry::{
    GRID, bounds, free_spot, moved, next_point, placed, resized, snap, symbol_at, turned,
};
