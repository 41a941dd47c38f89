//! CSV as spreadsheets save it: with commas, semicolons or tabs, a title above and empty rows.
//!
//! Register lists, the simulator's inputs and scenarios' tables are all read through it.

use std::cmp::Reverse;

use crate::number;

const DELIMITERS: [u8; 4] = *b",;\t|";

/// A header and the rows below it, without empty rows, comments and repeats of the header.
#[derive(Clone, Debug)]
pub struct Table {
    pub header: Row,
    pub rows: Vec<Row>,
    /// Whether some cell has a comma that can only be a decimal mark.
    has_decimal_commas: bool,
    /// Whether some cell has a point that can only be a decimal mark.
    has_decimal_points: bool,
}

/// The cells of one row, trimmed, and without the empty ones at its end.
#[derive(Clone, Debug, Default)]
pub struct Row {
    /// The line of the file on which it starts, from 1.
    pub line: usize,
    pub cells: Vec<String>,
}

/// What is wrong with one row, as the user is told.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("line {line}: {message}")]
pub struct LineError {
    pub line: usize,
    pub message: String,
}

/// Why a cell gives no number.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum NumberError {
    #[error("`{cell}` could mean {whole} or {decimal}; write {whole} or {decimal}0")]
    Ambiguous { cell: String, whole: String, decimal: String },
    #[error("`{cell}` is not a number; write it like 1234.5, with no unit or grouping")]
    NotANumber { cell: String },
}

impl Table {
    /// The header is the first row that `is_header` accepts, under whichever delimiter gives one.
    pub fn read(text: &str, is_header: impl Fn(&Row) -> bool) -> Option<Self> {
        let mut readings = Vec::new();
        for delimiter in DELIMITERS {
            let mut rows = rows(text, delimiter);
            if let Some(header) = rows.find(&is_header) {
                readings.push((header, rows));
            }
        }
        // Of the delimiters that find the same line, the right one splits it into the most cells.
        let (header, rows) = readings
            .into_iter()
            .min_by_key(|(header, _)| (header.line, Reverse(header.cells.len())))?;
        // A list that was copied from a manual repeats its header on each page.
        let rows: Vec<Row> = rows.filter(|row| row.cells != header.cells).collect();
        Some(Self {
            has_decimal_commas: has_decimal_mark(&rows, ','),
            has_decimal_points: has_decimal_mark(&rows, '.'),
            header,
            rows,
        })
    }

    /// Reads a cell as a number, and refuses one that the file leaves open to two readings.
    pub fn parse_number(&self, cell: &str) -> Result<f64, NumberError> {
        // A point is taken as a decimal mark unless the file shows only commas; a comma must be shown to be one.
        let is_mark_in_doubt = if cell.contains(',') {
            !self.has_decimal_commas
        } else {
            self.has_decimal_commas && !self.has_decimal_points
        };
        if is_mark_in_doubt && may_group_thousands(cell) {
            return Err(NumberError::Ambiguous {
                cell: cell.to_owned(),
                whole: cell.replace([',', '.'], ""),
                decimal: cell.replace(',', "."),
            });
        }
        number::parse(cell).ok_or_else(|| NumberError::NotANumber { cell: cell.to_owned() })
    }
}

impl Row {
    /// The text in `column`, which is empty past the row's end.
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    pub fn error(&self, message: impl Into<String>) -> LineError {
        LineError { line: self.line, message: message.into() }
    }
}

/// The rows that hold anything but a comment. They are read as they are asked for, since most delimiters are wrong.
fn rows(text: &str, delimiter: u8) -> impl Iterator<Item = Row> {
    let reader = csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    let mut lines = LineCounter { text: text.as_bytes(), offset: 0, line: 1 };
    reader.into_records().map_while(Result::ok).filter_map(move |record| {
        let line = lines.line_of_record(record.position()?.byte() as usize)?;
        let cells = trimmed_cells(&record);
        if cells.first()?.starts_with('#') {
            return None;
        }
        Some(Row { line, cells })
    })
}

fn trimmed_cells(record: &csv::StringRecord) -> Vec<String> {
    let mut cells: Vec<String> =
        record.iter().map(|cell| cell.trim().trim_matches('"').to_owned()).collect();
    while cells.last().is_some_and(String::is_empty) {
        cells.pop();
    }
    cells
}

/// Counts lines in one pass. The CSV reader's own line number is that of any empty lines before a record.
struct LineCounter<'a> {
    text: &'a [u8],
    /// How far the lines have been counted.
    offset: usize,
    line: usize,
}

impl LineCounter<'_> {
    /// The first line at or after `offset` that is not empty. Offsets must come in rising order.
    fn line_of_record(&mut self, offset: usize) -> Option<usize> {
        let empty_lines =
            self.text.get(offset..)?.iter().take_while(|&&byte| byte == b'\n').count();
        let start = offset + empty_lines;
        let passed = self.text.get(self.offset..start)?;
        self.line += passed.iter().filter(|&&byte| byte == b'\n').count();
        self.offset = start;
        Some(self.line)
    }
}

/// Whether `mark` stands in some number where it cannot be grouping thousands.
fn has_decimal_mark(rows: &[Row], mark: char) -> bool {
    let mut cells = rows.iter().flat_map(|row| &row.cells);
    cells.any(|cell| {
        cell.contains(mark) && !may_group_thousands(cell) && number::parse(cell).is_some()
    })
}

/// Like `1,234` and `12.500`.
fn may_group_thousands(cell: &str) -> bool {
    let unsigned = cell.trim_start_matches(['-', '+']);
    let Some((before, after)) = unsigned.split_once([',', '.']) else {
        return false;
    };
    (1..=3).contains(&before.len())
        && !before.starts_with('0')
        && after.len() == 3
        && before.bytes().chain(after.bytes()).all(|byte| byte.is_ascii_digit())
}
