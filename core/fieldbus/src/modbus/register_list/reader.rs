//! Turns one row of a register list into an entry, once its columns have their meanings.

use plantroom_base::heading::{self, keyword};
use plantroom_base::table::{self, Row};

use super::address::{self, Notation};
use super::columns::Columns;
use super::entry::Entry;
use super::error::{Note, Question, RowError};
use super::format::Formats;
use super::meaning::{Answers, Meaning};
use super::names;
use super::scaling::Scales;
use super::words::{self, Access};
use crate::encoding::Order;
use crate::modbus::block::Table;

/// Reads the rows of one list, from the top down.
pub(super) struct RowReader<'a> {
    csv: &'a table::Table,
    columns: &'a Columns,
    answers: &'a Answers,
    notation: Notation,
    formats: Formats<'a>,
    scales: Scales<'a>,
    /// What keeps every address from being read.
    address_question: Option<Question>,
    /// The table that the last title or section has named.
    titled_table: Option<Table>,
}

impl<'a> RowReader<'a> {
    pub fn new(csv: &'a table::Table, columns: &'a Columns, answers: &'a Answers) -> Self {
        let addresses = || csv.rows.iter().map(|row| columns.cell(row, Meaning::Address));
        let is_hex = columns.member_of(Meaning::Address) == Some(Meaning::HexAddress);
        let notation = Notation {
            radix: if is_hex { 16 } else { 10 },
            numbering: answers.numbering,
            has_bits: addresses().any(address::names_a_higher_bit),
        };
        let address_question = match columns.find(Meaning::Address) {
            None => Some(Question::Addresses),
            Some(column) if columns.0[column] != Meaning::Address => None,
            Some(column) if addresses().any(address::is_unmarked_hex) => {
                Some(Question::Radix { heading: heading::label(&csv.header, column), column })
            }
            Some(_) => None,
        };
        let mut reader = Self {
            csv,
            columns,
            answers,
            notation,
            formats: Formats::new(csv, columns, answers),
            scales: Scales::new(csv, columns, answers),
            address_question,
            titled_table: None,
        };
        if let Some(title) = csv.titles.last() {
            reader.begin_section(title);
        }
        reader
    }

    /// A section's heading may name the table of the rows below it.
    pub fn begin_section(&mut self, title: &Row) {
        if let Some(table) = words::table_in_title(&title.cells.concat()) {
            self.titled_table = Some(table);
        }
    }

    /// The entry has the name that it wants, which may be taken.
    pub fn entry(&self, row: &Row, notes: &mut Vec<Note>) -> Result<Entry, RowError> {
        if let Some(question) = &self.address_question {
            return Err(RowError::Open(question.clone()));
        }
        if row.cells.len() > self.columns.0.len() {
            return Err(RowError::TooManyCells);
        }
        let listed = self.columns.cell(row, Meaning::Address);
        if listed.is_empty() {
            return Err(RowError::NoAddress);
        }
        let place = self.notation.read(listed)?;
        let table = self.table(row, place.location.table, notes)?;
        let format = self.formats.read(row, table, &place, notes)?;
        let scaling = self.scales.read(row, &format)?;
        if table.holds_bits() && scaling.scale != 1.0 {
            return Err(RowError::NumberInBits(listed.to_owned()));
        }
        let name = names::identifier(self.label(row), listed);
        let can_be_written = table.is_writable() && format.text_length.is_none();
        let access = if can_be_written { self.access(row, notes) } else { Access::Read };
        let entry = Entry {
            description: self.description(row, &name),
            name,
            listed: listed.to_owned(),
            table,
            address: place.location.address,
            number: format.number,
            order: format.order.unwrap_or(Order::Abcd),
            scale: scaling.scale,
            unit: scaling.unit.to_owned(),
            is_writable: access != Access::Read,
            is_write_only: access == Access::WriteOnly && format.bit.is_none(),
            has_own_order: format.order.is_some(),
            bit: format.bit,
            text_length: format.text_length,
            offset: scaling.offset,
            decimals: scaling.decimals,
        };
        if entry.block().is_readable() { Ok(entry) } else { Err(RowError::PastTheEnd) }
    }

