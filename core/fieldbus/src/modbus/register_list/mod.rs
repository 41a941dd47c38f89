//! A vendor's register list, from CSV to entries of the project file.
//!
//! A wrong guess here would read the wrong register for years, so a row that is open to doubt is refused.

mod cells;
mod columns;
mod entry;
mod error;
mod numbering;

use std::collections::BTreeSet;

use columns::Headings;
pub use entry::Entry;
pub use error::MissingHeader;
use error::RowError;
pub use numbering::Numbering;
use plantroom_base::table::{self, LineError, Row};

use super::block::Table;
use crate::encoding::{NumberType, Order};

/// What the user says of a list, because the list does not.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Choices {
    pub numbering: Numbering,
    /// For rows that do not say.
    pub table: Table,
    pub order: Order,
}

/// A CSV file that has a column of addresses.
#[derive(Clone, Debug)]
pub struct RegisterList {
    csv: table::Table,
    address_column: usize,
}

impl RegisterList {
    /// Finds the header in `text`. The rows are judged by [`Self::entries`].
    pub fn parse(text: &str) -> Result<Self, MissingHeader> {
        let address_column = |row: &Row| columns::find(row, columns::ADDRESS);
        let is_header = |row: &Row| address_column(row).is_some() && row.cells.len() > 1;
        let csv = table::Table::read(text, is_header).ok_or(MissingHeader)?;
        let address_column = address_column(&csv.header).ok_or(MissingHeader)?;
        Ok(Self { csv, address_column })
    }

    /// An entry or a fault for each row that has an address. Names in `taken` are avoided.
    pub fn entries(
        &self,
        choices: Choices,
        mut taken: BTreeSet<String>,
    ) -> Vec<Result<Entry, LineError>> {
        let mut entries = Vec::new();
        for row in &self.csv.rows {
            // A row of one cell is the heading of a section.
            if row.cells.iter().filter(|cell| !cell.is_empty()).count() <= 1 {
                continue;
            }
            match self.entry(row, choices) {
                Ok(mut entry) => {
                    entry.name = claim_name(&entry.name, &mut taken);
                    entries.push(Ok(entry));
                }
                Err(error) => entries.push(Err(row.error(error.to_string()))),
            }
        }
        entries
    }

    fn entry(&self, row: &Row, choices: Choices) -> Result<Entry, RowError> {
        if row.cells.len() > self.csv.header.cells.len() {
            return Err(RowError::TooManyCells);
        }
        let listed = row.cell(self.address_column);
        let location = cells::address(listed, self.address_radix(), choices.numbering)?;
        let table = self.table(row, location.table)?.unwrap_or(choices.table);
        let number = if table.holds_bits() { None } else { Some(self.number_type(row)?) };
        let scale = self.factor(row, columns::SCALE)? / self.factor(row, columns::DIVISOR)?;
        let name = cells::identifier(self.cell(row, columns::NAME), listed);
        let description = self.description(row, &name);
        let unit = match self.cell(row, columns::UNIT) {
            "-" => "",
            unit => unit,
        };
        let allows_writing = self.cell(row, columns::ACCESS).to_lowercase().contains('w');
        Ok(Entry {
            name,
            listed: listed.to_owned(),
            table,
            address: location.address,
            number,
            order: choices.order,
            scale,
            unit: unit.to_owned(),
            description,
            is_writable: table.is_writable() && allows_writing,
        })
    }

    /// The row's cell under one of `headings`, or nothing. `Register` may head the names or the addresses, not both.
    fn cell<'a>(&self, row: &'a Row, headings: Headings) -> &'a str {
        match columns::find(&self.csv.header, headings) {
            Some(column) if column != self.address_column => row.cell(column),
            _ => "",
        }
    }

    fn address_radix(&self) -> u32 {
        let heading = self.csv.header.cell(self.address_column);
        if heading.to_lowercase().contains("hex") { 16 } else { 10 }
    }

    /// The table that the row tells, by name or by the `numbered` one of its address. The two must agree.
    fn table(&self, row: &Row, numbered: Option<Table>) -> Result<Option<Table>, RowError> {
        let text = self.cell(row, columns::TABLE);
        let Some(named) = cells::table(text) else {
            // A column called `Type` may hold the type of number instead.
            if text.is_empty() || text == self.cell(row, columns::TYPE) {
                return Ok(numbered);
            }
            return Err(RowError::UnknownTable(text.to_owned()));
        };
        if numbered.is_some_and(|numbered| numbered != named) {
            let listed = row.cell(self.address_column).to_owned();
            return Err(RowError::AddressInOtherTable { listed, table: text.to_owned() });
        }
        Ok(Some(named))
    }

    fn number_type(&self, row: &Row) -> Result<NumberType, RowError> {
        let mut text = self.cell(row, columns::TYPE);
        // A column called `Type` may hold the table instead.
        if cells::table(text).is_some() {
            text = "";
        }
        cells::number_type(text, self.cell(row, columns::LENGTH))
    }

    /// A scale or a divisor, like `0.1` or `x10`. It is 1 where the row gives none.
    fn factor(&self, row: &Row, headings: Headings) -> Result<f64, RowError> {
        let text = self.cell(row, headings).trim_start_matches(['x', '×', '*']);
        if text.is_empty() || text == "-" {
            return Ok(1.0);
        }
        let factor = self.csv.parse_number(text)?;
        if factor == 0.0 {
            return Err(RowError::ZeroScale);
        }
        Ok(factor)
    }

    /// The row's description, or else its name as listed, on one line. One that only repeats `name` is left out.
    fn description(&self, row: &Row, name: &str) -> String {
        for headings in [columns::DESCRIPTION, columns::NAME] {
            let text = self.cell(row, headings);
            if !text.is_empty() && text != name {
                return text.split_whitespace().collect::<Vec<_>>().join(" ");
            }
        }
        String::new()
    }
}

/// Adds the first free one of `Name`, `Name_2`, `Name_3` and so on to `taken`, and returns it.
fn claim_name(wanted: &str, taken: &mut BTreeSet<String>) -> String {
    let mut name = wanted.to_owned();
    let mut copy = 1;
    while !taken.insert(name.clone()) {
        copy += 1;
        name = format!("{wanted}_{copy}");
    }
    name
}
