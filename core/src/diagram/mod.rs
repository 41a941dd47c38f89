//! Function-block diagrams. A `.fbd` file is translated to UltraScript, and compiled as that.
//! `docs/diagrams.md` defines the format.

pub mod edit;
pub mod library;
mod order;
mod palette;
mod read;
mod route;
pub mod scene;
mod translate;

pub use palette::{BlockType, Kind, Palette, PinType};
pub(crate) use read::{Diagram, Drawing};
pub use read::{FORMAT, Point};
pub use route::{Rectangle, Router};
pub(crate) use translate::Translations;

use crate::project::Project;

/// The UltraScript that the diagram at `path` stands for.
pub fn script(project: &Project, path: &str) -> Option<String> {
    Some(Translations::of(project).get(project.find(path)?.id)?.script.clone())
}

/// The text of a diagram with nothing on it.
pub fn blank(name: &str) -> String {
    format!(
        "format = {FORMAT}\nname = \"{name}\"\n\n[blocks]\n\n[wires] # input = source\n\n[layout]\n"
    )
}