    /// The table that the row tells, by name or by the `numbered` one of its address. The two must agree.
    fn table(
        &self,
        row: &Row,
        numbered: Option<Table>,
        notes: &mut Vec<Note>,
    ) -> Result<Table, RowError> {
        let mut text = self.columns.cell(row, Meaning::Table);
        // A column called `Type` may hold a table in some rows.
        let kind = self.columns.cell(row, Meaning::Type);
        if text.is_empty() && self.formats.is_table(kind) {
            text = kind;
        }
        if text.is_empty() {
            return Ok(numbered.unwrap_or_else(|| self.table_of_the_list(notes)));
        }
        let named = words::table(text).ok_or_else(|| RowError::UnknownTable(text.to_owned()))?;
        if numbered.is_some_and(|numbered| numbered != named) {
            let listed = self.columns.cell(row, Meaning::Address).to_owned();
            return Err(RowError::AddressInOtherTable { listed, table: text.to_owned() });
        }
        // A bare 3 or 4 may also be the first digit of a Modicon number, which means the other table.
        let heading = self.heading(Meaning::Table);
        if matches!(text, "3" | "4") && !keyword(heading).contains('f') {
            notes.push(Note::FunctionCodes { heading: heading.to_owned() });
        }
        Ok(named)
    }

    /// For a row that names none.
    fn table_of_the_list(&self, notes: &mut Vec<Note>) -> Table {
        let headed = words::table_in_title(self.heading(Meaning::Address));
        if let Some(table) = self.titled_table.or(headed) {
            notes.push(Note::TitledTable { table });
            return table;
        }
        if let Some(table) = self.answers.table {
            return table;
        }
        notes.push(Note::NoTable);
        Table::Holding
    }

    fn access(&self, row: &Row, notes: &mut Vec<Note>) -> Access {
        let text = self.columns.cell(row, Meaning::Access);
        if text.is_empty() {
            return Access::Read;
        }
        if let Some(access) = words::access(text) {
            return access;
        }
        let answer = if self.asks_yes_or_no() { words::yes_or_no(text) } else { None };
        let Some(is_yes) = answer else {
            notes.push(Note::UnknownAccess { word: text.to_owned() });
            return Access::Read;
        };
        let means_read_only = self.columns.member_of(Meaning::Access) == Some(Meaning::ReadOnly);
        if is_yes == means_read_only { Access::Read } else { Access::Write }
    }

    /// Under a heading like `Access`, a 1 may be a user level as well as a yes.
    fn asks_yes_or_no(&self) -> bool {
        let Some(column) = self.columns.find(Meaning::Access) else { return false };
        let questions = "writable writeable write schreibbar beschreibbar modifiable skrivbar \
                         escribible zapis zapisywalny";
        self.columns.0[column] == Meaning::ReadOnly
            || self.answers.meanings.contains_key(&column)
            || heading::is_among(&keyword(self.csv.header.cell(column)), questions)
    }

    fn label<'r>(&self, row: &'r Row) -> &'r str {
        match self.columns.cell(row, Meaning::Name) {
            "" => self.columns.cell(row, Meaning::Description),
            name => name,
        }
    }

    /// The row's description, or else its name as listed, on one line. One that only repeats `name` is left out.
    fn description(&self, row: &Row, name: &str) -> String {
        for meaning in [Meaning::Description, Meaning::Name] {
            let text = self.columns.cell(row, meaning);
            if !text.is_empty() && text != name {
                return text.split_whitespace().collect::<Vec<_>>().join(" ");
            }
        }
        String::new()
    }

    fn heading(&self, meaning: Meaning) -> &str {
        self.columns.cell(&self.csv.header, meaning)
    }
}
