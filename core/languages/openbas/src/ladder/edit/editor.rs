//! One edit under way: the ladder as it was, and the changes to its script so far.

use plantroom_base::project::{File, Span};

use super::lines::Lines;
use crate::ladder::program::Ladder;
use crate::ladder::symbols::Symbols;

/// `operands`, `parts` and `rungs` each add one group of methods to it.
pub struct Editor<'e> {
    pub ladder: &'e Ladder,
    pub files: &'e [File<'e>],
    /// The file that gets what has no place in any other.
    pub open_file: File<'e>,
    /// The ladder's, with the names that this edit has added.
    pub symbols: Symbols,
    pub lines: Lines<'e>,
    /// The line that sets a new timer up, until it has been given a place.
    pub new_timer: Option<String>,
    /// How many more rungs there should be afterwards, and how many of them stand above the one that is edited.
    pub rungs_added: isize,
    pub rungs_added_above: usize,
}

/// Where something new goes, seen from the selection.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Side {
    /// To its left, or above an output or a rung.
    Before,
    /// To its right, or below an output or a rung.
    After,
    /// On a branch around it.
    Below,
}

impl<'e> Editor<'e> {
    pub fn new(ladder: &'e Ladder, files: &'e [File<'e>], open_file: File<'e>) -> Self {
        Self {
            ladder,
            files,
            open_file,
            symbols: ladder.symbols.clone(),
            lines: Lines::new(files),
            new_timer: None,
            rungs_added: 0,
            rungs_added_above: 0,
        }
    }

    pub fn end_of_file(&self) -> Span {
        let end = self.open_file.text.len();
        Span::new(self.open_file.id, end..end)
    }
}
