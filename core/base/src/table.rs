//! CSV as spreadsheets save it: with commas, semicolons or tabs, a title above and empty rows.

use std::fmt;

use crate::number;

#[derive(Clone, Debug)]
pub struct Table {
    pub header: Row,
    pub rows: Vec<Row>,
    /// Whether a comma, and a point, has been seen as what can only be a decimal mark.
    decimal_marks: [bool; 2],
}

#[derive(Clone, Debug, Default)]
pub struct Row {
    pub line: usize,
    pub cells: Vec<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct LineError {
    pub line: usize,
    pub message: String,
}

impl Table {
    /// The header is the first row that `is_header` accepts, under whichever delimiter gives one.
    pub fn read(text: &str, is_header: impl Fn(&Row) -> bool) -> Option<Self> {
        let candidates = [b',', b';', b'\t', b'|'].into_iter().filter_map(|delimiter| {
            let mut rows = rows(text, delimiter).skip_while(|row| !is_header(row));
            Some((rows.next()?, rows))
        });
        let (header, rows) =
            candidates.min_by_key(|(header, _)| (header.line, usize::MAX - header.cells.len()))?;
        let rows: Vec<Row> = rows.filter(|row| row.cells != header.cells).collect();
        let is_decimal = |mark| {
            let mut cells = rows.iter().flat_map(|row| &row.cells);
            cells.any(|cell| {
                cell.contains(mark) && !may_group_thousands(cell) && number::parse(cell).is_some()
            })
        };
        Some(Self { decimal_marks: [is_decimal(','), is_decimal('.')], header, rows })
    }

    /// Reads a cell as a number, and refuses one that the file leaves open to two readings.
    pub fn number(&self, cell: &str) -> Result<f64, String> {
        let [has_commas, has_points] = self.decimal_marks;
        let is_unclear = if cell.contains(',') { !has_commas } else { has_commas && !has_points };
        if is_unclear && may_group_thousands(cell) {
            let (whole, decimal) = (cell.replace([',', '.'], ""), cell.replace(',', "."));
            return Err(format!(
                "`{cell}` could mean {whole} or {decimal}; write {whole} or {decimal}0"
            ));
        }
        number::parse(cell).ok_or_else(|| {
            format!("`{cell}` is not a number; write it like 1234.5, with no unit or grouping")
        })
    }
}

impl Row {
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    pub fn error(&self, message: impl Into<String>) -> LineError {
        LineError { line: self.line, message: message.into() }
    }
}

impl fmt::Display for LineError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "line {}: {}", self.line, self.message)
    }
}

fn rows(text: &str, delimiter: u8) -> impl Iterator<Item = Row> {
    let reader = csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    let (mut counted, mut line) = (0, 1);
    reader.into_records().map_while(Result::ok).filter_map(move |record| {
        // The reader's own line number is that of any empty lines before the record.
        let start = record.position()?.byte() as usize;
        let start =
            start + text.as_bytes().get(start..)?.iter().take_while(|&&b| b == b'\n').count();
        line += text.as_bytes()[counted..start].iter().filter(|&&b| b == b'\n').count();
        counted = start;
        let mut cells: Vec<String> =
            record.iter().map(|cell| cell.trim().trim_matches('"').to_owned()).collect();
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty())? + 1);
        (!cells[0].starts_with('#')).then_some(Row { line, cells })
    })
}

/// Like `1,234` and `12.500`.
fn may_group_thousands(cell: &str) -> bool {
    let digits = |text: &str| text.bytes().all(|b| b.is_ascii_digit());
    cell.trim_start_matches(['-', '+']).split_once([',', '.']).is_some_and(|(whole, rest)| {
        (1..=3).contains(&whole.len())
            && !whole.starts_with('0')
            && rest.len() == 3
            && digits(whole)
            && digits(rest)
    })
}
