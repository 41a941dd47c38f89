//! Function-block diagrams. A `.fbd` file is translated to UltraScript, and compiled as that.
//!
//! The way goes from the file (`read`) to its wires with their ends found (`circuit`), and on to the script (`write`).
//! `translate` then leads places in that script back to the diagram. `docs/diagrams.md` defines the format.

mod block_type;
mod circuit;
pub(crate) mod front_end;
pub(crate) mod index;
pub mod order;
mod palette;
pub mod read;
mod search;
mod trade_words;
pub mod translate;
mod write;

pub use block_type::{BlockType, Kind, PinType};
pub use circuit::{Circuit, End, Feed, FeedSource};
pub use palette::Palette;
use plantroom_base::project::Project;
pub use read::{Diagram, FORMAT};
pub use translate::Translations;

pub use crate::ultra::standard_blocks as library;

/// The UltraScript that the diagram at `path` stands for.
pub fn script<L>(project: &Project<L>, path: &str) -> Option<String> {
    let file = project.find(path)?;
    let translations = Translations::of(project);
    Some(translations.get(file.id)?.script.clone())
}

/// The text of a diagram with nothing on it.
pub fn blank(name: &str) -> String {
    format!(
        "format = {FORMAT}\nname = \"{name}\"\n\n[blocks]\n\n[wires] # input = source\n\n[layout]\n"
    )
}
