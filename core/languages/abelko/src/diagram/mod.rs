//! Function-block diagrams. A `.fbd` file is translated to UltraScript, and compiled as that.
//! `docs/diagrams.md` defines the format.

pub mod library;
pub mod order;
mod palette;
pub mod read;
pub mod translate;

pub use palette::{BlockType, Kind, Palette, PinType};
use plantroom_base::project::Project;
pub use read::{Diagram, FORMAT};
pub use translate::Translations;

/// The UltraScript that the diagram at `path` stands for.
pub fn script<L>(project: &Project<L>, path: &str) -> Option<String> {
    Some(Translations::of(project).get(project.find(path)?.id)?.script.clone())
}

/// The text of a diagram with nothing on it.
pub fn blank(name: &str) -> String {
    format!(
        "format = {FORMAT}\nname = \"{name}\"\n\n[blocks]\n\n[wires] # input = source\n\n[layout]\n"
    )
}
