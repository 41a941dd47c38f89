//! The editor of plant pictures.
//!
//! What it shows is the picture as the compiler has read it, and what it changes goes through the core's
//! `PictureEdit`, which edits the file's text. So it holds only a selection, a viewport and a gesture.
//!
//! `state` holds the [`PictureEditor`]. `editing`, `keys` and `pointer` each add one group of methods to it, and the
//! other modules are its views.

mod editing;
mod keys;
mod pointer;
mod properties;
mod property;
mod sheet;
mod side_pane;
mod state;

pub use sheet::{GraphicPreview, PictureSheet, PictureTools};
pub use side_pane::PictureSidePane;
pub use state::PictureEditor;
