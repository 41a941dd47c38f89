//! CSV as spreadsheets save it: with commas, semicolons or tabs, a title above and empty rows.
//!
//! Register lists, the simulator's inputs and scenarios' tables are all read through it.

use std::cmp::Reverse;

use crate::number;

/// Where two split a row equally well, the first counts. A comma is last, since it may be a decimal mark.
const DELIMITERS: [u8; 4] = *b"\t;|,";

/// A header and the rows below it, without empty rows, comments and repeats of the header.
#[derive(Clone, Debug, PartialEq)]
pub struct Table {
    pub header: Row,
    pub rows: Vec<Row>,
    /// The rows above the header.
    pub titles: Vec<Row>,
    /// Whether some cell has a comma that can only be a decimal mark.
    has_decimal_commas: bool,
    /// Whether some cell has a point that can only be a decimal mark.
    has_decimal_points: bool,
}

/// The cells of one row, trimmed, and without the empty ones at its end.
#[derive(Clone, Debug, Default, PartialEq)]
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
        let (titles, header, rows) = split_at(text, &is_header)?;
        Some(Self::of(titles, header, rows))
    }

    /// For a file whose headings are not known. Its data starts at the first row that `is_data` accepts.
    ///
    /// The header is the row above that, if it has several cells. Otherwise the header is empty.
    pub fn read_by_data(text: &str, is_data: impl Fn(&Row) -> bool) -> Option<Self> {
        let is_first = |row: &Row| row.cells.len() > 1 && is_data(row);
        let (mut titles, first, mut rows) = split_at(text, &is_first)?;
        let empty = Row { line: first.line, cells: Vec::new() };
        let header = titles.pop_if(|row| row.cells.len() > 1).unwrap_or(empty);
        rows.insert(0, first);
        Some(Self::of(titles, header, rows))
    }

    /// How many columns the header has, or without one, the longest row.
    pub fn width(&self) -> usize {
        match self.header.cells.len() {
            0 => self.rows.iter().map(|row| row.cells.len()).max().unwrap_or_default(),
            width => width,
        }
    }

    /// The cells of a column that are not empty.
    pub fn filled(&self, column: usize) -> impl Iterator<Item = &str> {
        self.rows.iter().map(move |row| row.cell(column)).filter(|cell| !cell.is_empty())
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

    fn of(titles: Vec<Row>, header: Row, mut rows: Vec<Row>) -> Self {
        // A list that was copied from a manual repeats its header on each page.
        rows.retain(|row| row.cells != header.cells && !row.is_comment());
        Self {
            has_decimal_commas: has_decimal_mark(&rows, ','),
            has_decimal_points: has_decimal_mark(&rows, '.'),
            titles,
            header,
            rows,
        }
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

    fn is_comment(&self) -> bool {
        self.cell(0).starts_with('#')
    }
}

/// The first row that `is_wanted` accepts under any delimiter, with the rows above it and those below.
fn split_at(text: &str, is_wanted: &dyn Fn(&Row) -> bool) -> Option<(Vec<Row>, Row, Vec<Row>)> {
    let mut readings = Vec::new();
    for delimiter in DELIMITERS {
        // A lone `#` heads a column of row numbers.
        let is_candidate = |row: &Row| !row.is_comment() || row.cell(0) == "#";
        if let Some(row) = rows(text, delimiter).find(|row| is_candidate(row) && is_wanted(row)) {
            readings.push((row, delimiter));
        }
    }
    // Of the delimiters that find the same line, the right one splits it into the most cells.
    let (wanted, delimiter) =
        readings.into_iter().min_by_key(|(row, _)| (row.line, Reverse(row.cells.len())))?;
    let others = rows(text, delimiter).filter(|row| row.line != wanted.line);
    let (above, below) = others.partition(|row| row.line < wanted.line);
    Some((above, wanted, below))
}

/// The rows that hold anything. They are read as they are asked for, since most delimiters are wrong.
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
        if cells.is_empty() { None } else { Some(Row { line, cells }) }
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
