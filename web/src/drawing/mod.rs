//! The shapes of a sheet, with no values and no pointer. The canvas and the comparison of versions both draw them.

mod marks;
pub mod node;
mod svg;

pub use marks::{difference_marks, marked_area, outline};
pub use svg::{rectangle, wire_path};
