//! What an import would make of a list: each column's meaning, each row's entry, and what is still open.

use std::collections::{BTreeMap, BTreeSet};
use std::mem::discriminant;

use plantroom_base::heading;
use plantroom_base::table::{self, Row};

use super::columns::Columns;
use super::entry::Entry;
use super::error::{Note, Question, RowError};
use super::meaning::{Answers, Meaning};
use super::numbering::Numbering;
use super::reader::RowReader;
use super::{headings, names, words};
use crate::modbus::block::Table;

/// A list as it is understood with the answers so far.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Preview {
    pub columns: Vec<Column>,
    pub rows: Vec<ListRow>,
    pub notes: Vec<Note>,
}

/// One column of the list.
#[derive(Clone, Debug, PartialEq)]
pub struct Column {
    /// Its number stands in where it has none.
    pub heading: String,
    /// Its first cell that is not empty.
    pub sample: String,
    pub meaning: Meaning,
}

/// One row of the list that is not the heading of a section.
#[derive(Clone, Debug, PartialEq)]
pub struct ListRow {
    /// Of the file, from 1.
    pub line: usize,
    pub entry: Result<Entry, RowError>,
}

/// Checks each entry against those before it.
struct Neighbours {
    taken_names: BTreeSet<String>,
    /// The entries that have each register: their names, their bits, and whether they are written.
    owners: BTreeMap<(Table, u32), Vec<Owner>>,
}

struct Owner {
    name: String,
    bit: Option<u8>,
    is_writable: bool,
}

impl Preview {
    pub(super) fn of(csv: &table::Table, answers: &Answers, taken: BTreeSet<String>) -> Self {
        let columns = Columns::of(csv, &answers.meanings);
        let mut preview = Self { columns: describe(csv, &columns), ..Self::default() };
        let mut reader = RowReader::new(csv, &columns, answers);
        let mut neighbours = Neighbours { taken_names: taken, owners: BTreeMap::new() };
        let mut other_header = None;
        for row in &csv.rows {
            if words::is_section(row) {
                reader.begin_section(row);
                continue;
            }
            if starts_other_table(row, &csv.header) {
                other_header = Some(row.line);
            }
            let mut notes = Vec::new();
            let entry = match other_header {
                Some(line) => Err(RowError::OtherHeader(line)),
                None => reader.entry(row, &mut notes),
            };
            let entry = entry.and_then(|entry| neighbours.admit(entry, &mut notes));
            if entry.is_ok() {
                preview.add_notes(notes);
            }
            preview.rows.push(ListRow { line: row.line, entry });
        }
        if answers.numbering != Numbering::Modicon && preview.looks_modicon() {
            preview.notes.insert(0, Note::LooksModicon);
        }
        preview
    }

    /// Those of the rows that can be imported.
    pub fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.rows.iter().filter_map(|row| row.entry.as_ref().ok())
    }

    /// What the user must answer before the rows that wait for it can be imported.
    pub fn questions(&self) -> Vec<Question> {
        let mut questions = Vec::new();
        for row in &self.rows {
            if let Err(RowError::Open(question)) = &row.entry
                && !questions.contains(question)
            {
                questions.push(question.clone());
            }
        }
        questions
    }

    /// The list's words for types that are unknown, or that leave the width open. The user can say what they are.
    pub fn unclear_types(&self) -> BTreeSet<String> {
        let mut words = BTreeSet::new();
        for row in &self.rows {
            if let Err(RowError::UnknownType(word)) = &row.entry {
                words.insert(word.clone());
            }
        }
        for note in &self.notes {
            if let Note::NoWidth { word, .. } = note {
                words.insert(word.clone());
            }
        }
        words
    }

    /// The headings of the columns that are not used.
    pub fn unused(&self) -> Vec<&str> {
        let is_unused = |column: &&Column| column.meaning == Meaning::Unused;
        self.columns.iter().filter(is_unused).map(|column| column.heading.as_str()).collect()
    }

    /// Of the notes that name registers, the first stands for all.
    fn add_notes(&mut self, notes: Vec<Note>) {
        for note in notes {
            let is_example = matches!(note, Note::Renamed { .. } | Note::Overlap { .. });
            let says_the_same = |known: &Note| {
                *known == note || (is_example && discriminant(known) == discriminant(&note))
            };
            if !self.notes.iter().any(says_the_same) {
                self.notes.push(note);
            }
        }
    }

    fn looks_modicon(&self) -> bool {
        let is_in_range = |entry: &Entry| {
            (30_000..50_000).contains(&entry.address) && entry.listed.starts_with(['3', '4'])
        };
        self.entries().next().is_some() && self.entries().all(is_in_range)
    }
}

impl Neighbours {
    /// Gives the entry a name of its own. A project refuses two values that write one register.
    fn admit(&mut self, mut entry: Entry, notes: &mut Vec<Note>) -> Result<Entry, RowError> {
        let block = entry.block();
        let places = (u32::from(block.address)..block.end()).map(|address| (block.table, address));
        let mut shares_with = None;
        for owner in places.clone().filter_map(|place| self.owners.get(&place)).flatten() {
            let are_other_bits =
                owner.bit.is_some() && entry.bit.is_some() && owner.bit != entry.bit;
            if owner.is_writable && entry.is_writable && !are_other_bits {
                return Err(RowError::WrittenTwice(owner.name.clone()));
            }
            if owner.bit.is_none() && entry.bit.is_none() {
                shares_with.get_or_insert(&owner.name);
            }
        }
        let name = names::claim(&entry.name, &mut self.taken_names);
        if let Some(first) = shares_with {
            notes.push(Note::Overlap { first: first.clone(), second: name.clone() });
        }
        if name != entry.name {
            notes.push(Note::Renamed { name: name.clone() });
        }
        entry.name = name;
        for place in places {
            let owner =
                Owner { name: entry.name.clone(), bit: entry.bit, is_writable: entry.is_writable };
            self.owners.entry(place).or_default().push(owner);
        }
        Ok(entry)
    }
}

/// Whether the row has a heading for addresses, and one for something else.
pub(super) fn is_header(row: &Row) -> bool {
    let mut known = 0;
    let mut has_address = false;
    for cell in &row.cells {
        let meanings = headings::meanings(cell);
        has_address |= meanings.contains(&Meaning::Address);
        known += usize::from(!meanings.is_empty());
    }
    has_address && known > 1
}

/// A file may hold several tables, one below the other. A header has no cell that starts with a digit.
fn starts_other_table(row: &Row, header: &Row) -> bool {
    let has_number = row.cells.iter().any(|cell| cell.starts_with(char::is_numeric));
    !has_number && !header.cells.is_empty() && is_header(row)
}

fn describe(csv: &table::Table, columns: &Columns) -> Vec<Column> {
    let mut described = Vec::new();
    for (index, &meaning) in columns.0.iter().enumerate() {
        let rows = csv.rows.iter().filter(|row| !words::is_section(row));
        let sample = rows.map(|row| row.cell(index)).find(|cell| !cell.is_empty());
        described.push(Column {
            heading: heading::label(&csv.header, index),
            sample: sample.unwrap_or_default().to_owned(),
            meaning,
        });
    }
    described
}
