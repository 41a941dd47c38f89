//! From a span in an image's source map to the line that a user can be shown.

use plantroom_base::project::{FileId, MANIFEST, Span};
use serde::{Deserialize, Serialize};

use crate::front_ends::FrontEnds;
use crate::language::Project;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Place {
    pub path: String,
    /// From 1.
    pub line: u32,
    /// The statement, on one line.
    pub text: String,
}

#[derive(Clone, Debug, Default)]
pub struct Places {
    /// Each file's path and text, and where its lines start.
    files: Vec<(String, String, Vec<u32>)>,
}

impl Places {
    pub fn of(project: Project) -> Self {
        let starts = |text: &str| {
            std::iter::once(0)
                .chain(text.match_indices('\n').map(|(at, _)| at as u32 + 1))
                .collect()
        };
        Self {
            files: project
                .files
                .into_iter()
                .map(|(path, text)| (starts(&text), path, text))
                .map(|(starts, path, text)| (path, text, starts))
                .collect(),
        }
    }

    /// The path and the line of a statement that the user wrote, which a wire or a standard block is not.
    pub fn own_line(&self, span: Span) -> Option<(&str, u32)> {
        let (path, _, starts) = self
            .files
            .get(span.file.index())
            .filter(|(path, ..)| span.end > span.start && path != MANIFEST)?;
        Some((path, starts.partition_point(|&start| start <= span.start) as u32))
    }

    pub fn of_span(&self, span: Span) -> Place {
        let (path, text) = self.file(span.file).unwrap_or_default();
        let before = text.get(..span.start as usize).unwrap_or_default();
        let (line, mut shown) =
            (before.matches('\n').count() as u32 + 1, text.get(span.range()).unwrap_or_default());
        // A wire's span is its sink alone.
        if path == MANIFEST || path.ends_with(".fbd") {
            shown = text.lines().nth(line as usize - 1).unwrap_or_default();
        }
        let words: Vec<_> =
            shown.split_whitespace().filter(|word| *word != "\\").take(60).collect();
        Place { path: path.to_owned(), line, text: words.join(" ") }
    }

    fn file(&self, id: FileId) -> Option<(&str, &str)> {
        let own = self.files.get(id.index()).map(|(path, text, _)| (path.as_str(), text.as_str()));
        own.or_else(|| {
            FrontEnds::STANDARD
                .library()
                .find(|file| file.id == id)
                .map(|file| (file.path, file.text))
        })
    }
}
