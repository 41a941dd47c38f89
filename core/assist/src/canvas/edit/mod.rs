//! Changes that the canvas makes to a diagram or to the project's top level, with their settings.
//!
//! A [`Change`] is made to a [`Sheet`]. It may touch two files, since a block's settings are in the project file.

mod change;
mod draft;
mod settings;
mod sheet;
mod wires;

pub use change::{Change, ChangeError, Clipping};
pub use settings::with_first_settings;
pub use sheet::Sheet;
pub use wires::wire_name;
