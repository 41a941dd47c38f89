//! A whole program as a ladder.

use plantroom_base::diagnostic::Diagnostics;
use plantroom_base::project::{MANIFEST, Project};
use plantroom_model::app::Scan;

use super::completion::{Completion, Field};
use super::element::Kind;
use super::flow::{self, LiveValue, RungFlow};
use super::painter::Painter;
use super::rung::Rung;
use super::symbols::Symbols;
use super::values;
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
    pub(super) symbols: Symbols,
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
        let manifest = project.find(MANIFEST).map_or("", |file| file.text);
        let mut symbols = Symbols::of(&program, &files, manifest);
        let mut painter = Painter::new(&symbols, &files);
        let rungs = painter.rungs(&program);
        let last_column = rungs.iter().map(Rung::width).fold(LEAST_COLUMNS, Ord::max);
        let values = painter.into_value_names();
        for logic in rungs.iter().filter_map(|rung| rung.logic.as_ref()) {
            for &bit in &logic.branch_bits {
                symbols.note_branch_bit(bit);
            }
        }
        Self { rungs, last_column, values, symbols }
    }

    /// What each rung saw in `scan`. `values` has one for each of [`Self::values`].
    pub fn flow(&self, values: &[LiveValue], scan: Option<&Scan>) -> Vec<RungFlow> {
        flow::of(&self.rungs, &self.values, values, scan)
    }

    /// What can go on from `typed`, in one field of an element of that kind.
    pub fn complete(&self, kind: Kind, field: Field, typed: &str) -> Completion {
        self.symbols.complete(kind, field, typed)
    }
}
