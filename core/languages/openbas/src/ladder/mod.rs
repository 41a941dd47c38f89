//! A script as ladder rungs: where each contact, coil and box stands, and where the power flows.
//!
//! The ladder is only a view of the script, and nothing is compiled from it. `painter` chooses the parts for each
//! statement, `network` lays them out, and `power` follows the live values through them.

mod network;
mod painter;
mod power;
mod rung;
mod values;

use painter::Painter;
use plantroom_base::diagnostic::Diagnostics;
use plantroom_base::project::Project;
pub use rung::{Part, Rung, Shape, Wire};

use crate::files::files_with;
use crate::parser;

/// The fewest columns before the outputs.
const LEAST_COLUMNS: u32 = 3;

/// A whole program, with its rungs in the order in which they run.
#[derive(Clone, Default)]
pub struct Ladder {
    pub rungs: Vec<Rung>,
    /// The outputs stand in this column, with the right rail after them.
    pub last_column: u32,
    /// The names of the values that it shows, within their program.
    pub values: Vec<String>,
}

impl Ladder {
    /// The object, where one of [`Self::values`] stands for whether that object is good.
    pub fn quality_wanted(name: &str) -> Option<&str> {
        name.strip_prefix(values::QUALITY_OF)
    }

    /// Of the program that the file at `path` is a part of. Statements with errors are left out.
    pub fn of<L>(project: &Project<L>, path: &str) -> Self {
        let files = project.find(path).map(|file| files_with(project, file)).unwrap_or_default();
        let program = parser::parse(&files, &mut Diagnostics::default());
        let mut painter = Painter::new(program.language, &files);
        let rungs = painter.rungs(&program);
        let last_column = rungs.iter().map(Rung::width).fold(LEAST_COLUMNS, Ord::max);
        Self { rungs, last_column, values: painter.into_value_names() }
    }
}
