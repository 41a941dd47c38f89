//! From a span in an image's source map to the line that a user can be shown.

use plantroom_base::project::{FileId, MANIFEST, Span};
use serde::{Deserialize, Serialize};

use crate::front_ends::FrontEnds;
use crate::language::Project;

/// The most words of a statement that are shown.
const MAX_WORDS: usize = 60;

/// A statement, as the debugger and a failed scenario show it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Place {
    pub path: String,
    /// From 1.
    pub line: u32,
    /// The statement, on one line.
    pub text: String,
}

/// A project's sources, kept for looking up spans.
#[derive(Clone, Debug, Default)]
pub struct Places {
    /// In the order of their ids.
    files: Vec<SourceFile>,
}

#[derive(Clone, Debug)]
struct SourceFile {
    path: String,
    text: String,
    /// The offset of each line's first byte.
    line_starts: Vec<u32>,
}

impl Places {
    pub fn of(project: Project) -> Self {
        let files = project.files.into_iter().map(|(path, text)| SourceFile::new(path, text));
        Self { files: files.collect() }
    }

    /// The path and the line of a statement that the user wrote, which a wire or a standard block is not.
    pub fn own_line(&self, span: Span) -> Option<(&str, u32)> {
        let (path, line) = self.line_of(span)?;
        if span.end <= span.start || path == MANIFEST {
            return None;
        }
        Some((path, line))
    }

    /// The path and the line where a span starts, if that is in one of the project's files.
    pub fn line_of(&self, span: Span) -> Option<(&str, u32)> {
        let file = self.files.get(span.file.index())?;
        let line = file.line_starts.partition_point(|&start| start <= span.start);
        Some((&file.path, line as u32))
    }

    /// The column, from 1, where a span starts, and all of that line.
    pub fn column_and_whole_line(&self, span: Span) -> (u32, String) {
        let (_, text) = self.path_and_text(span.file).unwrap_or_default();
        let before = text.get(..span.start as usize).unwrap_or_default();
        let line_start = before.rfind('\n').map_or(0, |newline| newline + 1);
        let column = before[line_start..].chars().count() as u32 + 1;
        (column, on_one_line(text[line_start..].lines().next().unwrap_or_default()))
    }

    /// Whether the span is in one of the files that come with a language.
    pub fn is_in_standard_block(&self, span: Span) -> bool {
        FrontEnds::STANDARD.library().any(|file| file.id == span.file)
    }

    /// A span comes from an image, so it may lie outside every file. Its place is then empty.
    pub fn of_span(&self, span: Span) -> Place {
        let (path, text) = self.path_and_text(span.file).unwrap_or_default();
        let before = text.get(..span.start as usize).unwrap_or_default();
        let lines_before = before.matches('\n').count();
        // A wire's span is its sink alone, which says too little.
        let has_wires = path == MANIFEST || path.ends_with(".fbd");
        let shown = if has_wires { text.lines().nth(lines_before) } else { text.get(span.range()) };
        Place {
            path: path.to_owned(),
            line: lines_before as u32 + 1,
            text: on_one_line(shown.unwrap_or_default()),
        }
    }

    /// Of one of the project's files, or of one that comes with a language.
    fn path_and_text(&self, id: FileId) -> Option<(&str, &str)> {
        if let Some(file) = self.files.get(id.index()) {
            return Some((&file.path, &file.text));
        }
        let file = FrontEnds::STANDARD.library().find(|file| file.id == id)?;
        Some((file.path, file.text))
    }
}

impl SourceFile {
    fn new(path: String, text: String) -> Self {
        let mut line_starts = vec![0];
        line_starts.extend(text.match_indices('\n').map(|(offset, _)| offset as u32 + 1));
        Self { path, text, line_starts }
    }
}

/// A lone backslash only joins two lines, so it is left out.
fn on_one_line(statement: &str) -> String {
    let words = statement.split_whitespace().filter(|word| *word != "\\");
    words.take(MAX_WORDS).collect::<Vec<_>>().join(" ")
}
