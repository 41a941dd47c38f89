//! A listing's tables, their cells, and how they are set as plain text.

use std::fmt;

use plantroom_base::project::{File, Span};

/// A longer cell does not widen its column, and pushes only its own row to the right.
const WIDEST_COLUMN: usize = 40;

#[derive(Clone, Debug, PartialEq)]
pub struct Table {
    pub title: &'static str,
    pub headings: &'static [&'static str],
    /// Each has a cell for each heading.
    pub rows: Vec<Vec<Cell>>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Cell {
    Text(String),
    /// A text that should catch the eye.
    Warning(&'static str),
    Lines(Vec<ListedLine>),
}

/// A line of one of the scripts.
#[derive(Clone, Debug, PartialEq)]
pub struct ListedLine {
    pub path: String,
    /// From 1.
    pub line: u32,
    /// The line's number. Its path stands before that where the program has several scripts, and it is not that of the
    /// line before.
    pub label: String,
}

/// Finds the line of a span in a program's scripts.
pub struct SourceLines<'a> {
    /// In the program's order, each with the offsets at which its lines start.
    files: Vec<(File<'a>, Vec<usize>)>,
}

impl Table {
    pub fn text(&self) -> String {
        let mut rows = vec![self.headings.iter().map(ToString::to_string).collect::<Vec<_>>()];
        for row in &self.rows {
            rows.push(row.iter().map(ToString::to_string).collect());
        }
        let mut widths = vec![0; self.headings.len()];
        for row in &rows {
            for (width, cell) in widths.iter_mut().zip(row) {
                let length = cell.chars().count();
                if length > *width && length <= WIDEST_COLUMN {
                    *width = length;
                }
            }
        }
        let mut text = format!("{}\n{}\n", self.title, "=".repeat(self.title.len()));
        for row in &rows {
            let mut line = String::new();
            for (&width, cell) in widths.iter().zip(row) {
                line += &format!("{cell:width$}  ");
            }
            text += line.trim_end();
            text.push('\n');
        }
        text
    }
}

impl fmt::Display for Cell {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Text(text) => formatter.write_str(text),
            Self::Warning(text) => formatter.write_str(text),
            Self::Lines(lines) => {
                let labels: Vec<_> = lines.iter().map(|line| line.label.as_str()).collect();
                formatter.write_str(&labels.join(", "))
            }
        }
    }
}

impl<'a> SourceLines<'a> {
    pub fn of(files: &[File<'a>]) -> Self {
        let mut indexed = Vec::new();
        for &file in files {
            let mut starts = vec![0];
            starts.extend(file.text.match_indices('\n').map(|(offset, _)| offset + 1));
            indexed.push((file, starts));
        }
        Self { files: indexed }
    }

    /// The place of its script in the program, and its line there.
    pub fn order_of(&self, span: Span) -> Option<(usize, u32)> {
        let place = self.files.iter().position(|(file, _)| file.id == span.file)?;
        let (_, starts) = &self.files[place];
        Some((place, starts.partition_point(|&start| start <= span.start as usize) as u32))
    }

    /// The lines where `spans` start, each once and in the program's order.
    pub fn cell(&self, spans: impl IntoIterator<Item = Span>) -> Cell {
        let mut places: Vec<_> = spans.into_iter().filter_map(|span| self.order_of(span)).collect();
        places.sort_unstable();
        places.dedup();
        let mut lines = Vec::<ListedLine>::new();
        for (place, line) in places {
            let path = self.files[place].0.path;
            let is_known =
                self.files.len() == 1 || lines.last().is_some_and(|last| last.path == path);
            let label = if is_known { line.to_string() } else { format!("{path}:{line}") };
            lines.push(ListedLine { path: path.to_owned(), line, label });
        }
        Cell::Lines(lines)
    }

    /// On one line, and so without the backslashes that join its lines.
    pub fn text_of(&self, span: Span) -> String {
        let file = self.files.iter().find(|(file, _)| file.id == span.file);
        let text = file.and_then(|(file, _)| file.text.get(span.range())).unwrap_or_default();
        text.split_whitespace().filter(|word| *word != "\\").collect::<Vec<_>>().join(" ")
    }
}
