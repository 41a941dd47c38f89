//! A vendor's register list, from CSV to entries of the project file.
//!
//! A wrong guess here would read the wrong register for years. So a row that is open to doubt is refused or waits
//! for the user's [`Answers`], and a [`Preview`] names each column that is not used and each default that is.

mod address;
mod columns;
mod entry;
mod error;
mod factor;
mod format;
mod headings;
mod meaning;
pub mod names;
mod numbering;
mod preview;
mod reader;
mod scaling;
mod types;
mod words;

use std::collections::BTreeSet;

use columns::Columns;
pub use entry::Entry;
pub use error::{MissingHeader, Note, Question, RowError};
pub use meaning::{Answers, FactorUse, Meaning};
pub use numbering::Numbering;
use plantroom_base::heading::{self, UnknownColumn};
use plantroom_base::table::{self, LineError, Row};
pub use preview::{Column, ListRow, Preview};

use super::block::Table;
use crate::encoding::Order;

/// The least that a user says of a list, for [`RegisterList::entries`]. [`Answers`] can say more.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Choices {
    pub numbering: Numbering,
    /// For rows that do not say.
    pub table: Table,
    pub order: Order,
}

/// A table of registers, from a CSV file or from rows that were copied in a spreadsheet.
#[derive(Clone, Debug, PartialEq)]
pub struct RegisterList {
    csv: table::Table,
}

/// One register, as it is read if its factor multiplies and if it divides.
#[derive(Clone, Debug, PartialEq)]
pub struct BothWays {
    pub multiplied: Entry,
    pub divided: Entry,
}

impl RegisterList {
    /// Finds the header in `text`. The rows are judged by [`Self::preview`].
    pub fn parse(text: &str) -> Result<Self, MissingHeader> {
        // A title like `Modbus address;1` must not pass for the header, if there is a better one.
        let has_address = |row: &Row| {
            let is_address = |cell: &String| headings::meanings(cell).contains(&Meaning::Address);
            row.cells.len() > 1 && row.cells.iter().any(is_address) && !has_number(row)
        };
        let csv = table::Table::read(text, |row| !has_number(row) && preview::is_header(row))
            .or_else(|| table::Table::read(text, has_address));
        Ok(Self { csv: csv.ok_or(MissingHeader)? })
    }

    /// Like [`Self::parse`], but also takes rows with unknown headings or with none. The user gives those a meaning.
    pub fn parse_any(text: &str) -> Result<Self, MissingHeader> {
        if let Ok(list) = Self::parse(text) {
            return Ok(list);
        }
        Ok(Self { csv: table::Table::read_by_data(text, has_number).ok_or(MissingHeader)? })
    }

    /// The index of the column that a user names by its heading or its number.
    pub fn column_named(&self, name: &str) -> Result<usize, UnknownColumn> {
        heading::column_named(&self.csv.header, self.csv.width(), name)
    }

    /// What the list becomes with these answers. Names in `taken` are avoided.
    pub fn preview(&self, answers: &Answers, taken: BTreeSet<String>) -> Preview {
        Preview::of(&self.csv, answers, taken)
    }

    /// The registers whose factors the list leaves open, whatever the user has answered about those.
    ///
    /// The wide ones come last, since their readings also depend on the byte order.
    pub fn open_factors(&self, answers: &Answers) -> Vec<BothWays> {
        let rows_with = |factor| {
            self.preview(&Answers { factor, ..answers.clone() }, BTreeSet::new()).rows.into_iter()
        };
        let ways = rows_with(Some(FactorUse::Multiply)).zip(rows_with(Some(FactorUse::Divide)));
        let mut open = Vec::new();
        for (unanswered, (multiplied, divided)) in rows_with(None).zip(ways) {
            if let Err(RowError::Open(Question::Factor { .. })) = unanswered.entry
                && let (Ok(multiplied), Ok(divided)) = (multiplied.entry, divided.entry)
            {
                open.push(BothWays { multiplied, divided });
            }
        }
        open.sort_by_key(|ways| ways.multiplied.is_wide());
        open
    }

    /// A number, a bit or a fault for each row. A text is a fault here, since a caller would take it for a bit.
    pub fn entries(
        &self,
        choices: Choices,
        taken: BTreeSet<String>,
    ) -> Vec<Result<Entry, LineError>> {
        let mut answers = Answers::new(choices.numbering);
        answers.table = Some(choices.table);
        answers.order = Some(choices.order).filter(|&order| order != Order::default());
        let columns = Columns::of(&self.csv, &answers.meanings);
        let listed_rows = self.csv.rows.iter().filter(|row| !words::is_section(row));
        let mut entries = Vec::new();
        for (listed, row) in listed_rows.zip(self.preview(&answers, taken).rows) {
            let mut entry = row.entry;
            if entry.as_ref().is_ok_and(|entry| entry.text_length.is_some()) {
                entry = Err(RowError::UnknownType(columns.cell(listed, Meaning::Type).to_owned()));
            }
            entries.push(entry.map_err(|error| listed.error(error.to_string())));
        }
        entries
    }
}

fn has_number(row: &Row) -> bool {
    row.cells.iter().any(|cell| address::number(cell).is_some())
}
