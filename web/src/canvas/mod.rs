//! The canvas, for diagrams and for the project's top level.
//!
//! What it shows is the core's `Scene`, and what it changes goes through the core's `Change`, which
//! edits the file's text. So the canvas holds only a selection, a viewport and a gesture.
//!
//! `state` holds the [`Canvas`]. `editing`, `keys`, `navigation` and `pointer` each add one group
//! of methods to it, and the other modules are its views and their geometry.

mod bundles;
mod editing;
mod gesture;
mod hit;
mod keys;
mod moving;
mod navigation;
mod nodes;
mod palette;
mod pin_values;
mod pointer;
mod properties;
mod sheet;
mod side_pane;
mod state;
mod tools;
mod unpushed;
mod value_prompt;
mod viewport;
mod wires;

pub use sheet::Sheet;
pub use side_pane::SidePane;
pub use state::Canvas;
pub use tools::{CanvasTools, step_buttons};
pub use viewport::{SurfaceBounds, Viewport, ZOOM_IN, ZOOM_OUT};
